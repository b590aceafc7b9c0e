"""Reading the result store for clients, without holding up the runs that write to it."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

from asyncua import ua

from controller.results.store import ResultStore

LONGEST_WAIT = 30.0

T = TypeVar("T")


class StoreReader:
    """One thread of its own, so that clients cannot take all those in which results are stored."""

    def __init__(self, store: ResultStore) -> None:
        self._store = store
        self._thread = ThreadPoolExecutor(1, "opcua-results")

    async def read(self, work: Callable[..., T], *arguments: Any) -> T:
        """Calls `work` with the store and the arguments."""
        try:
            async with asyncio.timeout(LONGEST_WAIT):
                return await asyncio.wrap_future(self._thread.submit(work, self._store, *arguments))
        except TimeoutError:
            raise ua.UaStatusCodeError(ua.StatusCodes.BadServerTooBusy) from None

    def close(self) -> None:
        self._thread.shutdown(wait=False, cancel_futures=True)
