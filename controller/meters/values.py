"""From a meter's words to values with their quality, and back. No I/O."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from controller.core.errors import OutOfRange
from controller.core.quantities import Quantity, convert
from controller.core.readings import Quality, Status
from controller.core.text import fold, printable, quoted, suggest
from controller.meters.codings import Code
from controller.meters.fields import standard_unit
from controller.meters.points import Kind, Point, Scale, Value
from controller.meters.registers import Words

_SINGLE_PRECISION = Decimal("2e-7")


class Meaning(NamedTuple):
    value: Value | None
    status: Status
    scale: Scale
    detail: str = ""


def interpret(point: Point, words: Words, needed: Mapping[str, Meaning], points: Mapping[str, Point]) -> Meaning:
    """`needed` holds the points in `point.needs`, as they were when the words were read."""
    if point.lacking:
        return Meaning(None, Status.MISCONFIGURED, point.scale, point.lacking)
    for name, other in needed.items():
        if other.status.quality is Quality.BAD:
            cause = Status.MISCONFIGURED if other.status is Status.OUT_OF_RANGE else other.status
            return Meaning(None, cause, point.scale, f"{name}: {other.detail or other.status.value}")
    meaning = _meaning(point, words, needed, points)
    raised = [(status, name) for name, status in point.invalid_when.items() if needed[name].value]
    for status, name in sorted(raised, key=lambda pair: pair[0].quality is not Quality.BAD):
        if status.quality is Quality.BAD or meaning.status is Status.GOOD:
            return meaning._replace(status=status, detail=points[name].description or name)
    if meaning.status is Status.GOOD and not (point.confirmed and all(points[name].confirmed for name in needed)):
        return meaning._replace(status=Status.UNCONFIRMED)
    return meaning


def _meaning(point: Point, words: Words, needed: Mapping[str, Meaning], points: Mapping[str, Point]) -> Meaning:
    raw, scale = point.format.unpack(words), point.scale
    if isinstance(raw, str):
        return Meaning(printable(raw), Status.GOOD, scale)
    if point.kind is Kind.BOOLEAN:
        return Meaning(bool(raw), Status.GOOD, scale)
    if point.coding:
        numbers = [(name, int(needed[name].value or 0)) for name in point.uses]
        try:
            scale = point.coding(scale, *(Code(n, points[name].choices.get(n, "")) for name, n in numbers))
        except ValueError as error:
            return Meaning(None, Status.MISCONFIGURED, scale, str(error))
    if not raw.is_finite() or raw in point.fault_codes:
        return Meaning(None, Status.SENSOR_FAULT, scale, f"the meter gives {raw} in place of a value")
    number = raw * scale.factor + scale.offset
    if point.sign and needed[point.sign].value:
        number = -number
    value = _as_kind(point, number)
    if objection := _objection(point, number, scale):
        return Meaning(value, Status.OUT_OF_RANGE, scale, objection)
    return Meaning(value, Status.GOOD, scale)


def _as_kind(point: Point, number: Decimal) -> Value:
    if point.format.type.is_float:
        return float(number)
    return number if point.kind is Kind.NUMBER else int(number)


def _objection(point: Point, number: Decimal, scale: Scale) -> str:
    if point.choices and number not in point.choices:
        return f"{number} is not one of {', '.join(f'{key} ({label})' for key, label in point.choices.items())}"
    if scale.low is not None and number < scale.low:
        return f"{number} is below {scale.low} {scale.unit}".rstrip()
    if scale.high is not None and number > scale.high:
        return f"{number} is above {scale.high} {scale.unit}".rstrip()
    return ""


def encode(point: Point, value: Value, scale: Scale, unit: str = "") -> Words:
    """The words to write. Raises OutOfRange. A `unit` is converted to the scale's."""
    try:
        return point.format.pack(_raw(point, value, scale, unit))
    except ValueError as error:
        raise OutOfRange(f"{point.name} cannot be set to {quoted(value)}: {error}", 0) from None


def _raw(point: Point, value: Value, scale: Scale, unit: str) -> Decimal | str:
    if point.kind is Kind.TEXT:
        if not isinstance(value, str):
            raise ValueError("it takes text")
        return value
    if point.kind is Kind.BOOLEAN:
        if value not in (False, True):
            raise ValueError("it takes true or false")
        return Decimal(bool(value))
    if isinstance(value, str) and point.choices:
        value = _choice(point, value)
    number = _in_unit(value, unit or scale.unit, scale.unit)
    raw = (number - scale.offset) / (scale.factor or 1)
    if point.format.type.is_integer:
        # A PLC's REAL is seldom exact, but a value between two steps must not be rounded silently.
        raw = raw.to_integral_value()
        nearest = raw * scale.factor + scale.offset
        if abs(nearest - number) > min(abs(number) * _SINGLE_PRECISION, abs(scale.factor) / 10):
            raise ValueError(f"it goes in steps of {scale.factor} {scale.unit}".rstrip())
        number = nearest
    if objection := _objection(point, number, scale):
        raise ValueError(objection)
    return raw


def _in_unit(value: Value, unit: str, wanted: str) -> Decimal:
    if not isinstance(value, Decimal | float | int) or isinstance(value, bool):
        raise ValueError("it takes a number")
    # A float counts as the decimal that it prints as.
    number = Decimal(repr(value)) if isinstance(value, float) else Decimal(value)
    if not number.is_finite() or abs(number.adjusted()) > 308:
        raise ValueError("it takes a finite number")
    converted = convert(Quantity(Fraction(number), unit), wanted)
    return Decimal(converted.numerator) / converted.denominator


def _choice(point: Point, written: str) -> int:
    alike = [number for number, label in point.choices.items() if fold(label) == fold(standard_unit(written))]
    found = [number for number in alike if point.choices[number] == written] or alike
    if len(found) != 1:
        raise ValueError(f"it has no such choice. {suggest(written, point.choices.values())}")
    return found[0]
