"""Turns a recipe's steps into a flat list, with repeats written out and every reference checked."""

import re
from collections.abc import Sequence

from controller.core.errors import InputError
from controller.core.text import narrow, quoted
from controller.core.yaml_tree import Place
from controller.recipes.check_compiler import MOST_MEASUREMENTS, CheckCompiler
from controller.recipes.expressions import Operand
from controller.recipes.holds import Holds
from controller.recipes.plan import (
    Act,
    Action,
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


class StepCompiler:
    def __init__(self, scope: Scope) -> None:
        self.checks = CheckCompiler(scope)
        self.masterings: list[Mastering] = []
        self.shifted: dict[Frame, Place] = {}
        """Where each frame is first reset or preset."""
        self._scope = scope
        self._holds = Holds(scope)
        self._count = 0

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
                self._holds.let_time_pass()
            return Wait(keys.wait)
        if keys.wait_until is not None:
            self._holds.let_time_pass()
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
        self._holds.restart_peaks(frames)
        return frames

    def _act(self, action: Action, names: Sequence[str], place: Place) -> Act:
        act = Act(action, (self._shift if action is Action.RESET else self._frames)(names, place))
        self._holds.follow(act, place)
        return act

    def _measure(self, keys: StepKeys, place: Place, suffix: str) -> Measure:
        checks = []
        for name, measurement in (keys.measure or {}).items():
            with self._scope.at(*place, name):
                checks.append(check := self.checks.measurement(name, suffix, measurement, (*place, name)))
                self._holds.plan_pause(check, (*place, name))
                self._holds.check_peaks(check, (*place, name))
        self._count_step(place)
        if any(check.interval and check.samples > 1 for check in checks):
            self._holds.let_time_pass()
        return Measure(tuple(checks))

    def _master(self, keys: StepKeys, place: Place, suffix: str) -> Master:
        first = len(self.masterings)
        for name, written in (keys.master or {}).items():
            with self._scope.at(*place, name):
                mastering = self.checks.mastering(name, suffix, written)
                self._holds.require_running(mastering.frame)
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
                self._holds.require_running(condition.check.source.frame)
                self._holds.check_peaks(condition.check, place)
        return WaitUntil(condition, keys.hold, keys.timeout)
