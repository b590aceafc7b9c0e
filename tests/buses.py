"""A simulated unit on each bus, with the plant-file entry that reaches it."""

from contextlib import asynccontextmanager
from dataclasses import dataclass, field
from pathlib import Path

import pytest

from controller.mg80.settings import UnitSettings
from controller.mg80.unit import Unit
from controller.sim.mg80 import EthernetIpUnit, ProfinetUnit, SimulatedUnit
from controller.sim.mg80.profinet.device import GSDML
from tests.veth import Cable, cable

PATIENT = "10 s"
"""A time-out that a loaded test machine does not reach by accident."""


@dataclass
class Bench:
    sim: SimulatedUnit
    entry: dict
    """What goes under `units: G1:` in a plant file."""
    events: list = field(default_factory=list)
    """The events of every driver made by `driver`."""
    cable: Cable | None = None

    def settings(self, **changes):
        return UnitSettings.model_validate(self.entry | changes)

    @asynccontextmanager
    async def driver(self, *, last_reply=b"", connect=True, **changes):
        unit = Unit("G1", self.settings(**changes), folder=Path.cwd(), last_reply=last_reply)
        unit.events.connect(self.events.append)
        await unit.start()
        try:
            if connect:
                await unit.wait_connected(30)
            yield unit
        finally:
            await unit.stop()


@asynccontextmanager
async def _ethernet_ip(io, **model):
    async with EthernetIpUnit(**model) as sim:
        entry = {"bus": "ethernet-ip", "host": sim.host, "port": sim.port, "io": io, "interval": "4 ms"}
        yield Bench(sim, entry | {"timeout": PATIENT, "udp_port": 0})


def profinet_entry(wire, station="gauge-1"):
    place = {"bus": "profinet", "interface": wire.near, "station": station, "gsdml": str(GSDML)}
    return place | {"interval": "8 ms", "timeout": PATIENT}


@asynccontextmanager
async def _profinet(**model):
    with cable() as wire:
        async with ProfinetUnit(wire.far, "gauge-1", **model) as sim:
            yield Bench(sim, profinet_entry(wire) | {"address": wire.address(2)}, cable=wire)


def simulated(bus, **model):
    """`async with simulated("cyclic", axes=4) as bench:`. The keywords go to the simulated unit."""
    return _profinet(**model) if bus == "profinet" else _ethernet_ip(bus, **model)


ETHERNET_IP = ["polled", "cyclic"]
BUSES = [*ETHERNET_IP, "profinet"]
on_every_bus = pytest.mark.parametrize("bus", BUSES)
on_ethernet_ip = pytest.mark.parametrize("bus", ETHERNET_IP)
