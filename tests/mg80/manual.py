"""One example of each command, with the bytes that the manuals prescribe. Lengths are little-endian here."""

from typing import NamedTuple

from controller.mg80 import commands as c

OK = b"OK000"


class Example(NamedTuple):
    command: c.Command
    arguments: tuple
    code: int
    request: bytes
    reply: bytes
    values: tuple = ()


# Each get follows its set, so that a unit which is sent them in order gives these replies.
EXAMPLES = [
    Example(c.SET_RESOLUTION, (11, 0.5, True), 0x04, b"A-2", OK),
    Example(c.GET_RESOLUTION, (11,), 0x05, b"A", b"A-2", (0.5, True)),
    Example(c.SET_REFERENCE_USE, (1, True), 0x06, b"01", OK),
    Example(c.GET_REFERENCE_USE, (1,), 0x07, b"0", b"01", (True,)),
    Example(c.CLEAR_REFERENCE, (16,), 0x08, b"F", OK),
    Example(c.SET_FORMULA, ("K", 1, -12), 0x09, b"A+0-B", OK),
    Example(c.GET_FORMULA, ("K",), 0x0A, b"A", b"A+0-B", (1, -12)),
    Example(c.SET_OUTPUT_MODE, ("O", 3), 0x0B, b"E3", OK),
    Example(c.GET_OUTPUT_MODE, ("O",), 0x0C, b"E", b"E3", (3,)),
    Example(c.SELECT_SET, ("A", 8), 0x0D, b"08", OK),
    Example(c.GET_SELECTED_SET, ("A",), 0x0E, b"0", b"08", (8,)),
    Example(c.SET_LEVELS, ("J", 4), 0x0F, b"94", OK),
    Example(c.GET_LEVELS, ("J",), 0x10, b"9", b"94", (4,)),
    Example(c.SET_THRESHOLD, ("B", 2, 3, 123456), 0x11, b"123\x40\xe2\x01\x00", OK),
    Example(c.GET_THRESHOLD, ("B", 2, 3), 0x12, b"123", b"123\x40\xe2\x01\x00", (123456,)),
    Example(c.SET_FUNCTION, (2, True, 7, "Alarm"), 0x13, b"1O76", OK),
    Example(c.GET_FUNCTION, (2, True, 7), 0x14, b"1O7", b"1O76", ("Alarm",)),
    Example(c.RESET, ("P",), 0x15, b"F", OK),
    Example(c.SET_PRESET, ("C", -123456), 0x16, b"2\xc0\x1d\xfe\xff", OK),
    Example(c.GET_PRESET, ("C",), 0x17, b"2", b"2\xc0\x1d\xfe\xff", (-123456,)),
    Example(c.CALL_PRESET, ("C",), 0x18, b"2", OK),
    Example(c.SET_MASTER_PRESET, (15, 99_999_999), 0x19, b"E\xff\xe0\xf5\x05", OK),
    Example(c.GET_MASTER_PRESET, (15,), 0x1A, b"E", b"E\xff\xe0\xf5\x05", (99_999_999,)),
    Example(c.CALL_MASTER_PRESET, (15,), 0x1B, b"E", b"E\xff\xe0\xf5\x05", (99_999_999,)),
    Example(c.START, ("D",), 0x1F, b"3", OK),
    Example(c.SET_PAUSE, ("E", True), 0x20, b"41", OK),
    Example(c.GET_PAUSE, ("E",), 0x21, b"4", b"41", (True,)),
    Example(c.SET_LENGTH_UNIT, (0,), 0x39, b"0", OK),
    Example(c.GET_LENGTH_UNIT, (), 0x3A, b"", b"0", (0,)),
    Example(c.SAVE_PARAMETERS, (), 0x3E, b"", OK),
    Example(c.INITIALIZE_PARAMETERS, (), 0x3F, b"", OK),
]


def message(inc, code, data):
    return bytes([inc, code, 0, 0]) + data.ljust(12, b"\0")
