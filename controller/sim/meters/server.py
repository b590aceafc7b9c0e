"""What puts a bus within a master's reach."""

from abc import ABC, abstractmethod
from typing import Self


class Server(ABC):
    """It is plugged in for the length of an `async with`."""

    @property
    @abstractmethod
    def url(self) -> str:
        """What a line's `port` must say."""

    @abstractmethod
    async def plug_in(self) -> None: ...

    @abstractmethod
    async def unplug(self) -> None: ...

    async def __aenter__(self) -> Self:
        await self.plug_in()
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.unplug()
