"""What a unit sends. The offsets and bits here are the manual's, and are not taken from the driver."""

import re
import struct
from dataclasses import astuple
from types import SimpleNamespace

from controller.core.errors import DeviceRefused
from controller.mg80 import commands
from controller.mg80.codec import BadReply, check_arguments, decode_reply, encode_request, strip_header
from controller.mg80.enip.forward_open import forward_open
from controller.mg80.enip.packets import Consumer
from controller.mg80.enip.session import parse_answer
from controller.mg80.events import EventKind
from controller.mg80.feed import Feed
from controller.mg80.fields import FRAMES, Kind
from controller.mg80.link import Diagnostics, LinkError, clock
from controller.mg80.memory import Meaning
from controller.mg80.settings import UnitSettings
from tests.fuzz.target import Target, assert_one_line

HOST = "127.0.0.1"
SETTINGS = UnitSettings.model_validate({"host": HOST, "timeout": "60 s", "lag": "0 s"})
COMMANDS = list(commands.COMMANDS)
FORMULAS = tuple((axis, 0 if axis % 2 else -(axis * 5 % 16 + 1)) for axis in range(1, 17))


def reply(data):
    """Five bytes choose the command, the byte order and the address. The rest is the reply."""
    head, raw = data[:5].ljust(5, b"\0"), data[5:]
    command, order = COMMANDS[head[0] % len(COMMANDS)], "big" if head[1] & 1 else "little"
    address = [
        list(field.codes)[byte % len(field.codes)] for field, byte in zip(command.address, head[2:], strict=False)
    ]
    values = [0 if field.kind is Kind.LENGTH else list(field.codes)[-1] for field in command.values]
    arguments, body = check_arguments(command, (*address, *values)), raw[-12:]
    refused = len(raw) in (16, 20, 24) and re.match(rb"ERR\d\d", body)
    try:
        answer = decode_reply(command, arguments, strip_header(raw), order)
    except (DeviceRefused, BadReply) as error:
        assert getattr(error, "code", None) == (refused[0].decode() if refused else None)
        assert_one_line(str(error))
        return False
    assert len(raw) in (16, 20, 24)
    assert not refused
    if command is commands.GET_LENGTH_UNIT:
        assert answer == (int(body[:1]),)
    elif command.is_get:
        # A get returns what its set takes, in the same bytes.
        again = encode_request(1, commands.SETTERS[command], (*address, *answer), order)[4:]
        size = sum(field.size for field in (*command.address, *command.reply))
        size -= command is commands.GET_FORMULA and answer[1] == 0  # Any axis may follow a blank sign.
        assert again[:size] == body[:size]
    elif command.reply:
        assert (address[0], *answer) == (int(body[:1], 16) + 1, int.from_bytes(body[1:5], order, signed=True))
    else:
        assert (body[:5], answer) == (b"OK000", ())
    return True


def _reply_seeds():
    for number, command in enumerate(COMMANDS):
        address = "".join(next(iter(field.codes.values())) for field in command.address)
        for value in ("+1", "+0 0", "0", "1", "\x10\x27\0\0"):
            body = (address + value if command.reply else "OK000").encode().ljust(12, b"\0")
            yield bytes([number, 0, 0, 0, 0]) + bytes(4) + bytes([1, command.code, 0, 0]) + body


def image(data):
    """One byte gives the number of axes. Up to three images follow."""
    axes, events = int.from_bytes(data[:1]) % 16 + 1, []
    feed = Feed(SETTINGS.model_copy(update={"axes": axes}), events.append, events.append)
    feed.announce(Meaning(0, FORMULAS, {}))
    for turn in range(1, 4):
        feed.take_image(bytes(202), clock() + turn)
    feed.go_up()
    faulty, earlier = set(), feed.snapshot
    for start in range(1, len(data), 202):
        raw = data[start : start + 202].ljust(202, b"\0")
        feed.take_image(raw, clock() + start)
        before, faulty = faulty, {axis for axis in range(1, axes + 1) if raw[116 + axis] & 0x83}
        assert {event.axis for event in events if event.kind is EventKind.AXIS_FAULT} == faulty - before
        assert {event.axis for event in events if event.kind is EventKind.AXIS_RECOVERED} == before - faulty
        _check_frames(feed.snapshot, earlier, raw, set(range(1, axes + 1)) - faulty)
        events.clear()
        earlier = feed.snapshot
    return len(data) > 1


