"""Seeded mixes of every fault on one line, judged against what the simulated meters really held."""

import asyncio
import random

import pytest

from controller.core.errors import DeviceUnavailable, OutcomeUnknown
from controller.sim.meters import PlainMeter
from tests.meter_bench import bench
from tests.meters.skipping_clock import on_skipping_clock

PROFILE = """
version: 1
protocols: [shinko, modbus-rtu, modbus-ascii, modbus-tcp]
requests: {registers: 1}
points:
  Value#: {holding: 0, count: 3}
  Setting: {holding: 3, access: read-write}
"""
MISHAPS = ["ignore", "lose", "corrupt", "cut", "hold", "shorten", 0.3, 0.55, 0.7, 1.1, 1.6, 2.5]


async def write_once(meter, device, value):
    before = len(device.writes)
    try:
        await meter.write("Setting", value)
        assert device.tables["holding"][3] == value
    except DeviceUnavailable:
        assert len(device.writes) == before
    except OutcomeUnknown:
        pass
    assert len(device.writes) <= before + 1


@pytest.mark.parametrize(
    ("protocol", "seed"), [("modbus-rtu", 8), ("modbus-rtu", 13), ("modbus-ascii", 8), ("shinko", 1), ("modbus-tcp", 0)]
)
@on_skipping_clock
async def test_no_good_reading_is_wrong_or_stale_and_no_write_is_doubled(protocol, seed):
    chance, good = random.Random(seed), 0
    devices = [PlainMeter(holding=dict.fromkeys(range(4), 0)) for _ in range(2)]
    async with bench(protocol, PROFILE, *devices, echo=bool(seed % 2) and protocol != "modbus-tcp") as b:
        for step in range(1, 100):
            number, index = chance.randrange(2), chance.randrange(3)
            meter, device = b.bank[f"M{number + 1}"], devices[number]
            device.faults.delay = chance.uniform(0.005, 0.03)
            device.tables["holding"] |= {address: 10 * step + address for address in range(3)}
            for _ in range(chance.choice([0, 0, 1, 1, 3])):
                device.faults.once(chance.choice(MISHAPS), lambda _: chance.random() < 0.5)
            if chance.random() < 0.25:
                await write_once(meter, device, step)
            elif (reading := await meter.read_fresh(f"Value{index + 1}")).good:
                assert reading.value == 10 * step + index
                good += 1
            await asyncio.sleep(chance.choice([0, 0, 0.1, 0.6]))
    assert good > 25
