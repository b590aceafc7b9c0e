"""Simulated meters at a plant's addresses."""

import contextlib
import errno
import re
import sys
from collections import defaultdict
from collections.abc import AsyncIterator, Mapping
from decimal import Decimal
from pathlib import Path

from controller.core.errors import InputError, Problem
from controller.core.files import parse_source
from controller.core.text import printable, quoted
from controller.meters.bank import MeterBank
from controller.meters.meter import Meter
from controller.meters.points import Kind, Point
from controller.meters.registers import Words
from controller.meters.settings import LineSettings, MeterSettings
from controller.sim.meters import Bus, Device, GasDetector, PlainMeter, PtyServer, Recorder, ResistivityMeter, TcpServer


@contextlib.asynccontextmanager
async def simulate_meters(
    lines: Mapping[str, LineSettings], meters: Mapping[str, MeterSettings], folder: Path
) -> AsyncIterator[dict[str, Device]]:
    bank = MeterBank(lines, meters, parse_source("version: 1", folder / "plant.yaml"))
    simulated: dict[str, Device] = {}
    servers: dict[tuple[str, int] | str, TcpServer | PtyServer] = {}
    async with contextlib.AsyncExitStack() as running:
        problems = []
        for name, meter in bank.items():
            place = meter.settings.line or (meter.settings.host or "", meter.settings.port)
            if place not in servers:
                servers[place] = _server(meter, lines, folder)
                try:
                    await _plug_in(servers[place])
                    running.push_async_callback(servers[place].unplug)
                except OSError as error:
                    problems.append(_explain(name, servers[place], error))
            simulated[name] = servers[place].bus.devices.setdefault(meter.address, _device(meter))
        if problems:
            raise InputError(problems)
        yield simulated


def _server(meter: Meter, lines: Mapping[str, LineSettings], folder: Path) -> TcpServer | PtyServer:
    bus = Bus(meter.protocol, {})
    if meter.settings.line is None:
        return TcpServer(bus, meter.settings.host or "", meter.settings.port)
    line = lines[meter.settings.line]
    bus.echo = bool(line.echo)
    return TcpServer(bus, *line.server) if line.server else PtyServer(bus, Path(line.device(folder)))


async def _plug_in(server: TcpServer | PtyServer) -> None:
    # Under a real port's name, the simulator could be taken for the real meters.
    if isinstance(server, PtyServer) and re.match(r"/dev/|COM[0-9]+$|\\\\", str(server.link), re.I):
        raise OSError("that is the name of a real port")
    await server.plug_in()


def _explain(name: str, server: TcpServer | PtyServer, error: OSError) -> Problem:
    cause = f"the meter {quoted(name)} cannot be simulated at {printable(server.url.removeprefix('socket://'))}"
    if isinstance(server, PtyServer):
        other = "" if sys.platform == "win32" else ", or a path that does not exist yet, such as rs485.pty"
        return Problem(
            f"{cause}: {error.strerror or error}", f"As the line's port, write socket://127.0.0.1:4001{other}."
        )
    if error.errno == errno.EADDRINUSE:
        return Problem(f"{cause}: the port is in use", "Stop the other simulator, or choose another host or port.")
    if error.errno == errno.EACCES:
        return Problem(f"{cause}: the port is not allowed", "Choose a port above 1023, such as 5020.")
    return Problem(f"{cause}: that is not an address of this host", "Use a loopback address such as 127.0.0.20.")


def _device(meter: Meter) -> Device:
    model = meter.identity.model.upper()
    if model == "AER-102-SE":
        return ResistivityMeter()
    if model == "PS-7-M":
        return GasDetector()
    if re.fullmatch(r"73VR(?:1100|3100|21(?:0[2468]|1[02]))", model):
        return _recorder(meter)
    tables: dict[str, dict[int, int]] = defaultdict(dict)
    for action in meter.actions.values():
        tables[action.span.table] |= dict.fromkeys(range(action.span.address, action.span.end), 0)
    for point in meter.points.values():
        for span in filter(None, (point.span, point.write_span)):
            held = dict(enumerate(_plausible(point), span.address))
            tables[span.table] = held | tables[span.table] if point.format.bits else tables[span.table] | held
    return PlainMeter(**tables)


def _recorder(meter: Meter) -> Recorder:
    """The recorder that the plant file was written for."""
    recorder = Recorder(meter.identity.model, meter.settings.variant, meter.settings.order)
    for name, point in meter.points.items():
        if channel := re.fullmatch(r"Channel([0-9]+)", name):
            recorder.types[int(channel[1])] = point.format.type
            recorder.channel_orders[int(channel[1])] = point.format.order
            if recorder.model == "73vr1100":
                recorder.scales[int(channel[1])] = float(point.scale.factor)
    return recorder


def _plausible(point: Point) -> Words:
    """The first choice, or the middle of the range."""
    low, high = point.scale.low, point.scale.high
    if point.kind is Kind.TEXT or point.format.bits:
        return (0,) * point.span.size
    if point.choices:
        raw = Decimal(next(iter(point.choices)))
    elif low is not None and high is not None:
        raw = ((low + high) / 2 - point.scale.offset) / point.scale.factor
    else:
        raw = ((low or high or point.scale.offset) - point.scale.offset) / point.scale.factor
    try:
        return point.format.pack(raw)
    except ValueError:
        return (0,) * point.span.size
