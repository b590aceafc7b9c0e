"""Simulated meters on a real socket or pty, and the driver connected to them."""

import contextlib
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import pytest
from pydantic import Field

from controller.core.fields import FileModel, Named
from controller.core.files import parse_source
from controller.meters.bank import MeterBank
from controller.meters.settings import LineSettings, MeterSettings
from controller.sim.meters import Bus, GasDetector, PtyServer, ResistivityMeter, TcpServer

SERIAL_PROTOCOLS = ["shinko", "modbus-ascii", "modbus-rtu"]
needs_ptys = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no ptys")
SOCKET_LINKS = [(protocol, "socket") for protocol in SERIAL_PROTOCOLS]
PTY_LINKS = [pytest.param(protocol, "pty", marks=needs_ptys) for protocol in SERIAL_PROTOCOLS]
on_serial_lines = pytest.mark.parametrize(("protocol", "port"), SOCKET_LINKS + PTY_LINKS)
on_every_link = pytest.mark.parametrize(("protocol", "port"), [*SOCKET_LINKS, *PTY_LINKS, ("modbus-tcp", "socket")])


class MeterSections(FileModel):
    lines: Named[LineSettings] = Field(default_factory=dict)
    meters: Named[MeterSettings] = Field(default_factory=dict)


def sections_from(text, folder=Path()):
    source = parse_source(text, folder / "plant.yaml")
    return source.validate(MeterSections), source


def bank_from(text, folder=Path()):
    sections, source = sections_from(text, folder)
    return MeterBank(sections.lines, sections.meters, source)


@contextlib.asynccontextmanager
async def running(bank):
    await bank.start()
    try:
        yield bank
    finally:
        await bank.stop()


@dataclass
class Bench:
    bus: Bus
    server: TcpServer | PtyServer
    bank: MeterBank

    @property
    def meter(self):
        return self.bank["M1"]

    @property
    def sim(self):
        return self.bus.devices[1]


@contextlib.asynccontextmanager
async def bench(protocol, profile, *devices, port="socket", line="", keys="interval: 1 h", connected=True, **wire):
    """Meters M1, M2 ... at addresses 1, 2 ... `keys` and `line` are added to their entries in the plant file.

    `profile` is a shipped name or a profile's text. By default the meters are polled just once.
    """
    bus = Bus(protocol, dict(enumerate(devices, 1)))
    vars(bus).update(wire)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if "\n" in profile:
            (folder / "own.yaml").write_text(profile, encoding="utf-8")
            profile = "own.yaml"
        async with PtyServer(bus, folder / "tty") if port == "pty" else TcpServer(bus) as server:
            if protocol == "modbus-tcp":
                text, place = "meters:\n", f"host: 127.0.0.1, port: {server.port}"
            else:
                text = f"lines:\n  L: {{port: '{server.url}', protocol: {protocol}, baud: 115200, {line}}}\nmeters:\n"
                place = "line: L"
            text += "".join(f"  M{n}: {{profile: {profile}, {place}, address: {n}, {keys}}}\n" for n in bus.devices)
            async with running(bank_from(text, folder)) as bank:
                for meter in bank.values() if connected else ():
                    await meter.wait_connected(20)
                yield Bench(bus, server, bank)


@dataclass
class Subject:
    """A shipped meter that speaks the protocol, with a main point and a setting that can be written."""

    profile: str
    point: str
    value: object
    setting: str

    def device(self):
        return GasDetector(25) if self.profile == "ps-7-m" else ResistivityMeter(17.25)


def subject_for(protocol):
    if protocol == "modbus-tcp":
        return Subject("ps-7-m", "Concentration", 25, "Alarm1Delay")
    return Subject("aer-102-se", "Resistivity", 17.25, "User1")
