"""The plant file's `lines` and `meters`."""

import re
from pathlib import Path
from typing import Annotated, Self

from pydantic import AfterValidator, Field, WithJsonSchema, model_validator

from controller.core.fields import Duration, FileModel, Flag, Integer, Name, Named, duration_within, keyword
from controller.core.hosts import Host
from controller.core.text import narrow, quoted
from controller.meters.fields import Exact, Factor, OrderWord, Sentence, SerialProtocol, TypeWord, UnitText

_HOST = r"(?:[A-Za-z0-9_](?:[A-Za-z0-9_-]{0,62})(?:\.[A-Za-z0-9_-]{1,63})*)"
_SOCKET = re.compile(rf"socket://(?:({_HOST})|\[([0-9A-Fa-f:]+)\]):([0-9]{{1,5}})/?", re.I)
Timeout = Annotated[Duration, duration_within(0.02, 30)]


def _check_port(written: str) -> str:
    port = narrow(written)
    match = _SOCKET.fullmatch(port)
    if not port or not port.isprintable() or ("://" in port and not (match and 1 <= int(match[3]) <= 65535)):
        raise ValueError(f"{quoted(written)} is not a port. Write /dev/ttyUSB0, COM3 or socket://host:port")
    return port


# To an editor, 7E1 is a number in scientific notation.
_ALSO_A_NUMBER = WithJsonSchema({"type": ["string", "number"]})


def _check_format(written: str) -> str:
    if not re.fullmatch(r"[78][NEO][12]", text := narrow(written).upper().replace("-", "")):
        raise ValueError(
            f"{quoted(written)} is not a format. Write data bits, parity and stop bits, such as 7E1 or 8N1"
        )
    return text


class LineSettings(FileModel):
    """A serial line that meters share."""

    port: Annotated[str, AfterValidator(_check_port)]
    """A device such as /dev/ttyUSB0 or COM3, or socket://host:port for a serial device server."""
    protocol: Annotated[SerialProtocol, keyword(SerialProtocol)]
    """What every meter on the line speaks."""
    baud: Annotated[Integer, Field(ge=300, le=1_000_000)] = 9600
    """Bits a second. State it for a device server too: it sets the pauses between frames."""
    format: Annotated[str, AfterValidator(_check_format), _ALSO_A_NUMBER] | None = None
    """Data bits, parity and stop bits. The default is 7E1, and 8N1 for Modbus RTU."""
    timeout: Timeout = 0.5
    """How long a meter may take to answer, beyond the time that the bytes take."""
    gap: Annotated[Duration, duration_within(0, 1)] = 0.0
    """Silence before each request, for meters that need more than the protocol's own."""
    echo: Flag | None = None
    """Whether the adapter hands back what it sends. Left out, this is found out."""

    @model_validator(mode="after")
    def _check_data_bits(self) -> Self:
        if self.protocol == "modbus-rtu" and self.character_format[0] == "7" and not self.server:
            raise ValueError(
                f"Modbus RTU needs 8 data bits, not {self.format}. Write 8N1, 8E1 or as the meters are set"
            )
        return self

    @property
    def character_format(self) -> str:
        return self.format or ("8N1" if self.protocol == "modbus-rtu" else "7E1")

    @property
    def character_time(self) -> float:
        data, parity, stop = tuple(self.character_format)
        return (1 + int(data) + (parity != "N") + int(stop)) / self.baud

    @property
    def server(self) -> tuple[str, int] | None:
        """The host and port of a serial device server."""
        match = _SOCKET.fullmatch(self.port)
        return (match[1] or match[2], int(match[3])) if match else None

    def device(self, folder: Path) -> str:
        """A local port's name; a relative path starts at the plant file's folder."""
        is_windows_port = re.fullmatch(r"COM[0-9]+|\\\\.*", self.port, re.I)
        return self.port.upper() if is_windows_port else str(folder / self.port)


class PointSettings(FileModel):
    """What only the plant knows about a point, such as what is wired to a recorder's channel."""

    unit: UnitText | None = None
    """The unit of measure."""
    description: Sentence | None = None
    """What it measures."""
    type: TypeWord | None = None
    """For a channel whose type depends on its input module."""
    order: OrderWord | None = None
    """The byte order of this point alone."""
    scale: Factor | None = None
    """What the meter's number is multiplied by, in place of the profile's scale."""
    offset: Exact | None = None
    """What is then added."""
    min: Exact | None = None
    """A value below this is Bad."""
    max: Exact | None = None
    """A value above this is Bad."""
    confirmed: Flag | None = None
    """True once you have compared an unconfirmed point with the meter's display."""


class MeterSettings(FileModel):
    """A meter: on a line, or at a host by Modbus TCP."""

    profile: Annotated[str, Field(min_length=1, max_length=300), AfterValidator(str.strip)]
    """A shipped profile such as aer-102-se, or a profile file beside the plant file."""
    variant: Name | None = None
    """Which of the profile's layouts this meter has."""
    line: Name | None = None
    """The line that the meter is on."""
    host: Host | None = None
    """Its name or IP address, for Modbus TCP."""
    port: Annotated[Integer, Field(ge=1, le=65535)] = 502
    """Its TCP port."""
    address: Annotated[Integer, Field(ge=0, le=255)] | None = None
    """Its number on the line, or its Modbus TCP unit identifier."""
    order: OrderWord | None = None
    """The byte order of values that fill several registers, in place of the profile's."""
    interval: Annotated[Duration, duration_within(0.01, 86_400)] = 1.0
    """How often its values are read."""
    settings_interval: Annotated[Duration, duration_within(0.1, 86_400)] = 60.0
    """How often its settings are read."""
    timeout: Timeout | None = None
    """How long it may take to answer. The default is the line's, or 1 s over TCP."""
    retries: Annotated[Integer, Field(ge=0, le=5)] = 2
    """How often an unanswered read is repeated. A write never is."""
    allow_protected_writes: Flag = False
    """Allows what can silence or fake an alarm: a gas detector's test and maintenance modes and alarm settings."""
    points: Named[PointSettings] = Field(default_factory=dict)
    """Units, types and limits of single points, or of a run of them such as Channel1-4."""

    @model_validator(mode="after")
    def _check_connection(self) -> Self:
        if (self.line is None) == (self.host is None):
            raise ValueError("a meter needs either 'line' or 'host'. Give exactly one of the two")
        if self.line is not None and self.address is None:
            raise ValueError("a meter on a line needs its 'address'. Add the number that is set on the meter")
        if self.line is not None and "port" in self.model_fields_set:
            raise ValueError("'port' is for a meter with a 'host'. Remove it; the line has its own")
        return self
