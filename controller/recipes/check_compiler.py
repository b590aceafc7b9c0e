"""Turns the keys of a measurement into a check, and keeps the names that expressions may use."""

from fractions import Fraction

from controller.core.errors import KeyFault
from controller.core.fields import LONGEST_NAME
from controller.core.lengths import COUNTS_PER_MM
from controller.core.quantities import LENGTH_UNIT, base_of
from controller.core.text import fold, quoted
from controller.core.yaml_tree import Place
from controller.meters.points import Kind
from controller.mg80.commands import Mode
from controller.recipes.expressions import Operand, parse_expression
from controller.recipes.limits import Limits, read_limits, stated_unit
from controller.recipes.plan import Check, Derived, FrameValue, Mastering
from controller.recipes.scope import AlreadyReported, Scope
from controller.recipes.step_schema import LimitKeys, MasterKeys, MeasurementKeys

MOST_MEASUREMENTS = 500
RESERVED_NAMES = ("ResultId", "PartId", "Verdict", "Values", "Error")
"""The other children of a recipe's `Last` in OPC UA."""


class CheckCompiler:
    def __init__(self, scope: Scope) -> None:
        self.checks: dict[str, Check] = {}
        self.operands: dict[str, list[Operand]] = {}
        self.faulty_names: set[str] = set()
        self._scope = scope

    def measurement(self, name: str, suffix: str, keys: MeasurementKeys | None, place: Place) -> Check:
        self.faulty_names.add(name)
        if keys is None:
            raise AlreadyReported
        if keys.expression is not None:
            check = self._derived(name + suffix, keys.expression, keys)
        else:
            read = self.reading(name + suffix, keys, place)
            check = Check(read.name, read.source, read.unit, read.limits, keys.samples, keys.retries, keys.interval)
        return self._add(name, check)

    def mastering(self, name: str, suffix: str, keys: MasterKeys | None) -> Mastering:
        self.faulty_names.add(name)
        if keys is None:
            raise AlreadyReported
        frame = self._scope.frame(keys.frame)
        drift = None if keys.max_drift is None else Fraction(keys.max_drift, COUNTS_PER_MM)
        limits = Limits() if drift is None else Limits(-drift, drift)
        return Mastering(
            frame, keys.size, self._add(name, Check(name + suffix, FrameValue(frame), LENGTH_UNIT, limits))
        )

    def reading(self, name: str, keys: LimitKeys, place: Place) -> Check:
        if keys.frame is None:
            return self._point(name, keys, place)
        frame = self._scope.frame(keys.frame)
        if keys.zones and frame.thresholds == ():
            raise KeyFault("zones", "the frame's comparator is off. Give it thresholds")
        zone_count = len(frame.thresholds) + 1 if frame.thresholds else 5
        limits = read_limits(keys, LENGTH_UNIT, frame.classes, zone_count)
        return Check(name, FrameValue(frame, Mode[fold(keys.mode).upper()]), LENGTH_UNIT, limits)

    def _point(self, name: str, keys: LimitKeys, place: Place) -> Check:
        source, point = self._scope.point(keys.meter or "")
        if point.kind is Kind.TEXT:
            raise KeyFault("meter", f"{source} is text, which cannot be measured. Choose another point")
        unit = stated_unit(keys)
        if unit and not point.units:
            remedy = "Give the point a 'unit' under its meter's 'points' in the plant file, or write plain numbers"
            raise ValueError(f"{source} has no unit, so it cannot be compared with {quoted(unit)}. {remedy}")
        if unit is not None:
            unit = _spelt_like(unit, point.units or ("",), str(source))
        elif len(point.units) > 1:
            cause = f"the numbers for {source} are in whichever unit the meter shows, and that can be changed"
            self._scope.warn(place, cause, f"State the unit, such as {point.units[0]}.")
        fixed = point.units[0] if len(point.units) == 1 else None if point.units else ""
        return Check(name, source, fixed if unit is None else unit, read_limits(keys, unit))

    def _derived(self, name: str, text: str, keys: MeasurementKeys) -> Check:
        try:
            expression = parse_expression(text, self.operands)
        except ValueError as error:
            if any(faulty in text for faulty in self.faulty_names - {name}) and not self._scope.complete:
                raise AlreadyReported from None
            raise KeyFault("expression", str(error)) from None
        unit = _spelt_like(stated_unit(keys) or expression.unit, (expression.unit,), "the expression")
        return Check(name, Derived(text, expression), unit, read_limits(keys, unit))

    def _add(self, written_name: str, check: Check) -> Check:
        if check.name in RESERVED_NAMES:
            raise ValueError(f"the name {quoted(check.name)} is taken by the result itself. Choose another")
        if check.name in self.checks:
            raise ValueError(f"{quoted(check.name)} is measured twice. Give each measurement its own name")
        if len(check.name) > LONGEST_NAME:
            raise ValueError(f"{quoted(check.name)} is longer than {LONGEST_NAME} characters. Shorten the name")
        self.checks[check.name] = check
        self.operands[check.name] = self.operands[written_name] = [Operand(check.name, check.unit)]
        self.faulty_names.discard(written_name)
        return check


def _spelt_like(unit: str, possible: tuple[str, ...], what: str) -> str:
    """The stated unit in the source's own spelling. Lengths are always reported in mm."""
    alike = [each for each in possible if base_of(each)[0] == base_of(unit)[0]]
    if not alike:
        given = " or ".join(each or "plain numbers" for each in possible)
        raise ValueError(f"{what} gives {given}, which cannot be converted to {quoted(unit)}. Correct the unit")
    if base_of(unit)[0] == LENGTH_UNIT:
        return LENGTH_UNIT
    return next((each for each in alike if base_of(each) == base_of(unit)), unit)
