import pytest

from controller.core.errors import DeviceRefused
from controller.mg80 import commands as c
from controller.mg80.fields import Mode
from controller.sim.mg80 import Variant
from tests.buses import on_every_bus, simulated


async def sent_by(bench, request):
    """The codes of the commands that the request causes."""
    before = len(bench.sim.log)
    await request
    return [executed.code for executed in list(bench.sim.log)[before:]]


@on_every_bus
async def test_it_asks_before_it_sets_and_then_remembers(bus):
    async with simulated(bus) as bench, bench.driver() as unit:
        assert await sent_by(bench, unit.ensure(c.SET_PRESET, "A", 0)) == [0x17]
        assert await sent_by(bench, unit.ensure(c.SET_PRESET, "B", 5)) == [0x17, 0x16]
        assert await sent_by(bench, unit.ensure(c.SET_PRESET, "B", 5)) == []
        assert await sent_by(bench, unit.ensure(c.SET_FORMULA, "C", 3, 0)) == []
        assert [await unit.ensure(c.SET_PRESET, "B", 6), await unit.ensure(c.SET_PRESET, "B", 6)] == [True, False]


async def test_a_refused_setting_is_not_remembered():
    async with simulated("cyclic") as bench, bench.driver() as unit:
        bench.sim.faults.refuse("ERR04", 0x0F)
        with pytest.raises(DeviceRefused):
            await unit.ensure(c.SET_LEVELS, "A", 2)
        assert await sent_by(bench, unit.ensure(c.SET_LEVELS, "A", 2)) == [0x10, 0x0F]


@on_every_bus
async def test_mode_and_set_come_from_the_image(bus):
    async with simulated(bus) as bench, bench.driver() as unit:
        assert await sent_by(bench, unit.ensure(c.SET_OUTPUT_MODE, "A", Mode.CURRENT)) == []
        for terminal, function in enumerate(["Dreq", "Mode0", "Comp1"]):
            await unit.execute(c.SET_FUNCTION, 1, False, terminal, function)
        await unit.execute(c.SET_OUTPUT_MODE, "A", Mode.CURRENT)
        await unit.execute(c.SELECT_SET, "A", 1)
        bench.sim.set_inputs(1, 0b1111_1000)
        bench.sim.set_inputs(1, 0xFF)
        await unit.fresh_snapshot()
        assert await unit.ensure(c.SET_OUTPUT_MODE, "A", Mode.CURRENT)
        assert await unit.ensure(c.SELECT_SET, "A", 1)
        assert (bench.sim.frame("A").mode, bench.sim.frame("A").selected_set) == (0, 1)


async def test_an_image_that_lags_is_not_believed():
    async with simulated("cyclic", variant=Variant(image_lag=0.2)) as bench, bench.driver(lag="200 ms") as unit:
        await unit.ensure(c.SET_OUTPUT_MODE, "A", Mode.MAXIMUM)
        assert await unit.ensure(c.SET_OUTPUT_MODE, "A", Mode.CURRENT)
        await unit.ensure(c.SET_OUTPUT_MODE, "A", Mode.MAXIMUM)
        await unit.fresh_snapshot()
        await unit.execute(c.INITIALIZE_PARAMETERS)
        assert await unit.ensure(c.SET_OUTPUT_MODE, "A", Mode.MAXIMUM)


async def test_initialising_forgets_everything():
    async with simulated("cyclic") as bench, bench.driver() as unit:
        await unit.ensure(c.SET_THRESHOLD, "A", 1, 1, 9)
        await unit.execute(c.INITIALIZE_PARAMETERS)
        assert await unit.ensure(c.SET_THRESHOLD, "A", 1, 1, 9)


async def test_a_remembered_pause_is_trusted_also_beside_a_paused_frame_on_the_same_axis():
    async with simulated("cyclic") as bench, bench.driver() as unit:
        await unit.execute(c.SET_FORMULA, "B", 1, 2)
        await unit.ensure(c.SET_PAUSE, "A", False)
        await unit.ensure(c.SET_PAUSE, "B", True)
        await unit.fresh_snapshot()
        assert await sent_by(bench, unit.ensure(c.SET_PAUSE, "A", False)) == []
        assert await sent_by(bench, unit.ensure(c.SET_PAUSE, "B", True)) == []


async def test_pause_is_always_asked_for_where_a_terminal_can_change_it():
    async with simulated("cyclic") as bench, bench.driver() as unit:
        await unit.execute(c.SET_FUNCTION, 1, False, 0, "Dreq")
        await unit.execute(c.SET_FUNCTION, 1, False, 1, "Pause")
        await unit.ensure(c.SET_PAUSE, "A", False)
        bench.sim.set_inputs(1, 0b1111_1100)
        bench.sim.set_inputs(1, 0xFF)
        assert await sent_by(bench, unit.ensure(c.SET_PAUSE, "A", False)) == [0x21, 0x20]
        assert bench.sim.paused_frames() == []


@pytest.mark.parametrize("paused", [False, True])
async def test_pause_bits_that_contradict_the_memory_make_it_ask(paused):
    async with simulated("cyclic") as bench, bench.driver() as unit:
        await unit.ensure(c.SET_PAUSE, "A", paused)
        bench.sim.frame("A").paused = not paused
        bench.sim.move(1, 1)
        await unit.fresh_snapshot()
        assert await unit.ensure(c.SET_PAUSE, "A", paused)
