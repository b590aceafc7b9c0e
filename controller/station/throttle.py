"""Slowing down the guessing of passwords. Failures count against an address, never against a user everywhere."""

import asyncio
import time
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass

FAILURES_FOR_A_NAME = 5
FAILURES_FOR_AN_ADDRESS = 20
FIRST_WAIT, LONGEST_WAIT = 5.0, 60.0
FORGOTTEN_AFTER = 15 * 60.0
_MOST_ADDRESSES = 1024
_MOST_NAMES = 64

Clock = Callable[[], float]


@dataclass
class _Failures:
    allowed: int
    count: int = 0
    latest: float = 0.0

    def add(self, now: float) -> None:
        self.count = 1 if now - self.latest > FORGOTTEN_AFTER else self.count + 1
        self.latest = now

    def wait(self, now: float) -> float:
        if self.count < self.allowed:
            return 0.0
        pause = min(FIRST_WAIT * 2.0 ** min(self.count - self.allowed, 16), LONGEST_WAIT)
        return max(0.0, self.latest + pause - now)


class Attempts:
    """The logins from one address."""

    def __init__(self, clock: Clock) -> None:
        self.turn = asyncio.Lock()
        """Held during an attempt: guesses sent side by side are counted one by one, and queue behind each other."""
        self._clock = clock
        self._all = _Failures(FAILURES_FOR_AN_ADDRESS)
        self._by_name: dict[str, _Failures] = {}
        self._regulars: set[str] = set()

    def wait(self, name: str) -> float:
        """Seconds until this name may be tried again."""
        now = self._clock()
        for_name = self._by_name[name].wait(now) if name in self._by_name else 0.0
        # A client that has logged in from here is not shut out by a neighbour who tries other names.
        return for_name if name in self._regulars else max(for_name, self._all.wait(now))

    def failed(self, name: str) -> None:
        now = self._clock()
        self._all.add(now)
        self._by_name.setdefault(name, _Failures(FAILURES_FOR_A_NAME)).add(now)
        if len(strangers := [other for other in self._by_name if other not in self._regulars]) > _MOST_NAMES:
            del self._by_name[strangers[0]]

    def succeeded(self, name: str) -> None:
        self._by_name.pop(name, None)
        self._regulars.add(name)


class Throttle:
    def __init__(self, clock: Clock = time.monotonic) -> None:
        self._clock = clock
        self._addresses: OrderedDict[str, Attempts] = OrderedDict()

    def attempts_from(self, address: str) -> Attempts:
        attempts = self._addresses.setdefault(address, Attempts(self._clock))
        self._addresses.move_to_end(address)
        if len(self._addresses) > _MOST_ADDRESSES:
            self._addresses.popitem(last=False)
        return attempts
