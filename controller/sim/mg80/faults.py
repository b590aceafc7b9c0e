"""Faults that wait for their moment. Where a fault takes `command`, it strikes only a command with that code."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, Literal

Stray = Literal["old", "duplicate", "short", "foreign"]
STRAY_VALUE = 0x07070707
"""What every frame shows in a stray packet, in either byte order."""


def spoil(image: bytes) -> bytes:
    return STRAY_VALUE.to_bytes(4, "big") * 16 + image[64:]


class Mishap(Enum):
    REFUSE = auto()
    LOSE_WRITE = auto()
    DROP_AFTER_WRITE = auto()
    DROP_AT_REPLY = auto()
    LATE_REPLY = auto()
    CUT_FRAME = auto()


@dataclass
class _Planned:
    mishap: Mishap
    command: int | None
    times: int
    detail: Any


class Faults:
    def __init__(self) -> None:
        self.silent = False
        """The unit keeps its connections open, takes in nothing and sends nothing."""
        self.images_stopped = False
        """Only the cyclic images stop."""
        self.delay = 0.0
        """Seconds by which every answer is late."""
        self._planned: list[_Planned] = []

    def refuse(self, error: str, command: int | None = None, times: int = 1) -> None:
        """Answers with an error such as `ERR07`, and does not carry the command out."""
        self._plan(Mishap.REFUSE, command, times, error)

    def lose_write(self, command: int | None = None, times: int = 1) -> None:
        """Drops the connection as a request arrives. The command is not carried out."""
        self._plan(Mishap.LOSE_WRITE, command, times)

    def drop_after_write(self, command: int | None = None, times: int = 1) -> None:
        """Carries the command out, then drops the connection without confirming the write."""
        self._plan(Mishap.DROP_AFTER_WRITE, command, times)

    def drop_at_reply(self, command: int | None = None, times: int = 1) -> None:
        """Carries the command out and confirms the write, then drops the connection when the reply is asked for."""
        self._plan(Mishap.DROP_AT_REPLY, command, times)

    def reply_late(self, seconds: float, command: int | None = None, times: int = 1) -> None:
        """Holds back the answer to a read of the reply."""
        self._plan(Mishap.LATE_REPLY, command, times, seconds)

    def cut_frame(self, times: int = 1) -> None:
        """Sends half of the next answer, whatever it is to, and drops the connection."""
        self._plan(Mishap.CUT_FRAME, None, times)

    @property
    def pending(self) -> int:
        """How many planned faults have yet to strike."""
        return sum(planned.times for planned in self._planned)

    def clear(self) -> None:
        self.silent, self.images_stopped, self.delay = False, False, 0.0
        self._planned.clear()

    def strikes(self, mishap: Mishap, command: int | None = None) -> Any:
        """Uses up a planned fault and returns its detail, or None if there is none."""
        for planned in self._planned:
            if planned.mishap is mishap and planned.command in (None, command):
                planned.times -= 1
                if planned.times <= 0:
                    self._planned.remove(planned)
                return planned.detail
        return None

    def _plan(self, mishap: Mishap, command: int | None, times: int, detail: Any = True) -> None:
        self._planned.append(_Planned(mishap, command, times, detail))
