"""The Shinko protocol: ASCII frames, one item a request."""

import re

from controller.meters.protocols.messages import Frame, Refusal, Request
from controller.meters.registers import Span, Table, Words

_STX, _ETX, _ACK, _NAK = b"\x02", b"\x03", b"\x06", b"\x15"
_FIRST_ADDRESS = 0x20
_REPLY = re.compile(rb"(?:\x06[ -~](?:  [0-9A-F]{8})?|\x15[ -~][0-9])[0-9A-F]{2}\x03")
_AS_MODBUS_EXCEPTION = {"1": 0x02, "3": 0x03, "4": 0x11, "5": 0x12}


def _checksum(text: bytes) -> bytes:
    return b"%02X" % (-sum(text) & 0xFF)


class ShinkoCodec:
    marker = Request(Span(Table.HOLDING, 1))  # a constant, and answers name their item

    def encode(self, address: int, request: Request, transaction: int = 0) -> bytes:
        item = request.span.address
        command = b"  %04X" % item if request.words is None else b" P%04X%04X" % (item, *request.words)
        text = bytes([_FIRST_ADDRESS + address]) + command
        return _STX + text + _checksum(text) + _ETX

    def frames(self, received: bytes) -> list[Frame]:
        return [
            Frame(raw[1] - _FIRST_ADDRESS, raw[:1] + raw[2:-3], raw)
            for raw in _REPLY.findall(received)
            if _checksum(raw[1:-3]) == raw[-3:-1]
        ]

    def answer(self, request: Request, frame: Frame) -> Words | Refusal | None:
        if frame.body.startswith(_NAK):
            code = frame.body[1:].decode()
            return Refusal(_AS_MODBUS_EXCEPTION.get(code, 0x07), f"error {code}")
        if request.words is not None:
            return () if frame.body == _ACK else None
        return (int(frame.body[-4:], 16),) if frame.body[:-4] == _ACK + b"  %04X" % request.span.address else None

    def reply_size(self, request: Request) -> int:
        return 15
