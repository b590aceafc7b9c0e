"""The Q-DAS ASCII transfer format.

A Q-DAS "part" is a kind of part, with one set of characteristics and limits. So a recipe is one such part, and
becomes another whenever its measurements or limits change.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import tzinfo
from decimal import Decimal
from typing import NamedTuple

from controller.core.text import printable
from controller.results.json_form import finite
from controller.results.model import Measurement, Result
from controller.results.store import Query, ResultStore

_NEXT_FIELD, _NEXT_CHARACTERISTIC = "\x14", "\x0f"
_VALID, _EMPTY = "0", "255"
_NO_LIMIT, _LIMIT = 0, 1
_DECIMALS = 4


class _Characteristic(NamedTuple):
    name: str
    unit: str
    nominal: float | None
    min: float | None
    max: float | None


class _Plan(NamedTuple):
    recipe: str
    characteristics: tuple[_Characteristic, ...]


@dataclass
class _Use:
    """Where a plan occurs in the store."""

    first: int
    last: int
    recipe_sha256: str
    plain_ascii: bool = True


def dfq_lines(store: ResultStore, query: Query, timezone: tzinfo) -> Iterator[str]:
    plans = _survey(store.find(query))
    # Q-DAS reads a file with no mark in the PC's own code page, and some other readers stumble over the mark.
    if not all(use.plain_ascii and str(plan).isascii() for plan, use in plans.items()):
        yield "\ufeff"
    yield _field("K0100", sum(len(plan.characteristics) for plan in plans))
    first_number = 1
    for part_number, (plan, use) in enumerate(plans.items(), 1):
        yield from _description(plan, use, part_number, first_number)
        span = replace(query, recipe=plan.recipe, after=use.first - 1, before=use.last + 1, newest_first=False)
        for result in store.find(span):
            if _plan_of(result) == plan:
                when = result.finished.astimezone(timezone).strftime("%d.%m.%Y/%H:%M:%S")
                yield from _value_line(result, when) if len(plans) == 1 else _keyed_values(result, when, first_number)
        first_number += len(plan.characteristics)


def _plan_of(result: Result) -> _Plan | None:
    """None for a run that gave nothing to evaluate."""
    if not (result.completed and result.measurements):
        return None
    characteristics = (
        _Characteristic(each.name, each.unit, finite(each.nominal), finite(each.min), finite(each.max))
        for each in result.measurements
    )
    return _Plan(result.recipe, tuple(characteristics))


def _survey(results: Iterable[Result]) -> dict[_Plan, _Use]:
    plans: dict[_Plan, _Use] = {}
    for result in results:
        if plan := _plan_of(result):
            use = plans.setdefault(plan, _Use(result.sequence, result.sequence, result.recipe_sha256))
            use.first, use.last = min(use.first, result.sequence), max(use.last, result.sequence)
            use.plain_ascii &= result.part.isascii()
    return dict(sorted(plans.items(), key=lambda entry: entry[1].first))


def _description(plan: _Plan, use: _Use, part_number: int, first_number: int) -> Iterator[str]:
    yield _field(f"K1001/{part_number}", plan.recipe)
    yield _field(f"K1002/{part_number}", plan.recipe)
    yield _field(f"K1004/{part_number}", use.recipe_sha256[:12])
    for place, characteristic in enumerate(plan.characteristics):
        fields = {
            "K2001": place + 1,
            "K2002": characteristic.name,
            "K2004": 0,  # measured, not counted
            "K2022": _DECIMALS,
            "K2101": _number(characteristic.nominal),
            "K2110": _number(characteristic.min),
            "K2111": _number(characteristic.max),
            "K2120": _NO_LIMIT if characteristic.min is None else _LIMIT,
            "K2121": _NO_LIMIT if characteristic.max is None else _LIMIT,
            "K2142": characteristic.unit,
        }
        yield from (_field(f"{key}/{first_number + place}", value) for key, value in fields.items())


def _value_line(result: Result, when: str) -> Iterator[str]:
    """The short form, which lists the characteristics of the whole file by position."""
    values = (_NEXT_FIELD.join((*_value(measurement), when)) for measurement in result.measurements)
    yield _NEXT_CHARACTERISTIC.join(values) + "\r\n"
    yield _identity(result, 0)


def _keyed_values(result: Result, when: str, first_number: int) -> Iterator[str]:
    for number, measurement in enumerate(result.measurements, first_number):
        value, attribute = _value(measurement)
        yield f"K0001/{number} {value}\r\nK0002/{number} {attribute}\r\nK0004/{number} {when}\r\n"
        yield _identity(result, number)


def _identity(result: Result, number: int) -> str:
    return _field(f"K0009/{number}", result.id) + _field(f"K0014/{number}", result.part)


def _value(measurement: Measurement) -> tuple[str, str]:
    value = _number(finite(measurement.value))
    return (value, _VALID) if value else ("0", _EMPTY)


def _number(value: float | None) -> str:
    return "" if value is None else f"{Decimal(f'{value:.15g}'):f}"


def _field(key: str, value: object) -> str:
    return "" if value == "" else f"{key} {printable(str(value))}\r\n"
