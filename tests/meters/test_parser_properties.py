"""The parsers under split, noisy and truncated input."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from controller.meters.protocols.messages import Refusal, Request
from controller.meters.protocols.modbus import AsciiCodec, RtuCodec, TcpCodec
from controller.meters.protocols.shinko import ShinkoCodec
from controller.meters.registers import DataType, Format, Order, Span, Table

SHINKO = ShinkoCodec()
words = st.integers(0, 0xFFFF)
addresses = st.integers(0, 94)
noise = st.lists(st.sampled_from(b"\x02\x03\x06\x15 !0134EF\x00\xff") | st.integers(0, 255), max_size=40).map(bytes)


def shinko(head, address, text):
    inner = bytes([address + 32]) + text.encode()
    return head + inner + f"{(256 - sum(inner)) % 256:02X}\x03".encode()


def data_reply(address, item, value):
    return shinko(b"\x06", address, f"  {item:04X}{value:04X}")


def read(item):
    return Request(Span(Table.HOLDING, item))


replies = st.one_of(
    st.builds(data_reply, addresses, words, words),
    st.builds(shinko, st.just(b"\x06"), addresses, st.just("")),
    st.builds(shinko, st.just(b"\x15"), addresses, st.sampled_from("1345")),
)


@given(addresses, words, words, noise, noise)
def test_a_shinko_value_is_found_amid_noise(address, item, value, before, after):
    frames = SHINKO.frames(before + data_reply(address, item, value) + after)
    assert (address, (value,)) in [(frame.address, SHINKO.answer(read(item), frame)) for frame in frames]


@given(st.lists(replies, max_size=4), st.data())
def test_split_shinko_input_gives_each_reply_just_when_it_is_whole(sent, data):
    stream = b"".join(sent)
    for cut in sorted(data.draw(st.lists(st.integers(0, len(stream)), min_size=1))):
        whole = [reply for count, reply in enumerate(sent, 1) if len(b"".join(sent[:count])) <= cut]
        assert [frame.raw for frame in SHINKO.frames(stream[:cut])] == whole


@given(replies, replies, st.data())
def test_a_truncated_shinko_reply_is_dropped_and_spoils_no_other(first, second, data):
    cut = data.draw(st.integers(1, len(first) - 1))
    assert [frame.raw for frame in SHINKO.frames(first[:cut] + second)] == [second]
    assert [frame.raw for frame in SHINKO.frames(first[cut:] + second)] == [second]


@given(addresses, words, words, st.integers(0, 14), st.integers(1, 255))
def test_a_shinko_reply_with_one_wrong_byte_gives_no_value(address, item, value, position, flip):
    damaged = bytearray(data_reply(address, item, value))
    damaged[position] ^= flip
    assert not any(SHINKO.answer(read(item), frame) for frame in SHINKO.frames(bytes(damaged)))


@given(addresses, words, words)
def test_a_shinko_reply_answers_only_its_own_request(address, item, value):
    (frame,) = SHINKO.frames(data_reply(address, item, value))
    (done,) = SHINKO.frames(shinko(b"\x06", address, ""))
    assert SHINKO.answer(read(item ^ 1), frame) is None
    assert SHINKO.answer(Request(Span(Table.HOLDING, item), (value,)), frame) is None
    assert SHINKO.answer(read(item), done) is None


@given(addresses, words, st.none() | st.tuples(words))
def test_the_echo_of_a_shinko_request_is_no_reply(address, item, written):
    assert SHINKO.frames(SHINKO.encode(address, Request(Span(Table.HOLDING, item), written))) == []


@pytest.mark.parametrize(("code", "number"), [("1", 0x02), ("3", 0x03), ("4", 0x11), ("5", 0x12)])
def test_shinko_errors_mean_what_their_modbus_twins_do(code, number):
    (frame,) = SHINKO.frames(shinko(b"\x15", 7, code))
    assert SHINKO.answer(read(1), frame) == Refusal(number, f"error {code}")


@pytest.mark.parametrize(
    ("codec", "reply"), [(RtuCodec({1}), bytes.fromhex("01 03 02 0064 B9AF")), (AsciiCodec(), b":010302006496\r\n")]
)
@given(noise | st.sampled_from([b"\x01\x03\xfe", b"\x01\x03\x02\x00", b":0103"]), noise)
def test_a_modbus_value_is_found_amid_noise(codec, reply, before, after):
    assert (100,) in [codec.answer(read(0x80), frame) for frame in codec.frames(before + reply + after)]


@given(
    st.binary(min_size=2, max_size=12),
    st.sampled_from([t for t in Table if t is not Table.LOOPBACK]),
    st.sampled_from(b"\1\2\3\4\x0b\x83"),
)
def test_any_modbus_body_gives_as_many_words_as_were_asked_for_or_none(data, table, function):
    request = Request(Span(table, 0))
    (frame,) = TcpCodec().frames(bytes(5) + bytes([len(data) + 2, 1, function]) + data)
    answer = TcpCodec().answer(request, frame)
    assert answer is None or isinstance(answer, Refusal) or len(answer) == 1


@given(st.floats(width=32, allow_nan=False, allow_infinity=False), st.sampled_from(Order))
def test_a_float_survives_the_trip_to_its_decimal_and_back(number, order):
    single = Format(DataType.FLOAT32, order)
    packed = single.pack(number)
    assert single.pack(single.unpack(packed)) == packed
