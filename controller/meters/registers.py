"""Where a value lives in a meter, and how its words become a number or text."""

import math
import struct
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

Words = tuple[int, ...]


class Table(StrEnum):
    COIL = "coil"
    DISCRETE = "discrete"
    INPUT = "input"
    HOLDING = "holding"
    EVENT_COUNTER = "event-counter"
    LOOPBACK = "loopback"

    @property
    def holds_bits(self) -> bool:
        return self in (Table.COIL, Table.DISCRETE)


class Span(NamedTuple):
    """Neighbouring registers or bits. The address is the one on the wire."""

    table: Table
    address: int
    size: int = 1

    @property
    def end(self) -> int:
        return self.address + self.size

    def covers(self, other: "Span") -> bool:
        return self.table is other.table and self.address <= other.address and other.end <= self.end


class Order(StrEnum):
    """The order of a value's bytes on the wire. A is the most significant."""

    ABCD = "ABCD"
    CDAB = "CDAB"
    BADC = "BADC"
    DCBA = "DCBA"

    def arrange(self, words: Words) -> Words:
        """From wire order to ABCD, and equally the other way."""
        if self in (Order.BADC, Order.DCBA):
            words = tuple((word & 0xFF) << 8 | word >> 8 for word in words)
        return words[::-1] if self in (Order.CDAB, Order.DCBA) else words


class DataType(StrEnum):
    INT16 = "int16"
    UINT16 = "uint16"
    INT32 = "int32"
    UINT32 = "uint32"
    FLOAT32 = "float32"
    FLOAT64 = "float64"
    BOOL = "bool"
    TEXT = "text"
    IP_ADDRESS = "ip-address"
    MAC_ADDRESS = "mac-address"

    @property
    def is_integer(self) -> bool:
        return self in (DataType.INT16, DataType.UINT16, DataType.INT32, DataType.UINT32)

    @property
    def is_float(self) -> bool:
        return self in (DataType.FLOAT32, DataType.FLOAT64)

    @property
    def is_number(self) -> bool:
        return self.is_integer or self.is_float

    def registers(self, characters: int = 0) -> int:
        return (characters + 1) // 2 if self is DataType.TEXT else struct.calcsize(_PACKING[self]) // 2


_PACKING = {
    DataType.INT16: ">h",
    DataType.UINT16: ">H",
    DataType.INT32: ">i",
    DataType.UINT32: ">I",
    DataType.FLOAT32: ">f",
    DataType.FLOAT64: ">d",
    DataType.BOOL: ">H",
    DataType.IP_ADDRESS: "4s",
    DataType.MAC_ADDRESS: "6s",
}


@dataclass(frozen=True)
class Format:
    type: DataType
    order: Order = Order.ABCD
    bits: tuple[int, int] | None = None
    """The lowest and the highest bit, for a value that is only part of its registers."""
    characters: int = 0

    def unpack(self, words: Words) -> Decimal | str:
        """Floats come as the shortest decimal that stands for them, which is what the meter's display shows."""
        data = struct.pack(f">{len(words)}H", *self.order.arrange(words))
        if self.type is DataType.TEXT:
            return data[: self.characters].split(b"\0")[0].decode("ascii", "backslashreplace").strip()
        if self.type is DataType.IP_ADDRESS:
            return ".".join(map(str, data))
        if self.type is DataType.MAC_ADDRESS:
            return data.hex(":").upper()
        (number,) = struct.unpack(_PACKING[self.type], data)
        if self.bits:
            lowest, highest = self.bits
            number = number >> lowest & (2 << highest - lowest) - 1
        return _shortest_single(number) if self.type is DataType.FLOAT32 else Decimal(repr(number))

    def pack(self, raw: Decimal | str) -> Words:
        """Raises ValueError for a value that the type cannot hold."""
        try:
            if isinstance(raw, str):
                if len(raw) > self.characters or not (raw.isascii() and raw.isprintable()):
                    raise ValueError(f"it takes at most {self.characters} ASCII characters")
                data = raw.encode("ascii").ljust(2 * self.type.registers(self.characters), b"\0")
            else:
                data = struct.pack(_PACKING[self.type], float(raw) if self.type.is_float else int(raw))
        except (struct.error, OverflowError):
            raise ValueError(f"it does not fit the meter's {self.type}") from None
        return self.order.arrange(struct.unpack(f">{len(data) // 2}H", data))


def _shortest_single(number: float) -> Decimal:
    if math.isfinite(number) and abs(number) < 3e38:
        for digits in range(6, 10):
            text = f"{number:.{digits}g}"
            if struct.unpack("f", struct.pack("f", float(text)))[0] == number:
                return Decimal(text)
    return Decimal(repr(number))
