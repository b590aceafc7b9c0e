"""The 31 commands. They are decoded here and not by the driver's table, so that one mistake cannot suit both ends."""

from collections.abc import Callable
from typing import Any

from controller.sim.mg80.fields import DIGITS, RESOLUTIONS, SIGNS, Fields, Refusal
from controller.sim.mg80.measuring import Measuring
from controller.sim.mg80.parameters import NO_FUNCTION
from controller.sim.mg80.variant import ByteOrder

OK = b"OK000"
RESET, CALL_PRESET, CALL_MASTER_PRESET, START, PAUSE = 0x15, 0x18, 0x1B, 0x1F, 0x20
_SETS = "12345678"
_FUNCTIONS = {"I": "0123456789ABCDEX", "O": "01234567X"}
_SIGN_OF = {sign: letter for letter, sign in SIGNS.items()}
_RESOLUTION_OF = {counts: letter for letter, counts in RESOLUTIONS.items()}
Reader = Callable[[Fields], Any]


def _nothing(fields: Fields) -> None:
    return None


def _threshold(fields: Fields) -> tuple[int, int, int]:
    return fields.frame(), fields.digit(_SETS), fields.digit("1234")


def _terminal(fields: Fields) -> tuple[int, str, int]:
    return fields.digit("01"), fields.letter("IO"), fields.digit("01234567")


_AXIS, _FRAME = Fields.axis, Fields.frame
# Set code, get code, the name of the setting, and how its address and its value are read.
_SETTINGS: tuple[tuple[int, int, str, Reader, Reader], ...] = (
    (0x04, 0x05, "resolution", _AXIS, lambda fields: (fields.choice(SIGNS), fields.choice(RESOLUTIONS))),
    (0x06, 0x07, "uses_reference", _AXIS, Fields.flag),
    (0x09, 0x0A, "terms", _FRAME, Fields.formula),
    (0x0B, 0x0C, "mode", _FRAME, lambda fields: fields.digit("0123")),
    (0x0D, 0x0E, "selected_set", _FRAME, lambda fields: fields.digit(_SETS)),
    (0x0F, 0x10, "levels", _FRAME, lambda fields: fields.digit("024")),
    (0x11, 0x12, "threshold", _threshold, Fields.length),
    (0x13, 0x14, "function", _terminal, lambda fields: fields.letter(_FUNCTIONS[chr(fields.taken[1])])),
    (0x16, 0x17, "preset", _FRAME, Fields.length),
    (0x19, 0x1A, "master_preset", _AXIS, Fields.length),
    (PAUSE, 0x21, "paused", _FRAME, Fields.flag),
    (0x39, 0x3A, "length_unit", _nothing, lambda fields: fields.letter("0")),
)
_SET_COMMANDS = {code: (name, address, value) for code, _, name, address, value in _SETTINGS}
GET_COMMANDS = {code: (name, address) for _, code, name, address, _ in _SETTINGS}
_ACTIONS: dict[int, tuple[Reader, Callable[[Measuring, Any], int | None]]] = {
    0x08: (_AXIS, Measuring.clear_reference),
    RESET: (_FRAME, lambda unit, frame: unit.show(frame, 0)),
    CALL_PRESET: (_FRAME, lambda unit, frame: unit.show(frame, unit.parameters.frames[frame].preset)),
    CALL_MASTER_PRESET: (_AXIS, Measuring.call_master_preset),
    START: (_FRAME, Measuring.start),
    0x3E: (_nothing, lambda unit, _: unit.save()),
    0x3F: (_nothing, lambda unit, _: unit.initialise()),
}


def carry_out(unit: Measuring, code: int, data: bytes, order: ByteOrder) -> bytes:
    """The data of the reply. Raises Refusal before anything has changed."""
    fields = Fields(data, order, unit.axis_count if unit.variant.refuses_absent_axes else len(DIGITS))
    if code in GET_COMMANDS:
        name, read_address = GET_COMMANDS[code]
        address = read_address(fields)
        fields.end()
        return fields.taken + _encode(_get(unit, name, address), order)
    if code in _SET_COMMANDS:
        name, read_address, read_value = _SET_COMMANDS[code]
        address, value = read_address(fields), read_value(fields)
        fields.end()
        _set(unit, name, address, value)
        offset = None
    elif code in _ACTIONS:
        read_address, act = _ACTIONS[code]
        address = read_address(fields)
        fields.end()
        offset = act(unit, address)
    else:
        raise Refusal("ERR80")
    unit.recount()
    return OK if offset is None else fields.taken + _encode(offset, order)


def _encode(value: str | int, order: ByteOrder) -> bytes:
    return value.encode("ascii") if isinstance(value, str) else (value & 0xFFFFFFFF).to_bytes(4, order)


def _set(unit: Measuring, name: str, address: Any, value: Any) -> None:
    held = unit.parameters
    match name:
        case "resolution":
            held.axes[address].direction, held.axes[address].resolution = value
        case "uses_reference" | "master_preset":
            setattr(held.axes[address], name, value)
        case "threshold":
            held.frames[address[0]].thresholds[address[1:]] = value
        case "function":
            held.functions[address] = value
        case "paused":
            unit.pause(address, value)
        case "length_unit":
            held.other_length_unit = False
        case _:
            setattr(held.frames[address], name, value)


def _get(unit: Measuring, name: str, address: Any) -> str | int:
    """Letters, or a length."""
    held = unit.parameters
    match name:
        case "resolution":
            return _SIGN_OF[held.axes[address].direction] + _RESOLUTION_OF[held.axes[address].resolution]
        case "uses_reference":
            return f"{held.axes[address].uses_reference:d}"
        case "master_preset":
            return int(held.axes[address].master_preset)
        case "terms":
            return "".join(_SIGN_OF[sign] + DIGITS[axis] for sign, axis in held.frames[address].terms).ljust(4)
        case "threshold":
            return int(held.frames[address[0]].thresholds.get(address[1:], 0))
        case "function":
            return held.functions.get(address, NO_FUNCTION)
        case "preset":
            return int(held.frames[address].preset)
        case "length_unit":
            return f"{held.other_length_unit:d}"
        case _:
            return f"{getattr(held.frames[address], name):d}"
