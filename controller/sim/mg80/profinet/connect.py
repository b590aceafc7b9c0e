"""Understanding a connect request, and answering it."""

import struct
from dataclasses import dataclass, field
from uuid import UUID

from controller.sim.mg80.profinet.device import Device, Submodule
from controller.sim.mg80.profinet.rpc import Cursor, Rejection, block, blocks

TICKS_A_SECOND = 32_000
OUTPUT_FRAME_ID = 0xC002
ALARM_REFERENCE = 1
_RELATION, _CHANNEL, _ALARMS, _EXPECTED, _ANSWER = 0x0101, 0x0102, 0x0103, 0x0104, 0x8000
_INPUT, _OUTPUT = 1, 2
_SHORTEST_CYCLE, _LONGEST_HOLD = 64, 61_440
_PNIO, _FAULTY_RELATION, _FAULTY_CHANNEL, _FAULTY_ALARMS = 0x81, 1, 2, 4
Place = tuple[int, int]


@dataclass
class Channel:
    """The cyclic frames of one direction."""

    reference: int
    size: int
    frame_id: int
    ticks: int
    hold_factor: int
    data: dict[Place, int] = field(default_factory=dict)
    consumer_statuses: dict[Place, int] = field(default_factory=dict)


@dataclass
class Terms:
    relation_id: bytes
    session_key: bytes
    controller_mac: bytes
    controller_object: UUID
    alarm_reference: bytes
    inputs: Channel
    outputs: Channel
    mismatches: list[Submodule]
    """The submodules that the controller expects and the unit does not have."""


def parse_connect(data: bytes, device: Device) -> Terms:
    """Raises Rejection, or struct.error if a block is cut short."""
    found = list(blocks(data))
    single = dict(found)
    channels = dict(_channel(content) for kind, content in found if kind == _CHANNEL)
    if len(single.get(_RELATION, b"")) < 52 or single[_RELATION][:2] != b"\0\1":
        raise Rejection(_PNIO, _FAULTY_RELATION, 4)
    if channels.keys() != {_INPUT, _OUTPUT}:
        raise Rejection(_PNIO, _FAULTY_CHANNEL, 4)
    if len(single.get(_ALARMS, b"")) < 14:
        raise Rejection(_PNIO, _FAULTY_ALARMS, 1)
    expected = [submodule for kind, content in found if kind == _EXPECTED for submodule in _expected(content)]
    _check_offsets(channels[_INPUT], expected)
    relation_id, key, mac, controller = struct.unpack_from(">2x16s2s6s16s", single[_RELATION])
    mismatches = [submodule for submodule in expected if submodule not in device.submodules]
    ids = (relation_id, key, mac, UUID(bytes=controller), single[_ALARMS][12:14])
    return Terms(*ids, channels[_INPUT], channels[_OUTPUT], mismatches)


def grant(terms: Terms, mac: bytes) -> bytes:
    answer = block(_ANSWER | _RELATION, b"\0\1" + terms.relation_id + terms.session_key + mac + b"\x88\x92")
    answer += block(_ANSWER | _CHANNEL, struct.pack(">3H", _INPUT, terms.inputs.reference, terms.inputs.frame_id))
    answer += block(_ANSWER | _CHANNEL, struct.pack(">3H", _OUTPUT, terms.outputs.reference, OUTPUT_FRAME_ID))
    answer += block(_ANSWER | _ALARMS, struct.pack(">3H", 1, ALARM_REFERENCE, 200))
    if slots := sorted({submodule.slot for submodule in terms.mismatches}):
        wrong_modules = b"".join(struct.pack(">HIHH", slot, 0, 1, 0) for slot in slots)
        answer += block(_ANSWER | _EXPECTED, struct.pack(">HIH", 1, 0, len(slots)) + wrong_modules)
    return answer


def _channel(content: bytes) -> tuple[int, Channel]:
    cursor = Cursor(content)
    direction, reference, size, frame_id, send_clock, reduction, hold_factor = cursor.take("HH6xHHHH10xH8x")
    channel = Channel(reference, size, frame_id, send_clock * reduction, hold_factor)
    if not 40 <= size <= 1440:
        raise Rejection(_PNIO, _FAULTY_CHANNEL, 8)
    if channel.ticks < _SHORTEST_CYCLE or reduction & (reduction - 1) or reduction > 512:
        raise Rejection(_PNIO, _FAULTY_CHANNEL, 11)
    if hold_factor < 3 or hold_factor * channel.ticks > _LONGEST_HOLD:
        raise Rejection(_PNIO, _FAULTY_CHANNEL, 16)
    for _ in cursor.times():
        cursor.take("I")
        for offsets in (channel.data, channel.consumer_statuses):
            for _ in cursor.times():
                slot, subslot, offsets[slot, subslot] = cursor.take("3H")
    return direction, channel


def _expected(content: bytes) -> list[Submodule]:
    cursor, submodules = Cursor(content), []
    for _ in cursor.times():
        slot, module_ident = cursor.take("4xHI2x")
        for _ in cursor.times():
            subslot, submodule_ident, properties = cursor.take("HIH")
            descriptions = [cursor.take("HH2x") for _ in range(2 if properties & 3 == 3 else 1)]
            sizes = {description[0]: description[1] for description in descriptions}
            ident = (slot, subslot, module_ident, submodule_ident)
            submodules.append(Submodule(*ident, sizes.get(_INPUT, 0), sizes.get(_OUTPUT, 0)))
    return submodules


def _check_offsets(inputs: Channel, expected: list[Submodule]) -> None:
    sizes = {(submodule.slot, submodule.subslot): submodule.input_size for submodule in expected}
    if any(place not in sizes or offset + sizes[place] >= inputs.size for place, offset in inputs.data.items()):
        raise Rejection(_PNIO, _FAULTY_CHANNEL, 24)
    if any(offset >= inputs.size for offset in inputs.consumer_statuses.values()):
        raise Rejection(_PNIO, _FAULTY_CHANNEL, 28)
