"""Samples only what is monitored, with one timer for each interval and one question to each source."""

import asyncio
import math
import time
from collections.abc import Callable, Hashable

from asyncua import ua

from controller.opcua.space.members import Source
from controller.opcua.subscriptions.data_items import DataItem

LONGEST_INTERVAL = 3_600_000.0
_POLLING_BEHIND_SIGNALS = 100.0


def revise_interval(requested: float, fastest: float) -> float:
    """In ms, rounded up to two digits so that items share timers."""
    interval = min(max(requested, fastest), LONGEST_INTERVAL)
    if interval == 0:
        return 0.0
    step = 10 ** max(0, int(math.log10(interval)) - 1)
    return float(math.ceil(interval / step) * step)


class Ticker:
    """Calls back at a steady rate, and skips the beats that a stall has cost."""

    def __init__(self, milliseconds: float, callback: Callable[[], None]) -> None:
        self._loop = asyncio.get_running_loop()
        self._period = milliseconds / 1000
        self._callback = callback
        self._timer = self._loop.call_later(self._period, self._tick)

    def cancel(self) -> None:
        self._timer.cancel()

    def _tick(self) -> None:
        due, now = self._timer.when() + self._period, self._loop.time()
        self._timer = self._loop.call_at(due if due > now else now + self._period, self._tick)
        self._callback()


class _Group:
    """The items of one source and one interval."""

    __slots__ = ("by_key", "disconnect", "source", "state")

    def __init__(self, source: Source | None, at_once: bool) -> None:
        self.source = source
        self.state: object = None
        self.by_key: dict[Hashable, dict[DataItem, None]] = {}
        signal = source.changed if source and at_once else None
        self.disconnect = signal.connect(lambda _: self.sample(time.time())) if signal else None

    def sample(self, now: float) -> None:
        state, keys = self.source.changes(self.state) if self.source else (None, None)
        self.state, by_key = state, self.by_key
        for key in by_key if keys is None else keys:
            for item in by_key.get(key, ()):
                item.sample(now, state)


class Sampler:
    def __init__(self) -> None:
        self._groups: dict[float, dict[Source | None, _Group]] = {}
        self._tickers: dict[float, Ticker] = {}

    def add(self, item: DataItem) -> None:
        interval, source = item.interval, _source_of(item)
        if interval not in self._groups:
            self._groups[interval] = {}
            self._tickers[interval] = Ticker(interval or _POLLING_BEHIND_SIGNALS, lambda: self._sample(interval))
        groups = self._groups[interval]
        if source not in groups:
            groups[source] = _Group(source, at_once=interval == 0)
        groups[source].by_key.setdefault(item.key, {})[item] = None
        # The item's first sample may be of another state than the group last saw, and that state may come back.
        groups[source].state = None

    def remove(self, item: DataItem) -> None:
        interval, source = item.interval, _source_of(item)
        groups = self._groups[interval]
        group = groups[source]
        del group.by_key[item.key][item]
        if not group.by_key[item.key]:
            del group.by_key[item.key]
        if not group.by_key:
            del groups[source]
            if group.disconnect:
                group.disconnect()
        if not groups:
            del self._groups[interval]
            self._tickers.pop(interval).cancel()

    def _sample(self, interval: float) -> None:
        now = time.time()
        for group in self._groups[interval].values():
            group.sample(now)


def _source_of(item: DataItem) -> Source | None:
    """A source tells of new values and statuses, but not of timestamps that merely advance."""
    follows_time = item.filter.Trigger == ua.DataChangeTrigger.StatusValueTimestamp
    return None if follows_time and item.interval else item.source