def _check_frames(snapshot, earlier, raw, sound_axes):
    changed = snapshot.changed_frames(earlier)
    for index, letter in enumerate(FRAMES):
        sound = {abs(axis) for axis in FORMULAS[index] if axis} <= sound_axes
        value, zone, code = snapshot.frame(letter), snapshot.zone(letter), raw[133 + 3 * index]
        assert (value.good, value.value) == (sound, struct.unpack_from("<i", raw, 4 * index)[0] if sound else None)
        assert zone.value == (code & 0x0F if sound and code in b"\0\1\2\3\x0401234" else None)
        assert index in changed or value.value == earlier.frame(letter).value
        for reading, allowed in ((zone, 5), (snapshot.mode(letter), 4), (snapshot.selected_set(letter), 9)):
            assert reading.value in range(allowed) if reading.good else reading.value is None


def class_1(data):
    """Ten bytes a packet: its sender, how far its length is off, and its sequence number, item type and item size."""
    images, sink = [], SimpleNamespace(diagnostics=Diagnostics())
    sink.take_image = lambda image, since: images.append(image)
    consumer, latest, taken = Consumer(HOST, SETTINGS, sink), None, []
    for number in range(len(data) // 10):
        stranger, extra, sequence, kind, size = struct.unpack_from("<?bIHH", data, 10 * number)
        packet = bytes(10) + data[10 * number + 2 :][:8] + bytes(2) + bytes([number]) * (202 + extra)
        consumer.take(packet, "127.0.0.9" if stranger else HOST, 0)
        newer = latest is None or 0 < (sequence - latest) % 2**32 < 2**31
        if not stranger and (extra, kind, size) == (0, 0xB1, 204) and newer:
            latest = sequence
            taken.append(bytes([number]) * 202)
    assert images == taken
    assert sum(astuple(sink.diagnostics)) - sink.diagnostics.images_missed == len(data) // 10 - len(taken)
    return bool(taken)


def _packets(*sequences):
    return b"".join(struct.pack("<2xIHH", sequence, 0xB1, 204) for sequence in sequences)


def open_reply(data):
    """A whole reply to Forward_Open, from its encapsulation header on."""

    def ask(service, *_):
        try:
            return parse_answer(service, data)
        except ValueError as error:
            raise LinkError(str(error)) from None

    try:
        grant = forward_open(SimpleNamespace(ask=ask), SETTINGS, bytes(8), 1, 2222)
    except LinkError as error:
        assert_one_line(str(error))
        return False
    assert data[8:12] == bytes(4)
    granted = re.compile(rb"(?=\xb2\0..\xd4.\0(.)(.*))", re.S).findall(data)
    ids = struct.pack("<II", grant.output_id, grant.input_id)
    assert any(rest[2 * words[0] :].startswith(ids) for words, rest in granted)
    assert 0.002 <= grant.heartbeat <= SETTINGS.heartbeat
    assert grant.output_port == 2222 or struct.pack(">H", grant.output_port or 2222) in data
    assert grant.output_port
    return True


def _open_seed(message, *more):
    items = [(0, b""), (0xB2, message), *more]
    body = b"".join(struct.pack("<HH", kind, len(item)) + item for kind, item in items)
    return struct.pack("<HH20x6xH", 0x6F, len(body) + 8, len(items)) + body


_GRANTED = b"\xd4\0\0\0" + struct.pack("<II8xII2x", 7, 9, 250_000, 10_000)
_OPEN_SEEDS = [
    _open_seed(_GRANTED),
    _open_seed(_GRANTED, (0x8000, struct.pack(">HH12x", 2, 40_000))),
    _open_seed(b"\xd4\0\x01\x01\x06\x01"),
]
TARGETS = {
    "reply": Target(reply, list(dict.fromkeys(_reply_seeds())), 32, ["OK000", "ERR03", "ERR70"]),
    "image": Target(image, [b"\x0f" + bytes(404), b"\x03" + bytes(range(202)) + b"0" * 202], 607),
    "class-1": Target(class_1, [_packets(1, 2, 2, 1, 9), _packets(2**32 - 1, 0, 2**31, 1)], 120),
    "forward-open": Target(open_reply, _OPEN_SEEDS, 160),
}
