"""Receiving from a stream for months on end without the process growing."""

import asyncio
from abc import ABC, abstractmethod

_BUFFER_BYTES = 16 * 1024


class Receiver(asyncio.BufferedProtocol, ABC):
    """Used like `asyncio.Protocol`, but it reads into a buffer of its own.

    A plain protocol allocates 256 KiB for every read and shrinks it to what came. Whatever settles in the rest pins it,
    so the next read takes new memory, and the heap creeps upwards by tens of MiB an hour.
    """

    def __init__(self) -> None:
        self._buffer = memoryview(bytearray(_BUFFER_BYTES))

    @abstractmethod
    def data_received(self, data: bytes) -> None: ...

    def get_buffer(self, sizehint: int) -> memoryview:
        return self._buffer

    def buffer_updated(self, nbytes: int) -> None:
        self.data_received(bytes(self._buffer[:nbytes]))
