"""Working through a long request without holding up devices and other clients."""

import asyncio
from collections.abc import Callable, Iterable
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")

_LONGEST_TURN = 0.002


async def paced(work: Callable[[T], R], operations: Iterable[T]) -> list[R]:
    loop = asyncio.get_running_loop()
    results = []
    turn_ends = loop.time() + _LONGEST_TURN
    for operation in operations:
        if loop.time() > turn_ends:
            await asyncio.sleep(0)
            turn_ends = loop.time() + _LONGEST_TURN
        results.append(work(operation))
    return results
