"""Work that goes on in the background and is ended when the station stops."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Coroutine
from typing import Any, TypeVar

T = TypeVar("T")
log = logging.getLogger(__name__)


class Tasks:
    def __init__(self) -> None:
        self._running: set[asyncio.Task[Any]] = set()

    def start(self, work: Coroutine[Any, Any, T]) -> asyncio.Task[T]:
        task = asyncio.create_task(work)
        self._running.add(task)
        task.add_done_callback(self._running.discard)
        return task

    def repeat(self, work: Callable[[], Awaitable[None]], seconds: float) -> None:
        """Does the work now, and again after each rest. A fault in one turn does not end the others."""

        async def turns() -> None:
            while True:
                try:
                    await work()
                except Exception:
                    log.exception("background work failed")
                await asyncio.sleep(seconds)

        self.start(turns())

    async def finish(self) -> None:
        """Waits for those that are running now."""
        if self._running:
            await asyncio.wait(self._running)

    async def cancel(self) -> None:
        for task in self._running:
            task.cancel()
        await self.finish()
