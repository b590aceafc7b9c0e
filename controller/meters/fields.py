"""Kinds of value that plant files and profiles share."""

import re
from decimal import Decimal
from fractions import Fraction
from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field, WithJsonSchema

from controller.core.fields import keyword
from controller.core.numbers import parse_integer, parse_number
from controller.core.quantities import known_base
from controller.core.text import narrow, printable
from controller.meters.registers import DataType, Order

_STANDARD_UNITS = {known_base(unit): unit for unit in ("MΩ·cm", "kΩ·cm", "kΩ·m", "Ω·cm", "°C", "ppm", "ppb", "%LEL")}


def standard_unit(written: str) -> str:
    """`Mohm-cm` is `MΩ·cm` and `℃` is `°C`. A unit that is not known stays as it was written."""
    return _STANDARD_UNITS.get(known_base(written), written.strip())


def _parse_exact(written: object) -> Decimal:
    """Also in hexadecimal, as manuals often give fault codes."""
    number = Fraction(parse_integer(written)) if "x" in narrow(str(written)).lower()[:2] else parse_number(written)
    return Decimal(number.numerator) / number.denominator


def _not_zero(factor: Decimal) -> Decimal:
    if not factor:
        raise ValueError("a scale of 0 would turn every value into the same one. Write 1 for no scaling")
    return factor


SerialProtocol = Literal["shinko", "modbus-rtu", "modbus-ascii"]
Protocol = Literal["shinko", "modbus-rtu", "modbus-ascii", "modbus-tcp"]
Exact = Annotated[Decimal, BeforeValidator(_parse_exact), WithJsonSchema({"type": "number"})]
Factor = Annotated[Exact, AfterValidator(_not_zero)]
Sentence = Annotated[
    str, Field(max_length=300), AfterValidator(lambda text: printable(re.sub(r"\s+", " ", text).strip()))
]
UnitText = Annotated[str, Field(max_length=24), AfterValidator(lambda text: printable(standard_unit(text)))]
OrderWord = Annotated[Order, keyword(Order)]
TypeWord = Annotated[DataType, keyword(DataType)]
