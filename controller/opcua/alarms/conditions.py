"""The conditions of a station. One exists only once its alarm has been raised."""

from collections.abc import Callable, Iterator

from controller.opcua.alarms.condition import Condition
from controller.opcua.alarms.events import notifier_of
from controller.opcua.alarms.hub import EventHub
from controller.station.alarms import Alarm

MOST_SETTLED = 5000
"""Conditions that have cleared and been acknowledged stay for clients that watch their nodes, up to this many."""


class Conditions:
    def __init__(self, events: EventHub, came_or_went: Callable[[], None]) -> None:
        self._events, self._came_or_went = events, came_or_went
        self._by_notifier: dict[str, dict[str, Condition]] = {}
        self._settled: dict[Condition, None] = {}

    def __iter__(self) -> Iterator[Condition]:
        return (condition for conditions in self._by_notifier.values() for condition in conditions.values())

    def under(self, notifier: str) -> list[Condition]:
        """Those of a unit and its axes, a meter, a recipe or the station itself."""
        return list(self._by_notifier.get(notifier, {}).values())

    def follow(self, alarm: Alarm) -> None:
        conditions = self._by_notifier.setdefault(notifier_of(alarm.source), {})
        condition = conditions.get(alarm.key)
        was_retained = condition is not None and condition.alarm.retained
        if condition:
            condition.follow(alarm)
        else:
            condition = conditions[alarm.key] = Condition(alarm)
            self._came_or_went()
        if alarm.retained or was_retained:
            self._events.emit(condition.event)
        self._keep_or_settle(condition)

    def _keep_or_settle(self, condition: Condition) -> None:
        self._settled.pop(condition, None)
        if not condition.alarm.retained:
            self._settled[condition] = None
        if len(self._settled) > MOST_SETTLED:
            oldest = next(iter(self._settled))
            del self._settled[oldest], self._by_notifier[notifier_of(oldest.alarm.source)][oldest.alarm.key]
            self._came_or_went()
