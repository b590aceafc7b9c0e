"""The makers' example frames, with checksums and lengths corrected where the manuals misprint them."""

from typing import NamedTuple

from controller.meters.protocols.messages import Request
from controller.meters.registers import Span, Table


class Example(NamedTuple):
    name: str
    protocol: str
    address: int
    request: Request
    sent: bytes
    received: bytes
    answer: tuple | int
    """The words, or the number of the exception."""


def _example(name, protocol, address, request, sent, received, answer):
    def wire(text):
        return text.encode() + b"\r\n" if protocol == "modbus-ascii" else bytes.fromhex(text)

    return Example(f"{name}, {protocol}", protocol, address, request, wire(sent), wire(received), answer)


def _holding(address, *words, size=1):
    return Request(Span(Table.HOLDING, address, len(words) or size), words or None)


_RESISTIVITY, _DELAY = _holding(0x80), _holding(8, 100)
_GAS, _MAINTENANCE, _TEST, _NOWHERE = (
    _holding(0x40E, size=2),
    _holding(49, 0x11),
    _holding(47, 1, 25),
    _holding(99, 1, 25),
)
_OUTPUTS = (1, 0, 0, 0, 1, 0, 1, 1, 1, 0, 1, 0, 0, 0, 0, 0)
_SHINKO_WRITE, _SHINKO_READ = "02 20 20 50 30303038 30303634 4445 03", "02 20 20 20 30303830 4438 03"

# fmt: off
EXAMPLES = [
    _example("AER write", "shinko", 0, _DELAY, _SHINKO_WRITE, "06 20 4530 03", ()),
    _example("AER write out of range", "shinko", 0, _DELAY, _SHINKO_WRITE, "15 20 33 4144 03", 3),
    _example("AER read", "shinko", 0, _RESISTIVITY, _SHINKO_READ, "06 20 20 20 30303830 30303634 3045 03", (100,)),
    _example("AER read", "modbus-ascii", 1, _RESISTIVITY, ":0103008000017B", ":010302006496", (100,)),
    _example("AER read of no item", "modbus-ascii", 1, _RESISTIVITY, ":0103008000017B", ":0183027A", 2),
    _example("AER write", "modbus-ascii", 1, _DELAY, ":0106000800648D", ":0106000800648D", ()),
    _example("AER write out of range", "modbus-ascii", 1, _DELAY, ":0106000800648D", ":01860376", 3),
    _example("AER read", "modbus-rtu", 1, _RESISTIVITY, "01 03 0080 0001 85E2", "01 03 02 0064 B9AF", (100,)),
    _example("AER read of no item", "modbus-rtu", 1, _RESISTIVITY, "01 03 0080 0001 85E2", "01 83 02 C0F1", 2),
    _example("AER write", "modbus-rtu", 1, _DELAY, "01 06 0008 0064 09E3", "01 06 0008 0064 09E3", ()),
    _example("AER write out of range", "modbus-rtu", 1, _DELAY, "01 06 0008 0064 09E3", "01 86 03 0261", 3),
    _example("PS-7-M read", "modbus-rtu", 1, _GAS, "01 03 040E 0002 A4F8", "01 03 04 0019 0065 EBDF", (25, 101)),
    _example("PS-7-M maintenance", "modbus-rtu", 3, _MAINTENANCE, "03 06 0031 0011 19EB", "03 06 0031 0011 19EB", ()),
    _example("PS-7-M test", "modbus-rtu", 3, _TEST, "03 10 002F 0002 04 0001 0019 2A45", "03 10 002F 0002 71E3", ()),
    _example("PS-7-M write to no register", "modbus-rtu", 3, _NOWHERE,
             "03 10 0063 0002 04 0001 0019 2E20", "03 90 02 6C01", 2),
    _example("PS-7-M read", "modbus-tcp", 1, _GAS,
             "0000 0000 0006 01 03 040E 0002", "0000 0000 0007 01 03 04 0019 0065", (25, 101)),
    _example("PS-7-M maintenance", "modbus-tcp", 3, _MAINTENANCE,
             "0000 0000 0006 03 06 0031 0011", "0000 0000 0006 03 06 0031 0011", ()),
    _example("PS-7-M test", "modbus-tcp", 3, _TEST,
             "0000 0000 000B 03 10 002F 0002 04 0001 0019", "0000 0000 0006 03 10 002F 0002", ()),
    _example("PS-7-M write to no register", "modbus-tcp", 3, _NOWHERE,
             "0000 0000 000B 03 10 0063 0002 04 0001 0019", "0000 0000 0003 03 90 02", 2),
    _example("73VR coil", "modbus-tcp", 1, Request(Span(Table.COIL, 0)),
             "0000 0000 0006 01 01 0000 0001", "0000 0000 0004 01 01 01 00", (0,)),
    _example("73VR discrete input", "modbus-tcp", 1, Request(Span(Table.DISCRETE, 0)),
             "0000 0000 0006 01 02 0000 0001", "0000 0000 0004 01 02 01 00", (0,)),
    _example("73VR channels", "modbus-tcp", 1, Request(Span(Table.INPUT, 0, 12)),
             "0000 0000 0006 01 04 0000 000C", "0000 0000 001B 01 04 18 6C8B BF97" + "0000" * 10,
             (0x6C8B, 0xBF97, *[0] * 10)),
    _example("73VR output", "modbus-tcp", 1, Request(Span(Table.COIL, 128), (1,)),
             "0000 0000 0006 01 05 0080 FF00", "0000 0000 0006 01 05 0080 FF00", ()),
    _example("73VR event counter", "modbus-tcp", 1, Request(Span(Table.EVENT_COUNTER, 0)),
             "0000 0000 0002 01 0B", "0000 0000 0006 01 0B 0000 000A", (10,)),
    _example("73VR outputs", "modbus-tcp", 1, Request(Span(Table.COIL, 128, 16), _OUTPUTS),
             "0000 0000 0009 01 0F 0080 0010 02 D105", "0000 0000 0006 01 0F 0080 0010", ()),
    _example("73VR exception", "modbus-tcp", 1, _holding(0),
             "0000 0000 0006 01 03 0000 0001", "0000 0000 0003 01 83 02", 2),
]
# fmt: on
