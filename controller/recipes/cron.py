"""Cron lines, read as cron reads them: weekday 0 is Sunday, and a day of the month or a weekday will do."""

import calendar
import re
from dataclasses import dataclass

from controller.core.text import narrow, quoted

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
WEEKDAYS = ["sun", "mon", "tue", "wed", "thu", "fri", "sat"]
_SHORTHANDS = {
    "@hourly": "0 * * * *",
    "@daily": "0 0 * * *",
    "@midnight": "0 0 * * *",
    "@weekly": "0 0 * * 0",
    "@monthly": "0 0 1 * *",
    "@yearly": "0 0 1 1 *",
    "@annually": "0 0 1 1 *",
}
_PART = re.compile(r"(?:\*|([a-z]+|[0-9]{1,2})(?:-([a-z]+|[0-9]{1,2}))?)(?:/([0-9]{1,2}))?")
_LEAP_YEAR = 2000


@dataclass(frozen=True)
class Cron:
    minutes: frozenset[int]
    hours: frozenset[int]
    days: frozenset[int]
    months: frozenset[int]
    weekdays: frozenset[int]
    either_day: bool
    """Both day fields are restricted, so a date needs to match only one."""

    @property
    def has_dates(self) -> bool:
        return any(min(self.days) <= calendar.monthrange(_LEAP_YEAR, month)[1] for month in self.months)


def parse_cron(written: str) -> Cron:
    line = narrow(written).casefold()
    fields = _SHORTHANDS.get(line, line).split()
    if len(fields) != 5:
        raise ValueError(f"{quoted(written)} does not have five fields. Write minute, hour, day, month and weekday")
    minute, hour, day, month, weekday = fields
    cron = Cron(
        _field(minute, "minute", 0, 59, []),
        _field(hour, "hour", 0, 23, []),
        _field(day, "day", 1, 31, []),
        _field(month, "month", 1, 12, _MONTHS),
        frozenset(number % 7 for number in _field(weekday, "weekday", 0, 7, WEEKDAYS)),
        either_day=not day.startswith("*") and not weekday.startswith("*"),
    )
    if not cron.has_dates and not cron.either_day:
        raise ValueError(f"{quoted(written)} names a date that never comes. Change the day or the month")
    return cron


def _field(text: str, what: str, low: int, high: int, names: list[str]) -> frozenset[int]:
    wrong = ValueError(f"{quoted(text)} is not a valid {what}. Use {low} to {high}, *, lists, rising ranges and /steps")

    def number(word: str) -> int:
        if word.isdigit():
            return int(word)
        if word[:3] not in names:
            raise wrong
        return names.index(word[:3]) + low

    chosen: set[int] = set()
    for part in text.split(","):
        if not (match := _PART.fullmatch(part)):
            raise wrong
        start, end, step = match.groups()
        first = number(start) if start else low
        last = number(end) if end else first if start and not step else high
        if names is WEEKDAYS and last == 0 < first:
            last = 7
        if not low <= first <= last <= high or int(step or 1) == 0:
            raise wrong
        chosen.update(range(first, last + 1, int(step or 1)))
    return frozenset(chosen)
