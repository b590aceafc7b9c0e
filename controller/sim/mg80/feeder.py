"""Deciding when an unattended simulator may change a workpiece.

A unit is not told about runs, so they are read from its commands: an action that a workpiece has had already opens the
next run, and the next workpiece goes in just before it. A fixture that gets no commands changes by the clock.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

from controller.sim.mg80.commands import CALL_MASTER_PRESET, CALL_PRESET, PAUSE, RESET, START
from controller.sim.mg80.fields import DIGITS
from controller.sim.mg80.measuring import Measuring
from controller.sim.mg80.parts import FIXTURES

_IDLE_CHANGE = 2.0
_LONGEST_RUN = 120.0
_SAME_STEP = 0.25


@dataclass
class _Fixture:
    axes: tuple[int, ...]
    due: float
    """When the workpiece changes if no command comes."""
    first_action: float = math.inf
    actions: set[tuple[int, int]] = field(default_factory=set)
    latecomers: set[int] = field(default_factory=set)
    """Frames that were started well after the first action and not yet resumed: another run may be watching them."""


class Feeder:
    def __init__(self, measuring: Measuring, load: Callable[[tuple[int, ...], bool], None], now: float) -> None:
        """`load` takes a fixture's axes, and whether the master goes in."""
        self._measuring = measuring
        self._load = load
        self._fixtures = [_Fixture(axes, now + _IDLE_CHANGE) for axes in FIXTURES]

    def tick(self, now: float) -> None:
        for fixture in self._fixtures:
            if now >= fixture.due and not self._paused(fixture):
                self._change(fixture, now)

    def before_command(self, code: int, data: bytes, now: float) -> None:
        target = DIGITS.find(chr(data[0]))
        if code not in (RESET, CALL_PRESET, CALL_MASTER_PRESET, START, PAUSE) or target < 0:
            return
        axes = [target] if code == CALL_MASTER_PRESET else self._measuring.axes_of(target)
        for fixture in self._fixtures:
            if set(axes).isdisjoint(fixture.axes):
                continue
            if code == PAUSE and data[1:2] == b"0":
                fixture.latecomers.discard(target)
            else:
                self._before_action(fixture, code, target, now)

    def _before_action(self, fixture: _Fixture, code: int, target: int, now: float) -> None:
        mastering = code in (CALL_PRESET, CALL_MASTER_PRESET)
        repeated = (code, target) in fixture.actions
        if (mastering or repeated) and not self._paused(fixture) and not fixture.latecomers - _restarted(code, target):
            self._change(fixture, now, mastering)
        if mastering:
            # Whichever action opens the next run takes the master out.
            fixture.actions |= {(action, frame) for action in (RESET, START, PAUSE) for frame in range(len(DIGITS))}
        fixture.first_action = min(fixture.first_action, now)
        fixture.actions.add((code, target))
        fixture.due = now + _LONGEST_RUN
        if code == START and now - fixture.first_action > _SAME_STEP:
            fixture.latecomers.add(target)

    def _change(self, fixture: _Fixture, now: float, master: bool = False) -> None:
        self._load(fixture.axes, master)
        fixture.due, fixture.first_action = now + _IDLE_CHANGE, math.inf
        fixture.actions.clear()
        fixture.latecomers.clear()

    def _paused(self, fixture: _Fixture) -> bool:
        frames = self._measuring.parameters.frames
        return any(axis in fixture.axes for frame in frames if frame.paused for _, axis in frame.terms)


def _restarted(code: int, target: int) -> set[int]:
    return {target} if code == START else set()
