"""One unit at its shortest cycles for 60 s, with every frame subscribed and recipes running without rest."""

import time
from collections import Counter

import pytest

from controller.sim.mg80.profinet.device import GSDML
from tests.benchmarks import harness
from tests.benchmarks.harness import Changes, Plant, plain_client
from tests.benchmarks.run_time import PASS, ten_commands
from tests.veth import cable

SECONDS = 60
COUNTERS = [f"Units.G1.Diagnostics.{name}" for name in ("Images", "ImagesMissed", "ConnectionsLost")]


async def hold(unit, milliseconds):
    units = {"G1": unit | {"interval": f"{milliseconds} ms"}}
    async with (
        harness.controller(units, {"ten": ten_commands("G1")}, 1000 / milliseconds) as (server, _),
        plain_client(server.url) as client,
    ):
        plant, changes, verdicts = await Plant.of(client), Changes(), Counter()
        await plant.wait_connected(units)
        await changes.subscribe(plant, harness.value_paths(1), sampling_ms=0, publishing_ms=50)
        changes.reset()
        before, cpu, began = await plant.read(*COUNTERS), server.cpu_seconds(), time.perf_counter()
        while time.perf_counter() - began < SECONDS:
            verdicts[(await plant.run("ten"))[1]] += 1
        after, seconds = await plant.read(*COUNTERS), time.perf_counter() - began
        images, missed, lost = (late - early for early, late in zip(before, after, strict=True))
        return {
            "images_received_percent": 100 * images / (1000 * seconds / milliseconds),
            "images_missed": missed,
            "connections_lost": lost,
            "runs_passed": verdicts[PASS],
            "runs_not_passed": verdicts.total() - verdicts[PASS],
            "changes_to_the_client_a_second": changes.delivered / seconds,
            "cpu_percent_of_a_core": 100 * (server.cpu_seconds() - cpu) / seconds,
        }


async def measure():
    figures = {"ethernet_ip_2_ms": await hold(harness.cyclic_units(1, "")["G1"], 2)}
    try:
        with cable() as wire:
            unit = {"bus": "profinet", "interface": wire.near, "station": "gauge-1", "gsdml": str(GSDML), "axes": 16}
            for milliseconds in (4, 2):
                figures[f"profinet_{milliseconds}_ms"] = await hold(unit, milliseconds)
    except pytest.skip.Exception as reason:
        figures["profinet"] = f"not measured: {reason.msg}"
    return figures
