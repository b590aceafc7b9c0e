"""The ids that clients are given. They are UInt32, and a server that runs for years can use them all up."""

from collections.abc import Container

_LARGEST = 2**32 - 1


class Numbering:
    def __init__(self, latest: int = 0) -> None:
        self._latest = latest

    def next_free(self, in_use: Container[int] = ()) -> int:
        while True:
            self._latest = self._latest % _LARGEST + 1
            if self._latest not in in_use:
                return self._latest
