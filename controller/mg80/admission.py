"""Spreads out the work of connecting, so that 255 units coming up together do not starve the event loop."""

import asyncio
from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

_TIME_BETWEEN_OPENINGS = 0.003
_MOST_LEARNING_AT_ONCE = 12


@dataclass
class _Queues:
    opening: asyncio.Lock = field(default_factory=asyncio.Lock)
    learning: asyncio.Semaphore = field(default_factory=lambda: asyncio.Semaphore(_MOST_LEARNING_AT_ONCE))


_queues: WeakKeyDictionary[asyncio.AbstractEventLoop, _Queues] = WeakKeyDictionary()


def _own_queues() -> _Queues:
    return _queues.setdefault(asyncio.get_running_loop(), _Queues())


async def wait_to_open() -> None:
    """Paces the attempts without limiting how many are under way, since a dead unit's takes a whole time-out."""
    async with _own_queues().opening:
        await asyncio.sleep(_TIME_BETWEEN_OPENINGS)


def learning() -> asyncio.Semaphore:
    """Held while a unit that answers is asked for its settings."""
    return _own_queues().learning
