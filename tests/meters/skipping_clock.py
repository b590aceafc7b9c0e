"""An event loop whose clock stands still while there is work, and skips ahead when there is none.

Time limits can then be checked exactly, over real sockets, however loaded the machine is.
"""

import asyncio
import functools
import selectors
import time
from unittest import mock

_TICK = 1e-6


class _SkippingSelector(selectors.SelectSelector):
    now = 1000.0

    def select(self, timeout=None):
        self.now += _TICK
        if timeout is None or timeout <= 0:
            return super().select(timeout)
        # The kernel may still be delivering, which matters most before a long skip.
        if ready := super().select(min(timeout / 100, 0.005)):
            return ready
        self.now += timeout
        return []


def on_skipping_clock(test):
    @functools.wraps(test)
    def run(*arguments, **keywords):
        selector = _SkippingSelector()
        with (
            mock.patch.object(time, "monotonic", lambda: selector.now),
            asyncio.Runner(loop_factory=lambda: asyncio.SelectorEventLoop(selector)) as runner,
        ):
            runner.run(test(*arguments, **keywords))

    return run
