"""Frames, formulas and resolutions as people write them."""

import re

from controller.core.lengths import parse_length
from controller.core.text import narrow, quoted
from controller.mg80.fields import AXES, FRAMES, RESOLUTIONS, Formula

_FORMULA = re.compile(r"([+-]?[0-9]{1,2})([+-][0-9]{1,2})?")


def parse_frame(written: object) -> str:
    letter = narrow(str(written)).upper()
    if len(letter) != 1 or letter not in FRAMES:
        raise ValueError(f"{quoted(written)} is not a frame of a unit. Use a letter from A to P")
    return letter


def parse_formula(written: object) -> Formula:
    text = narrow(str(written))
    match = None if re.search(r"[0-9]\s+[0-9]", text) else _FORMULA.fullmatch("".join(text.split()))
    if not match or not all(abs(int(axis)) in AXES for axis in match.groups() if axis):
        raise ValueError(f"{quoted(written)} is not a formula. Write one or two axes from 1 to 16, as in 3 or 1 - 2")
    return int(match[1]), int(match[2] or 0)


def format_formula(formula: Formula) -> str:
    first, second = formula
    return f"{first} {'+' if second > 0 else '-'} {abs(second)}" if second else str(first)


def parse_resolution(written: object) -> float:
    """In µm."""
    if (micrometres := parse_length(written) / 10) not in RESOLUTIONS:
        raise ValueError(f"{quoted(written)} is not a resolution of a unit. Use 0.1, 0.5, 1, 2, 5 or 10 um")
    return micrometres
