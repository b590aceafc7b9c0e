"""Every example frame in the makers' manuals, through the driver's codecs."""

from decimal import Decimal

import pytest

from controller.meters.protocols.messages import Refusal, Request
from controller.meters.protocols.modbus import AsciiCodec, RtuCodec, TcpCodec
from controller.meters.protocols.shinko import ShinkoCodec
from controller.meters.registers import DataType, Format, Order, Span, Table
from tests.meters.examples import EXAMPLES

CODECS = {
    "shinko": ShinkoCodec(),
    "modbus-ascii": AsciiCodec(),
    "modbus-rtu": RtuCodec({1, 3}),
    "modbus-tcp": TcpCodec(),
}
each_example = pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.name)
READ_TWO = Request(Span(Table.HOLDING, 0x40E, 2))


@each_example
def test_the_request_is_encoded_as_in_the_manual(example):
    assert CODECS[example.protocol].encode(example.address, example.request, 0) == example.sent


@each_example
def test_the_answer_is_understood(example):
    codec = CODECS[example.protocol]
    (frame,) = codec.frames(example.received)
    answer = codec.answer(example.request, frame)
    assert frame.address == example.address
    assert (answer.number if isinstance(answer, Refusal) else answer) == example.answer


@each_example
def test_no_part_of_an_answer_is_taken_for_one(example):
    assert not any(CODECS[example.protocol].frames(example.received[:size]) for size in range(len(example.received)))


@pytest.mark.parametrize("misprint", ["01 03 04 00 19 00 65 2B 4A", "01 06 00 08 00 64 D9 E3"])
def test_the_manuals_misprinted_checksums_are_rejected(misprint):
    assert CODECS["modbus-rtu"].frames(bytes.fromhex(misprint)) == []


@pytest.mark.parametrize(
    ("request_made", "body"),
    [
        (READ_TWO, "03 02 0019"),
        (READ_TWO, "03 06 0019 0065 0000"),
        (READ_TWO, "03 04 0019"),
        (READ_TWO, "04 04 0019 0065"),
        (READ_TWO, "84 02"),
        (Request(Span(Table.HOLDING, 8), (100,)), "06 0008 0065"),
        (Request(Span(Table.HOLDING, 8), (100,)), "06 0009 0064"),
        (Request(Span(Table.HOLDING, 8, 2), (1, 2)), "10 0008 0001"),
        (Request(Span(Table.COIL, 0, 9)), "01 01 FF"),
    ],
)
def test_a_reply_that_does_not_fit_its_request_is_no_answer(request_made, body):
    data = b"\1" + bytes.fromhex(body)
    (frame,) = TcpCodec().frames(bytes(5) + bytes([len(data)]) + data)
    assert TcpCodec().answer(request_made, frame) is None


def test_the_recorders_example_value_comes_low_word_first():
    value = Format(DataType.FLOAT32, Order.CDAB).unpack((0x6C8B, 0xBF97))
    assert value == Decimal("-1.183")
