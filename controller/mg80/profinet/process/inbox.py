"""profinet-py gives each connection sockets of its own. Units on one interface must share theirs."""

import queue
from collections.abc import Callable
from typing import Any


class Inbox:
    """Stands in for a socket: it receives what a shared socket's reader sorts into it, and sends through that."""

    def __init__(self, send: Callable[..., object], timeout: float) -> None:
        self.send = self.sendto = send
        self._timeout = timeout
        self._items: queue.Queue[Any] = queue.Queue(256)

    def put(self, item: object) -> None:
        if not self._items.full():
            self._items.put_nowait(item)

    def settimeout(self, seconds: float) -> None:
        self._timeout = seconds

    def recv(self, size: int = 0) -> Any:
        try:
            item = self._items.get(timeout=self._timeout)
        except queue.Empty:
            raise TimeoutError from None
        if item is None:
            raise OSError("closed")
        return item

    recvfrom = recv

    def close(self) -> None:
        self.put(None)
