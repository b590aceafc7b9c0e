"""How soon a unit's values turn Bad when its cable is pulled, and Good when it is back."""

import asyncio
import logging
import time

from tests.buses import BUSES, ETHERNET_IP, simulated
from tests.veth import obstacle
from tests.waiting import until

SETTINGS = {"interval": "10 ms", "timeout": "1 s"}
OUTAGES = (0, 0.3, 0.7, 1.2, 1.9, 2.8, 4.1, 8.5)
"""Seconds from turning Bad to the cable's return, so that it returns at many points of the driver's attempts."""


async def seconds_until(condition):
    began = time.perf_counter()
    await until(condition, 30)
    return time.perf_counter() - began


async def pull_cable(bus):
    to_bad, to_good = [], []
    async with simulated(bus) as bench, bench.driver(**SETTINGS) as unit:
        for outage in OUTAGES:
            bench.sim.unplug()
            to_bad.append(await seconds_until(lambda: not unit.snapshot.frame("A").good))
            await asyncio.sleep(outage)
            bench.sim.plug_in()
            to_good.append(await seconds_until(lambda: unit.snapshot.frame("A").good))
    return {"longest_to_bad_s": max(to_bad), "longest_to_good_s": max(to_good)}


async def measure():
    logging.getLogger("controller").setLevel(logging.ERROR)
    return {bus: await pull_cable(bus) for bus in (ETHERNET_IP if obstacle() else BUSES)}
