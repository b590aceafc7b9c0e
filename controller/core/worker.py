"""A thread for one device's blocking work, so that a device that hangs takes no thread from the others."""

import asyncio
import contextlib
import queue
import threading
from collections.abc import Callable
from typing import Any, TypeVar

T = TypeVar("T")
_Job = tuple[asyncio.Future[Any], Callable[..., Any], tuple[Any, ...]]


class Worker:
    """Runs jobs in order. The thread ends when it is idle, so that a plant of 255 units does not keep 255 threads."""

    def __init__(self, name: str, idle_seconds: float = 5) -> None:
        self._name = name
        self._idle_seconds = idle_seconds
        self._jobs: queue.SimpleQueue[_Job] = queue.SimpleQueue()
        self._lock = threading.Lock()
        self._running = False

    def run(self, job: Callable[..., T], *arguments: Any) -> asyncio.Future[T]:
        """Cancelling the future does not stop the job."""
        future: asyncio.Future[T] = asyncio.get_running_loop().create_future()
        with self._lock:
            if not self._running:
                threading.Thread(target=self._work, name=self._name, daemon=True).start()
                self._running = True
            self._jobs.put((future, job, arguments))
        return future

    def _work(self) -> None:
        while True:
            try:
                _carry_out(*self._jobs.get(timeout=self._idle_seconds))
            except queue.Empty:
                with self._lock:
                    if self._jobs.empty():
                        self._running = False
                        return


def _carry_out(future: asyncio.Future[Any], job: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
    settle: Callable[[Any], None]
    try:
        settle, outcome = future.set_result, job(*arguments)
    except Exception as error:
        settle, outcome = future.set_exception, error
    with contextlib.suppress(RuntimeError):  # The loop has closed, and nobody waits any more.
        future.get_loop().call_soon_threadsafe(lambda: None if future.done() else settle(outcome))
