"""Numbers as people type them, read exactly."""

import re
from fractions import Fraction

from controller.core.text import narrow, quoted

_NUMBER_THEN_UNIT = re.compile(r"([+-]?)\s*([0-9]+(?:[.,][0-9]*)?|\.[0-9]+)(?:[eE]([+-]?[0-9]{1,2}))?\s*(.*)", re.S)
COULD_BE_THOUSANDS = re.compile(r"(?<![0-9])[1-9][0-9]{0,2},[0-9]{3}(?![0-9])")
_LONGEST = 80


def split_number(written: object) -> tuple[Fraction, str]:
    """Splits `12,5 mm` into its exact number and the text after it."""
    text = narrow(str(written))
    match = _NUMBER_THEN_UNIT.fullmatch(text) if len(text) <= _LONGEST else None
    if not match or match[4].startswith((".", ",")) or match[4][:1].isnumeric():
        raise ValueError(f"{quoted(written)} is not a number. Write digits with at most one decimal point")
    sign, digits, exponent, rest = match.groups()
    if COULD_BE_THOUSANDS.fullmatch(digits):
        raise ValueError(
            f"the comma in {quoted(written)} could be a decimal comma or a thousands separator. "
            f"Write {digits.replace(',', '.')} or {digits.replace(',', '')}"
        )
    return Fraction(sign + digits.replace(",", ".").rstrip(".")) * Fraction(10) ** int(exponent or 0), rest


def parse_number(written: object) -> Fraction:
    number, rest = split_number(written)
    if rest:
        raise ValueError(f"{quoted(written)} is not a plain number. Leave out {quoted(rest)}")
    return number


def parse_integer(written: object) -> int:
    """Decimal even with a leading zero, or hexadecimal after `0x`."""
    text = narrow(str(written))
    if re.fullmatch(r"[+-]?[0-9]{1,20}", text):
        return int(text, 10)
    if re.fullmatch(r"0[xX][0-9a-fA-F]{1,16}", text):
        return int(text, 16)
    raise ValueError(f"{quoted(written)} is not a whole number. Write digits only")
