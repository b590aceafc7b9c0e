"""Telling listeners in higher layers that something happened."""

import logging
from collections.abc import Callable
from typing import Generic, TypeVar

T = TypeVar("T")
log = logging.getLogger(__name__)


class Signal(Generic[T]):
    """Calls its listeners in turn, on the event loop. A listener must not block."""

    def __init__(self) -> None:
        self._listeners: list[Callable[[T], object]] = []

    def connect(self, listener: Callable[[T], object]) -> Callable[[], None]:
        """Returns the function that disconnects the listener."""
        self._listeners.append(listener)
        return lambda: self._listeners.remove(listener)

    def emit(self, event: T) -> None:
        for listener in tuple(self._listeners):
            try:
                listener(event)
            except Exception:
                # One failing listener must not keep the news from the others.
                log.exception("a listener failed")
