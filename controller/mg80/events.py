"""What a unit tells the layers above, and the part of it that is found by watching every image."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import Enum

from controller.mg80.fields import FRAMES
from controller.mg80.snapshot import FAULT_BITS, STATUS_AT, TERMINALS_AT

Wiring = Mapping[tuple[int, int], str]
"""The function of each input terminal that has one, by module and terminal."""
_DATUM_FUNCTIONS = {"Reset", "Preset", "ResetOrg"}


class EventKind(Enum):
    CONNECTED = "connected"
    DISCONNECTED = "disconnected"
    POWER_LOST = "the unit may have lost power or had another master"
    AXIS_FAULT = "axis fault"
    AXIS_RECOVERED = "axis recovered"
    TERMINAL_DATUM = "a frame was, or may have been, reset or preset from I/O terminals"


@dataclass(frozen=True)
class UnitEvent:
    kind: EventKind
    axis: int | None = None
    frame: str | None = None


def unseen_datums(wiring: Wiring) -> list[UnitEvent]:
    """What the terminals may have done while no image showed them: nothing tells that they did not."""
    functions = set(wiring.values())
    if "Dreq" not in functions or not functions & _DATUM_FUNCTIONS:
        return []
    reach = _address(functions)
    return [UnitEvent(EventKind.TERMINAL_DATUM, frame=frame) for n, frame in enumerate(FRAMES) if n & reach == n]


def _address(functions: set[str]) -> int:
    return sum(1 << bit for bit in range(4) if f"Addr{bit}" in functions)


class ImageWatch:
    """Turns changes of the axes' status and of the input terminals into events."""

    def __init__(self, active_bit: int) -> None:
        self.faulty_axes: frozenset[int] = frozenset()
        self._active_bit = active_bit
        self._datum_frame: str | None = None

    def look(self, image: bytes, axis_count: int, wiring: Wiring) -> list[UnitEvent]:
        return [*self._axis_events(image, axis_count), *self._terminal_events(image, wiring)]

    def _axis_events(self, image: bytes, axis_count: int) -> Iterator[UnitEvent]:
        before = self.faulty_axes
        self.faulty_axes = frozenset(n + 1 for n in range(axis_count) if image[STATUS_AT + n] & FAULT_BITS)
        for axis in sorted(before ^ self.faulty_axes):
            yield UnitEvent(EventKind.AXIS_RECOVERED if axis in before else EventKind.AXIS_FAULT, axis=axis)

    def _terminal_events(self, image: bytes, wiring: Wiring) -> Iterator[UnitEvent]:
        active = {
            function
            for (module, terminal), function in wiring.items()
            if image[TERMINALS_AT + 2 * (module - 1)] >> terminal & 1 == self._active_bit
        }
        before, self._datum_frame = self._datum_frame, None
        if "Dreq" in active and active & _DATUM_FUNCTIONS:
            self._datum_frame = FRAMES[_address(active)]
        # The unit goes on applying the function while it is held, so its end moves the datum as much as its start.
        if before != self._datum_frame:
            for frame in filter(None, (before, self._datum_frame)):
                yield UnitEvent(EventKind.TERMINAL_DATUM, frame=frame)
