import asyncio
import subprocess
import sys
import threading
import time

import pytest

from controller.core.errors import DeviceUnavailable
from controller.core.readings import Status
from controller.meters import samples
from controller.meters.planning import merge
from controller.meters.points import RequestLimits
from controller.meters.registers import Span, Table
from controller.meters.scheduler import Priority, Scheduler
from controller.sim.meters import Bus, GasDetector, PlainMeter, ResistivityMeter, TcpServer
from tests.meter_bench import bank_from, bench, needs_ptys, running
from tests.waiting import until

EIGHT = "version: 1\npoints: {Value#: {holding: 0, count: 8}}\n"


@pytest.mark.parametrize(
    ("limits", "blocks"),
    [
        (RequestLimits(), [(0, 3), (5, 2)]),
        (RequestLimits(gap=2), [(0, 7)]),
        (RequestLimits(registers=2, gap=2), [(0, 1), (1, 2), (5, 2)]),
    ],
)
def test_neighbours_are_merged_within_the_meters_limits_and_no_value_is_torn(limits, blocks):
    spans = [Span(Table.HOLDING, 0), Span(Table.HOLDING, 1, 2), Span(Table.HOLDING, 5, 2), Span(Table.INPUT, 7)]
    expected = {Span(Table.HOLDING, *block) for block in blocks} | {Span(Table.INPUT, 7)}
    assert set(merge(spans, limits).values()) == expected


async def test_a_missing_register_spoils_only_its_own_point():
    device = PlainMeter(holding={address: address for address in range(8) if address != 5})
    async with bench("modbus-rtu", EIGHT, device) as b:
        assert [b.meter.reading(f"Value{n}").value for n in range(1, 9)] == [0, 1, 2, 3, 4, None, 6, 7]
        assert b.meter.reading("Value6").status is Status.REFUSED
        assert "Value6 cannot be read" in b.meter.conditions["Unreadable"].message


async def test_urgent_jobs_go_first_and_a_cancelled_one_never_runs():
    scheduler, done, release = Scheduler(), [], asyncio.Event()

    def job(name, priority):
        async def work():
            await release.wait()
            done.append(name)

        return asyncio.create_task(scheduler.run(priority, work))

    scheduler.start()
    names = {"settings": Priority.SETTINGS, "poll": Priority.POLL, "gone": Priority.URGENT, "recipe": Priority.URGENT}
    jobs = {name: job(name, priority) for name, priority in names.items()}
    await asyncio.sleep(0)
    jobs["gone"].cancel()
    release.set()
    await asyncio.wait(jobs.values())
    await scheduler.stop()
    assert done == ["recipe", "poll", "settings"]


async def test_a_recipes_read_goes_ahead_of_the_polls_of_a_crowded_line():
    devices = [PlainMeter(holding=dict.fromkeys(range(8), 0)) for _ in range(12)]
    async with bench("modbus-rtu", EIGHT, *devices, keys="interval: 10 ms") as b:
        order = []
        for device in devices:
            device.faults.delay = 0.005
            device.before_request = lambda heard: order.append(heard.number)
        polls = b.meter.polls
        await until(lambda: b.meter.polls > polls + 1)
        order.clear()
        assert (await b.meter.read_fresh("Value1")).good
    assert order.index(1) <= 1


async def test_a_fresh_reading_is_asked_for_after_the_call_began():
    async with bench("modbus-rtu", "aer-102-se", ResistivityMeter(17.0), keys="interval: 10 ms") as b:
        for step in range(1, 20):
            b.sim.resistivity, began = step, time.time()
            reading = await b.meter.read_fresh("Resistivity")
            assert reading.value == step and reading.time >= began


async def test_settings_are_read_rarely_and_connecting_writes_nothing():
    async with bench("modbus-tcp", "ps-7-m", GasDetector(), keys="interval: 10 ms, settings_interval: 1 h") as b:
        await until(lambda: b.meter.polls > 20 and b.meter.reading("TcpPort").good)
        assert sum(heard.address <= 1296 < heard.address + heard.number for heard in b.sim.heard) == 1
        assert b.sim.writes == []


async def test_a_setting_changed_at_the_meter_is_seen_after_the_settings_interval():
    async with bench("modbus-tcp", "ps-7-m", GasDetector(), keys="interval: 20 ms, settings_interval: 100 ms") as b:
        await until(lambda: b.meter.reading("Alarm1Level").value == 25)
        b.sim.registers[40002] = 30
        await until(lambda: b.meter.reading("Alarm1Level").value == 30)


