"""A PLC repeats a call after its time-out, and holds or flicks its trigger."""

import asyncio
from contextlib import asynccontextmanager

from tests.opcua.serving import logged_in, serving, uint32
from tests.rig import rig
from tests.waiting import until

# A run lasts until the test moves the second gauge.
GATED = """
frames:
  width: {unit: G1, frame: A}
  gate: {unit: G1, frame: B, comparator: {set: 1, thresholds: [1 mm, 2 mm]}}
steps:
  - wait_until: {frame: gate, zones: [1], timeout: 50 s}
  - measure: {Width: {frame: width, max: 1 mm}}
"""
RUN, COUNT, HANDSHAKE = "Recipes.gap.Run", "Recipes.gap.ResultCount", "Recipes.gap.Handshake"
PASS, ERROR = 1, 3


def open_gate(plant):
    plant.sim.move(2, 15_000)


@asynccontextmanager
async def plc_at(plant):
    async with serving(plant.station) as server, logged_in(server, plant.station, "operator") as plc:
        yield plc


async def test_a_call_repeated_after_a_time_out_makes_one_run_and_one_result(tmp_path):
    async with rig(tmp_path, {"gap": GATED}) as plant, serving(plant.station) as server:
        async with logged_in(server, plant.station, "operator") as plc:
            given_up = asyncio.ensure_future(plc.try_call(RUN, "P1", uint32(7)))
            await until(lambda: plant.station.recipes["gap"].busy)
        await asyncio.gather(given_up, return_exceptions=True)
        async with logged_in(server, plant.station, "operator") as plc:
            (started,) = await plc.call("Recipes.gap.Start", "P1", uint32(7))
            during = asyncio.ensure_future(plc.call(RUN, "P1", uint32(7)))
            assert (await plc.try_call(RUN, "P1", uint32(8))).StatusCode.name == "BadResourceUnavailable"
            open_gate(plant)
            assert await during == await plc.call(RUN, "P1", uint32(7)) == [started, PASS, [0.0]]
            assert await plc.value(COUNT) == plant.station.results.count("gap") == 1
        async with logged_in(server, plant.station, "operator", name="another-plc") as other:
            assert (await other.call(RUN, "P1", uint32(7)))[0] != started


async def test_a_trigger_held_high_across_a_restart_starts_no_extra_run(tmp_path):
    async with rig(tmp_path, {"gap": GATED}) as plant:
        open_gate(plant)
        async with plc_at(plant) as plc:
            await plc.write(f"{HANDSHAKE}.Trigger", True)
            await plc.until(f"{HANDSHAKE}.Done", True)
        await plant.restart()
        async with plc_at(plant) as plc:
            assert await plc.write(f"{HANDSHAKE}.Trigger", True) == "Good"
            state = await plc.read_all(["Recipes.gap.Busy", COUNT, f"{HANDSHAKE}.Done", f"{HANDSHAKE}.Verdict"])
            assert [data.Value.Value for data in state] == [False, 1, True, ERROR]
            for level in (False, True):
                await plc.write(f"{HANDSHAKE}.Trigger", level)
            await plc.until(f"{HANDSHAKE}.Verdict", PASS)
            assert await plc.value(COUNT) == 2


async def test_a_trigger_lowered_and_raised_quickly_makes_two_runs(tmp_path):
    async with rig(tmp_path, {"gap": GATED}) as plant, plc_at(plant) as plc:
        writes = [("PartId", "P1"), ("Trigger", True), ("Trigger", False), ("PartId", "P2"), ("Trigger", True)]
        statuses = await asyncio.gather(*(plc.write(f"{HANDSHAKE}.{name}", value) for name, value in writes))
        assert set(statuses) == {"Good"}
        open_gate(plant)
        await plc.until(f"{HANDSHAKE}.Done", True)
        assert (await plc.value(COUNT), await plc.value("Recipes.gap.Last.PartId")) == (2, "P2")
