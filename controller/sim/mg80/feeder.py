"""Deciding when an unattended simulator may change a workpiece.

A unit is not told about runs, so they are read from its commands: an action that a workpiece has had already opens the
next run, and the next workpiece goes in just before it. In doubt the workpiece stays. A fixture that gets no commands
changes by the clock.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

from controller.sim.mg80.commands import CALL_MASTER_PRESET, CALL_PRESET, PAUSE, RESET, START
from controller.sim.mg80.fields import DIGITS
from controller.sim.mg80.measuring import Measuring
from controller.sim.mg80.parts import FIXTURES

_IDLE_CHANGE = 5.0
_LONGEST_RUN = 120.0
_SAME_STEP = 0.25


@dataclass
class _Fixture:
    axes: tuple[int, ...]
    due: float
    """When the workpiece changes if no command comes."""
    master_until: float = math.inf
    """From then on, any action opens the run that takes the master out."""
    actions: set[tuple[int, int]] = field(default_factory=set)
    started: dict[int, float] = field(default_factory=dict)
    """The frames whose peaks a run may be watching, and when each was started."""

    def started_with(self, frame: int) -> set[int]:
        moment = self.started.get(frame, math.inf)
        return {other for other, started in self.started.items() if abs(started - moment) < _SAME_STEP}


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
            if code != PAUSE or data[1:2] == b"1":
                self._before_action(fixture, code, target, now)
            elif self._measuring.parameters.frames[target].paused:
                self._before_resuming(fixture, target, now)

    def _before_action(self, fixture: _Fixture, code: int, target: int, now: float) -> None:
        mastering = code in (CALL_PRESET, CALL_MASTER_PRESET)
        opens_run = mastering or (code, target) in fixture.actions or now >= fixture.master_until
        watched = {frame for frame, started in fixture.started.items() if now - started < _LONGEST_RUN}
        if code == START:
            watched -= fixture.started_with(target)
        if opens_run and not watched and not self._paused(fixture):
            self._change(fixture, now, mastering)
        fixture.actions.add((code, target))
        fixture.due = now + (_IDLE_CHANGE if mastering else _LONGEST_RUN)
        if code == START:
            fixture.started[target] = now

    def _before_resuming(self, fixture: _Fixture, frame: int, now: float) -> None:
        for finished in fixture.started_with(frame):
            del fixture.started[finished]
        if fixture.master_until < math.inf:
            fixture.master_until = now

    def _change(self, fixture: _Fixture, now: float, master: bool = False) -> None:
        self._load(fixture.axes, master)
        fixture.due = now + _IDLE_CHANGE
        fixture.master_until = now + _IDLE_CHANGE if master else math.inf
        fixture.actions.clear()
        fixture.started.clear()

    def _paused(self, fixture: _Fixture) -> bool:
        frames = self._measuring.parameters.frames
        return any(axis in fixture.axes for frame in frames if frame.paused for _, axis in frame.terms)
