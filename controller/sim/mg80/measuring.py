"""The counters and the arithmetic of a unit: from gauge positions to frame values and zones."""

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass
from enum import IntFlag

from controller.sim.mg80.parameters import CHANNELS, Parameters
from controller.sim.mg80.variant import Variant

REFERENCE_MARK = 10_000
"""Where every gauge has its mark: 1 mm from rest."""


class AxisFault(IntFlag):
    """The error bits of a counter module's status byte."""

    NONE = 0
    ERROR = 0x01
    MODULE = 0x02
    COMMUNICATION = 0x80


@dataclass
class Gauge:
    position: int = 0
    pitch: int | None = None
    """Counts of travel for each pulse. None stands for a gauge that matches the axis's resolution."""
    fault: AxisFault = AxisFault.NONE
    reference_passed: bool = False
    offset: int = 0
    kept_offset: int = 0
    """The master preset's offset, which returns when the mark is passed after power-up."""


@dataclass
class Frame:
    offset: int = 0
    current: int = 0
    maximum: int = 0
    minimum: int = 0
    paused_zone: int = 0


class Measuring:
    """Axes and frames count from 0 here."""

    def __init__(self, axis_count: int, variant: Variant) -> None:
        self.axis_count = axis_count
        self.variant = variant
        self.gauges = [Gauge() for _ in range(CHANNELS)]
        self.saved = Parameters(other_length_unit=variant.other_length_unit)
        self.power_up()

    def power_up(self) -> None:
        for gauge in self.gauges:
            gauge.offset, gauge.reference_passed = 0, False
        self._begin_with(deepcopy(self.saved))

    def save(self) -> None:
        self.saved = deepcopy(self.parameters)

    def initialise(self) -> None:
        for axis in range(CHANNELS):
            self.clear_reference(axis)
        self._begin_with(Parameters())

    def _begin_with(self, parameters: Parameters) -> None:
        self.parameters = parameters
        self.frames = [Frame() for _ in range(CHANNELS)]
        self.recount()
        for index in range(CHANNELS):
            self.start(index)

    def move(self, positions: Mapping[int, int]) -> None:
        """Moves gauges in one step, so that no peak comes from one having moved before another."""
        for axis, position in positions.items():
            if axis < self.axis_count:
                gauge = self.gauges[axis]
                if (gauge.position < REFERENCE_MARK) != (position < REFERENCE_MARK):
                    self.pass_reference(axis)
                gauge.position = position
                self._counts[axis] = self._count(axis)
        self._follow()

    def recount(self) -> None:
        """Brings the frames up to date after a change of parameters."""
        self._counts = [self._count(axis) for axis in range(CHANNELS)]
        self._follow()

    def _count(self, axis: int) -> int:
        gauge, settings = self.gauges[axis], self.parameters.axes[axis]
        pulses = gauge.position // (gauge.pitch or settings.resolution)
        return settings.direction * pulses * settings.resolution + gauge.offset

    def _follow(self) -> None:
        counts = self._counts
        for frame, settings in zip(self.frames, self.parameters.frames, strict=True):
            if settings.paused:
                continue
            value = frame.offset
            for sign, axis in settings.terms:
                value += sign * counts[axis]
            frame.current = value
            if value > frame.maximum:
                frame.maximum = value
            elif value < frame.minimum:
                frame.minimum = value

    def pass_reference(self, axis: int) -> None:
        gauge = self.gauges[axis]
        if self.parameters.axes[axis].uses_reference and not gauge.reference_passed:
            gauge.reference_passed, gauge.offset = True, gauge.kept_offset

    def clear_reference(self, axis: int) -> None:
        gauge = self.gauges[axis]
        gauge.reference_passed, gauge.offset, gauge.kept_offset = False, 0, 0

    def call_master_preset(self, axis: int) -> int:
        """Makes the axis show its master preset, and returns the offset that this takes."""
        gauge = self.gauges[axis]
        gauge.offset += self.parameters.axes[axis].master_preset - self._count(axis)
        if gauge.reference_passed:
            gauge.kept_offset = gauge.offset
        return gauge.offset

    def start(self, index: int) -> None:
        frame = self.frames[index]
        frame.maximum = frame.minimum = frame.current

    def show(self, index: int, value: int) -> None:
        """Shifts a frame so that the gauges' present position reads as `value`: a reset or a preset."""
        frame, settings = self.frames[index], self.parameters.frames[index]
        frame.offset = value - sum(sign * self._counts[axis] for sign, axis in settings.terms)
        if not settings.paused:
            frame.current = value
            self.start(index)

    def pause(self, index: int, paused: bool) -> None:
        self.frames[index].paused_zone = self.zone(index)
        self.parameters.frames[index].paused = paused

    def value(self, index: int) -> int:
        frame, mode = self.frames[index], self.parameters.frames[index].mode
        if not mode:
            return frame.current
        return (frame.maximum, frame.minimum, frame.maximum - frame.minimum)[mode - 1]

    def zone(self, index: int) -> int:
        settings = self.parameters.frames[index]
        if settings.paused and self.variant.pause_freezes_zone:
            return self.frames[index].paused_zone
        if not settings.levels:
            return 0
        value = self.value(index) - (0 if self.variant.threshold_in_upper_zone else 1)
        levels = range(1, settings.levels + 1)
        return sum(value >= settings.thresholds.get((settings.selected_set, level), 0) for level in levels)

    def axes_of(self, index: int) -> list[int]:
        return [axis for _, axis in self.parameters.frames[index].terms]
