import asyncio

import pytest

from controller.core.errors import DeviceUnavailable, OutcomeUnknown
from controller.mg80 import commands as c
from controller.mg80.events import EventKind, UnitEvent
from controller.sim.mg80 import Variant
from tests.buses import on_every_bus, simulated
from tests.waiting import until

POWER_LOST = UnitEvent(EventKind.POWER_LOST)
CARRIES_OUT_REPEATS = Variant(ignores_repeated_inc=False)


def when_disconnected(unit, act):
    unit.events.connect(lambda event: event.kind is EventKind.DISCONNECTED and act())


@on_every_bus
@pytest.mark.parametrize("fault", ["lose_write", "drop_after_write", "drop_at_reply"])
async def test_a_command_whose_connection_drops_is_carried_out_once_and_answered(bus, fault):
    async with simulated(bus, variant=CARRIES_OUT_REPEATS) as bench, bench.driver() as unit:
        await unit.execute(c.SET_MASTER_PRESET, 1, 500)
        bench.events.clear()
        getattr(bench.sim.faults, fault)(0x1B)
        assert await unit.execute(c.CALL_MASTER_PRESET, 1) == (500,)
        assert (await unit.fresh_snapshot()).frame("A").value == 500
        assert (bench.sim.times_carried_out(0x1B), unit.diagnostics.replies_lost) == (1, 1)
        assert [event.kind for event in bench.events] == [EventKind.DISCONNECTED, EventKind.CONNECTED]
        assert not bench.sim.mailbox.errors


async def test_a_command_whose_caller_has_gone_is_not_sent_again():
    async with simulated("cyclic") as bench, bench.driver() as unit:
        bench.sim.faults.lose_write(0x15)
        resetting = asyncio.create_task(unit.execute(c.RESET, "A"))
        when_disconnected(unit, resetting.cancel)
        await until(lambda: unit.diagnostics.connections == 2)
        await unit.execute(c.GET_PAUSE, "A")
        assert bench.sim.times_carried_out(0x15) == 0


@on_every_bus
async def test_the_outcome_is_unknown_if_the_unit_lost_power_meanwhile(bus):
    async with simulated(bus) as bench, bench.driver() as unit:
        when_disconnected(unit, bench.sim.power_cycle)
        bench.sim.faults.drop_after_write(0x15)
        with pytest.raises(OutcomeUnknown, match=r"G1: Reset \(frame A\) may or may not"):
            await unit.execute(c.RESET, "A")
        assert (bench.sim.times_carried_out(0x15), bench.events.count(POWER_LOST)) == (1, 2)


async def test_a_get_has_no_outcome_to_be_unknown():
    async with simulated("cyclic") as bench, bench.driver() as unit:
        when_disconnected(unit, bench.sim.power_cycle)
        bench.sim.faults.drop_after_write(0x17)
        with pytest.raises(DeviceUnavailable):
            await unit.execute(c.GET_PRESET, "A")


async def test_a_unit_that_stays_away_leaves_the_outcome_unknown_and_is_asked_when_it_returns():
    async with simulated("cyclic", variant=CARRIES_OUT_REPEATS) as bench, bench.driver(timeout="1 s") as unit:
        bench.events.clear()
        unplug = unit.events.connect(lambda _: bench.sim.unplug())
        bench.sim.faults.drop_after_write(0x09)
        with pytest.raises(OutcomeUnknown):
            await unit.execute(c.SET_FORMULA, "A", 2, 3)
        unplug()
        bench.sim.plug_in()
        await unit.wait_connected(30)
        assert (unit.formula("A"), bench.sim.times_carried_out(0x09)) == ((2, 3), 1)
        assert POWER_LOST not in bench.events


@pytest.mark.parametrize("old_inc", [0, 1, 255])
async def test_a_reply_left_from_before_a_restart_is_not_taken_for_an_answer(old_inc, monkeypatch):
    # The lowest INC that the driver allows itself is the one most likely to collide.
    monkeypatch.setattr("controller.mg80.mailbox.secrets.choice", min)
    async with simulated("cyclic") as bench:
        bench.sim.mailbox.write(bytes([old_inc, 0x3A]).ljust(16, b"\0"), 0)
        bench.sim.mailbox.reply = bytes([old_inc, 0x3A, 0, 0]) + b"1".ljust(12, b"\0")
        async with bench.driver() as unit:
            assert len(bench.sim.log) == 1 + unit.diagnostics.commands
            assert unit.snapshot.frame("A").good
            await unit.execute(c.RESET, "A")
            assert bench.sim.times_carried_out(0x15) == 1


async def test_a_command_that_is_about_to_be_sent_again_is_not_reported_as_not_carried_out(monkeypatch):
    async with simulated("cyclic") as bench, bench.driver() as unit:
        send = unit._mailbox.send

        async def send_once_the_caller_has_given_up(exchange):
            unit._commander.release_doubt()
            await asyncio.wait([resetting])
            return await send(exchange)

        when_disconnected(unit, lambda: monkeypatch.setattr(unit._mailbox, "send", send_once_the_caller_has_given_up))
        bench.sim.faults.lose_write(0x15)
        resetting = asyncio.create_task(unit.execute(c.RESET, "A"))
        await until(lambda: bench.sim.times_carried_out(0x15))
        with pytest.raises(OutcomeUnknown):
            await resetting
