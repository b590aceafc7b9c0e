"""The `set` step: values for meters' writable points, checked when the recipe loads."""

from decimal import Decimal
from typing import NamedTuple

from controller.core.fields import parse_flag
from controller.core.numbers import parse_integer
from controller.core.quantities import base_of, parse_quantity
from controller.core.text import fold, quoted, suggest
from controller.meters.points import Kind, Point, Value


class Setting(NamedTuple):
    value: Value
    unit: str = ""
    """Empty for whichever unit the meter shows."""


def read_setting(point: Point, written: str) -> Setting:
    if not point.writable:
        remedy = "Give its meter 'allow_protected_writes: true'" if point.write_span else "Choose a setting"
        raise ValueError(f"this point cannot be written. {remedy}")
    match point.kind:
        case Kind.BOOLEAN:
            return Setting(parse_flag(written))
        case Kind.TEXT:
            return Setting(written)
        case Kind.CHOICE:
            return Setting(_choice(point, written))
    number, unit = parse_quantity(written)
    if unit and base_of(unit)[0] not in (base_of(each)[0] for each in point.units):
        raise ValueError(f"this point takes {' or '.join(point.units) or 'plain numbers'}. Correct the unit")
    if point.kind is Kind.INTEGER and not unit and number.denominator != 1:
        raise ValueError(f"{quoted(written)} is not a whole number. Round it")
    return Setting(Decimal(number.numerator) / number.denominator, unit)


def _choice(point: Point, written: str) -> int:
    for code, name in point.choices.items():
        if fold(name) == fold(written):
            return code
    try:
        if (code := parse_integer(written)) in point.choices:
            return code
    except ValueError:
        pass
    raise ValueError(f"{quoted(written)} is not one of its choices. {suggest(written, point.choices.values())}")
