"""One timer for all the cyclic connections of an event loop."""

import asyncio
import heapq
import itertools
from collections.abc import Callable
from weakref import WeakValueDictionary

_MOST_CATCH_UP = 0.05
_GOLDEN_SECTION = 0.618
Beat = Callable[[bool], bool]
"""Is told whether it only makes up for a missed beat, and returns whether to go on."""


class _Pacer:
    def __init__(self, loop: asyncio.AbstractEventLoop) -> None:
        self._loop = loop
        self._beats: list[tuple[float, int, float, Beat]] = []
        self._numbers = itertools.count()
        self._timer: asyncio.TimerHandle | None = None

    def add(self, period: float, beat: Beat) -> None:
        # Units that all sent at the same instant would overflow the receiver's socket.
        number = next(self._numbers)
        phase = number * _GOLDEN_SECTION % 1 * min(period, 0.1)
        heapq.heappush(self._beats, (self._loop.time() + phase, number, period, beat))
        self._arm()

    def _arm(self) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = self._loop.call_at(self._beats[0][0], self._run) if self._beats else None

    def _run(self) -> None:
        beats, now = self._beats, max(self._loop.time(), self._beats[0][0])
        try:
            while beats and beats[0][0] <= now:
                due, number, period, beat = heapq.heappop(beats)
                # Each beat is due a whole number of periods after the first, so lateness does not add up.
                due += period * (1 + max(0.0, now - due - _MOST_CATCH_UP) // period)
                if beat(due <= now):
                    heapq.heappush(beats, (due, number, period, beat))
        finally:
            self._arm()


_pacers: WeakValueDictionary[int, _Pacer] = WeakValueDictionary()


def pace(period: float, beat: Beat) -> None:
    """Calls `beat` every `period` seconds until it returns False."""
    loop = asyncio.get_running_loop()
    pacer = _pacers.get(id(loop)) or _pacers.setdefault(id(loop), _Pacer(loop))
    pacer.add(period, beat)
