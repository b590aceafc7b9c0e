"""What every simulated meter does: answer Modbus requests from its own tables, and misbehave on demand."""

import math
import struct
import time
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

NO_SUCH_FUNCTION, NO_SUCH_ADDRESS, BAD_VALUE = 1, 2, 3
Table = Literal["coil", "discrete", "holding", "input"]
Mishap = Literal["ignore", "lose", "corrupt", "cut", "hold", "shorten"]
_READS: dict[int, Table] = {1: "coil", 2: "discrete", 3: "holding", 4: "input"}
_REMEMBERED = 10_000


class Refused(Exception):
    """Answered with this Modbus exception code, or its Shinko twin."""

    def __init__(self, code: int) -> None:
        self.code = code


class Heard(NamedTuple):
    function: int
    address: int
    """The first register or item."""
    number: int
    """How many are read, or the value of a single write."""

    @property
    def is_write(self) -> bool:
        return self.function in (5, 6, 15, 16, 23)


@dataclass
class Faults:
    silent: bool = False
    """It neither carries out nor answers anything."""
    delay: float = 0.0
    """The seconds that each answer takes."""
    exception: int | None = None
    """It refuses everything with this code."""
    pending: list[tuple[Mishap | float, Callable[[Heard], bool]]] = field(default_factory=list)

    def once(self, mishap: Mishap | float, when: Callable[[Heard], bool] = lambda _: True) -> None:
        """Spoils the next request for which `when` holds.

        ignore: it never arrives. lose: it is carried out, and its answer never arrives. corrupt: one bit of the answer
        flips. cut: half the answer is sent, and a socket then closes. shorten: the answer lacks its last register.
        hold: the answer comes just before that to the next request. A number: the answer is so many seconds late.
        """
        self.pending.append((mishap, when))

    def take(self, heard: Heard) -> Mishap | float | None:
        index = next((index for index, (_, when) in enumerate(self.pending) if when(heard)), None)
        return None if index is None else self.pending.pop(index)[0]


def wander(centre: float, swing: float, period: float) -> float:
    """A smooth drift that does not visibly repeat."""
    angle = math.tau * time.monotonic() / period
    return centre + swing * (0.7 * math.sin(angle) + 0.3 * math.sin(2.618 * angle + centre))


class Device:
    functions: tuple[int, ...] = ()
    most_connections: int | None = None

    def __init__(self) -> None:
        self.faults = Faults()
        self.heard: deque[Heard] = deque(maxlen=_REMEMBERED)
        """The latest requests that reached it."""
        self.answered = 0
        self.before_request: Callable[[Heard], object] = lambda _: None
        """Lets a test change the meter at an exact point in a conversation."""

    @property
    def writes(self) -> list[Heard]:
        return [heard for heard in self.heard if heard.is_write]

    def read(self, table: Table, address: int, count: int) -> list[int]:
        raise Refused(NO_SUCH_ADDRESS)

    def write(self, table: Table, address: int, values: Sequence[int]) -> None:
        raise Refused(NO_SUCH_ADDRESS)

    def check_count(self, count: int, most: int) -> None:
        if not 1 <= count <= most:
            raise Refused(BAD_VALUE)

    def answer(self, request: bytes, over_tcp: bool) -> bytes:
        """From a request's function code and data to those of its answer."""
        function = request[0]
        self.answered += 1
        try:
            if self.faults.exception is not None:
                raise Refused(self.faults.exception)
            if function not in self.functions or (function == 23 and not over_tcp):
                raise Refused(NO_SUCH_FUNCTION)
            return request[:1] + self._carry_out(function, request[1:])
        except Refused as refusal:
            return bytes([function | 0x80, refusal.code])
        except (struct.error, IndexError):
            return bytes([function | 0x80, BAD_VALUE])

    def _carry_out(self, function: int, data: bytes) -> bytes:
        if function == 11:
            return struct.pack(">HH", 0, (self.answered - 1) % 0xFFFF + 1)
        address, number = struct.unpack(">HH", data[:4])
        if function in _READS:
            return self._read_out(_READS[function], address, number)
        if function == 23:
            self.check_count(number, 125)
            self._carry_out(16, data[4:])
            return self._read_out("holding", address, number)
        if function == 5:
            if number not in (0, 0xFF00):
                raise Refused(BAD_VALUE)
            self.write("coil", address, [number >> 15])
        elif function == 6:
            self.write("holding", address, [number])
        elif function == 15:
            self.check_count(number, 1968)
            self.write("coil", address, [data[5 + bit // 8] >> bit % 8 & 1 for bit in range(number)])
        else:
            self.check_count(number, 123)
            self.write("holding", address, struct.unpack(f">{number}H", data[5:]))
        return data[:4]

    def _read_out(self, table: Table, address: int, count: int) -> bytes:
        is_bits = table in ("coil", "discrete")
        self.check_count(count, 2000 if is_bits else 125)
        values = self.read(table, address, count)
        if is_bits:
            data = sum(bit << index for index, bit in enumerate(values)).to_bytes((count + 7) // 8, "little")
        else:
            data = struct.pack(f">{count}H", *(value & 0xFFFF for value in values))
        return bytes([len(data)]) + data
