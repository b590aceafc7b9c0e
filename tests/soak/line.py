"""The simulated devices of a soak, and the plant's files."""

import asyncio
import json
from collections import Counter
from contextlib import AsyncExitStack, asynccontextmanager
from random import Random

from controller.sim.meters import Bus, GasDetector, Recorder, ResistivityMeter, TcpServer
from tests.rig import Rig
from tests.soak.gauges import GaugedEthernetIpUnit, GaugedProfinetUnit
from tests.soak.history import History
from tests.soak.recipes import around_limits, recipes_for

TIMEOUT = 0.4
"""Of every device, in seconds. Where a busy machine reaches it by accident, that is one more fault."""
_IO = ("cyclic", "polled")


class Line:
    def __init__(self, folder, seed, units, cable=None):
        """With a cable, the last unit is an MG80-PN."""
        self.files, self.history, self._seed = Rig(folder), History(), seed
        self.units = [GaugedEthernetIpUnit(f"G{n + 1}", _IO[n % 2], self.random(n)) for n in range(units)]
        if cable:
            self.units[-1] = GaugedProfinetUnit(f"G{units}", self.random("profinet"), cable)
        self.recipes = recipes_for([unit.name for unit in self.units])
        self.meters = {"Rinse": ResistivityMeter(), "Gas": GasDetector(), "Oven": Recorder("73vr2112")}
        self.servers = {
            name: TcpServer(Bus("shinko" if name == "Rinse" else "modbus-tcp", {1: meter}))
            for name, meter in self.meters.items()
        }
        self.verdicts = Counter()
        """How many of each verdict the clients have heard of, by recipe and verdict."""
        self._values = self.random("meters")
        self.change_meters()

    def random(self, actor):
        """Each actor has its own, so that its choices do not depend on the others' timing."""
        return Random(f"{self._seed}/{actor}")

    def completed_runs(self, recipe):
        return self.verdicts[recipe, "pass"] + self.verdicts[recipe, "fail"]

    def change_meters(self):
        rinse, gas, oven = self.meters.values()
        rinse.resistivity = around_limits(self._values, "Rinse", 0.1)
        gas.percent = 0 if gas.sensor_fault else around_limits(self._values, "Gas")
        oven.channels[1] = around_limits(self._values, "Oven", 0.1)
        self.history.note_meter("Rinse", rinse.resistivity)
        self.history.note_meter("Gas", None if gas.sensor_fault else gas.percent)
        self.history.note_meter("Oven", oven.channels[1])

    async def keep_meters_changing(self):
        """Faster than they are polled, so that a reading from the background poll shows as a wrong value."""
        while True:
            await asyncio.sleep(0.15)
            self.change_meters()

    @asynccontextmanager
    async def switched_on(self):
        async with AsyncExitStack() as devices:
            for device in (*self.units, *self.servers.values()):
                await devices.enter_async_context(device)
            for name, text in self.recipes.items():
                self.files.write_recipe(name, text)
            self.files.file.write_text(json.dumps(self._plant(), indent=1), encoding="utf-8")
            yield self

    def _plant(self):
        timeout = {"timeout": f"{TIMEOUT} s"}
        meter = {"address": 1, "interval": "500 ms"} | timeout
        gas, oven = ({"host": "127.0.0.1", "port": self.servers[name].port} | meter for name in ("Gas", "Oven"))
        return {
            "version": 1,
            "name": "soak",
            "opcua": {"endpoint": "opc.tcp://127.0.0.1:0"},
            "web": {"listen": "127.0.0.1:0"},
            "units": {unit.name: unit.entry | timeout for unit in self.units},
            "lines": {"rs485": {"port": self.servers["Rinse"].url, "protocol": "shinko", "baud": 38400}},
            "meters": {
                "Rinse": {"profile": "aer-102-se", "line": "rs485"} | meter,
                "Gas": {"profile": "ps-7-m"} | gas,
                "Oven": {"profile": "73vr2112", "points": {"Channel1-12": {"unit": "°C"}}} | oven,
            },
        }
