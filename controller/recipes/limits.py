"""Limits: read from a recipe's keys, held exactly, and always inclusive."""

import re
from dataclasses import dataclass
from fractions import Fraction

from controller.core.errors import KeyFault
from controller.core.lengths import COUNTS_PER_MM, parse_length
from controller.core.numbers import parse_integer
from controller.core.quantities import LENGTH_UNIT, Quantity, convert, parse_quantity
from controller.core.text import narrow, quoted, suggest
from controller.recipes.step_schema import LimitKeys
from controller.results.model import Verdict

_PLUS_MINUS = re.compile(r"^(±|\+/?-)\s*")
_ZONES = 5


@dataclass(frozen=True)
class Limits:
    """In the measurement's unit."""

    min: Fraction | None = None
    max: Fraction | None = None
    nominal: Fraction | None = None
    warn_min: Fraction | None = None
    warn_max: Fraction | None = None
    zones: tuple[int, ...] | None = None

    def judge(self, value: Fraction, zone: int | None) -> Verdict:
        if self.min is None and self.max is None and self.zones is None:
            return Verdict.NONE
        accepted = _within(value, self.min, self.max) and (self.zones is None or zone in self.zones)
        return Verdict.PASS if accepted else Verdict.FAIL

    def warns(self, value: Fraction) -> bool:
        return not _within(value, self.warn_min, self.warn_max)


def _within(value: Fraction, low: Fraction | None, high: Fraction | None) -> bool:
    return (low is None or value >= low) and (high is None or value <= high)


def stated_unit(keys: LimitKeys) -> str | None:
    """The unit that the keys give their numbers, if any."""
    if keys.unit is not None:
        return narrow(keys.unit)
    written = [getattr(keys, key, None) for key in ("nominal", "min", "max", "warn_min", "warn_max")]
    for text in filter(None, [*written, *(keys.tolerance or ())]):
        try:
            if unit := parse_quantity(_deviations([text])[0]).unit:
                return unit
        except ValueError:
            continue
    return None


def read_limits(keys: LimitKeys, unit: str | None, classes: tuple[str, ...] = (), zone_count: int = _ZONES) -> Limits:
    """`unit` is None where the numbers are in whatever unit the meter shows. Raises KeyFault."""
    reader = _Reader(keys, unit)
    nominal = reader.single("nominal")
    low, high = reader.band("min", "max", "tolerance", nominal)
    warn_low, warn_high = reader.band("warn_min", "warn_max", "warn_tolerance", nominal)
    for key, warning in (("warn_min", warn_low), ("warn_max", warn_high)):
        if warning is not None and not _within(warning, low, high):
            raise KeyFault(key, f"the warning limit {reader.show(warning)} lies outside the limits. Move it inside")
    zones = None if keys.zones is None else tuple(sorted(_read_zones(keys.zones, classes, zone_count)))
    if low is None and high is None and zones is None:
        if nominal is not None:
            raise KeyFault("nominal", "a nominal size alone judges nothing. Add 'tolerance', or min and max")
        if warn_low is not None or warn_high is not None:
            raise KeyFault("warn_min", "warning limits alone judge nothing. Add min or max")
    return Limits(low, high, nominal, warn_low, warn_high, zones)


def _read_zones(written: list[str], classes: tuple[str, ...], zone_count: int) -> set[int]:
    zones: set[int] = set()
    for word in map(narrow, written):
        if word in classes:
            zones.update(zone for zone, name in enumerate(classes) if name == word)
        elif not word.isascii() or not word.isdigit():
            remedy = suggest(word, classes) if classes else "Give the comparator 'classes', or use a zone's number"
            raise KeyFault("zones", f"{quoted(word)} is not a class of this frame. {remedy}")
        elif len(word) > 2 or parse_integer(word) >= zone_count:
            raise KeyFault("zones", f"this comparator has no zone {quoted(word)}. Use 0 to {zone_count - 1}")
        else:
            zones.add(parse_integer(word))
    return zones


def _deviations(written: list[str]) -> list[str]:
    """One unsigned amount for `±10 um`, or two signed ones, also from `+20/-10 um`."""
    if len(written) != 1:
        return [narrow(text) for text in written]
    text = _PLUS_MINUS.sub("", narrow(written[0]))
    if not (pair := re.fullmatch(r"(.+?)\s*/\s*([+-]?[0-9.].*)", text)):
        return [text]
    first, second = pair.groups()
    return [first if parse_quantity(first).unit else f"{first} {parse_quantity(second).unit}", second]


class _Reader:
    def __init__(self, keys: LimitKeys, unit: str | None) -> None:
        self._keys = keys
        self._unit = unit

    def show(self, number: Fraction) -> str:
        return str(Quantity(number, self._unit or ""))

    def single(self, key: str) -> Fraction | None:
        written = getattr(self._keys, key, None)
        try:
            return None if written is None else self._number(written)
        except ValueError as error:
            raise KeyFault(key, str(error)) from None

    def band(
        self, low_key: str, high_key: str, around_key: str, nominal: Fraction | None
    ) -> tuple[Fraction | None, Fraction | None]:
        low, high = self.single(low_key), self.single(high_key)
        if (written := getattr(self._keys, around_key, None)) is not None:
            if nominal is None or low is not None or high is not None:
                cause = f"{around_key} needs 'nominal', and takes the place of {low_key} and {high_key}"
                raise KeyFault(around_key, f"{cause}. Use one of the two forms")
            try:
                below, above = self._tolerance(written)
            except ValueError as error:
                raise KeyFault(around_key, str(error)) from None
            return nominal + below, nominal + above
        if low is not None and high is not None and low > high:
            cause = f"the limits are crossed: {low_key} {self.show(low)} is above {high_key} {self.show(high)}"
            raise KeyFault(low_key, f"{cause}. Swap them")
        return low, high

    def _tolerance(self, written: list[str]) -> list[Fraction]:
        texts = _deviations(written)
        amounts = [self._number(text) for text in texts]
        # A sign on a single amount, or none on one of two, leaves open which side is meant.
        signed = [text[0] in "+-" for text, amount in zip(texts, amounts, strict=True) if amount]
        if len(amounts) == 1 and not any(signed):
            return [-amounts[0], amounts[0]]
        if len(amounts) == 2 and all(signed):
            return sorted(amounts)
        raise ValueError(
            f"{quoted(', '.join(written))} is ambiguous. "
            "Write 10 um for plus and minus, or both deviations with their signs, [-5 um, +10 um]"
        )

    def _number(self, written: str) -> Fraction:
        if self._unit == LENGTH_UNIT:
            return Fraction(parse_length(written), COUNTS_PER_MM)
        quantity = parse_quantity(written)
        if not quantity.unit and (not self._unit or not quantity.number or self._keys.unit is not None):
            return quantity.number
        if not quantity.unit:
            raise ValueError(f"{quoted(written)} has no unit. Write it as in '{quantity} {self._unit}'")
        try:
            return convert(quantity, self._unit or "")
        except ValueError as error:
            raise ValueError(f"{error}. Give the limit in the measurement's unit") from None
