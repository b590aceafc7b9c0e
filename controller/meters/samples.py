"""The latest that a meter said about each point, and whether that still counts."""

import math
import time
from collections.abc import Mapping
from typing import NamedTuple

from controller.core.readings import Reading, Status
from controller.meters.points import Point, Scale, Value
from controller.meters.registers import Words
from controller.meters.wire import Exchange


class Sample(NamedTuple):
    reading: Reading[Value]
    taken: float
    """When it was asked for, on the monotonic clock."""
    scale: Scale
    needed: tuple[Value | None, ...] = ()
    """The values of the points that it was worked out from."""
    words: Words = ()
    exchanges: tuple[Exchange, ...] = ()
    refused: bool = False
    absent: bool = False
    """The meter does not have this point, so asking again soon is pointless."""


class Samples:
    def __init__(self, lifetime: float, settings_lifetime: float) -> None:
        self._lifetime, self._settings_lifetime = lifetime, settings_lifetime
        self._latest: dict[str, Sample] = {}
        self._lost_at = self._heard_at = self.settings_doubted_at = -math.inf
        self.problem = ""
        """Why the meter is lost; empty while it is not."""

    def get(self, name: str) -> Sample | None:
        return self._latest.get(name)

    def update(self, samples: Mapping[str, Sample]) -> None:
        self._latest.update(samples)
        self._heard_at = max([self._heard_at, *(sample.taken for sample in samples.values() if sample.exchanges)])
        if self._heard_at > self._lost_at:
            self.problem = ""

    def lose(self, problem: str) -> None:
        """Nothing from before counts again: the meter that returns may be another, or set differently."""
        self.problem, self._lost_at = problem, time.monotonic()

    def doubt(self, name: str) -> None:
        """For a point that may have been written since it was read."""
        if sample := self._latest.get(name):
            self._latest[name] = sample._replace(taken=-math.inf)

    def doubt_settings(self) -> None:
        """Has them all read again soon, after an action that may have changed any."""
        self.settings_doubted_at = time.monotonic()

    def age(self, point: Point) -> float:
        """Infinite for a point that must be read again, however young its sample is."""
        sample = self._latest.get(point.name)
        if sample is None or sample.taken < self._lost_at:
            return math.inf
        for name, then in zip(point.needs, sample.needed, strict=False):
            if (now := self._latest.get(name)) and now.reading.value != then:
                return math.inf
        return time.monotonic() - sample.taken

    def reading(self, point: Point) -> Reading[Value]:
        sample = self._latest.get(point.name)
        last: Reading[Value] = sample.reading if sample else Reading(None, Status.WAITING, 0, point.scale.unit)
        age = self.age(point)
        if self.problem:
            return Reading(None, Status.NO_LINK, last.time, last.unit, self.problem)
        if sample is None or age == math.inf:
            return Reading(None, Status.WAITING, last.time, last.unit)
        lifetime = self._settings_lifetime if point.setting or sample.absent else self._lifetime
        if age > lifetime or time.monotonic() - self._heard_at > self._lifetime:
            return Reading(None, Status.NO_LINK, last.time, last.unit, "the latest value is too old")
        return last
