from controller.mg80 import commands as c
from controller.mg80.events import EventKind, UnitEvent
from tests.buses import on_every_bus, simulated
from tests.waiting import until

POWER_LOST, CONNECTED = UnitEvent(EventKind.POWER_LOST), UnitEvent(EventKind.CONNECTED)


@on_every_bus
async def test_unsaved_settings_are_applied_again_and_saved_ones_are_not(bus):
    async with simulated(bus) as bench, bench.driver(timeout="1 s") as unit:
        await unit.ensure(c.SET_PRESET, "A", 5)
        await unit.execute(c.SAVE_PARAMETERS)
        await unit.ensure(c.SET_LEVELS, "A", 2)
        await unit.ensure(c.SET_FORMULA, "A", 1, 2)
        heard = []
        unit.events.connect(lambda event: heard.append((event, unit.snapshot.frame("A").good)))
        bench.sim.power_cycle()
        await until(lambda: (POWER_LOST, False) in heard and unit.connected)
        assert unit.formula("A") == (1, 0)
        assert await unit.ensure(c.SET_LEVELS, "A", 2)
        assert not await unit.ensure(c.SET_PRESET, "A", 5)


@on_every_bus
async def test_a_restart_of_the_controller_alone_is_told_from_one_of_the_unit(bus):
    async with simulated(bus) as bench:

        async def restart(last_reply):
            bench.events.clear()
            async with bench.driver(last_reply=last_reply) as unit:
                return unit.last_reply

        first = await restart(b"")
        assert bench.events == [POWER_LOST, CONNECTED]
        second = await restart(first)
        assert bench.events == [CONNECTED]
        bench.sim.power_cycle()
        await restart(second)
        assert bench.events == [POWER_LOST, CONNECTED]


async def test_an_empty_register_proves_nothing():
    async with simulated("cyclic") as bench, bench.driver(last_reply=bytes(16)):
        assert bench.events == [POWER_LOST, CONNECTED]


async def test_another_master_between_two_starts_is_noticed():
    async with simulated("cyclic") as bench:
        async with bench.driver() as unit:
            await unit.execute(c.RESET, "A")
        async with bench.driver():
            pass
        bench.events.clear()
        async with bench.driver(last_reply=unit.last_reply):
            assert bench.events == [POWER_LOST, CONNECTED]
