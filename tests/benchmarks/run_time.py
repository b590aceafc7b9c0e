"""From a `Run` call to its answer, over an encrypted channel, for a recipe that sends 10 commands."""

import asyncio
import statistics
import sys
import time

from tests.benchmarks import harness
from tests.benchmarks.bare_protocol import bare_runs
from tests.benchmarks.harness import Plant
from tests.opcua.credentials import secure_client

COMMANDS = 10
FLOOR = COMMANDS * 0.004
ROUNDS = 500
PASS = 1


def ten_commands(*units):
    """On each unit: 4 starts, 3 pauses and 3 resumes."""

    def named(letters):
        return [f"{unit}{letter}" for unit in units for letter in letters]

    return {
        "frames": {
            f"{unit}{letter}": {"unit": unit, "frame": letter, "axes": axis}
            for unit in units
            for axis, letter in enumerate("ABCD", 1)
        },
        "steps": [
            {"start": named("ABCD")},
            {"pause": named("ABC")},
            {"measure": {name: {"frame": name, "max": "9999 mm"} for name in named("ABC")}},
        ],
        "finally": [{"resume": named("ABC")}],
    }


async def timed(plant, recipes, rounds):
    """The seconds until all of the recipes, called at once, have answered."""
    seconds = []
    for turn in range(-5, rounds):
        if turn == 0:
            [before] = await plant.read("Units.G1.Diagnostics.Commands")
        began = time.perf_counter()
        answers = await asyncio.gather(*map(plant.run, recipes))
        seconds.append(time.perf_counter() - began)
        assert all(verdict == PASS for _, verdict in answers)
        # Calls come at any point of the unit's cycle, as a PLC's do.
        await asyncio.sleep(0.005 + turn % 10 / 1000)
    assert await plant.read("Units.G1.Diagnostics.Commands") == [before + COMMANDS * rounds]
    return seconds[-rounds:]


async def one_unit():
    units = harness.cyclic_units(1, "2 ms")
    async with (
        harness.controller(units, {"ten": ten_commands("G1")}) as (server, data),
        await secure_client(server.url, data, "operator") as client,
    ):
        plant = await Plant.of(client)
        await plant.wait_connected(units)
        return against_floor(await timed(plant, ["ten"], ROUNDS))


def against_floor(seconds):
    median, slow = statistics.median(seconds), statistics.quantiles(seconds, n=100)[-1]
    return {
        "median_ms": 1000 * median,
        "p99_ms": 1000 * slow,
        "median_to_floor": median / FLOOR,
        "p99_to_floor": slow / FLOOR,
    }


async def sixteen_units():
    units = harness.cyclic_units(16, "10 ms")
    recipes = {name: ten_commands(name) for name in units} | {"all": ten_commands(*units)}
    async with (
        harness.controller(units, recipes) as (server, data),
        await secure_client(server.url, data, "operator") as client,
    ):
        plant = await Plant.of(client)
        await plant.wait_connected(units)
        cases = {"one_unit": ["G1"], "sixteen_calls": list(units), "one_recipe_on_sixteen": ["all"]}
        medians = {case: 1000 * statistics.median(await timed(plant, names, 100)) for case, names in cases.items()}
    return {"median_ms": medians, "ratio_to_one_unit": {case: ms / medians["one_unit"] for case, ms in medians.items()}}


async def measure():
    figures = {
        "bare_protocol": against_floor(bare_runs(COMMANDS, ROUNDS)),
        "one_unit_at_2_ms": await one_unit(),
        "sixteen_units_at_10_ms": await sixteen_units(),
    }
    if sys.platform == "linux":
        with harness.cores_kept_awake():
            figures["one_unit_at_2_ms_with_cores_awake"] = await one_unit()
    return figures
