"""Meters that are unplugged, fall silent or hang up."""

import asyncio
import time
from unittest.mock import Mock

import pytest

from controller.core.readings import Status
from controller.sim.meters import ResistivityMeter
from tests.meter_bench import SERIAL_PROTOCOLS, bank_from, bench, needs_ptys, on_every_link, running, subject_for
from tests.waiting import free_port, until

INTERVAL, TIMEOUT = 0.05, 0.2
KEYS = "interval: 50 ms, timeout: 200 ms, retries: 1"


def polled(protocol, port, count=1):
    subject = subject_for(protocol)
    devices = [subject.device() for _ in range(count)]
    return subject, bench(protocol, subject.profile, *devices, port=port, keys=KEYS)


async def assert_bad_in_time(meter, point):
    """Holds however slow the machine is, since it rests on the reading's age alone."""
    await asyncio.sleep(3 * INTERVAL + TIMEOUT + 0.005)
    assert meter.reading(point)[:2] == (None, Status.NO_LINK)


async def good_again(meter, subject):
    await until(lambda: meter.connected and meter.reading(subject.point)[:2] == (subject.value, Status.GOOD))


@on_every_link
async def test_an_unplugged_meter_turns_bad_in_time_and_returns_unaided(protocol, port):
    """On a pty, unplugging removes the serial device, and plugging in makes a new one under the same name."""
    subject, running_bench = polled(protocol, port)
    async with running_bench as b:
        links = []
        b.meter.changed.connect(lambda meter: links.append(meter.connected))
        await b.server.unplug()
        await assert_bad_in_time(b.meter, subject.point)
        await until(lambda: "cannot be opened" in b.meter.problem)
        assert not (await b.meter.read_fresh(subject.point)).good
        await b.server.plug_in()
        await good_again(b.meter, subject)
        assert False in links and links[-1]


@on_every_link
async def test_a_meter_that_stops_answering_turns_bad_in_time_and_returns(protocol, port):
    subject, running_bench = polled(protocol, port)
    async with running_bench as b:
        b.sim.faults.silent = True
        await assert_bad_in_time(b.meter, subject.point)
        await until(lambda: "no answer" in b.meter.problem)
        assert b.meter.reading(subject.setting).status is Status.NO_LINK
        b.sim.faults.silent = False
        await good_again(b.meter, subject)


@pytest.mark.parametrize("protocol", [*SERIAL_PROTOCOLS, "modbus-tcp"])
async def test_a_peer_that_hangs_up_in_mid_frame_causes_no_busy_loop(protocol, monkeypatch):
    subject, running_bench = polled(protocol, "socket")
    async with running_bench as b:
        for _ in range(1000):
            b.sim.faults.once("cut")
        await until(lambda: not b.meter.connected)
        loop = asyncio.get_running_loop()
        monkeypatch.setattr(loop, "_run_once", turns := Mock(wraps=loop._run_once))
        left, began = len(b.sim.faults.pending), time.monotonic()
        await assert_bad_in_time(b.meter, subject.point)
        # The bounds grow with the time taken, so they hold on a slow machine.
        most_requests = 5 + (time.monotonic() - began) / 0.4
        assert left - len(b.sim.faults.pending) <= most_requests
        assert 0 < turns.call_count <= 50 * most_requests
        b.sim.faults.pending.clear()
        await good_again(b.meter, subject)


@on_every_link
async def test_only_a_live_meters_timestamp_advances(protocol, port):
    subject, running_bench = polled(protocol, port, count=2)
    async with running_bench as b:
        live, dead = b.bank["M2"], b.bank["M1"]
        b.sim.faults.silent = True
        await until(lambda: not dead.connected)
        frozen, earlier = dead.reading(subject.point).time, time.time()
        await until(lambda: live.reading(subject.point).time > earlier and live.reading(subject.point).good)
        assert 0 < dead.reading(subject.point).time == frozen < earlier


@needs_ptys
async def test_meters_that_are_absent_at_start_up_say_why(tmp_path):
    plant = f"""
        lines: {{L: {{port: missing-tty, protocol: shinko}}}}
        meters:
          Rinse: {{profile: aer-102-se, line: L, address: 1}}
          Gas: {{profile: ps-7-m, host: 127.0.0.1, port: {free_port()}}}"""
    async with running(bank_from(plant, tmp_path)) as bank:
        await until(lambda: "missing-tty cannot be opened: No such file" in bank["Rinse"].problem)
        await until(lambda: "refused" in bank["Gas"].problem)


async def test_settings_from_before_a_loss_do_not_count_after_it():
    async with bench("shinko", "aer-102-se", ResistivityMeter(), keys=KEYS + ", settings_interval: 1 h") as b:
        await until(lambda: b.meter.reading("CellConstantCorrection").good)
        await b.server.unplug()
        await until(lambda: not b.meter.connected)
        b.sim.items[0x02] = 42
        await b.server.plug_in()
        reading = await until(
            lambda: b.meter.reading("CellConstantCorrection").good and b.meter.reading("CellConstantCorrection")
        )
        assert reading.value == 42
