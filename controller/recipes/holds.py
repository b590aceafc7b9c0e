"""Which frames are paused or gathering peaks at each step, so that a recipe that would judge an old value is caught."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from controller.core.text import quoted
from controller.core.yaml_tree import Place
from controller.mg80.commands import Mode
from controller.recipes.plan import Act, Action, Check, Frame, FrameValue
from controller.recipes.scope import Scope


@dataclass
class _Pause:
    step: Act
    readings: dict[Mode, tuple[Place, int]] = field(default_factory=dict)
    """Where each mode was last read, and after how many waits."""
    zone_is_judged: bool = False
    started_since: bool = False


class Holds:
    """It is told of the steps in their order, as they are compiled."""

    def __init__(self, scope: Scope) -> None:
        self._scope = scope
        self._paused: dict[Frame, _Pause] = {}
        self._started: dict[Frame, bool] = {}
        """Whether each has had time to gather peaks since they last began."""
        self._waits = 0

    def let_time_pass(self) -> None:
        self._waits += 1
        self._started |= dict.fromkeys(self._started.keys() - self._paused.keys(), True)

    def restart_peaks(self, frames: Iterable[Frame]) -> None:
        self._started |= dict.fromkeys(frames, False)

    def follow(self, act: Act, place: Place) -> None:
        for frame in act.frames:
            if act.action is Action.START:
                self._started[frame] = False
                if frame in self._paused:
                    self._paused[frame].started_since = True
            elif act.action is Action.PAUSE:
                if frame in self._paused:
                    cause = f"{quoted(frame.name)} is still paused here, so it keeps the value of the earlier pause"
                    self._scope.warn(place, cause, "Resume it in between.")
                    self._paused[frame].readings.clear()  # One warning says it.
                self._paused.setdefault(frame, _Pause(act))
            elif act.action is Action.RESUME:
                self._paused.pop(frame, None)

    def check_peaks(self, check: Check, place: Place) -> None:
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

    def plan_pause(self, check: Check, place: Place) -> None:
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

    def require_running(self, frame: Frame) -> None:
        if frame in self._paused:
            raise ValueError(f"{quoted(frame.name)} is paused here, so its value is frozen. Resume it first")
