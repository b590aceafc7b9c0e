"""A simulated plant and its station, for tests of the station and of the faces above it.

async with rig(tmp_path, recipes={"gap": TEXT}, meters=True) as plant:
    plant.sim.place({1: 60_000, 2: 60_000})
    result = await plant.run("gap")
"""

import json
import math
from contextlib import AsyncExitStack, asynccontextmanager
from pathlib import Path
from unittest import mock

from controller.core.resources import shipped
from controller.core.roles import Caller, Role
from controller.mg80.unit import Unit
from controller.sim.meters import Bus, GasDetector, Recorder, ResistivityMeter, TcpServer
from controller.station import device_alarms
from controller.station.settings.plant import load_plant
from controller.station.station import Station
from tests.buses import simulated

OBSERVER, OPERATOR, ENGINEER = (Caller(role.label, role, "opcua", "test") for role in Role)
FRAME = "frames: {f: {unit: G1, frame: A, axes: 1}}\n"
HOLD = "{wait_until: {input: G1.1.0, timeout: 60 s}}"
"""A step that holds a run until the test calls `let_go`."""


def let_go(sim):
    sim.set_inputs(1, 0xFE)


def example(name):
    return (shipped("recipes") / f"{name}.yaml").read_text(encoding="utf-8")


class Rig:
    """`sims` holds the simulated devices by name, `servers` the meters' servers, and `sim` is G1."""

    caller = OPERATOR

    def __init__(self, folder: Path):
        self.folder = folder
        self.file = folder / "plant.yaml"
        self.sims, self.servers = {}, {}
        self.station = None
        self._life = AsyncExitStack()

    @property
    def sim(self):
        return self.sims["G1"]

    def write_recipe(self, name, text):
        """`version` and `name` are put in front if the text has none."""
        head = "" if "version:" in text else f"version: 1\nname: {name}\n"
        (self.folder / "recipes").mkdir(parents=True, exist_ok=True)
        (self.folder / "recipes" / f"{name}.yaml").write_text(head + text, encoding="utf-8")

    async def start(self, connected=True):
        self.station = await self._life.enter_async_context(Station(load_plant(self.file)))
        # On a busy test machine, a slow start would otherwise leave an alarm behind.
        with mock.patch.object(device_alarms, "_TIME_TO_CONNECT", math.inf):
            for device in (*self.station.units.values(), *self.station.meters.values()) if connected else ():
                await device.wait_connected(30)

    async def stop(self):
        await self._life.aclose()

    async def restart(self):
        await self.stop()
        await self.start()

    async def run(self, recipe, part="P1"):
        return await self.station.start_run(OPERATOR, recipe, part).result()

    def active_alarms(self, kind=None):
        return [alarm for alarm in self.station.alarms.retained() if alarm.active and kind in (None, alarm.kind)]


async def command_from_another_master(plant, command, *arguments):
    other = Unit("other", plant.station.units["G1"].settings, folder=plant.folder)
    await other.start()
    await other.wait_connected(30)
    await other.execute(command, *arguments)
    await other.stop()


async def _add_meters(plant, devices):
    plant.sims |= {"Rinse": ResistivityMeter(17.25), "Gas": GasDetector(), "Oven": Recorder("73vr2112")}
    for name, protocol, address in (("Rinse", "shinko", 1), ("Gas", "modbus-tcp", 20), ("Oven", "modbus-tcp", 1)):
        plant.servers[name] = await devices.enter_async_context(TcpServer(Bus(protocol, {address: plant.sims[name]})))
    patient = {"interval": "100 ms", "timeout": "5 s"}
    gas, oven = ({"host": "127.0.0.1", "port": plant.servers[name].port} | patient for name in ("Gas", "Oven"))
    return {
        "lines": {"rs485": {"port": plant.servers["Rinse"].url, "protocol": "shinko", "baud": 38400}},
        "meters": {
            "Rinse": {"profile": "aer-102-se", "line": "rs485", "address": 1} | patient,
            "Gas": {"profile": "ps-7-m", "address": 20} | gas,
            "Oven": {"profile": "73vr2112", "points": {"Channel1-12": {"unit": "°C"}}} | oven,
        },
    }


@asynccontextmanager
async def rig(folder, recipes=None, *, bus="cyclic", units=1, meters=False, start=True, model=None, unit=None, **keys):
    """`keys` go into the plant file, `unit` into each unit's entry and `model` to each simulated unit.

    With `start=False` only the simulators and the files are there, for a test that runs `gaugectl` itself.
    """
    plant = Rig(folder)
    async with AsyncExitStack() as devices:
        written = {"version": 1, "name": "test", "opcua": {"endpoint": "opc.tcp://127.0.0.1:0"}, "units": {}}
        for number in range(1, units + 1):
            bench = await devices.enter_async_context(simulated(bus, **(model or {})))
            plant.sims[f"G{number}"], written["units"][f"G{number}"] = bench.sim, bench.entry | (unit or {})
        if meters:
            written |= await _add_meters(plant, devices)
        (folder / "recipes").mkdir(parents=True, exist_ok=True)
        plant.file.write_text(json.dumps(written | keys, indent=1, default=str), encoding="utf-8")
        for name, text in (recipes or {}).items():
            plant.write_recipe(name, text)
        try:
            if start:
                await plant.start()
            yield plant
        finally:
            await plant.stop()
