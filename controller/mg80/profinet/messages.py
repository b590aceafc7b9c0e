"""What the controller and the PROFINET process say to each other.

The controller sends an Order with two packet sockets: one for its requests and their answers, one for what the unit
sends by itself. Closing the first ends the relation. Every other packet begins with its Kind.
"""

import json
import struct
from enum import Enum
from typing import NamedTuple, Self

IMAGE_SIZE = 202
COMMAND_RECORD = 16
LARGEST_ORDER = 1 << 16
LARGEST_PACKET = 4096
"""Small, since each read allocates as much, and large reads fragment the heap."""
IMAGE_HEAD = struct.Struct("<cdH")
"""Kind, a `perf_counter` reading from just before the frame arrived, and its cycle counter. The image follows."""


class Kind(bytes, Enum):
    ACCEPTED = b"a"
    DONE = b"d"
    FAILED = b"f"
    WRITE = b"w"
    READ = b"r"
    IMAGE = b"i"
    INVALID = b"v"
    SHORT = b"s"
    FOREIGN = b"o"


class Submodule(NamedTuple):
    api: int
    slot: int
    subslot: int
    module_ident: int
    submodule_ident: int
    input_size: int
    output_size: int
    records: tuple[tuple[int, str], ...] = ()
    """The start-up records, as index and hexadecimal data."""


class Order(NamedTuple):
    station: str
    address: str | None
    netmask: str | None
    vendor_id: int
    device_id: int
    cycle_ms: int
    timeout: float
    submodules: tuple[Submodule, ...]

    def encode(self) -> bytes:
        return json.dumps(self).encode()

    @classmethod
    def decode(cls, packet: bytes) -> Self:
        order = cls(*json.loads(packet))
        return order._replace(submodules=tuple(Submodule(*submodule) for submodule in order.submodules))
