"""Requests and replies as bytes. No I/O happens here."""

import math
import re
from collections.abc import Sequence
from typing import Any, Literal

from controller.core.errors import DeviceError, DeviceRefused, OutOfRange
from controller.core.lengths import MOST_COUNTS
from controller.core.text import fold, quoted
from controller.mg80 import fields
from controller.mg80.commands import ERRORS, Command
from controller.mg80.fields import Field, Kind

ByteOrder = Literal["little", "big"]
Values = tuple[Any, ...]
MESSAGE_SIZE = 16
REPLY_SIZES = (16, 20, 24)
"""The manuals disagree on the header before a reply."""
_DATA_SIZE = 12
_REFUSAL = re.compile(rb"ERR[0-9]{2}")


class BadReply(DeviceError):
    """The unit's reply does not fit the request."""


def check_arguments(command: Command, arguments: Sequence[Any]) -> Values:
    """The arguments as the unit would give them back. Raises OutOfRange."""
    if len(arguments) != len(command.arguments):
        names = ", ".join(field.name for field in command.arguments) or "no arguments"
        raise OutOfRange(f"{command.name} takes {names}; {len(arguments)} were given")
    checked = []
    for position, (field, given) in enumerate(zip(command.arguments, arguments, strict=True)):
        coding = _coding(field, arguments)
        if (value := _match(coding, given)) is None:
            raise OutOfRange(f"{command.name}: {field.name} cannot be {quoted(given)}. Use {coding.allowed}", position)
        checked.append(value)
    return tuple(checked)


def encode_request(inc: int, command: Command, arguments: Values, order: ByteOrder) -> bytes:
    """Takes arguments that `check_arguments` returned."""
    parts = {
        field: _encode(_coding(field, arguments), value, order)
        for field, value in zip(command.arguments, arguments, strict=True)
    }
    data = b"".join(parts[field] for field in _wire_order(command.arguments))
    return bytes((inc, command.code, 0, 0)) + data.ljust(_DATA_SIZE, b"\0")


def strip_header(raw: bytes) -> bytes:
    if len(raw) not in REPLY_SIZES:
        raise BadReply(f"the unit's reply has {len(raw)} bytes, not 16, 20 or 24. Check that the device is an MG80")
    return raw[-MESSAGE_SIZE:]


def answers(reply: bytes, request: bytes) -> bool:
    """Whether the reply carries the request's INC and command."""
    return reply[:2] == request[:2]


def is_too_early(reply: bytes) -> bool:
    return reply[-_DATA_SIZE:].startswith(b"ERR70")


def decode_reply(command: Command, arguments: Values, reply: bytes, order: ByteOrder) -> Values:
    """The reply's values. Raises DeviceRefused for an ERR code, and BadReply for anything else that does not fit."""
    data = reply[-_DATA_SIZE:]
    if _REFUSAL.match(data):
        code = data[:5].decode("ascii")
        cause, remedy = ERRORS.get(code, ("the manual does not list this code", "Ask the maker"))
        raise DeviceRefused(f"{describe(command, arguments)} was refused with {code}: {cause}. {remedy}", code)
    address = zip(command.address, arguments, strict=False)
    start = b"".join(_encode(field, value, order) for field, value in address) if command.reply else b"OK000"
    values, offset = {}, len(start)
    for field in _wire_order(command.reply):
        values[field] = _decode(_coding(field, arguments), data[offset : offset + field.size], order)
        offset += field.size
    if not data.startswith(start) or None in values.values():
        raise BadReply(f"the reply to {describe(command, arguments)} does not fit it: {data.hex(' ')}")
    return tuple(values[field] for field in command.reply)


def describe(command: Command, arguments: Values) -> str:
    address = ", ".join(
        f"{field.name.lower()} {value}" for field, value in zip(command.address, arguments, strict=False)
    )
    return f"{command.name} ({address})" if address else command.name


def _wire_order(declared: tuple[Field, ...]) -> tuple[Field, ...]:
    # Callers give the resolution before the direction; the unit wants the direction first.
    return (*declared[:-2], fields.REVERSED, fields.RESOLUTION) if fields.REVERSED in declared else declared


def _coding(field: Field, arguments: Sequence[Any]) -> Field:
    return fields.OUTPUT_FUNCTION if field is fields.FUNCTION and arguments[1] else field


def _match(field: Field, given: Any) -> Any:
    if field.kind is Kind.FLAG:
        return given if isinstance(given, bool) else None
    if field.kind is Kind.TEXT:
        if not isinstance(given, str):
            return None
        return given if given in field.codes else {fold(name): name for name in field.codes}.get(fold(given))
    if isinstance(given, bool) or not isinstance(given, int | float) or not abs(given) <= MOST_COUNTS:
        return None
    if field.kind is Kind.MICROMETRES:
        # PLCs widen a 32-bit REAL, in which 0.1 is not exact.
        return next((step for step in field.codes if math.isclose(step, given, rel_tol=1e-6)), None)
    if not isinstance(given, int):
        return None
    return given if field.kind is Kind.LENGTH else next((value for value in field.codes if value == given), None)


def _encode(field: Field, value: Any, order: ByteOrder) -> bytes:
    if field.kind is Kind.LENGTH:
        return int.to_bytes(value, 4, order, signed=True)
    return field.codes[value].encode("ascii")


def _decode(field: Field, raw: bytes, order: ByteOrder) -> Any:
    if field.kind is Kind.LENGTH:
        return int.from_bytes(raw, order, signed=True)
    if field is fields.SECOND and raw.startswith(b" "):
        return 0
    code = raw.decode("latin-1")
    return next((value for value, known in field.codes.items() if known == code), None)
