"""Durations, in seconds, and moments as the outward faces write them."""

import asyncio
import time
from datetime import UTC, datetime
from fractions import Fraction

from controller.core.numbers import split_number
from controller.core.text import quoted

_SECONDS_PER_UNIT: dict[str, Fraction] = {
    spelling: seconds
    for spellings, seconds in (
        ("ms msec millisecond milliseconds ミリ秒", Fraction(1, 1000)),
        ("s sec secs second seconds 秒", Fraction(1)),
        ("min mins minute minutes 分", Fraction(60)),
        ("h hr hrs hour hours 時間", Fraction(3600)),
        ("d day days 日", Fraction(86_400)),
    )
    for spelling in spellings.split()
}
_LONGEST = 100 * 366 * 86_400


def parse_duration(written: object) -> float:
    number, unit = split_number(written)
    if not unit:
        raise ValueError(f"the duration {quoted(written)} has no unit. Add ms, s, min, h or d")
    if unit.casefold() not in _SECONDS_PER_UNIT:
        raise ValueError(f"{quoted(unit)} is not a unit of time. Use one of ms, s, min, h and d")
    seconds = number * _SECONDS_PER_UNIT[unit.casefold()]
    if not 0 <= seconds <= _LONGEST:
        raise ValueError(f"{quoted(written)} is not a usable duration. Keep it between 0 and 100 years")
    return float(seconds)


def format_duration(seconds: float) -> str:
    for unit, size in (("d", 86_400), ("h", 3600), ("min", 60)):
        if seconds >= size and seconds % size == 0:
            return f"{int(seconds // size)} {unit}"
    return f"{seconds * 1000:.10g} ms" if 0 < seconds < 1 else f"{seconds:.10g} s"


async def sleep_at_least(seconds: float) -> None:
    """On Windows before Python 3.13 the loop's clock ticks every 16 ms, and a busy loop ends a sleep early."""
    end = time.perf_counter() + seconds
    await asyncio.sleep(seconds)
    while (left := end - time.perf_counter()) > 0:
        await asyncio.sleep(left)


def utc_now() -> datetime:
    """Now, to the millisecond, so that a moment reads back from the store as it was announced."""
    now = datetime.now(UTC)
    return now.replace(microsecond=now.microsecond // 1000 * 1000)


def format_moment(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z")
