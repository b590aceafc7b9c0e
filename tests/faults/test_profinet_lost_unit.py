"""The ways of losing a unit that only PROFINET has. Those of every bus are in the files for the MG80."""

import asyncio

import pytest

from controller.core.errors import DeviceError
from controller.mg80.commands import GET_PRESET, RESET, SET_PRESET
from controller.mg80.events import EventKind
from tests.buses import simulated
from tests.mg80.profinet.processes import process_of
from tests.veth import ip
from tests.waiting import until


def kinds(bench):
    return [event.kind for event in bench.events]


def set_link(bench, state):
    ip(f"link set {bench.cable.far} {state}")


OUTAGES = {
    "no carrier": (lambda bench: set_link(bench, "down"), lambda bench: set_link(bench, "up")),
    "images stop": (
        lambda bench: setattr(bench.sim.faults, "images_stopped", True),
        lambda bench: bench.sim.faults.clear(),
    ),
}


@pytest.mark.parametrize("outage", OUTAGES)
async def test_values_turn_bad_and_good_again_unaided(outage):
    begin, end = OUTAGES[outage]
    async with simulated("profinet") as bench, bench.driver(timeout="500 ms") as unit:
        begin(bench)
        # Waiting out the promised time is the test. The loop's lateness can only make the values older.
        await asyncio.sleep(0.5 + 3 * 0.008)
        assert not unit.snapshot.frame("A").good
        bench.sim.move(1, 42)
        await until(lambda: not unit.connected)
        assert unit.snapshot.frame("A").value is None
        end(bench)
        await until(lambda: unit.snapshot.frame("A").value == 42, 60)
        assert kinds(bench).count(EventKind.POWER_LOST) == 1


async def test_a_silent_unit_fails_a_command_and_causes_no_busy_loop():
    async with simulated("profinet") as bench, bench.driver(timeout="500 ms") as unit:
        process = process_of(bench)
        bench.sim.faults.silent = True
        with pytest.raises(DeviceError):
            await unit.execute(RESET, "A")
        await until(lambda: "no station" in unit.problem)
        used = sum(process.cpu_times()[:2])
        await asyncio.sleep(1)
        assert sum(process.cpu_times()[:2]) - used < 0.5
        bench.sim.faults.silent = False
        await unit.wait_connected(60)
        assert bench.sim.times_carried_out(0x15) == 0


async def test_a_command_whose_answer_is_cut_short_is_carried_out_once():
    async with simulated("profinet") as bench, bench.driver() as unit:
        bench.sim.faults.cut_frame()
        await unit.execute(RESET, "A")
        assert (bench.sim.faults.pending, bench.sim.times_carried_out(0x15)) == (0, 1)


async def test_an_answer_that_comes_twice_is_not_taken_for_the_next():
    async with simulated("profinet") as bench, bench.driver() as unit:
        await unit.execute(SET_PRESET, "A", 1)
        bench.sim.connections.repeats_answers = True
        await unit.execute(SET_PRESET, "B", 2)
        assert [await unit.execute(GET_PRESET, frame) for frame in "AB"] == [(1,), (2,)]
        assert unit.diagnostics.replies_lost == unit.diagnostics.connections_lost == 0


async def test_the_relation_of_a_killed_controller_expires_and_makes_room():
    async with simulated("profinet") as bench, bench.driver() as unit:
        old = bench.sim.cyclic
        process_of(bench).kill()
        await until(lambda: unit.diagnostics.connections == 2, 60)
        assert not old.alive and not old.released


async def test_a_second_controller_waits_and_leaves_the_first_alone():
    async with simulated("profinet") as bench, bench.driver() as first:
        async with bench.driver(connect=False) as second:
            await until(lambda: "another controller has it" in second.problem)
        async with bench.driver(connect=False, address=bench.cable.address(3)) as third:
            await until(lambda: "another controller is connected" in third.problem)
        assert await first.execute(GET_PRESET, "A") == (0,)
        assert first.diagnostics.connections_lost == 0


async def test_after_a_power_cycle_the_address_and_unsaved_settings_are_given_again():
    async with simulated("profinet") as bench, bench.driver(timeout="1 s") as unit:
        assert await unit.ensure(SET_PRESET, "A", 5)
        bench.sim.unplug()
        bench.sim.power_cycle()
        bench.sim.plug_in()
        await until(lambda: kinds(bench).count(EventKind.POWER_LOST) == 2, 60)
        await unit.wait_connected(60)
        assert bench.sim.address == bench.cable.address(2)
        assert await unit.ensure(SET_PRESET, "A", 5)
        assert bench.sim.frame("A").preset == 5


async def test_an_adapter_that_is_removed_and_comes_back():
    async with simulated("profinet") as bench, bench.driver(timeout="500 ms") as unit:
        await bench.sim.stop()
        ip(f"link delete {bench.cable.near}")
        await until(lambda: "no network interface" in unit.problem)
        bench.cable.make()
        await bench.sim.start()
        await unit.wait_connected(60)
