"""Exact numbers with a unit, and conversion between units of one kind."""

import re
from fractions import Fraction
from typing import NamedTuple

from controller.core.lengths import COUNTS_PER_MM, COUNTS_PER_UNIT
from controller.core.numbers import split_number
from controller.core.text import narrow

LENGTH_UNIT = "mm"
_RESISTIVITY = re.compile(r"(M|[kK]|)\s*(?:Ω|[oO]hms?|OHM)\s*[·⋅•・*.x×-]?\s*([cC][mM]|m)")
_OHMS = {"M": 10**6, "k": 1000, "": 1}
_OTHERS: dict[str, tuple[str, Fraction]] = {
    "°c": ("°C", Fraction(1)),
    "degc": ("°C", Fraction(1)),
    "ppm": ("ppm", Fraction(1)),
    "ppb": ("ppm", Fraction(1, 1000)),
    "%": ("%", Fraction(1)),
    "%lel": ("%LEL", Fraction(1)),
}


class Quantity(NamedTuple):
    number: Fraction
    unit: str

    def __str__(self) -> str:
        return f"{float(self.number):.10g} {self.unit}".rstrip()


def parse_quantity(written: object) -> Quantity:
    return Quantity(*split_number(written))


def known_base(unit: str) -> tuple[str, Fraction] | None:
    """The base unit of this unit's kind, and how many of those one of it makes."""
    plain = narrow(unit)
    if plain.casefold() in COUNTS_PER_UNIT:
        return LENGTH_UNIT, Fraction(COUNTS_PER_UNIT[plain.casefold()], COUNTS_PER_MM)
    if match := _RESISTIVITY.fullmatch(plain):
        return "MΩ·cm", Fraction(_OHMS[match[1].replace("K", "k")] * (100 if match[2] == "m" else 1), 10**6)
    return _OTHERS.get(plain.casefold().replace(" ", ""))


def base_of(unit: str) -> tuple[str, Fraction]:
    """An unknown unit is its own kind, and its case counts: mV is not MV."""
    return known_base(unit) or (narrow(unit), Fraction(1))


def convert(quantity: Quantity, unit: str) -> Fraction:
    (kind, size), (wanted_kind, wanted_size) = base_of(quantity.unit), base_of(unit)
    if kind != wanted_kind:
        raise ValueError(f"{quantity} cannot be converted to {unit or 'a plain number'}")
    return quantity.number * size / wanted_size
