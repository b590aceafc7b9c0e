import asyncio

import pytest

from controller.core.errors import DeviceRefused, DeviceUnavailable, OutOfRange
from controller.mg80 import commands as c
from controller.mg80 import unit as unit_module
from controller.mg80.events import EventKind, UnitEvent
from controller.sim.mg80 import Variant
from controller.sim.mg80 import mailbox as simulated_mailbox
from tests.buses import on_every_bus, simulated
from tests.mg80.manual import EXAMPLES
from tests.waiting import until


@on_every_bus
async def test_all_31_commands_reach_a_strict_unit_as_the_manual_has_them(bus):
    async with simulated(bus, variant=Variant(byte_order="little")) as bench, bench.driver(byte_order="little") as unit:
        for example in EXAMPLES:
            assert await unit.execute(example.command, *example.arguments) == example.values
        sent = [(code, data) for _, code, data in bench.sim.log]
        position = 0
        for example in EXAMPLES:
            position = sent.index((example.code, example.request.ljust(12, b"\0")), position)
        assert len(bench.sim.changes()) == 19
        assert not bench.sim.mailbox.errors


@on_every_bus
async def test_connecting_changes_nothing_and_then_nothing_more_is_sent(bus):
    async with simulated(bus) as bench, bench.driver() as unit:
        asked = len(bench.sim.log)
        await unit.fresh_snapshot()
        assert bench.sim.changes() == []
        assert len(bench.sim.log) == asked == unit.diagnostics.commands
        assert unit.last_reply == bench.sim.mailbox.reply


@on_every_bus
@pytest.mark.parametrize("header", [0, 8])
async def test_any_reply_header_is_accepted(bus, header):
    async with simulated(bus, variant=Variant(reply_header=header)) as bench, bench.driver() as unit:
        assert await unit.execute(c.GET_FORMULA, "C") == (3, 0)


async def test_callers_at_once_take_turns_through_a_whole_round_of_inc():
    async with simulated("cyclic") as bench, bench.driver() as unit:
        await asyncio.gather(*(unit.execute(c.SET_PRESET, "A", n) for n in range(260)))
        assert (bench.sim.times_carried_out(0x16), bench.sim.frame("A").preset) == (260, 259)
        assert not bench.sim.mailbox.errors


@on_every_bus
async def test_each_refusal_is_raised_and_the_link_stays(bus):
    async with simulated(bus) as bench, bench.driver() as unit:
        for code, (cause, _) in c.ERRORS.items():
            bench.sim.faults.refuse(code)
            with pytest.raises(DeviceRefused, match=f"G1: Reset .*{code}: {cause}") as refusal:
                await unit.execute(c.RESET, "A")
            assert refusal.value.code == code
        assert (unit.diagnostics.commands_refused, unit.diagnostics.connections_lost) == (10, 0)
        assert bench.sim.changes() == []


async def test_a_reply_read_too_early_is_not_taken_for_a_refusal(monkeypatch):
    async with simulated("cyclic") as bench, bench.driver() as unit:
        monkeypatch.setattr(simulated_mailbox, "_LONG_WAIT", 0.3)
        await unit.execute(c.SAVE_PARAMETERS)
        assert bench.sim.times_carried_out(0x3E) == 1


async def test_a_bad_argument_sends_nothing():
    async with simulated("cyclic") as bench, bench.driver() as unit:
        asked = len(bench.sim.log)
        with pytest.raises(OutOfRange):
            await unit.ensure(c.SET_LEVELS, "A", 3)
        assert len(bench.sim.log) == asked


@on_every_bus
async def test_cancelling_drops_a_waiting_command_and_lets_the_one_in_flight_finish(bus):
    async with simulated(bus) as bench, bench.driver() as unit:
        bench.sim.faults.reply_late(0.2, 0x20)
        in_flight = asyncio.create_task(unit.execute(c.SET_PAUSE, "A", True))
        await until(lambda: bench.sim.times_carried_out(0x20))
        waiting = asyncio.create_task(unit.execute(c.RESET, "A"))
        await asyncio.sleep(0)
        in_flight.cancel()
        waiting.cancel()
        assert await unit.held(c.GET_PAUSE, "A") == (True,)
        assert (bench.sim.times_carried_out(0x15), bench.sim.times_carried_out(0x21)) == (0, 0)
        assert unit.diagnostics.connections_lost == 0


@on_every_bus
async def test_stopping_lets_the_command_in_flight_finish_and_refuses_the_rest(bus):
    async with simulated(bus) as bench:
        async with bench.driver() as unit:
            saving = asyncio.create_task(unit.execute(c.SAVE_PARAMETERS))
            await until(lambda: bench.sim.times_carried_out(0x3E))
        assert await saving == ()
        assert unit.last_reply == bench.sim.mailbox.reply
        assert not unit.snapshot.frame("A").good
        with pytest.raises(DeviceUnavailable, match="not running"):
            await unit.execute(c.RESET, "A")


async def test_a_unit_in_set_up_mode_is_waited_for():
    async with simulated("cyclic") as bench:
        bench.sim.faults.refuse("ERR01", times=10_000)
        async with bench.driver(connect=False) as unit:
            await until(lambda: "set-up mode" in unit.problem)
            bench.sim.faults.clear()
            await unit.wait_connected(30)
            assert unit.snapshot.frame("A").good


async def test_another_master_is_noticed_while_idle(monkeypatch):
    monkeypatch.setattr(unit_module, "KEEP_ALIVE", 0.02)
    async with simulated("cyclic") as bench, bench.driver():
        bench.events.clear()
        bench.sim.mailbox.reply = b"\x63\x15\0\0OK000".ljust(16, b"\0")
        await until(lambda: UnitEvent(EventKind.POWER_LOST) in bench.events)
