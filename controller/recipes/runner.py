"""One run of a recipe: its steps, then `finally`, then the verdict."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Mapping
from contextlib import ExitStack
from functools import partial
from typing import NamedTuple

from controller.core.errors import GaugeError
from controller.core.times import format_duration, sleep_at_least
from controller.meters.meter import Meter
from controller.mg80.events import EventKind, UnitEvent
from controller.mg80.unit import Unit
from controller.recipes.gauging import Datums, Gauging, side_by_side, unit_by_unit
from controller.recipes.mastering import MasterStep
from controller.recipes.measuring import Measuring
from controller.recipes.plan import (
    Act,
    Frame,
    FrameValue,
    Master,
    Measure,
    Preset,
    Recipe,
    SetPoints,
    Step,
    Wait,
    WaitUntil,
)
from controller.recipes.waiting import Waiting
from controller.results.model import Measurement, Verdict

log = logging.getLogger(__name__)
WAIT_FOR_DEVICES = 2.0
"""Long enough for a reconnection, and short enough for a PLC's 5 s time-out."""
RELEASE_TIMEOUT = 3.0
_TRUSTED_IDLE = 1.0
"""After a longer rest, another program may have changed the settings that the driver remembers."""


class Outcome(NamedTuple):
    verdict: Verdict
    error: str | None
    measurements: tuple[Measurement, ...]


class Runner:
    def __init__(self, recipe: Recipe, units: Mapping[str, Unit], meters: Mapping[str, Meter], datums: Datums) -> None:
        self._recipe = recipe
        self._units = units
        self._meters = meters
        self._datums = datums
        self._gauging = Gauging(units, datums, recipe.name)
        self._measuring = Measuring(self._gauging, meters, recipe.checks)
        self._steps: asyncio.Task[None] | None = None
        self._units_reached = False
        self._error: str | None = None
        self._aborted: str | None = None

    @property
    def left_paused(self) -> list[Frame]:
        """The frames that could not be resumed, because their unit did not answer."""
        return list(self._gauging.paused)

    def abort(self, reason: str) -> None:
        """Ends the steps at once. `finally` is never cut short."""
        self._aborted = self._aborted or reason
        self._stop_steps()

    def fail(self, error: str) -> None:
        """Makes the run an error. The first cause is the one that is kept."""
        self._error = self._error or error
        self._stop_steps()

    async def run(self, admit: Callable[[], Awaitable[None]]) -> None:
        """`admit` is awaited once the units are there, and may raise to keep the steps from starting."""
        if not (self._aborted or self._error):
            self._steps = asyncio.create_task(self._run_steps_in_time(admit))
            await asyncio.wait([self._steps])
        await self._attempt(self._run_final_steps(), self._recipe.final_timeout, "finally")
        resumes = (self._attempt(self._gauging.resume(f), RELEASE_TIMEOUT, "resuming") for f in self.left_paused)
        await side_by_side(resumes)

    @property
    def outcome(self) -> Outcome:
        measurements = tuple(self._measuring.measurements.values())
        if self._aborted or self._error:
            return Outcome(
                Verdict.ABORTED if self._aborted else Verdict.ERROR, self._aborted or self._error, measurements
            )
        verdicts = {measurement.verdict for measurement in measurements}
        if Verdict.FAIL in verdicts:
            return Outcome(Verdict.FAIL, None, measurements)
        if any(measurement.value is None for measurement in measurements):
            return Outcome(Verdict.ERROR, "the run ended before everything was measured", measurements)
        return Outcome(Verdict.PASS if Verdict.PASS in verdicts else Verdict.NONE, None, measurements)

    def _stop_steps(self) -> None:
        if self._steps is not None:
            self._steps.cancel()

    async def _attempt(self, work: Awaitable[object], seconds: float | None = None, what: str = "") -> None:
        limit = asyncio.timeout(seconds)
        try:
            async with limit:
                await work
        except GaugeError as error:
            self.fail(str(error))
        except Exception as error:
            if limit.expired():
                self.fail(f"{what} took longer than its time limit of {format_duration(seconds or 0)}")
            else:
                log.exception("the recipe %s met a fault in gaugectl", self._recipe.name)
                self.fail(f"a fault in gaugectl: {error!r}")

    async def _run_steps_in_time(self, admit: Callable[[], Awaitable[None]]) -> None:
        await self._attempt(self._run_steps(admit), self._recipe.timeout, "the run")

    async def _run_steps(self, admit: Callable[[], Awaitable[None]]) -> None:
        units = [self._units[name] for name in self._recipe.units]
        await side_by_side(map(self._reach, units))
        self._units_reached = True
        with ExitStack() as watching:
            for unit in units:
                watching.callback(unit.events.connect(partial(self._notice, unit.name)))
            await admit()
            await unit_by_unit(self._recipe.frames, lambda frame: frame.unit, self._gauging.prepare)
            for step in self._recipe.steps:
                if not await self._run_step(step):
                    return

    async def _reach(self, unit: Unit) -> None:
        mastered = self._datums.holds_any_datum(unit.name)
        await unit.look_for_another_master(if_idle_for=0 if mastered else _TRUSTED_IDLE)
        if not unit.connected:
            await unit.wait_connected(WAIT_FOR_DEVICES)

    async def _run_final_steps(self) -> None:
        if self._recipe.final_steps and not self._units_reached:
            await side_by_side(self._units[name].look_for_another_master() for name in self._recipe.units)
        for step in self._recipe.final_steps:
            await self._attempt(self._run_step(step))

    async def _run_step(self, step: Step) -> bool:
        """False if the steps after it must not run."""
        gauging = self._gauging
        match step:
            case Act(frames=frames):
                await unit_by_unit(frames, lambda frame: frame.unit, partial(gauging.act, step))
            case Preset(lengths):
                await unit_by_unit(lengths, lambda item: item[0].unit, lambda item: gauging.preset(*item))
            case Wait(seconds):
                await sleep_at_least(seconds)
            case WaitUntil():
                await Waiting(step, gauging, self._measuring).wait()
            case Measure(checks):
                await self._measuring.measure(checks)
            case Master():
                return await MasterStep(step, gauging, self._measuring, self._datums).run()
            case SetPoints(values):
                for point, setting in values:
                    await self._meters[point.meter].ensure(point.point, *setting)
        return True

    def _notice(self, unit: str, event: UnitEvent) -> None:
        """A fault that comes and goes between two readings still spoils the counts and the peaks."""
        if event.kind is EventKind.POWER_LOST:
            self.fail(f"{unit} may have lost power during the run")
        elif event.kind in (EventKind.AXIS_FAULT, EventKind.AXIS_RECOVERED):
            sources = (check.source for check in self._recipe.checks)
            frames = {source.frame for source in sources if isinstance(source, FrameValue)}
            if any(f.unit == unit and event.axis in f.axes(self._units) for f in frames):
                self.fail(f"axis {event.axis} of {unit} had an error during the run")
        elif event.kind in (EventKind.TERMINAL_DATUM, EventKind.TERMINAL_PEAKS):
            for frame in self._gauging.started:
                if (frame.unit, frame.letter) == (unit, event.frame):
                    what = "reset or preset" if event.kind is EventKind.TERMINAL_DATUM else "started or paused"
                    self.fail(f"{frame} may have been {what} from the I/O terminals during the run")
