"""Finding meters' replies in whatever a line carries. The checksums here are not taken from the driver."""

import struct

from controller.meters.protocols.messages import Refusal, Request
from controller.meters.protocols.modbus import AsciiCodec, RtuCodec, TcpCodec
from controller.meters.protocols.shinko import ShinkoCodec
from controller.meters.registers import Span, Table
from tests.fuzz.target import Target
from tests.meters.examples import EXAMPLES

SHINKO, RTU, ASCII, TCP = ShinkoCodec(), RtuCodec({1, 3}), AsciiCodec(), TcpCodec()
READ, WRITE = Request(Span(Table.HOLDING, 0x80)), Request(Span(Table.HOLDING, 8), (100,))
FUNCTIONS = {
    Request(Span(Table.COIL, 0, 11)): 1,
    Request(Span(Table.DISCRETE, 0)): 2,
    READ: 3,
    Request(Span(Table.INPUT, 0, 2)): 4,
    Request(Span(Table.COIL, 128), (1,)): 5,
    WRITE: 6,
    Request(Span(Table.EVENT_COUNTER, 0)): 11,
    Request(Span(Table.HOLDING, 47, 2), (1, 25)): 16,
}


def _sealed(data):
    return data + b"%02X\x03" % (-sum(data[1:]) % 256)


def shinko(data):
    """The input is tried as it is, and with a right checksum after it."""
    found = False
    for stream in (data, _sealed(data)):
        frames = SHINKO.frames(stream)
        for frame in frames:
            assert frame.raw in stream
            assert frame.raw == _sealed(frame.raw[:-3])
            assert frame.address == frame.raw[1] - 32 in range(95)
            _check_shinko_answers(frame)
        early = SHINKO.frames(stream[: len(stream) // 2])
        assert early == frames[: len(early)]
        good = _sealed(b"\x06!  008006BD")
        assert [frame.raw for frame in SHINKO.frames(stream + good)] == [*(frame.raw for frame in frames), good]
        found |= bool(frames)
    return found


def _check_shinko_answers(frame):
    read, written, text = SHINKO.answer(READ, frame), SHINKO.answer(WRITE, frame), frame.raw[2:-3]
    if frame.raw[0] == 0x15:
        assert read.code == written.code == f"error {int(text)}"
    else:
        assert read == (struct.unpack(">H", bytes.fromhex(text[6:].decode())) if text[:6] == b"  0080" else None)
        assert written == (None if text else ())


def _crc(data):
    crc = 0xFFFF
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ 0xA001 * (crc & 1)
    return struct.pack("<H", crc)


def modbus(data):
    """The input is tried as it is, and as the address and body of a well-formed frame."""
    frames = []
    for stream in (data, data + _crc(data)):
        for frame in RTU.frames(stream):
            assert frame.raw in stream
            assert frame.raw == (content := bytes([frame.address]) + frame.body) + _crc(content)
            frames.append(frame)
    for stream in (data, b":%s%02X\r\n" % (data.hex().encode(), -sum(data) % 256)):
        for frame in ASCII.frames(stream):
            content = bytes.fromhex(frame.raw[1:-2].decode())
            assert (content[:-1], sum(content) % 256) == (bytes([frame.address]) + frame.body, 0)
            frames.append(frame)
    assert ASCII.frames(data + b":010302006496\r\n")[-1].body == b"\x03\x02\x00\x64"
    for stream in (data, struct.pack(">HHH", 7, 0, len(data)) + data):
        for frame in TCP.frames(stream):
            assert (
                frame.raw == struct.pack(">HHHB", frame.transaction, 0, len(frame.body) + 1, frame.address) + frame.body
            )
            frames.append(frame)
    return any([_answers(request, frame) for frame in frames for request in FUNCTIONS])  # noqa: C419


def _answers(request, frame):
    answer, function, (table, address, size) = TCP.answer(request, frame), FUNCTIONS[request], request.span
    if isinstance(answer, Refusal):
        assert frame.body == bytes([0x80 + function, answer.number])
    elif answer is None:
        return False
    elif request.words:
        echoed = {5: 0xFF00, 6: request.words[0], 16: size}[function]
        assert (answer, frame.body) == ((), struct.pack(">BHH", function, address, echoed))
    elif table is Table.EVENT_COUNTER:
        assert (frame.body[0], frame.body[3:]) == (11, struct.pack(">H", *answer))
    elif table.holds_bits:
        assert (frame.body[0], frame.body[1], len(frame.body) - 2) == (function, (size + 7) // 8, (size + 7) // 8)
        assert answer == tuple(int.from_bytes(frame.body[2:], "little") >> bit & 1 for bit in range(size))
    else:
        assert frame.body == struct.pack(f">BB{size}H", function, 2 * size, *answer)
    return True


def _replies(*protocols):
    return [example.received for example in EXAMPLES if example.protocol in protocols]


_UNFRAMED = [reply[6:] for reply in _replies("modbus-tcp")]
TARGETS = {
    "shinko": Target(shinko, [*_replies("shinko"), b"\x06!  00800064", b"\x15!4"], 64, [b"\x06", b"\x15", "  0080"]),
    "modbus": Target(modbus, _replies("modbus-rtu", "modbus-ascii", "modbus-tcp") + _UNFRAMED, 64, [":", "\r\n"]),
}
