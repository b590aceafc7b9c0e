"""The request and reply registers, with the rules for INC and for waiting.

A wait is measured from the earliest moment at which one message can have arrived to the moment at which the next is
handled. A simulator that gets to its socket late may so overlook haste, but never blames a client that did wait.
"""

import math
from collections import Counter, deque
from collections.abc import Callable
from time import perf_counter
from typing import NamedTuple

from controller.sim.mg80.faults import Faults, Mishap
from controller.sim.mg80.fields import Refusal

SIZE = 16
_SHORT_WAIT, _LONG_WAIT = 0.002, 0.2
_SLOW_COMMANDS = (0x08, 0x1B, 0x39, 0x3E)
_LOG_LENGTH = 10_000


class Dropped(Exception):
    """A planned fault has struck: the carrier drops its connection without an answer."""


class Executed(NamedTuple):
    inc: int
    code: int
    data: bytes


class Mailbox:
    def __init__(self, carry_out: Callable[[int, bytes], bytes], faults: Faults, ignores_repeats: bool) -> None:
        self._carry_out = carry_out
        self._faults = faults
        self._ignores_repeats = ignores_repeats
        self.log: deque[Executed] = deque(maxlen=_LOG_LENGTH)
        self.errors: Counter[str] = Counter()
        self.clear()

    def clear(self) -> None:
        self.request = self.reply = bytes(SIZE)
        self._last_inc: int | None = None
        self._reply_due = self._request_due = -math.inf

    def write(self, request: bytes, arrived: float) -> None:
        inc, code = request[:2]
        if self._faults.strikes(Mishap.LOSE_WRITE, code):
            raise Dropped
        if inc != self._last_inc or not self._ignores_repeats:
            self._last_inc, self.request = inc, request
            try:
                self.reply = self._reply_with(self._answer(request))
            except Refusal as refusal:
                self.reply = self._error(str(refusal))
            self._reply_due = self._request_due = arrived + (_LONG_WAIT if code in _SLOW_COMMANDS else _SHORT_WAIT)
        if self._faults.strikes(Mishap.DROP_AFTER_WRITE, code):
            raise Dropped

    def read(self, arrived: float) -> tuple[bytes, float]:
        """The reply, and the seconds for which the carrier is to hold it back."""
        code = self.request[1]
        if self._faults.strikes(Mishap.DROP_AT_REPLY, code):
            raise Dropped
        self._request_due = max(self._request_due, arrived + _SHORT_WAIT)
        reply = self._error("ERR70") if perf_counter() < self._reply_due else self.reply
        return reply, self._faults.strikes(Mishap.LATE_REPLY, code) or 0.0

    def _answer(self, request: bytes) -> bytes:
        inc, code, data = request[0], request[1], request[4:]
        if perf_counter() < self._request_due:
            raise Refusal("ERR70")
        if error := self._faults.strikes(Mishap.REFUSE, code):
            raise Refusal(error)
        if any(request[2:4]):
            raise Refusal("ERR02")
        answer = self._carry_out(code, data)
        self.log.append(Executed(inc, code, data))
        return answer

    def _error(self, error: str) -> bytes:
        self.errors[error] += 1
        return self._reply_with(error.encode("ascii"))

    def _reply_with(self, data: bytes) -> bytes:
        return (self.request[:2] + b"\0\0" + data).ljust(SIZE, b"\0")
