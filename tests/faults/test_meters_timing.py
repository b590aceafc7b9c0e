"""The promises about time, with default time-outs and answers that take their time."""

import asyncio
import time

import pytest

from controller.sim.meters import PlainMeter
from tests.meter_bench import SERIAL_PROTOCOLS, bench, subject_for
from tests.meters.skipping_clock import on_skipping_clock

pytestmark = pytest.mark.parametrize("protocol", [*SERIAL_PROTOCOLS, "modbus-tcp"])
ONE_VALUE = """
version: 1
protocols: [shinko, modbus-rtu, modbus-ascii, modbus-tcp]
requests: {registers: 1}
points: {Value: {holding: 0}}
"""


def plain_meters(protocol, count, interval):
    devices = [PlainMeter(holding={0: 7}) for _ in range(count)]
    for device in devices:
        device.faults.delay = 0.015
    return bench(protocol, ONE_VALUE, *devices, keys=f"interval: {interval}")


async def seconds_until(condition):
    began = time.monotonic()
    while not condition() and time.monotonic() < began + 30:
        await asyncio.sleep(0.02)
    return time.monotonic() - began


async def polls_in(seconds, meters):
    before = [meter.polls for meter in meters]
    await asyncio.sleep(seconds)
    return [meter.polls - count for meter, count in zip(meters, before, strict=True)]


@pytest.mark.parametrize("interval", ["60 ms", "1 s"])
@on_skipping_clock
async def test_with_one_meter_of_three_silent_the_others_keep_four_fifths_of_their_rate(protocol, interval):
    async with plain_meters(protocol, 3, interval) as b:
        others = [b.bank["M2"], b.bank["M3"]]
        usual = await polls_in(8, others)
        b.sim.faults.silent = True
        now = await polls_in(8, others)
        assert not b.meter.connected
    assert all(count >= 0.8 * before > 0 for count, before in zip(now, usual, strict=True))


@on_skipping_clock
async def test_a_silent_meter_is_bad_in_three_intervals_and_a_time_out_and_good_within_two_seconds(protocol):
    subject = subject_for(protocol)
    async with bench(protocol, subject.profile, subject.device(), subject.device(), keys="interval: 1 s") as b:
        await asyncio.sleep(3)
        b.sim.faults.delay = 0.03

        def good():
            return b.meter.reading(subject.point).good

        for away in (1.0, 1.3, 1.6, 1.9):
            await asyncio.sleep(1)
            b.sim.faults.silent = True
            assert await seconds_until(lambda: not good()) <= 3 * 1 + 0.5
            await asyncio.sleep(away)
            b.sim.faults.silent = False
            assert await seconds_until(good) <= 2


@on_skipping_clock
async def test_all_meters_of_an_unplugged_line_are_good_within_two_seconds_of_its_return(protocol):
    async with plain_meters(protocol, 6, "1 s") as b:
        await b.server.unplug()
        assert await seconds_until(lambda: not any(m.reading("Value").good for m in b.bank.values())) <= 3 * 1 + 0.5
        await asyncio.sleep(1.1)
        await b.server.plug_in()
        assert await seconds_until(lambda: all(m.reading("Value").good for m in b.bank.values())) <= 2


@on_skipping_clock
async def test_three_stalls_in_a_row_do_not_shift_the_answers(protocol):
    profile = ONE_VALUE.replace("Value: {holding: 0}", "Value: {holding: 0}, Other: {holding: 1}")
    for prompt_answers in range(4):
        async with bench(protocol, profile, PlainMeter(holding={0: 7, 1: 8})) as b:
            b.sim.faults.delay = 0.01
            for stall in (0.52, *[0.0] * prompt_answers, 0.15, 0.45):
                b.sim.faults.once(stall)
            assert (await b.meter.read_fresh("Other")).value in (None, 8)
