"""All the meters of a plant, on their lines."""

import asyncio
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from controller.core.errors import InputError, Problem
from controller.core.files import Source
from controller.core.text import fold, quoted, suggest
from controller.meters.catalog import LoadedProfile, cause_and_remedy, find_profile, load_profile
from controller.meters.layout import build_layout
from controller.meters.line import Line
from controller.meters.meter import Meter
from controller.meters.points import Layout
from controller.meters.registers import Table
from controller.meters.serial_port import SerialPort
from controller.meters.settings import LineSettings, MeterSettings
from controller.meters.tcp_port import TcpPort
from controller.meters.wire import Wire

_TCP_TIMEOUT = 1.0
_ADDRESSES = {"shinko": range(95), "modbus-rtu": range(1, 255), "modbus-ascii": range(1, 255), "modbus-tcp": range(256)}


class MeterBank(Mapping[str, Meter]):
    """Making one reads the profiles and touches no device. It raises InputError with every fault."""

    def __init__(self, lines: Mapping[str, LineSettings], meters: Mapping[str, MeterSettings], source: Source) -> None:
        self._source = source
        self._line_settings = lines
        self._lines: dict[str | tuple[str, int], Line] = {}
        self._profiles: dict[Path, LoadedProfile] = {}
        self._meters: dict[str, Meter] = {}
        problems = self._shared_ports()
        for name, settings in meters.items():
            try:
                self._meters[name] = self._build(name, settings)
            except InputError as error:
                problems += error.problems
        if problems:
            raise InputError(problems)

    def __getitem__(self, name: str) -> Meter:
        return self._meters[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._meters)

    def __len__(self) -> int:
        return len(self._meters)

    async def start(self, only: Iterable[str] | None = None) -> None:
        """Returns at once; the meters connect in the background. The ports of others stay closed."""
        for line in self._lines.values():
            await line.start()
        for name in self._meters if only is None else only:
            self._meters[name].start()

    async def stop(self) -> None:
        await asyncio.gather(*(meter.stop() for meter in self._meters.values()))
        await asyncio.gather(*(line.stop() for line in self._lines.values()))

    def _shared_ports(self) -> list[Problem]:
        first_on: dict[object, str] = {}
        problems = []
        for name, line in self._line_settings.items():
            if (first := first_on.setdefault(line.server or line.device(self._source.file.parent), name)) != name:
                cause = f"the lines {quoted(first)} and {quoted(name)} have the same port"
                problems.append(self._source.problem(("lines", name, "port"), cause, "Put their meters on one line."))
        return problems

    def _fault(self, name: str, key: str, cause: str, remedy: str) -> InputError:
        return InputError(self._source.problem(("meters", name, key), f"{name}: {cause}", remedy))

    def _build(self, name: str, settings: MeterSettings) -> Meter:
        try:
            file = find_profile(settings.profile, self._source.file.parent)
        except ValueError as error:
            raise self._fault(name, "profile", *cause_and_remedy(error)) from None
        profile = self._profiles[file] = self._profiles.get(file) or load_profile(file)
        layout = build_layout(name, settings, profile, self._source)
        line, timeout = self._line_for(name, settings)
        self._check_protocol(name, settings, profile, layout, line)
        address = self._address(name, settings, profile, line)
        return Meter(name, settings, layout, line, address, settings.timeout or timeout)

    def _line_for(self, name: str, settings: MeterSettings) -> tuple[Line, float]:
        """Meters at one host and port share a connection, as those on one line do."""
        if settings.host is not None:
            place = fold(settings.host), settings.port
            line = Line(Wire(TcpPort(settings.host, settings.port), "modbus-tcp"))
            return self._lines.setdefault(place, line), _TCP_TIMEOUT
        wanted = settings.line or ""
        if (own := self._line_settings.get(wanted)) is None:
            raise self._fault(name, "line", f"there is no line {quoted(wanted)}", suggest(wanted, self._line_settings))
        device = own.device(self._source.file.parent)
        port = TcpPort(*own.server) if own.server else SerialPort(device, own.baud, own.character_format)
        line = Line(Wire(port, own.protocol, own.character_time, own.gap, own.echo))
        return self._lines.setdefault(wanted, line), own.timeout

    def _check_protocol(
        self, name: str, settings: MeterSettings, profile: LoadedProfile, layout: Layout, line: Line
    ) -> None:
        key = "line" if settings.line else "host"
        if line.protocol not in profile.head.protocols:
            remedy = f"It speaks {', '.join(profile.head.protocols)}; 'host' means modbus-tcp."
            raise self._fault(name, key, f"this model does not speak {line.protocol}", remedy)
        spans = [item.span for items in (layout.points, layout.actions) for item in items.values()]
        if line.protocol == "shinko" and (layout.limits.registers > 1 or {s.table for s in spans} != {Table.HOLDING}):
            remedy = "Give its profile only holding registers, and 'requests: {registers: 1}'."
            raise self._fault(name, key, "the Shinko protocol carries one item a request", remedy)

    def _address(self, name: str, settings: MeterSettings, profile: LoadedProfile, line: Line) -> int:
        address = settings.address
        if address is None and profile.head.tcp_address == "from-ip":
            if not (match := re.fullmatch(r"(?:[0-9]+\.){3}([0-9]+)", settings.host or "")):
                raise self._fault(
                    name, "host", "its unit identifier is not known", "Add 'address', or use its IP address."
                )
            address = int(match[1])
        address = 1 if address is None else address
        if address not in (allowed := _ADDRESSES[line.protocol]):
            cause = f"no single meter answers to address {address} in {line.protocol}"
            raise self._fault(name, "address", cause, f"Use {allowed[0]} to {allowed[-1]}.")
        for other in self._meters.values():
            if settings.line and (other.settings.line, other.address) == (settings.line, address):
                raise self._fault(name, "address", f"{other.name} has address {address} too", "Give each its own.")
        return address
