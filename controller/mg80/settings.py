"""One entry of `units:` in the plant file."""

import ipaddress
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    Field,
    SerializerFunctionWrapHandler,
    ValidationInfo,
    field_validator,
    model_serializer,
    model_validator,
)

from controller.core.errors import Problem
from controller.core.fields import Duration, FileModel, Integer, duration_within, keyword
from controller.core.files import Source
from controller.core.hosts import Host
from controller.core.text import narrow, quoted
from controller.mg80.codec import ByteOrder

Bus = Literal["ethernet-ip", "profinet"]
Io = Literal["cyclic", "polled"]
RunIdle = Literal["output", "input", "both", "none"]

_PROFINET_CYCLES_MS = (2, 4, 8, 16, 32, 64, 128, 256, 512)
_KEYS_OF = {
    "ethernet-ip": ("host", "port", "io", "udp_port", "heartbeat", "config_instance", "run_idle"),
    "profinet": ("interface", "station", "gsdml", "address", "netmask"),
}
_REQUIRED = {"ethernet-ip": ("host",), "profinet": ("interface", "station", "gsdml")}
_PROFINET_DEFAULTS = {"interval": 0.016, "byte_order": "big"}
_LABEL = r"[a-z0-9](?:[a-z0-9-]{0,61}[a-z0-9])?"


def _check_address(written: str) -> str:
    try:
        return str(ipaddress.IPv4Address(narrow(written)))
    except ValueError:
        raise ValueError(f"{quoted(written)} is not an IPv4 address. Write four numbers from 0 to 255") from None


def _check_netmask(written: str) -> str:
    try:
        return str(ipaddress.IPv4Network(f"0.0.0.0/{narrow(written)}").netmask)
    except ValueError:
        raise ValueError(f"{quoted(written)} is not a netmask. Write one such as 255.255.255.0") from None


def _require_ipv4(host: str) -> str:
    if ":" in host:
        raise ValueError(f"{quoted(host)} is an IPv6 address, which a unit cannot have. Write its IPv4 address")
    return host


def _check_station(written: str) -> str:
    station = narrow(written).lower()
    if len(station) > 240 or not re.fullmatch(rf"{_LABEL}(\.{_LABEL})*", station):
        raise ValueError(f"{quoted(written)} is not a PROFINET station name. Use letters, digits, - and .")
    return station


