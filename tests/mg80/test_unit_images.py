import time

import pytest

from controller.core.errors import DeviceError, DeviceUnavailable
from controller.core.readings import Status
from controller.mg80 import commands as c
from controller.mg80.events import EventKind, UnitEvent
from controller.mg80.fields import Mode
from controller.sim.mg80 import AxisFault, Variant
from tests.buses import on_every_bus, simulated
from tests.waiting import until


@on_every_bus
async def test_the_whole_image_arrives(bus):
    async with simulated(bus) as bench, bench.driver() as unit:
        bench.sim.place({1: 70_001, 2: -30_000})
        bench.sim.set_inputs(2, 0xA5)
        await unit.execute(c.SET_FORMULA, "P", 1, -2)
        await unit.execute(c.SELECT_SET, "P", 3)
        await unit.execute(c.SET_THRESHOLD, "P", 3, 2, 200_000)
        await unit.execute(c.SET_LEVELS, "P", 2)
        await unit.execute(c.SET_OUTPUT_MODE, "P", Mode.MAXIMUM)
        await unit.execute(c.SET_PAUSE, "B", True)
        seen = await unit.fresh_snapshot()
        assert [read("P").value for read in (seen.frame, seen.zone, seen.mode, seen.selected_set)] == [100_001, 1, 1, 3]
        assert (seen.frame("B").value, seen.io(2).value.inputs) == (-30_000, 0xA5)
        assert (seen.axis(1).value.phase_a, seen.axis(2).value.paused) == (True, True)


@on_every_bus
@pytest.mark.parametrize(("lag", "settings"), [(0.004, {}), (0.06, {"lag": "60 ms"})])
async def test_a_fresh_snapshot_shows_the_command_before_it(bus, lag, settings):
    async with simulated(bus, variant=Variant(image_lag=lag)) as bench, bench.driver(**settings) as unit:
        for value in range(1, 6):
            await unit.execute(c.SET_PRESET, "A", value)
            await unit.execute(c.CALL_PRESET, "A")
            assert (await unit.fresh_snapshot()).frame("A").value == value


@on_every_bus
async def test_a_fresh_snapshot_was_made_after_the_call(bus):
    async with simulated(bus) as bench, bench.driver() as unit:
        for position in range(1, 11):
            bench.sim.move(1, position)
            began = time.time()
            seen = await unit.fresh_snapshot()
            assert seen.frame("A").value == position
            assert seen.time >= began


async def test_a_fresh_snapshot_waits_for_what_the_caller_accepts():
    async with simulated("cyclic", variant=Variant(image_lag=0.15)) as bench, bench.driver() as unit:
        await unit.execute(c.SELECT_SET, "A", 5)
        assert (await unit.fresh_snapshot(lambda seen: seen.selected_set("A").value == 5)).selected_set("A").value == 5


async def test_a_fresh_snapshot_has_a_time_limit():
    async with simulated("cyclic") as bench, bench.driver(timeout="500 ms") as unit:
        while True:
            with pytest.raises(DeviceError, match="G1") as error:
                await unit.fresh_snapshot(lambda _: False)
            if not isinstance(error.value, DeviceUnavailable):
                break
            await unit.wait_connected(30)  # On a loaded machine, so short a time-out may cost the link first.
        assert "did not show what was asked for" in str(error.value)


@pytest.mark.parametrize("fault", [AxisFault.ERROR, AxisFault.MODULE, AxisFault.COMMUNICATION])
async def test_a_frame_is_as_good_as_the_axes_in_its_formula(fault):
    async with simulated("cyclic") as bench, bench.driver() as unit:
        await unit.execute(c.SET_FORMULA, "A", 1, -3)
        await unit.execute(c.SET_FORMULA, "C", 4, 0)
        bench.sim.fail_axis(3, fault)
        seen = await unit.fresh_snapshot()
        assert [letter for letter in c.FRAMES if not seen.frame(letter).good] == ["A"]
        assert (seen.frame("A").reason, seen.zone("A").status) == ("axis 3 reports an error", Status.SENSOR_FAULT)
        bench.sim.repair_axis(3)
        assert (await unit.fresh_snapshot()).frame("A").good
        assert bench.events[2:] == [UnitEvent(EventKind.AXIS_FAULT, 3), UnitEvent(EventKind.AXIS_RECOVERED, 3)]


@on_every_bus
async def test_a_frame_on_an_axis_that_is_not_fitted_is_bad(bus):
    async with simulated(bus, axes=3) as bench, bench.driver(axes=3) as unit:
        assert [letter for letter in c.FRAMES if unit.snapshot.frame(letter).good] == ["A", "B", "C"]
        assert "axis 4, which the unit does not have" in unit.snapshot.frame("D").reason


@on_every_bus
async def test_values_are_bad_until_the_unit_counts_in_mm(bus):
    async with simulated(bus, variant=Variant(other_length_unit=True)) as bench, bench.driver() as unit:
        bench.sim.move(1, 254)
        assert (await unit.fresh_snapshot()).frame("A").status is Status.MISCONFIGURED
        await unit.execute(c.SET_LENGTH_UNIT, 0)
        assert (await until(lambda: unit.snapshot.frame("A").value)) == 254


async def test_the_old_formulas_value_never_looks_good_under_the_new_one():
    async with simulated("cyclic", variant=Variant(image_lag=0.05)) as bench, bench.driver(lag="50 ms") as unit:
        bench.sim.place({1: 111, 2: 222})
        bench.sim.fail_axis(1)
        await unit.fresh_snapshot()
        await unit.execute(c.SET_FORMULA, "A", 2, 0)
        assert await until(lambda: unit.snapshot.frame("A").value) == 222


async def test_initialising_brings_the_default_formulas_back():
    async with simulated("cyclic") as bench, bench.driver() as unit:
        bench.sim.fail_axis(1)
        await unit.execute(c.SET_FORMULA, "A", 2, 0)
        await unit.execute(c.INITIALIZE_PARAMETERS)
        assert unit.formula("A") == (1, 0)
        seen = await unit.fresh_snapshot()
        assert (seen.frame("A").status, seen.frame("B").status) == (Status.SENSOR_FAULT, Status.GOOD)


async def test_a_refused_formula_leaves_the_frame_as_it_was():
    async with simulated("cyclic") as bench, bench.driver() as unit:
        bench.sim.faults.refuse("ERR03")
        with pytest.raises(DeviceError):
            await unit.execute(c.SET_FORMULA, "A", 2, 0)
        assert unit.formula("A") == (1, 0)
        assert (await unit.fresh_snapshot()).frame("A").good


@pytest.mark.parametrize("function", ["Reset", "Preset", "ResetOrg", "Start", "Pause"])
async def test_what_the_terminals_do_is_reported_for_its_frame(function):
    kind = EventKind.TERMINAL_PEAKS if function in ("Start", "Pause") else EventKind.TERMINAL_DATUM
    async with simulated("cyclic") as bench:
        async with bench.driver() as unit:
            for terminal, name in enumerate(["Dreq", "Addr0", "Addr2", function]):
                await unit.execute(c.SET_FUNCTION, 2, False, terminal, name)
        async with bench.driver() as unit:
            unwatched = [event for event in bench.events if event.frame]
            assert unwatched == [UnitEvent(kind, frame=frame) for frame in "ABEF"]
            bench.events.clear()
            for levels, frames in ((0b1111_0001, []), (0b1111_0000, ["F"])):
                bench.sim.set_inputs(2, levels)
                await unit.fresh_snapshot()
                assert bench.events == [UnitEvent(kind, frame=frame) for frame in frames]
