"""A unit's input image at one moment, decoded only as far as it is asked for."""

import struct
from typing import NamedTuple, TypeVar

from controller.core.readings import Reading, Status
from controller.mg80.codec import ByteOrder
from controller.mg80.fields import FRAMES, SETS, Mode

T = TypeVar("T")
IMAGE_SIZE = 202
SIGNALS_AT, STATUS_AT, FRAME_STATE_AT, TERMINALS_AT = 68, 117, 133, 181
AXIS_STATUS = slice(STATUS_AT, STATUS_AT + 16)
_ERROR, _MODULE_ERROR, _REFERENCE_PASSED, _PAUSED, _COMMUNICATION_ERROR = (1 << bit for bit in (0, 1, 3, 6, 7))
FAULT_BITS = _ERROR | _MODULE_ERROR | _COMMUNICATION_ERROR
_INDEX = {letter: index for index, letter in enumerate(FRAMES)}
_COUNTS = {"little": struct.Struct("<16i"), "big": struct.Struct(">16i")}
_MODES = tuple(Mode)


class AxisState(NamedTuple):
    error: bool
    module_error: bool
    communication_error: bool
    reference_passed: bool
    paused: bool
    phase_a: bool
    phase_b: bool
    reference: bool

    @property
    def faulty(self) -> bool:
        return self.error or self.module_error or self.communication_error


class Terminals(NamedTuple):
    """An I/O module's bytes, as the unit reports them."""

    inputs: int
    outputs: int


class Trust(NamedTuple):
    """How far the images can be trusted, and how to read them. It is replaced only when something in it changes."""

    status: Status
    """The link's."""
    detail: str
    frames: tuple[tuple[Status, str], ...]
    """Each frame's status, with its reason."""
    axis_count: int
    byte_order: ByteOrder
    first_set: int


class Snapshot(NamedTuple):
    """Readings that are not Good have no value."""

    image: bytes
    time: float
    """When the image arrived, in seconds since the epoch; 0 before the first."""
    trust: Trust

    @property
    def status(self) -> Status:
        return self.trust.status

    @property
    def counts(self) -> tuple[int, ...]:
        """All 16 frames at once, whatever their quality: see `trust.frames`."""
        return _COUNTS[self.trust.byte_order].unpack_from(self.image)

    def same_as(self, other: "Snapshot") -> bool:
        """Whether every reading is the same in both, but for its time."""
        return self.trust is other.trust and self.image == other.image

    def changed_frames(self, earlier: "Snapshot") -> list[int]:
        """The frames, counted from 0, whose value or status differs."""
        now, before = self.counts, earlier.counts
        if self.trust is earlier.trust:
            return [n for n in range(16) if now[n] != before[n]] if now != before else []
        return [n for n in range(16) if now[n] != before[n] or self.trust.frames[n] != earlier.trust.frames[n]]

    def frame(self, letter: str) -> Reading[int]:
        index = _INDEX[letter]
        counts = int.from_bytes(self.image[4 * index : 4 * index + 4], self.trust.byte_order, signed=True)
        return self._reading(counts, *self.trust.frames[index])

    def zone(self, letter: str) -> Reading[int]:
        zone = self._frame_state(letter, 0)
        return self._reading(zone if zone <= 4 else None, *self.trust.frames[_INDEX[letter]])

    def mode(self, letter: str) -> Reading[Mode]:
        mode = self._frame_state(letter, 1)
        return self._reading(_MODES[mode] if mode < len(_MODES) else None, self.status, self.trust.detail)

    def selected_set(self, letter: str) -> Reading[int]:
        selected = self._frame_state(letter, 2) + 1 - self.trust.first_set
        return self._reading(selected if selected in SETS else None, self.status, self.trust.detail)

    def axis(self, number: int) -> Reading[AxisState]:
        if self.status is Status.GOOD and not 1 <= number <= self.trust.axis_count:
            return Reading(None, Status.MISCONFIGURED, self.time, detail=f"the unit has no axis {number}")
        status, signals = self.image[STATUS_AT + number - 1], self.image[SIGNALS_AT + 3 * (number - 1)]
        bits = [status & bit for bit in (_ERROR, _MODULE_ERROR, _COMMUNICATION_ERROR, _REFERENCE_PASSED, _PAUSED)]
        state = AxisState._make(map(bool, (*bits, signals & 1, signals & 2, signals & 4)))
        return self._reading(state, self.status, self.trust.detail)

    def io(self, module: int) -> Reading[Terminals]:
        start = TERMINALS_AT + 2 * (module - 1)
        return self._reading(Terminals._make(self.image[start : start + 2]), self.status, self.trust.detail)

    def _frame_state(self, letter: str, offset: int) -> int:
        """Binary or an ASCII digit: no source says which the unit sends."""
        byte = self.image[FRAME_STATE_AT + 3 * _INDEX[letter] + offset]
        return byte - 0x30 if 0x30 <= byte <= 0x39 else byte

    def _reading(self, value: T | None, status: Status, detail: str) -> Reading[T]:
        if status is not Status.GOOD:
            return Reading(None, status, self.time, "", detail)
        if value is None:
            detail = "the image holds a code that is not known. Run 'gaugectl unit verify'"
            return Reading(None, Status.DEVICE_FAULT, self.time, "", detail)
        return Reading(value, status, self.time)