@pytest.mark.parametrize(
    ("protocol", "line", "least"),
    [("modbus-rtu", "format: 8E1", 3.5 * 11 / 1200), ("shinko", "", 10 / 1200), ("modbus-ascii", "gap: 30 ms", 0.03)],
)
async def test_the_gap_between_frames_is_kept(protocol, line, least):
    async with TcpServer(bus := Bus(protocol, {1: ResistivityMeter()})) as server:
        plant = f"""
            lines: {{L: {{port: '{server.url}', protocol: {protocol}, baud: 1200, {line}}}}}
            meters: {{M: {{profile: aer-102-se, line: L, address: 1}}}}"""
        async with running(bank_from(plant)):
            await until(lambda: len(bus.pauses) >= 8)
    assert min(bus.pauses) >= least


async def test_a_reading_turns_bad_by_its_age_alone(monkeypatch):
    async with bench("modbus-tcp", "ps-7-m", GasDetector(30), keys="interval: 10 min, settings_interval: 1 d") as b:
        await until(lambda: b.meter.reading("NextGateway").good)

        class Later:
            seconds = 0

            def monotonic(self):
                return time.monotonic() + self.seconds

        monkeypatch.setattr(samples, "time", later := Later())
        later.seconds = 3 * 600 - 60
        assert b.meter.reading("Concentration").good
        later.seconds = 3 * 600 + 1
        for point in ("Concentration", "Alarm1Level"):
            assert b.meter.reading(point)[:2] == (None, Status.NO_LINK)
        assert b.meter.conditions["Alarm1"].active is None


async def test_a_busy_meter_is_asked_again():
    async with bench("modbus-tcp", EIGHT, PlainMeter(holding=dict.fromkeys(range(8), 4))) as b:
        b.sim.heard.clear()
        b.sim.before_request = lambda _: setattr(b.sim.faults, "exception", None if b.sim.heard else 6)
        assert (await b.meter.read_fresh("Value1")).value == 4


async def test_a_meter_that_its_gateway_cannot_reach_is_lost():
    async with bench("modbus-tcp", EIGHT, PlainMeter(holding=dict.fromkeys(range(8), 4)), keys="interval: 20 ms") as b:
        b.sim.faults.exception = 11
        await until(lambda: "does not answer the gateway" in b.meter.problem)


@needs_ptys
async def test_stopping_leaves_no_task_or_thread_and_nothing_good():
    tasks = asyncio.all_tasks()
    async with bench("modbus-rtu", "aer-102-se", ResistivityMeter(), port="pty", keys="interval: 10 ms") as b:
        b.sim.faults.silent = True
        pending = [asyncio.create_task(b.meter.read_fresh("Resistivity")) for _ in range(3)]
        await asyncio.sleep(0)
    assert [reading.status for reading in await asyncio.gather(*pending)] == [Status.NO_LINK] * 3
    await until(lambda: asyncio.all_tasks() == tasks)
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("read ")]
    assert not b.meter.connected and not b.meter.reading("Resistivity").good
    with pytest.raises(DeviceUnavailable):
        await b.meter.write("User1", 1)


@needs_ptys
async def test_a_serial_port_that_another_program_holds_is_left_alone():
    async with bench("shinko", "aer-102-se", ResistivityMeter(), port="pty") as b:
        plant = f"lines: {{L: {{port: {b.server.url}, protocol: shinko}}}}\n"
        async with running(bank_from(plant + "meters: {M: {profile: aer-102-se, line: L, address: 1}}")) as second:
            await until(lambda: "another program is using it" in second["M"].problem)


def test_pymodbus_is_not_imported_until_a_modbus_line_starts():
    code = "import sys, controller.meters.bank; sys.exit('pymodbus' in sys.modules or 'serial' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


async def test_starting_one_meter_leaves_the_others_alone():
    first, second = (TcpServer(Bus("modbus-tcp", {1: GasDetector()})) for _ in range(2))
    async with first, second:
        entries = [
            f"M{server.port}: {{profile: ps-7-m, host: 127.0.0.1, port: {server.port}}}" for server in (first, second)
        ]
        bank = bank_from(f"meters: {{{', '.join(entries)}}}")
        await bank.start([f"M{second.port}"])
        await bank[f"M{second.port}"].wait_connected(20)
        await bank.stop()
    assert (first.most_at_once, second.most_at_once) == (0, 1)
