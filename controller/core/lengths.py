"""Lengths are whole counts of 0.1 µm everywhere but at the outward faces."""

import math

from controller.core.numbers import split_number
from controller.core.text import quoted

COUNTS_PER_MM = 10_000
MOST_COUNTS = 99_999_999
"""The largest preset or threshold that a unit takes."""

COUNTS_PER_UNIT = {"mm": COUNTS_PER_MM, "um": 10, "μm": 10, "micron": 10, "microns": 10, "in": 254_000, "inch": 254_000}


def parse_length(written: object) -> int:
    number, unit = split_number(written)
    if not unit:
        raise ValueError(
            f"the length {quoted(written)} has no unit. Add mm or um; inside [ ] or {{ }}, write decimals with a point"
        )
    if unit.casefold() not in COUNTS_PER_UNIT:
        raise ValueError(f"{quoted(unit)} is not a unit of length. Use mm, um or in")
    counts = number * COUNTS_PER_UNIT[unit.casefold()]
    if counts.denominator != 1:
        raise ValueError(f"{quoted(written)} is finer than 0.1 µm, the smallest step of a unit. Round it to 0.1 µm")
    if abs(counts) > MOST_COUNTS:
        raise ValueError(f"{quoted(written)} is beyond the range of a unit. Keep it within ±9999.9999 mm")
    return int(counts)


def format_length(counts: int) -> str:
    whole, fraction = divmod(abs(counts), COUNTS_PER_MM)
    digits = f"{whole}.{fraction:04d}".rstrip("0").rstrip(".")
    return f"{'-' if counts < 0 else ''}{digits} mm"


def to_mm(counts: int) -> float:
    return counts / COUNTS_PER_MM


def from_mm(millimetres: float) -> int:
    """The nearest count. PLCs often widen a 32-bit REAL, which is seldom exact."""
    if not math.isfinite(millimetres) or abs(millimetres) > to_mm(MOST_COUNTS):
        raise ValueError(f"{millimetres} mm is beyond the range of a unit. Keep it within ±9999.9999 mm")
    return round(millimetres * COUNTS_PER_MM)
