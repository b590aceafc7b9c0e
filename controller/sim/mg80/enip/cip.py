"""The shapes of CIP messages: paths, statuses and common packet items."""

import struct
from dataclasses import dataclass, field
from enum import IntEnum

NULL_ADDRESS, CONNECTED_ADDRESS, CONNECTED_DATA, UNCONNECTED_DATA = 0x0000, 0x00A1, 0x00B1, 0x00B2
OUTPUT_SOCKET, INPUT_SOCKET, SEQUENCED_ADDRESS = 0x8000, 0x8001, 0x8002
CLASS, INSTANCE, POINT, ATTRIBUTE, KEY = 0x20, 0x24, 0x2C, 0x30, 0x34
GET_ALL, SET_SINGLE, GET_SINGLE = 0x01, 0x10, 0x0E


class Status(IntEnum):
    CONNECTION_FAILURE = 0x01
    PATH_SEGMENT_ERROR = 0x04
    PATH_UNKNOWN = 0x05
    SERVICE_NOT_SUPPORTED = 0x08
    NOT_SETTABLE = 0x0E
    NOT_ENOUGH_DATA = 0x13
    ATTRIBUTE_NOT_SUPPORTED = 0x14
    TOO_MUCH_DATA = 0x15


class CipError(Exception):
    def __init__(self, status: Status, extended: int | None = None, data: bytes = b"") -> None:
        self.status = status
        self.extended = b"" if extended is None else struct.pack("<H", extended)
        self.data = data


@dataclass
class Exchange:
    """What goes with one request and its answer, besides the CIP bytes."""

    peer: str
    arrived: float
    items: dict[int, bytes]
    reply_items: dict[int, bytes] = field(default_factory=dict)
    delay: float = 0.0


def parse_path(path: bytes) -> list[tuple[int, int]]:
    """Logical segments as kind and number. The number of an electronic key is its vendor, type and product code."""
    segments, at = [], 0
    while at < len(path):
        kind, wide = path[at] & 0xFC, path[at] & 3
        if kind == KEY:
            size, number = 10, path[at + 2 : at + 8]
        elif kind in (CLASS, INSTANCE, POINT, ATTRIBUTE) and wide < 3:
            size = 2 + 2 * wide
            number = path[at + (2 if wide else 1) : at + size]
        else:
            raise CipError(Status.PATH_SEGMENT_ERROR)
        if at + size > len(path):
            raise CipError(Status.PATH_SEGMENT_ERROR)
        segments.append((kind, int.from_bytes(number, "little")))
        at += size
    return segments


def parse_items(packet: bytes) -> dict[int, bytes]:
    """Raises struct.error if the packet is cut short."""
    items, at = {}, 2
    for _ in range(struct.unpack_from("<H", packet)[0]):
        kind, size = struct.unpack_from("<HH", packet, at)
        (items[kind],) = struct.unpack_from(f"{size}s", packet, at + 4)
        at += 4 + size
    return items


def pack_items(items: dict[int, bytes]) -> bytes:
    packed = [struct.pack("<HH", kind, len(data)) + data for kind, data in items.items()]
    return struct.pack("<H", len(items)) + b"".join(packed)


def socket_address(port: int, address: bytes = bytes(4)) -> bytes:
    return struct.pack(">HH4s8x", 2, port, address)
