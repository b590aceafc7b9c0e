"""Whose turn it is on a line."""

import asyncio
import itertools
import math
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from enum import Enum
from typing import Any, TypeVar

from controller.core.errors import DeviceUnavailable, OutcomeUnknown

T = TypeVar("T")
LONGEST_WAIT = 30.0


class Priority(Enum):
    """Each value is the seconds for which a job lets later ones go first, so that none waits for ever."""

    URGENT = -math.inf
    POLL = 0.0
    SETTINGS = 2.0


@dataclass(order=True)
class _Job:
    due: float
    serial: int
    work: Callable[[], Awaitable[Any]] = field(compare=False)
    outcome: asyncio.Future[Any] = field(compare=False)
    expiry: asyncio.TimerHandle = field(compare=False)


def _fail(outcome: asyncio.Future[Any], error: Exception) -> None:
    if not outcome.done():
        outcome.set_exception(error)


class Scheduler:
    """Runs jobs one at a time. Cancelling a caller drops its job if that has not begun, and never interrupts it."""

    def __init__(self) -> None:
        self._jobs: asyncio.PriorityQueue[_Job] = asyncio.PriorityQueue()
        self._serials = itertools.count()
        self._worker: asyncio.Task[None] | None = None

    def start(self) -> None:
        self._worker = self._worker or asyncio.create_task(self._work())

    async def stop(self) -> None:
        if self._worker:
            worker, self._worker = self._worker, None
            worker.cancel()
            await asyncio.wait([worker])
        while not self._jobs.empty():
            job = self._jobs.get_nowait()
            job.expiry.cancel()
            _fail(job.outcome, DeviceUnavailable("the controller is stopping"))

    async def run(self, priority: Priority, work: Callable[[], Awaitable[T]]) -> T:
        if self._worker is None:
            raise DeviceUnavailable("the controller is not running")
        loop = asyncio.get_running_loop()
        outcome: asyncio.Future[T] = loop.create_future()
        expiry = loop.call_later(LONGEST_WAIT, _fail, outcome, DeviceUnavailable("its line is too busy"))
        self._jobs.put_nowait(_Job(loop.time() + priority.value, next(self._serials), work, outcome, expiry))
        return await outcome

    async def _work(self) -> None:
        while True:
            job = await self._jobs.get()
            job.expiry.cancel()
            if job.outcome.done():
                continue
            try:
                result = await job.work()
            except asyncio.CancelledError:
                _fail(job.outcome, OutcomeUnknown("the controller stopped before the meter answered"))
                raise
            except Exception as error:
                _fail(job.outcome, error)
            else:
                if not job.outcome.done():
                    job.outcome.set_result(result)
            # Lets the caller queue its next job before one of lower priority is picked.
            await asyncio.sleep(0)
