"""When a recipe's schedules fall due, as an APScheduler trigger."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime, timedelta, tzinfo
from typing import Any

from apscheduler.triggers.base import BaseTrigger
from apscheduler.triggers.cron import CronTrigger

from controller.recipes.cron import WEEKDAYS, Cron, parse_cron
from controller.recipes.schema import ScheduleKeys

_TICK = timedelta(microseconds=1)
_LARGEST_CLOCK_CHANGE = timedelta(hours=2)


class Timetable(BaseTrigger):  # type: ignore[misc]
    """All of a recipe's schedules. Two that fall due together make one run."""

    def __init__(self, schedules: Sequence[ScheduleKeys], zone: tzinfo) -> None:
        self._zone = zone
        # Counted from a fixed midnight, so that a restart neither shifts an interval nor keeps putting it off.
        self._origin = datetime(2024, 1, 1, tzinfo=zone).astimezone(UTC)
        self._intervals = [timedelta(seconds=schedule.every) for schedule in schedules if schedule.every]
        crons = [parse_cron(schedule.cron) for schedule in schedules if schedule.cron]
        self._crons = [(trigger, len(cron.hours) == 24) for cron in crons for trigger in _wall_clock_triggers(cron)]

    def next_after(self, moment: datetime) -> datetime:
        moment = moment.astimezone(UTC)
        due = [self._origin + ((moment - self._origin) // interval + 1) * interval for interval in self._intervals]
        due += [self._next_cron(trigger, hourly, moment) for trigger, hourly in self._crons]
        return min(due)

    def after(self, moment: datetime) -> Iterator[datetime]:
        while True:
            yield (moment := self.next_after(moment))

    def get_next_fire_time(self, previous_fire_time: datetime | None, now: datetime) -> datetime:
        # Times already past are not handed out one by one: the station counts them, and records them as missed.
        return self.next_after(max(previous_fire_time or now, now) + (_TICK if previous_fire_time else timedelta()))

    def _next_cron(self, trigger: Any, hourly: bool, moment: datetime) -> datetime:
        """As in cron, a time of day comes once on the day of a clock change, and an hourly line follows real time."""
        offsets = {(moment + shift * _LARGEST_CLOCK_CHANGE).astimezone(self._zone).utcoffset() for shift in (-1, 0, 1)}
        earliest, latest = (moment + pick(offset or timedelta() for offset in offsets) for pick in (min, max))
        wall = earliest
        found: list[datetime] = []
        while not found or wall <= latest:
            wall = trigger.get_next_fire_time(None, wall + _TICK)
            first, second = (wall.replace(tzinfo=self._zone, fold=fold).astimezone(UTC) for fold in (0, 1))
            found += [real for real in ((first, max(first, second)) if hourly else (first,)) if real > moment]
        return min(found)


def _wall_clock_triggers(cron: Cron) -> list[Any]:
    """Triggers in UTC, which stands in for a wall clock that never changes."""

    def listed(values: Iterable[object]) -> str:
        return ",".join(map(str, values))

    days = {"day": listed(sorted(cron.days))}
    weekdays = {"day_of_week": listed(WEEKDAYS[day] for day in sorted(cron.weekdays))}
    choices = [days | weekdays] if not cron.either_day else [weekdays, days] if cron.has_dates else [weekdays]
    times = {"minute": listed(sorted(cron.minutes)), "hour": listed(sorted(cron.hours))}
    return [CronTrigger(month=listed(sorted(cron.months)), **times, **dates, timezone=UTC) for dates in choices]
