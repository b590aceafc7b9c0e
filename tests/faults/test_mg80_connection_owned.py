import pytest

from controller.mg80.commands import GET_PAUSE
from tests.buses import BUSES, simulated
from tests.waiting import until


@pytest.mark.parametrize("bus", [bus for bus in BUSES if bus != "polled"])
async def test_it_says_why_it_waits_and_connects_when_the_old_connection_expires(bus):
    async with simulated(bus) as bench:
        bench.sim.hold_connection(600)
        async with bench.driver(connect=False) as unit:
            await until(lambda: "another" in unit.problem)
            assert bus != "cyclic" or "0x0106" in unit.problem
            assert unit.snapshot.frame("A").reason == unit.problem
            assert not bench.sim.log
            bench.sim.hold_connection(0)
            await until(lambda: unit.snapshot.frame("A").good)


async def test_a_second_controller_leaves_the_first_alone():
    async with simulated("cyclic") as bench, bench.driver() as first, bench.driver(connect=False) as second:
        await until(lambda: bench.sim.connections.conflicts >= 3)
        assert "owned by another connection" in second.problem
        assert (await first.fresh_snapshot()).frame("A").good
        assert first.last_reply == bench.sim.mailbox.reply


async def test_its_own_old_connection_is_closed_and_not_waited_for():
    async with simulated("cyclic") as bench, bench.driver() as unit:
        bench.sim.faults.drop_after_write()
        await unit.execute(GET_PAUSE, "A")
        assert (bench.sim.connections.opened, bench.sim.connections.conflicts) == (2, 0)
