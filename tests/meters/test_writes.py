import asyncio
import math
import struct
from decimal import Decimal

import pytest

from controller.core.errors import DeviceRefused, DeviceUnavailable, NotFound, OutcomeUnknown, OutOfRange
from controller.sim.meters import PlainMeter, ResistivityMeter
from tests.meter_bench import bench, on_every_link, subject_for
from tests.meters.skipping_clock import on_skipping_clock
from tests.waiting import until

OPTED_IN = "interval: 1 h, allow_protected_writes: true, timeout: 300 ms"
PROFILE = """
version: 1
order: CDAB
points:
  Setpoint: {holding: 0, type: int16, scale: 0.1, offset: -10, unit: °C, min: -20, max: 80, access: read-write}
  Gain: {holding: 1, type: float32, access: read-write}
  Total: {holding: 3, type: uint32, access: read-write}
  Tag: {holding: 5, type: text, length: 5, access: read-write}
  Mode: {holding: 8, choices: {0: Off, 2: Auto}, access: read-write}
  Pump: {coil: 0, access: read-write}
"""


def plain(profile=PROFILE):
    return bench("modbus-tcp", profile, PlainMeter(holding=dict.fromkeys(range(9), 0), coil={0: 0}))


def subject_bench(protocol, port):
    subject = subject_for(protocol)
    return subject.setting, bench(protocol, subject.profile, subject.device(), port=port, keys=OPTED_IN)


def is_write(heard):
    return heard.is_write


async def test_each_kind_of_point_is_written_and_shows_at_once():
    written = {"Setpoint": Decimal("-15.5"), "Gain": 25.3, "Total": 0x10002, "Tag": "Tank", "Mode": 2, "Pump": True}
    async with plain() as b:
        for name, value in written.items():
            await b.meter.write(name, value)
            assert (b.meter.reading(name).value, b.meter.reading(name).good) == (value, True)
    assert list(b.sim.tables["holding"].values()) == [0xFFC9, 0x6666, 0x41CA, 2, 1, 0x5461, 0x6E6B, 0, 2]
    assert [heard.function for heard in b.sim.writes] == [6, 16, 16, 16, 6, 5]


async def test_a_meter_without_single_writes_gets_functions_15_and_16():
    async with plain(PROFILE + "requests: {single_writes: false}") as b:
        await b.meter.write("Mode", "auto")
        await b.meter.write("Pump", True)
    assert b.sim.writes == [(16, 8, 1), (15, 0, 1)]


async def test_a_bad_value_is_refused_before_anything_is_sent():
    bad = {
        "Setpoint": [80.1, -20.1, 20.05, math.nan, math.inf, 1e308, "warm", True, None, Decimal("1e-999999")],
        "Gain": [1e39, math.nan],
        "Total": [-1, 2**32, 0.5],
        "Tag": ["Tank 12", "槽", "a\n", 5],
        "Mode": [1, "manual"],
        "Pump": [2, "on"],
    }
    async with plain() as b:
        for name, values in bad.items():
            for value in values:
                with pytest.raises(OutOfRange, match=name):
                    await b.meter.write(name, value)
        with pytest.raises(OutOfRange, match="cannot be converted"):
            await b.meter.write("Setpoint", 20, "ppm")
        with pytest.raises(NotFound, match="Did you mean 'Setpoint'"):
            await b.meter.write("SetPiont", 20)
    assert b.sim.writes == []


async def test_limits_are_inclusive_and_a_plcs_real_finds_its_step():
    (widened,) = struct.unpack("f", struct.pack("f", 15.1))
    async with plain() as b:
        for value in (80, -20, widened):
            await b.meter.write("Setpoint", value)
    assert [heard.number for heard in b.sim.writes] == [900, 0xFF9C, 251]


async def test_ensure_asks_the_meter_and_writes_only_what_differs():
    async with bench("shinko", "aer-102-se", ResistivityMeter()) as b:
        assert [await b.meter.ensure("Evt1OnDelay", 100) for _ in range(3)] == [True, False, False]
        b.sim.items[0x08] = 5
        assert await b.meter.ensure("Evt1OnDelay", 100)
    assert b.sim.writes == [(6, 0x08, 100)] * 2


@on_every_link
@pytest.mark.parametrize("mishap", ["lose", "cut"])
async def test_a_write_whose_answer_is_lost_is_not_repeated_and_reading_back_settles_it(protocol, port, mishap):
    setting, running = subject_bench(protocol, port)
    async with running as b:
        b.sim.faults.once(mishap, is_write)
        await b.meter.write(setting, 7)
        assert (len(b.sim.writes), b.meter.reading(setting).value) == (1, 7)


@pytest.mark.parametrize("protocol", ["shinko", "modbus-rtu", "modbus-tcp"])
@on_skipping_clock
async def test_a_write_that_never_arrives_is_not_repeated_and_its_outcome_is_unknown(protocol):
    setting, running = subject_bench(protocol, "socket")
    async with running as b:
        b.sim.faults.once("ignore", is_write)
        with pytest.raises(OutcomeUnknown, match="sent once"):
            await b.meter.write(setting, 7)
        assert b.sim.writes == []


@on_skipping_clock
async def test_an_action_whose_answer_is_lost_is_carried_out_once():
    async with subject_bench("modbus-tcp", "socket")[1] as b:
        b.sim.faults.once("lose", is_write)
        with pytest.raises(OutcomeUnknown):
            await b.meter.act("StartTimedMaintenance")
        assert b.sim.writes == [(6, 49, 0x11)]


@on_skipping_clock
async def test_a_meter_that_is_away_gets_no_write():
    setting, running = subject_bench("modbus-rtu", "socket")
    async with running as b:
        b.sim.faults.silent = True
        with pytest.raises(DeviceUnavailable, match="nothing was written"):
            await b.meter.write(setting, 7)
        b.sim.faults.silent = False
        await until(lambda: b.meter.reading(setting).good)
        assert b.sim.writes == []


@on_skipping_clock
async def test_a_value_that_the_meter_does_not_keep_is_no_success():
    async with plain() as b:
        b.sim.before_request = lambda heard: heard.is_write or b.sim.tables["holding"].update({0: 600})
        with pytest.raises(DeviceRefused, match=r"now reads 50\.0 °C"):
            await b.meter.write("Setpoint", 70)


async def test_a_write_whose_caller_is_cancelled_is_finished_and_shows():
    async with plain() as b:
        writing = asyncio.create_task(b.meter.write("Mode", 2))
        b.sim.before_request = lambda heard: heard.is_write and writing.cancel()
        await until(lambda: b.meter.reading("Mode").value == 2)
        assert writing.cancelled() and len(b.sim.writes) == 1


async def test_writes_at_the_same_time_each_get_their_own_outcome():
    async with plain() as b:
        await asyncio.gather(*(b.meter.write("Total", value) for value in range(1, 9)))
        assert (len(b.sim.writes), b.meter.reading("Total").value) == (8, 8)
