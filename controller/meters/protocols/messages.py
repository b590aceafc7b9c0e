"""Requests and answers, the same for every protocol."""

from typing import NamedTuple, Protocol

from controller.meters.registers import Span, Words


class Request(NamedTuple):
    span: Span
    words: Words | None = None
    """What to write; None for a read."""
    single: bool = True
    """Whether one register or coil may be written with the function for just one."""


class Frame(NamedTuple):
    """A reply whose checksum holds."""

    address: int
    body: bytes
    raw: bytes
    transaction: int = 0


class Refusal(NamedTuple):
    number: int
    """As a Modbus exception code, whatever the protocol."""
    code: str
    """As the meter's manual gives it."""


class Codec(Protocol):
    marker: Request
    """A harmless request whose answer cannot be mistaken for a value."""

    def encode(self, address: int, request: Request, transaction: int) -> bytes: ...

    def frames(self, received: bytes) -> list[Frame]:
        """Every whole reply in `received`, whatever surrounds it."""

    def answer(self, request: Request, frame: Frame) -> Words | Refusal | None:
        """None if the frame is no answer to this request. A write that was carried out gives no words."""

    def reply_size(self, request: Request) -> int: ...


NO_SUCH_ADDRESS = (1, 2)
BAD_VALUE = 3
DEVICE_FAILURE = 4
ACCEPTED_FOR_LATER = 5
BUSY = 6
GATEWAY_HAS_NO_PATH = 10
GATEWAY_GOT_NO_ANSWER = 11
EXCEPTIONS = {
    1: "it does not have this function",
    2: "it has no such item",
    3: "the value is out of its range",
    4: "it has failed",
    5: "it has taken the request and needs more time",
    6: "it is busy",
    7: "it cannot carry out the request",
    10: "the gateway has no path to it",
    11: "it does not answer the gateway",
}
