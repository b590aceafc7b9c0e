"""A byte stream to meters. Every failure is an OSError."""

import asyncio
import contextlib
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, TypeVar

from controller.core.worker import Worker

T = TypeVar("T")
_MOST_UNREAD = 4096
_STALL = 0.02
_GRACE = 0.05


class Port(ABC):
    def __init__(self, name: str) -> None:
        self.name = name
        self.last_heard = 0.0
        """When the latest byte came, on the event loop's clock."""
        self._unread = b""
        self._failure: OSError | None = OSError("it is closed")
        self._news = asyncio.Event()
        self._worker = Worker(name)
        self._opening: asyncio.Future[Any] | None = None

    @property
    def is_open(self) -> bool:
        return self._failure is None

    @abstractmethod
    async def open(self, seconds: float) -> None: ...

    @abstractmethod
    async def send(self, data: bytes) -> None: ...

    @abstractmethod
    async def close(self) -> None: ...

    def take(self) -> bytes:
        data, self._unread = self._unread, b""
        return data

    async def receive(self, deadline: float) -> bytes:
        """What has come, as soon as there is any; nothing at the deadline."""
        clock = asyncio.get_running_loop().time
        called = clock()
        await self._wait_for_news(deadline)
        if clock() - max(deadline, called) > _STALL:
            # This process was held up, so what came meanwhile may still be on its way to us.
            await self._wait_for_news(clock() + _GRACE)
        if self._failure and not self._unread:
            raise self._failure.with_traceback(None)
        return self.take()

    async def _wait_for_news(self, deadline: float) -> None:
        if not self._unread and self.is_open:
            self._news.clear()
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout_at(deadline):
                    await self._news.wait()

    def arrived(self, data: bytes) -> None:
        self._unread = (self._unread + data)[-_MOST_UNREAD:]
        self.last_heard = asyncio.get_running_loop().time()
        self._news.set()

    def failed(self, failure: OSError) -> None:
        self._failure = failure
        self._news.set()

    def _opened(self) -> None:
        self._failure, self._unread = None, b""

    async def _prepare(self, job: Callable[[], T]) -> T:
        """The blocking part of opening. It cannot be ended, so one that outlasts its attempt serves the next."""

        def attempt() -> T | Exception:
            try:
                return job()
            except Exception as error:
                return error  # By now nobody may be waiting, and asyncio would log it.

        self._opening = self._opening or self._worker.run(attempt)
        outcome: T | Exception = await asyncio.shield(self._opening)
        self._opening = None
        if isinstance(outcome, Exception):
            raise outcome
        return outcome
