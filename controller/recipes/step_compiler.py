"""Turns a recipe's steps into a flat list, with repeats written out and every reference checked."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from controller.core.errors import InputError
from controller.core.text import narrow, quoted
from controller.core.yaml_tree import Place
from controller.mg80.commands import Mode
from controller.recipes.check_compiler import MOST_MEASUREMENTS, CheckCompiler
from controller.recipes.expressions import Operand
from controller.recipes.plan import (
    Act,
    Action,
    Check,
    Frame,
    FrameValue,
    InLimits,
    InputIs,
    Master,
    Mastering,
    Measure,
    Preset,
    ReferencePassed,
    SetPoints,
    Step,
    Wait,
    WaitUntil,
)
from controller.recipes.scope import AlreadyReported, Scope
from controller.recipes.setting import read_setting
from controller.recipes.step_schema import RepeatKeys, StepKeys, WaitUntilKeys

MOST_STEPS = 2000
"""Counted with repeats written out."""


@dataclass
class _Pause:
    step: Act
    readings: dict[Mode, tuple[Place, int]] = field(default_factory=dict)
    """Where each mode was last read, and after how many waits."""
    zone_is_judged: bool = False
    started_since: bool = False


class StepCompiler:
    def __init__(self, scope: Scope) -> None:
        self.checks = CheckCompiler(scope)
        self.masterings: list[Mastering] = []
        self.shifted: dict[Frame, Place] = {}
        """Where each frame is first reset or preset."""
        self._scope = scope
        self._paused: dict[Frame, _Pause] = {}
        self._started: dict[Frame, bool] = {}
        """Whether each has had time to gather peaks since they last began."""
        self._count = self._waits = 0

    def compile(self, written: Sequence[StepKeys | None], place: Place, suffix: str = "") -> list[Step]:
        steps: list[Step] = []
        for index, keys in enumerate(written):
            self._count_step((*place, index))
            if keys is None:
                self._scope.complete = False
            elif keys.repeat is not None:
                steps += self._repeat(keys.repeat, (*place, index, "repeat", "steps"), suffix)
            else:
                here = (*place, index, *keys.model_fields_set)
                with self._scope.at(*here):
                    steps.append(self._step(keys, here, suffix))
        return steps

    def _count_step(self, place: Place) -> None:
        self._count += 1
        if self._count > MOST_STEPS or len(self.checks.checks) > MOST_MEASUREMENTS:
            cause = f"written out, the recipe has more than {MOST_STEPS} steps or {MOST_MEASUREMENTS} measurements"
            raise InputError([*self._scope.problems, self._scope.source.problem(place, cause, "Repeat less often.")])

    def _repeat(self, keys: RepeatKeys, place: Place, suffix: str) -> list[Step]:
        steps: list[Step] = []
        series: dict[str, list[Operand]] = {}
        operands = self.checks.operands
        for turn in range(1, keys.times + 1):
            before = dict(operands)
            steps += self.compile(keys.steps, place, f"{suffix}_{turn}")
            for name, latest in operands.items():
                if before.get(name) is not latest:
                    series.setdefault(name, []).extend(latest)
        operands.update(series)
        return steps

    def _step(self, keys: StepKeys, place: Place, suffix: str) -> Step:
        if (keys.measure or keys.master) and place[0] == "finally":
            raise ValueError("'finally' only tidies up, and cannot take measurements. Move this to 'steps'")
        if keys.wait is not None:
            if keys.wait:
                self._let_time_pass()
            return Wait(keys.wait)
        if keys.wait_until is not None:
            self._let_time_pass()
            return self._wait_until(keys.wait_until, place)
        if keys.measure is not None:
            return self._measure(keys, place, suffix)
        if keys.master is not None:
            return self._master(keys, place, suffix)
        if keys.set is not None:
            return self._set(keys.set, place)
        if keys.preset is not None:
            frames = self._shift(list(keys.preset), place)
            return Preset(tuple(zip(frames, keys.preset.values(), strict=True)))
        return self._act(Action(str(place[-1])), getattr(keys, str(place[-1])), place)

    def _let_time_pass(self) -> None:
        self._waits += 1
        self._started |= dict.fromkeys(self._started.keys() - self._paused.keys(), True)

    def _frames(self, names: Sequence[str], place: Place) -> tuple[Frame, ...]:
        frames = []
        for name in dict.fromkeys(names):
            with self._scope.at(*place):
                frames.append(self._scope.frame(name))
        if len(frames) < len(set(names)):
            raise AlreadyReported
        return tuple(frames)

    def _shift(self, names: Sequence[str], place: Place) -> tuple[Frame, ...]:
        frames = self._frames(names, place)
        for frame in frames:
            self.shifted.setdefault(frame, place)
        self._started |= dict.fromkeys(frames, False)
        return frames

    def _act(self, action: Action, names: Sequence[str], place: Place) -> Act:
        act = Act(action, (self._shift if action is Action.RESET else self._frames)(names, place))
        for frame in act.frames:
            if action is Action.START:
                self._started[frame] = False
                if frame in self._paused:
                    self._paused[frame].started_since = True
            elif action is Action.PAUSE:
                if frame in self._paused:
                    cause = f"{quoted(frame.name)} is still paused here, so it keeps the value of the earlier pause"
                    self._scope.warn(place, cause, "Resume it in between.")
                    self._paused[frame].readings.clear()  # One warning says it.
                self._paused.setdefault(frame, _Pause(act))
            elif action is Action.RESUME:
                self._paused.pop(frame, None)
        return act

    def _measure(self, keys: StepKeys, place: Place, suffix: str) -> Measure:
        checks = []
        for name, measurement in (keys.measure or {}).items():
            with self._scope.at(*place, name):
                checks.append(check := self.checks.measurement(name, suffix, measurement, (*place, name)))
                self._plan_pause(check, (*place, name))
                self._check_peaks(check, (*place, name))
        self._count_step(place)
        if any(check.interval and check.samples > 1 for check in checks):
            self._let_time_pass()
        return Measure(tuple(checks))

    def _check_peaks(self, check: Check, place: Place) -> None:
        if not isinstance(check.source, FrameValue) or check.source.mode is Mode.CURRENT:
            return
        frame = check.source.frame
        pause = self._paused.get(frame)
        if frame not in self._started:
            cause = f"no step starts {quoted(frame.name)}, so its peaks may be an earlier part's"
            self._scope.warn(place, cause, "Put a 'start' step before it.")
        elif pause and pause.started_since:
            cause = f"{quoted(frame.name)} was started and is paused here, so its peaks stand still"
            self._scope.warn(place, cause, "Start it before the pause.")
        elif not self._started[frame]:
            cause = f"{quoted(frame.name)} has had no time to gather peaks since it was started"
            self._scope.warn(place, cause, "Wait after the start, and before any pause, while the part moves.")

    def _plan_pause(self, check: Check, place: Place) -> None:
        """A paused frame keeps the zone of the mode that it was paused in, so the pause must know that mode."""
        if not isinstance(check.source, FrameValue) or (pause := self._paused.get(check.source.frame)) is None:
            return
        frame, mode = check.source.frame, check.source.mode
        if check.samples > 1 or check.retries:
            cause = f"{quoted(frame.name)} is paused here, so every sample and retry reads the same value"
            self._scope.warn(place, cause, "Measure before the pause.")
        earlier_place, earlier_waits = pause.readings.get(mode, ((), self._waits))
        if earlier_place == place or earlier_waits < self._waits:
            cause = f"{quoted(frame.name)} is still paused here, so this reads the same value as before"
            self._scope.warn(place, cause, "Resume it in between.")
        pause.readings[mode] = place, self._waits
        if check.limits.zones is None:
            pause.step.modes.setdefault(frame, mode)
        elif pause.zone_is_judged and pause.step.modes[frame] is not mode:
            raise ValueError("a paused frame keeps one zone, and it is judged in two modes. Use a frame for each mode")
        else:
            pause.step.modes[frame], pause.zone_is_judged = mode, True

    def _master(self, keys: StepKeys, place: Place, suffix: str) -> Master:
        first = len(self.masterings)
        for name, written in (keys.master or {}).items():
            with self._scope.at(*place, name):
                mastering = self.checks.mastering(name, suffix, written)
                self._require_running(mastering.frame)
                if any(earlier.frame == mastering.frame for earlier in self.masterings):
                    raise ValueError(f"{quoted(mastering.frame.name)} is mastered twice. Keep one")
                self.masterings.append(mastering)
        return Master(tuple(self.masterings[first:]))

    def _set(self, written: dict[str, str], place: Place) -> SetPoints:
        values = []
        for name, text in written.items():
            with self._scope.at(*place, name):
                target, point = self._scope.point(name)
                values.append((target, read_setting(point, text)))
        return SetPoints(tuple(values))

    def _wait_until(self, keys: WaitUntilKeys, place: Place) -> WaitUntil:
        condition: InLimits | InputIs | ReferencePassed
        if keys.reference is not None:
            condition = ReferencePassed(self._scope.frame(keys.reference))
        elif keys.input is not None:
            if not (match := re.fullmatch(r"([^.]+)\.([12])\.([0-7])", narrow(keys.input))):
                raise ValueError(
                    f"{quoted(keys.input)} is not an input. Write unit, module (1-2) and terminal (0-7), as in G1.1.0"
                )
            condition = InputIs(self._scope.unit(match[1]), int(match[2]), int(match[3]), keys.is_)
        else:
            condition = InLimits(self.checks.reading(keys.frame or keys.meter or "", keys, place), keys.settles)
            if isinstance(condition.check.source, FrameValue):
                self._require_running(condition.check.source.frame)
                self._check_peaks(condition.check, place)
        return WaitUntil(condition, keys.hold, keys.timeout)

    def _require_running(self, frame: Frame) -> None:
        if frame in self._paused:
            raise ValueError(f"{quoted(frame.name)} is paused here, so its value is frozen. Resume it first")
