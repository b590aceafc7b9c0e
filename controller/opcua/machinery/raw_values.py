"""A measurement's stored values, by the rules of OPC 10000-11 for raw history. Each run gives one value."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import NamedTuple

from asyncua import ua

from controller.results.model import Result
from controller.results.store import ResultStore

Place = tuple[datetime, int]
"""A moment and a sequence number, since several runs can finish in one millisecond."""
_AFTER_ALL = 2**62


class Value(NamedTuple):
    value: float | None
    status: int
    time: datetime
    place: Place
    """Where reading goes on after it."""


@dataclass(frozen=True)
class Walk:
    """What a client asked for, and how far it has got."""

    recipe: str
    measurement: str
    unit: str
    """Empty if the recipe leaves it to the meter."""
    start: datetime
    end: datetime | None
    """Itself left out, unless it equals the start."""
    backwards: bool
    bounds: bool
    wanted: int
    """With an end, the most values in one answer; without, the values still to come. 0 is no limit."""
    place: Place | None = None

    def page(self, store: ResultStore, most: int) -> tuple[list[Value], "Walk | None"]:
        """The next values, and the walk that is left after them. Blocks."""
        count = min(most, self.wanted or most)
        values = self._values(store, count + 1)
        if len(values) <= count or (self.end is None and count == self.wanted):
            return values[:count], None
        wanted = self.wanted if self.end else max(0, self.wanted - count)
        return values[:count], replace(self, place=values[count - 1].place, wanted=wanted)

    def _values(self, store: ResultStore, count: int) -> list[Value]:
        place = self.place or (self.start, _AFTER_ALL if self.backwards else 0)
        results = store.history(self.recipe, place, count, backwards=self.backwards)
        values = [self._value(result) for result in results if self._covers(result.finished)]
        if not self.bounds:
            return values
        beyond = results[len(values) :]
        if self.place is None and not (results and results[0].finished == self.start):
            before = store.history(self.recipe, place, 1, backwards=not self.backwards)
            values.insert(0, (self._value(before[0]) if before else _no_bound(self.start))._replace(place=place))
        if beyond:
            values.append(self._value(beyond[0]))
        elif len(results) < count:
            latest = values[-1].place[0] if values else place[0]
            values.append(_no_bound(self.end or latest + timedelta(seconds=-1 if self.backwards else 1)))
        return values

    def _covers(self, moment: datetime) -> bool:
        if self.end is None or moment == self.start:
            return True
        return moment > self.end if self.backwards else moment < self.end

    def _value(self, result: Result) -> Value:
        """Bad if it was not measured, or was measured in another unit than the variable has now."""
        named = (one for one in result.measurements if one.name == self.measurement)
        value = next((one.value for one in named if self.unit in ("", one.unit)), None)
        status = ua.StatusCodes.BadNoDataAvailable if value is None else ua.StatusCodes.Good
        return Value(value, status, result.finished, (result.finished, result.sequence))


def _no_bound(moment: datetime) -> Value:
    return Value(None, ua.StatusCodes.BadBoundNotFound, moment, (moment, 0))
