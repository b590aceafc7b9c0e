import pytest
from hypothesis import given
from hypothesis import strategies as st

from controller.core.errors import DeviceRefused, OutOfRange
from controller.core.roles import Role
from controller.mg80 import commands as c
from controller.mg80 import fields
from controller.mg80.codec import BadReply, check_arguments, decode_reply, encode_request, strip_header
from tests.mg80.manual import EXAMPLES, message

each_example = pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.command.name)
orders = st.sampled_from(["little", "big"])


def request(command, *arguments, order="little"):
    return encode_request(7, command, check_arguments(command, arguments), order)


def test_the_examples_cover_all_31_commands():
    assert [example.command for example in EXAMPLES] == sorted(c.COMMANDS, key=lambda command: command.code)
    assert len(EXAMPLES) == 31


@each_example
def test_request_bytes(example):
    assert request(example.command, *example.arguments) == message(7, example.code, example.request)


@each_example
def test_reply_bytes(example):
    reply = message(7, example.code, example.reply)
    assert decode_reply(example.command, example.arguments, reply, "little") == example.values


def test_big_endian_lengths():
    assert request(c.SET_PRESET, "A", -123456, order="big") == message(7, 0x16, b"0\xff\xfe\x1d\xc0")
    assert decode_reply(c.GET_PRESET, ("A",), message(7, 0x17, b"0\x00\x01\xe2\x40"), "big") == (123456,)


def test_only_four_commands_have_the_long_wait():
    assert {command.code: command.wait for command in c.COMMANDS if command.wait != 0.002} == dict.fromkeys(
        (0x08, 0x1B, 0x39, 0x3E), 0.2
    )


def test_an_operator_resets_starts_pauses_and_calls_presets():
    names = {command.name for command in c.COMMANDS if command.role is Role.OPERATOR}
    assert names == {"Reset", "Start", "SetPause", "CallPreset", "CallMasterPreset"}
    assert all(command.is_get == command.name.startswith("Get") for command in c.COMMANDS)


def test_a_space_turns_the_second_axis_off():
    assert request(c.SET_FORMULA, "A", -3, 0) == message(7, 0x09, b"0-2 0")
    for filler in (b"0", b" ", b"\0", b"7"):
        assert decode_reply(c.GET_FORMULA, ("A",), message(7, 0x0A, b"0-2 " + filler), "little") == (-3, 0)


@pytest.mark.parametrize(
    ("output", "names", "codes"),
    [
        (False, "Addr0 Addr1 Addr2 Addr3 Dreq Comp0 Comp1 Comp2", b"01234567"),
        (False, "Reset Preset ResetOrg Mode0 Mode1 Start Pause None", b"89ABCDEX"),
        (True, "Drdy Comp_out0 Comp_out1 Comp_out2 Comp_out3 Comp_out4 Alarm Org_pass None", b"01234567X"),
    ],
)
def test_terminal_functions(output, names, codes):
    assert bytes(request(c.SET_FUNCTION, 1, output, 0, name)[7] for name in names.split()) == codes


def test_resolutions():
    assert bytes(request(c.SET_RESOLUTION, 1, um, False)[6] for um in (0.1, 0.5, 1, 2, 5, 10)) == b"123456"


def test_arguments_are_taken_as_plcs_and_people_give_them():
    assert check_arguments(c.SET_RESOLUTION, (1, 0.10000000149011612, False)) == (1, 0.1, False)
    assert check_arguments(c.SET_FUNCTION, (1, False, 0, "resetorg")) == (1, False, 0, "ResetOrg")


