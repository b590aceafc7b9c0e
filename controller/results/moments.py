"""The start or end of a span of results, as people type it."""

import re
from datetime import UTC, date, datetime, time, timedelta, tzinfo

from controller.core.text import narrow, quoted
from controller.core.times import parse_duration, utc_now

_YEAR_FIRST = re.compile(r"(\d{4})[-/.年](\d{1,2})[-/.月](\d{1,2})日?(?:(?:T|\s+)(\d{1,2})(:.*))?", re.I)
_DAYS_AGO = {"today": 0, "yesterday": 1}


def parse_moment(written: str, timezone: tzinfo, *, end: bool = False) -> datetime:
    """A day alone means its start, or with `end` the start of the next, so that the day itself is included."""
    try:
        return _parse(narrow(written), timezone, end).astimezone(UTC)
    except (ValueError, OverflowError):
        raise ValueError(
            f"{quoted(written)} is not a date or time. "
            "Write 2026-01-05, '2026-01-05 06:00', 2026-01-05T06:00Z, today, yesterday, or an age such as 8h"
        ) from None


def _parse(text: str, timezone: tzinfo, end: bool) -> datetime:
    if text.casefold() in _DAYS_AGO:
        day = utc_now().astimezone(timezone).date() - timedelta(days=_DAYS_AGO[text.casefold()])
    elif match := _YEAR_FIRST.fullmatch(text):
        day = date(int(match[1]), int(match[2]), int(match[3]))
        if match[4]:
            clock = time.fromisoformat(match[4].zfill(2) + match[5].upper().replace(" ", ""))
            return datetime.combine(day, clock, clock.tzinfo or timezone)
    else:
        return utc_now() - timedelta(seconds=parse_duration(text.removesuffix("ago")))
    return datetime.combine(day + timedelta(days=end), time(), timezone)
