"""The conditions of a station. One exists only once its alarm has been raised."""

from collections.abc import Callable, Iterator

from controller.opcua.alarms.condition import Condition
from controller.opcua.alarms.events import notifier_of
from controller.opcua.alarms.hub import EventHub
from controller.station.alarms import Alarm, AlarmKind

MOST_SETTLED = 5000
"""Conditions that have cleared and been acknowledged stay for clients that watch their nodes, up to this many."""

_TOLD_BY_THE_DEVICE = (AlarmKind.AXIS_ERROR, AlarmKind.GAS, AlarmKind.METER_FAULT)


class Conditions:
    def __init__(self, events: EventHub, came_or_went: Callable[[], None]) -> None:
        self._events, self._came_or_went = events, came_or_went
        self._by_notifier: dict[str, dict[str, Condition]] = {}
        self._settled: dict[Condition, None] = {}
        self._lost: set[str] = set()

    def __iter__(self) -> Iterator[Condition]:
        return (condition for conditions in self._by_notifier.values() for condition in conditions.values())

    def under(self, notifier: str) -> list[Condition]:
        """Those of a unit and its axes, a meter, a recipe or the station itself."""
        return list(self._by_notifier.get(notifier, {}).values())

    def follow(self, alarm: Alarm) -> None:
        notifier = notifier_of(alarm.source)
        conditions = self._by_notifier.setdefault(notifier, {})
        if condition := conditions.get(alarm.key):
            condition.follow(alarm)
        else:
            condition = conditions[alarm.key] = Condition(alarm, self._confirmed(alarm))
            self._came_or_went()
        self._events.emit(condition.event)
        self._keep_or_settle(condition)
        if alarm.kind is AlarmKind.DEVICE_LOST:
            self._follow_link(notifier, lost=alarm.active)

    def _confirmed(self, alarm: Alarm) -> bool:
        return alarm.kind not in _TOLD_BY_THE_DEVICE or notifier_of(alarm.source) not in self._lost

    def _follow_link(self, device: str, lost: bool) -> None:
        self._lost.discard(device)
        if lost:
            self._lost.add(device)
        for condition in self.under(device):
            if condition.state.confirmed != self._confirmed(condition.alarm):
                condition.confirm(not lost)
                if condition.alarm.retained:
                    self._events.emit(condition.event)

    def _keep_or_settle(self, condition: Condition) -> None:
        self._settled.pop(condition, None)
        if not condition.alarm.retained:
            self._settled[condition] = None
        if len(self._settled) > MOST_SETTLED:
            oldest = next(iter(self._settled))
            del self._settled[oldest], self._by_notifier[notifier_of(oldest.alarm.source)][oldest.alarm.key]
            self._came_or_went()