@pytest.mark.parametrize(
    ("command", "arguments", "position"),
    [
        (c.RESET, ("Q",), 0),
        (c.RESET, ("AB",), 0),
        (c.RESET, (), None),
        (c.CLEAR_REFERENCE, (0,), 0),
        (c.CLEAR_REFERENCE, (True,), 0),
        (c.SET_RESOLUTION, (1, 0.2, False), 1),
        (c.SET_RESOLUTION, (1, float("nan"), False), 1),
        (c.SET_FORMULA, ("A", 0, 1), 1),
        (c.SET_FORMULA, ("A", 1, -17), 2),
        (c.SET_LEVELS, ("A", 1), 1),
        (c.SET_THRESHOLD, ("A", 1, 5, 0), 2),
        (c.SET_PRESET, ("A", 100_000_000), 1),
        (c.SET_PRESET, ("A", 1.5), 1),
        (c.SET_PAUSE, ("A", 1), 1),
        (c.SET_FUNCTION, (1, True, 0, "Reset"), 3),
        (c.SET_FUNCTION, (1, False, 0, "Alarm"), 3),
        (c.SET_LENGTH_UNIT, (1,), 0),
    ],
)
def test_a_bad_argument_is_named_by_its_position(command, arguments, position):
    with pytest.raises(OutOfRange, match=command.name) as refusal:
        check_arguments(command, arguments)
    assert refusal.value.position == position


@pytest.mark.parametrize("number", ["01", "02", "03", "04", "05", "06", "07", "70", "80", "99"])
def test_each_err_code_has_a_cause_and_a_remedy(number):
    code = f"ERR{number}"
    with pytest.raises(DeviceRefused) as refusal:
        decode_reply(c.GET_PRESET, ("O",), message(7, 0x17, code.encode()), "little")
    cause, remedy = c.ERRORS[code]
    assert refusal.value.code == code
    assert str(refusal.value) == f"GetPreset (frame O) was refused with {code}: {cause}. {remedy}"


def test_a_length_that_begins_like_an_err_code_is_a_length():
    assert decode_reply(c.GET_PRESET, ("O",), message(7, 0x17, b"ERR0\0"), "little") == (0x305252,)


@pytest.mark.parametrize(
    ("command", "data"), [(c.GET_PAUSE, b"11"), (c.GET_PAUSE, b"02"), (c.GET_PAUSE, b"OK000"), (c.RESET, b"")]
)
def test_a_reply_that_does_not_fit_is_refused(command, data):
    with pytest.raises(BadReply):
        decode_reply(command, ("A",), message(7, command.code, data), "little")


@given(st.binary(max_size=30))
def test_the_reply_is_the_last_16_of_16_20_or_24_bytes(raw):
    if len(raw) in (16, 20, 24):
        assert strip_header(raw) == raw[-16:]
    else:
        with pytest.raises(BadReply):
            strip_header(raw)


@st.composite
def valid_arguments(draw, command):
    arguments = []
    for field in command.arguments:
        coding = fields.OUTPUT_FUNCTION if field is fields.FUNCTION and arguments[1] else field
        choices = st.sampled_from(list(coding.codes)) if coding.codes else st.integers(-99_999_999, 99_999_999)
        arguments.append(draw(choices))
    return tuple(arguments)


@pytest.mark.parametrize("setter", c.GETTERS, ids=str)
@given(data=st.data(), order=orders)
def test_a_get_returns_what_its_set_took(setter, data, order):
    arguments = data.draw(valid_arguments(setter))
    address, values = arguments[: len(setter.address)], arguments[len(setter.address) :]
    sent = request(setter, *arguments, order=order)
    assert len(sent) == 16
    assert decode_reply(c.GETTERS[setter], address, sent, order) == values


@given(st.sampled_from(EXAMPLES), st.integers(0, 11), st.binary(min_size=12, max_size=12), orders)
def test_any_reply_gives_values_or_a_device_error(example, kept, noise, order):
    reply = message(7, example.code, (example.reply[:kept] + noise)[:12])
    try:
        values = decode_reply(example.command, example.arguments, reply, order)
    except (BadReply, DeviceRefused):
        return
    assert len(values) == len(example.command.reply)
    assert None not in values


@given(st.sampled_from(c.COMMANDS), st.data())
def test_any_arguments_give_a_request_or_out_of_range(command, data):
    anything = st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3) | st.lists(st.integers())
    arguments = [data.draw(anything) for _ in command.arguments]
    try:
        assert len(request(command, *arguments)) == 16
    except OutOfRange as refusal:
        assert 0 <= refusal.position < len(arguments)
