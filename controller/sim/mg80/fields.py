"""Reading the data bytes of a request, field by field."""

from collections.abc import Mapping
from typing import TypeVar

from controller.sim.mg80.variant import ByteOrder

T = TypeVar("T")
DIGITS = "0123456789ABCDEF"
SIGNS = {"+": 1, "-": -1}
RESOLUTIONS = {"1": 1, "2": 5, "3": 10, "4": 20, "5": 50, "6": 100}
_LONGEST = 99_999_999


class Refusal(Exception):
    """The unit answers with this code, such as `ERR03`, and changes nothing."""


class Fields:
    def __init__(self, data: bytes, order: ByteOrder, axis_count: int) -> None:
        self._axes = DIGITS[:axis_count]
        self._data = data
        self._order = order
        self._at = 0

    @property
    def taken(self) -> bytes:
        return self._data[: self._at]

    def letter(self, allowed: str, error: str = "ERR03") -> str:
        letter = chr(self._data[self._at])
        if letter not in allowed:
            raise Refusal(error)
        self._at += 1
        return letter

    def choice(self, meanings: Mapping[str, T]) -> T:
        return meanings[self.letter("".join(meanings))]

    def digit(self, allowed: str) -> int:
        return int(self.letter(allowed))

    def flag(self) -> bool:
        return self.letter("01") == "1"

    def axis(self) -> int:
        return DIGITS.index(self.letter(self._axes))

    def frame(self) -> int:
        return DIGITS.index(self.letter(DIGITS, "ERR05"))

    def length(self) -> int:
        length = int.from_bytes(self._data[self._at : self._at + 4], self._order, signed=True)
        if abs(length) > _LONGEST:
            raise Refusal("ERR03")
        self._at += 4
        return length

    def formula(self) -> tuple[tuple[int, int], ...]:
        first = (self.choice(SIGNS), self.axis())
        sign = self.choice({**SIGNS, " ": 0})
        if sign:
            return first, (sign, self.axis())
        # The manuals do not say what stands for an axis that is turned off.
        self.letter(DIGITS + " \0")
        return (first,)

    def end(self) -> None:
        if any(self._data[self._at :]):
            raise Refusal("ERR02")
