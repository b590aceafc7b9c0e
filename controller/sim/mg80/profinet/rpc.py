"""Connectionless DCE/RPC, and the blocks that PROFINET carries in it."""

import struct
from collections.abc import Iterator
from typing import NamedTuple
from uuid import UUID

REQUEST, RESPONSE = 0, 2
CONNECT, RELEASE, READ, WRITE, CONTROL, READ_IMPLICIT = range(6)
CONTROLLER_INTERFACE = UUID("dea00002-6c97-11d1-8271-00a02442df7d")
_HEADER = "BBBx4s16s16s16sIIIHHHHH2x"
_LITTLE_ENDIAN = b"\x10\0\0\0"
_IDEMPOTENT, _LAST_AND_NO_ACK = 0x20, 0x0A
_DATA_START = 100


class Rejection(Exception):
    """Carries the last three bytes of a PNIO status: what decodes it, and its two codes."""


class Call(NamedTuple):
    kind: int
    target: UUID
    interface: UUID
    activity: UUID
    sequence: int
    operation: int
    data: bytes
    """The blocks."""
    room: int = 4096
    """How many bytes the caller can take."""

    def encode(self, status: int = 0) -> bytes:
        """Always little-endian, whichever order the other side chose."""
        size, answer = len(self.data), self.kind == RESPONSE
        body = struct.pack("<5I", status if answer else self.room, size, self.room, 0, size) + self.data
        start = (4, self.kind, _LAST_AND_NO_ACK if answer else _IDEMPOTENT, _LITTLE_ENDIAN)
        ids = (self.target.bytes_le, self.interface.bytes_le, self.activity.bytes_le)
        numbers = (1, 1, self.sequence, self.operation, 0xFFFF, 0xFFFF, len(body), 0)
        return struct.pack("<" + _HEADER, *start, *ids, *numbers) + body


def decode_call(datagram: bytes) -> Call:
    """Raises struct.error if it is cut short."""
    little = any(byte & 0x10 for byte in datagram[4:5])
    fields = struct.unpack_from(("<" if little else ">") + _HEADER + "I", datagram)
    target, interface, activity = (UUID(bytes_le=raw) if little else UUID(bytes=raw) for raw in fields[4:7])
    return Call(fields[1], target, interface, activity, fields[9], fields[10], datagram[_DATA_START:], fields[-1])


def block(kind: int, content: bytes) -> bytes:
    return struct.pack(">HHBB", kind, len(content) + 2, 1, 0) + content


def blocks(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(data):
        kind, size = struct.unpack_from(">HH", data, at)
        yield kind, data[at + 6 : at + 4 + size]
        at += 4 + size


class Cursor:
    """Reads big-endian fields in turn."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        self._at = 0

    def take(self, layout: str) -> tuple[int, ...]:
        fields = struct.unpack_from(">" + layout, self._data, self._at)
        self._at += struct.calcsize(">" + layout)
        return fields

    def times(self) -> range:
        """Reads a count."""
        return range(self.take("H")[0])
