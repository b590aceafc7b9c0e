"""The small languages inside a recipe, each against a second reading by other means."""

import ast
import operator
import re
import unicodedata
import warnings
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from fractions import Fraction

from controller.core.lengths import format_length, from_mm, parse_length, to_mm
from controller.recipes.cron import parse_cron
from controller.recipes.expressions import Operand, parse_expression
from controller.recipes.schema import ScheduleKeys
from controller.recipes.timetable import Timetable
from tests.fuzz.target import Target, as_text, assert_one_line, encoded

COUNTS = {"mm": 10_000, "um": 10, "μm": 10, "micron": 10, "microns": 10, "in": 254_000, "inch": 254_000}
UNITS = {"A": "", "B": "", "Zero": "", "Left": "mm", "Right": "mm", "Heat": "°C", "R_1": "mm", "R_2": "mm"}
VALUES = dict(zip(UNITS, map(Fraction, ("3", "-0.7", "0", "12.003", "11.9", "23.5", "1", "2.5")), strict=True))
KNOWN = {name: [Operand(name, unit)] for name, unit in UNITS.items()}
KNOWN["R"] = KNOWN["R_1"] + KNOWN["R_2"]
OPERATORS = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv}
FUNCTIONS = {"min": min, "max": max, "abs": lambda it: abs(*it), "mean": lambda it: sum(it) / len(it)}


def _parsed(parse, *arguments):
    try:
        return parse(*arguments)
    except ValueError as error:
        assert_one_line(str(error))
        assert ". " in str(error), f"no remedy in {error}"
        return None


def length(data):
    text = as_text(data)
    if (counts := _parsed(parse_length, text)) is None:
        return False
    plain = "".join(unicodedata.normalize("NFKC", text).split()).casefold().replace("−", "-").replace(",", ".")
    number, unit = re.fullmatch(r"(.*[0-9.])(\D+)", plain).groups()
    assert counts == Fraction(Decimal(number)) * COUNTS[unit]
    assert abs(counts) < 10**8
    assert parse_length(format_length(counts)) == from_mm(to_mm(counts)) == counts
    return True


def expression(data):
    text = as_text(data)
    if (parsed := _parsed(parse_expression, text, KNOWN)) is None:
        return False
    value = _evaluated(parsed, VALUES)
    if value is not None and (expected := _as_python_reads(text)) is not None:
        assert abs(value - expected) < Fraction(1, 10**39)
    if value is not None and not re.search(r"[^ -~]|m|in", text.casefold()):
        # With no length written out, doubling every length must scale the value as its unit says.
        doubled = _evaluated(parsed, {name: it * (2 if UNITS[name] == "mm" else 1) for name, it in VALUES.items()})
        expected = value * Fraction(2) ** dict(parsed.powers).get("mm", 0)
        assert doubled is None or abs(doubled - expected) <= (1 + abs(expected)) / 10**9
    return True


def _evaluated(parsed, values):
    try:
        value = parsed.evaluate(values)
    except ArithmeticError as error:
        assert str(error).startswith("the expression")
        return None
    assert isinstance(value, Fraction)
    assert abs(value) <= 10**30
    return value


def _as_python_reads(text):
    """None if the text uses what Python does not have."""

    def value(node):
        match node:
            case ast.BinOp(left, symbol, right):
                return OPERATORS[type(symbol)](value(left), value(right))
            case ast.UnaryOp(symbol, operand):
                return OPERATORS[{ast.USub: ast.Sub, ast.UAdd: ast.Add}[type(symbol)]](0, value(operand))
            case ast.Call(ast.Name(name), arguments):
                return FUNCTIONS[name]([value(argument) for argument in arguments])
            case ast.Name(name):
                return VALUES[name]
            case ast.Constant():
                return Fraction(ast.get_source_segment(text, node))
        raise SyntaxError

    try:
        with warnings.catch_warnings(action="ignore"):
            return value(ast.parse(text, mode="eval").body)
    except (SyntaxError, KeyError):
        return None


def cron(data):
    """The first byte picks the moment from which the next run is looked for."""
    text = as_text(data[1:])
    if (parsed := _parsed(parse_cron, text)) is None:
        return False
    for chosen, low, high in ((parsed.minutes, 0, 59), (parsed.hours, 0, 23), (parsed.days, 1, 31)):
        assert low <= min(chosen) <= max(chosen) <= high
    assert parsed.months <= set(range(1, 13))
    assert parsed.weekdays <= set(range(7))
    if re.fullmatch(r"[0-9]+(,[0-9]+)*", minutes := text.split()[0]):
        assert parsed.minutes == set(map(int, minutes.split(",")))
    now = datetime(2027, 1, 1, tzinfo=UTC) + data[0] * timedelta(days=2, hours=5, minutes=7)
    assert Timetable([ScheduleKeys(cron=text)], UTC).next_after(now) == _next_by_counting_days(parsed, now)
    return True


def _next_by_counting_days(parsed, now):
    for days in range(41 * 366):
        day = now + timedelta(days)
        fits = (any if parsed.either_day else all)((day.day in parsed.days, day.isoweekday() % 7 in parsed.weekdays))
        if fits and day.month in parsed.months:
            times = (
                day.replace(hour=hour, minute=it) for hour in sorted(parsed.hours) for it in sorted(parsed.minutes)
            )
            if due := next((time for time in times if time > now), None):
                return due
    raise AssertionError("it never falls due")


_LENGTHS = encoded("12 mm", "-0,5mm", "1.5e1 µm", "１２．５ ｍｍ", "− .25 in", "9999.9999 mm", "10 microns")
_EXPRESSIONS = encoded(
    "Left / (1 + 11.5e-6 / °C * (Heat - 20 °C))",
    "abs(Left - Right) + 5 um",
    "A - -B * (2 - A) / 4 - 1",
    "hypot(Left, Right) * Left / range(R)",
    "max(A, B, 1.5) - mean(A, Zero) / min(B, 2)",
)
_CRON = encoded(" 0 6 * * mon-fri", " */15 2,14 1-7 jan-jun/2 7", " @daily", " 5,59 0 29 2 */7", " 0 0 30 2 fri-sun")
TARGETS = {
    "length": Target(length, _LENGTHS, 100, [*COUNTS, *"−µ．，１²½㎜\u3000\xa0", "e-9"]),
    "expression": Target(expression, _EXPRESSIONS, 420, [*KNOWN, *FUNCTIONS, *"×−％²", "range(", "°C", " um", "e99"]),
    "cron": Target(cron, _CRON, 60, ["sun", "sat", "feb", "dec", "*/", "31", "＊", "@weekly"]),
}
