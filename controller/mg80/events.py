"""What a unit tells the layers above, and the part of it that is found by watching every image."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import Enum

from controller.mg80.fields import FRAMES
from controller.mg80.snapshot import FAULT_BITS, STATUS_AT, TERMINALS_AT

Wiring = Mapping[tuple[int, int], str]
"""The function of each input terminal that has one, by module and terminal."""


class EventKind(Enum):
    CONNECTED = "connected"
    DISCONNECTED = "disconnected"
    POWER_LOST = "the unit may have lost power or had another master"
    AXIS_FAULT = "axis fault"
    AXIS_RECOVERED = "axis recovered"
    TERMINAL_DATUM = "a frame was, or may have been, reset or preset from I/O terminals"
    TERMINAL_PEAKS = "a frame was, or may have been, started or paused from I/O terminals"


_CAUSES = {EventKind.TERMINAL_DATUM: {"Reset", "Preset", "ResetOrg"}, EventKind.TERMINAL_PEAKS: {"Start", "Pause"}}


@dataclass(frozen=True)
class UnitEvent:
    kind: EventKind
    axis: int | None = None
    frame: str | None = None


def unseen_terminal_events(wiring: Wiring) -> list[UnitEvent]:
    """What the terminals may have done while no image showed them: nothing tells that they did not."""
    functions = set(wiring.values())
    reach = _address(functions)
    frames = [frame for n, frame in enumerate(FRAMES) if n & reach == n]
    return [UnitEvent(kind, frame=frame) for kind in _effects(functions) for frame in frames]


def _effects(functions: set[str]) -> list[EventKind]:
    return [kind for kind, causes in _CAUSES.items() if "Dreq" in functions and functions & causes]


def _address(functions: set[str]) -> int:
    return sum(1 << bit for bit in range(4) if f"Addr{bit}" in functions)


class ImageWatch:
    """Turns changes of the axes' status and of the input terminals into events."""

    def __init__(self, active_bit: int) -> None:
        self.faulty_axes: frozenset[int] = frozenset()
        self._active_bit = active_bit
        self._applied: list[UnitEvent] = []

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
        before = self._applied
        self._applied = [UnitEvent(kind, frame=FRAMES[_address(active)]) for kind in _effects(active)]
        # The unit goes on applying the function while it is held, so its end changes the frame as much as its start.
        yield from (event for event in before if event not in self._applied)
        yield from (event for event in self._applied if event not in before)
