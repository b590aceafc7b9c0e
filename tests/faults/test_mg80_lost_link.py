import asyncio
import time

import pytest

from controller.core.errors import DeviceUnavailable
from controller.core.readings import Status
from controller.mg80 import commands as c
from controller.mg80.events import EventKind
from tests.buses import on_ethernet_ip, on_every_bus, simulated
from tests.waiting import until


def fall_silent(sim):
    sim.faults.silent = True


@on_every_bus
@pytest.mark.parametrize("strike", [lambda sim: sim.unplug(), fall_silent], ids=["unplugged", "silent"])
async def test_a_lost_unit_turns_bad_in_time_and_comes_back_unaided(bus, strike):
    async with simulated(bus) as bench, bench.driver(timeout="400 ms") as unit:
        bench.events.clear()
        strike(bench.sim)
        await asyncio.sleep(3 * unit.settings.interval + unit.settings.timeout)
        assert unit.snapshot.frame("A").status is Status.NO_LINK
        await until(lambda: not unit.connected)
        assert bench.events[-1].kind is EventKind.DISCONNECTED
        with pytest.raises(DeviceUnavailable, match=r"G1 is not connected: \w"):
            await unit.execute(c.RESET, "A")
        bench.sim.move(1, 77)
        bench.sim.faults.clear()
        bench.sim.plug_in()
        assert await until(lambda: unit.snapshot.frame("A").value) == 77
        assert EventKind.POWER_LOST not in [event.kind for event in bench.events]


@on_every_bus
async def test_only_a_live_units_timestamp_advances(bus):
    async with simulated(bus) as bench, bench.driver(timeout="400 ms") as unit:
        first = await until(lambda: unit.snapshot.frame("A").good and unit.snapshot.frame("A"))
        later = await until(lambda: (now := unit.snapshot.frame("A")).good and now.time > first.time and now)
        assert later.value == first.value
        bench.sim.unplug()
        await until(lambda: not unit.connected)
        dead = unit.snapshot
        await asyncio.sleep(10 * unit.settings.interval)
        assert unit.snapshot.time == dead.time >= later.time


@on_every_bus
async def test_waiting_for_an_image_ends_when_the_link_does(bus):
    async with simulated(bus) as bench, bench.driver() as unit:
        waiting = asyncio.create_task(unit.fresh_snapshot(lambda _: False))
        bench.sim.faults.drop_after_write()
        await unit.execute(c.RESET, "A")
        with pytest.raises(DeviceUnavailable):
            await waiting


@on_every_bus
async def test_a_unit_that_is_down_at_the_start_is_taken_up_when_it_comes(bus):
    async with simulated(bus) as bench:
        bench.sim.unplug()
        async with bench.driver(connect=False, timeout="400 ms") as unit:
            await until(lambda: unit.snapshot.status is Status.NO_LINK)
            with pytest.raises(DeviceUnavailable, match="G1 is not connected"):
                await unit.wait_connected(0.01)
            assert (unit.snapshot.time, bench.events) == (0, [])
            bench.sim.plug_in()
            await until(lambda: unit.snapshot.frame("A").good)


@on_ethernet_ip
async def test_a_connection_closed_in_mid_frame_is_opened_again(bus):
    async with simulated(bus) as bench, bench.driver() as unit:
        bench.sim.faults.cut_frame()
        if bus == "cyclic":
            assert await unit.execute(c.GET_FORMULA, "B") == (2, 0)
        await until(lambda: unit.diagnostics.connections == 2)
        assert unit.snapshot.frame("A").good


@on_ethernet_ip
async def test_a_unit_that_hangs_up_every_time_is_not_called_in_a_busy_loop_nor_logged_each_time(bus, caplog):
    async with simulated(bus) as bench:
        bench.sim.faults.cut_frame(times=5)
        began = time.monotonic()
        async with bench.driver() as unit:
            assert time.monotonic() - began > 1
            assert unit.diagnostics.connections == 1
            assert caplog.text.count("the unit closed the connection") == 1