class UnitSettings(FileModel):
    """An MG80-EI or MG80-PN."""

    bus: Annotated[Bus, keyword(Bus)] = "ethernet-ip"
    """ethernet-ip for an MG80-EI, profinet for an MG80-PN."""
    interval: Annotated[Duration, duration_within(0.002, 3)] = 0.01
    """The time between two images. The default is 10 ms, and 16 ms on PROFINET."""
    timeout: Annotated[Duration, duration_within(0.05, 60)] = 1.0
    """How long the unit may stay silent before it counts as lost."""
    axes: Annotated[Integer, Field(ge=1, le=16)] | None = None
    """The number of counter modules. A unit that reports another number is not used."""

    host: Annotated[Host, AfterValidator(_require_ipv4)] = ""
    """EtherNet/IP: the unit's IPv4 address or host name."""
    port: Annotated[Integer, Field(ge=1, le=65535)] = 44818
    """EtherNet/IP: the unit's TCP port."""
    io: Annotated[Io, keyword(Io)] = "cyclic"
    """EtherNet/IP: cyclic has the unit send its images over UDP; polled asks for each over TCP."""
    udp_port: Annotated[Integer, Field(ge=0, le=65535)] | None = None
    """EtherNet/IP: this host's port for images; 0 for any free one. The default is 2222 if that is free."""
    heartbeat: Annotated[Duration, duration_within(0.002, 3)] = 0.25
    """EtherNet/IP: the time between two output images, which only keep the connection open."""
    config_instance: Annotated[Integer, Field(ge=0, le=255)] = 1
    """EtherNet/IP: the configuration instance named in Forward_Open."""
    run_idle: Annotated[RunIdle, keyword(RunIdle)] = "output"
    """EtherNet/IP: which cyclic images carry a run/idle header."""

    interface: str = ""
    """PROFINET: this host's network interface."""
    station: Annotated[str, AfterValidator(_check_station)] = ""
    """PROFINET: the unit's station name."""
    gsdml: Path | None = None
    """PROFINET: the maker's GSDML file, relative to the plant file."""
    address: Annotated[str, AfterValidator(_check_address)] | None = None
    """PROFINET: the IPv4 address to give the unit."""
    netmask: Annotated[str, AfterValidator(_check_netmask)] | None = None
    """PROFINET: the netmask to give the unit."""

    byte_order: Annotated[ByteOrder, keyword(ByteOrder)] = "little"
    """Of lengths in commands. The default is little, and big on PROFINET."""
    image_byte_order: Annotated[ByteOrder, keyword(ByteOrder)] | None = None
    """Of lengths in the image, if it differs from byte_order."""
    first_set: Annotated[Integer, Field(ge=0, le=1)] = 1
    """The number by which the image shows comparator set 1."""
    active_bit: Annotated[Integer, Field(ge=0, le=1)] = 0
    """The bit by which the image shows an active (low) input terminal."""
    lag: Annotated[Duration, duration_within(0, 10)] = 0.003
    """How long after its reply a command may still be missing from the image."""
    lag_images: Annotated[Integer, Field(ge=1, le=1000)] = 2
    """How many images after its reply a command may still be missing from."""
    command_wait: Annotated[Duration, duration_within(0.002, 1)] = 0.002
    """The least wait before a reply is read, and before the next request."""

    @property
    def period(self) -> float:
        """The seconds between two images. PROFINET's cycles are powers of two, and it takes the next shorter one."""
        if self.bus != "profinet":
            return self.interval
        return max(cycle for cycle in _PROFINET_CYCLES_MS if cycle <= round(self.interval * 1000, 3)) / 1000

    @property
    def stale_after(self) -> float:
        """The age in seconds at which an image stops being Good."""
        return self.timeout + 2 * self.interval

    @property
    def place(self) -> str:
        """Where the unit is, for messages."""
        return f"{self.station} on {self.interface}" if self.bus == "profinet" else f"{self.host}:{self.port}"

    @field_validator(*_KEYS_OF["ethernet-ip"], *_KEYS_OF["profinet"], mode="before")
    @classmethod
    def _belongs_to_bus(cls, written: Any, info: ValidationInfo) -> Any:
        if (bus := info.data.get("bus")) and info.field_name not in _KEYS_OF[bus]:
            raise ValueError(f"this key has no meaning with 'bus: {bus}'. Remove it, or change the bus")
        return written

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if missing := [quoted(key) for key in _REQUIRED[self.bus] if not getattr(self, key)]:
            raise ValueError(f"a unit on {self.bus} needs {' and '.join(missing)}. Add what is missing")
        if self.bus == "profinet":
            vars(self).update({key: it for key, it in _PROFINET_DEFAULTS.items() if key not in self.model_fields_set})
        return self

    @model_serializer(mode="wrap")
    def _leave_out_the_other_bus(self, serialize: SerializerFunctionWrapHandler) -> dict[str, Any]:
        foreign = {key for bus, keys in _KEYS_OF.items() if bus != self.bus for key in keys}
        return {key: value for key, value in serialize(self).items() if key not in foreign}


def check_units(units: Mapping[str, UnitSettings], source: Source) -> list[Problem]:
    """The faults that lie between entries."""
    problems = []
    owners: dict[str, str] = {}
    for name, unit in units.items():
        claims = {"station" if unit.bus == "profinet" else "host": unit.place}
        if unit.address:
            claims["address"] = f"{unit.address} on {unit.interface}"
        for key, place in claims.items():
            if (owner := owners.setdefault(place, name)) != name:
                cause = f"the units {quoted(owner)} and {quoted(name)} are both at {quoted(place)}"
                problems.append(source.problem(("units", name, key), cause, f"Give each its own {key}."))
    return problems
