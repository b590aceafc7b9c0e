"""A recipe in the running plant: what the faces show of it."""

import asyncio
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Protocol

from controller.core.roles import Caller
from controller.core.signals import Signal
from controller.recipes.plan import Recipe
from controller.recipes.runner import Runner
from controller.results.model import Result, Verdict
from controller.station.masterings import MasteringStatus


@dataclass(eq=False)
class Run:
    id: str
    part: str
    caller: Caller
    runner: Runner
    task: asyncio.Task[Result] = field(init=False)
    ended: float | None = None
    """On the monotonic clock."""

    async def result(self) -> Result:
        """The run goes on if the one who waits for it gives up."""
        return await asyncio.shield(self.task)


@dataclass(frozen=True)
class PastRun:
    """A run that ended before the controller last started."""

    stored: Result

    @property
    def id(self) -> str:
        return self.stored.id

    @property
    def part(self) -> str:
        return self.stored.part

    async def result(self) -> Result:
        return self.stored


class Readiness(Protocol):
    def obstacle(self, live: "LiveRecipe") -> str: ...

    def mastering_status(self, recipe: Recipe) -> MasteringStatus | None: ...


@dataclass
class Handshake:
    recipe: "LiveRecipe" = field(repr=False)
    part_id: str = ""
    part_fault: str = ""
    """Why the latest part id was refused. The part must not be filed under the one before it."""
    trigger: bool = False
    done: bool = False
    verdict: Verdict = Verdict.NONE

    @property
    def ready(self) -> bool:
        """A rising trigger would start a run at once."""
        return not self.trigger and self.recipe.ready

    def set_part(self, part_id: str, fault: str = "") -> None:
        before, self.part_id, self.part_fault = self.part_id, part_id, fault
        if part_id != before:
            self.recipe.announce()


class LiveRecipe:
    """It stays the same object when its file is edited."""

    def __init__(self, recipe: Recipe, readiness: Readiness, last: Result | None, result_count: int) -> None:
        self.name = recipe.name
        self.changed: Signal[LiveRecipe] = Signal()
        self.run: Run | None = None
        self.last = last
        self.result_count = result_count
        self.handshake = Handshake(self)
        self.next_run: datetime | None = None
        self.suspended = False
        self.removed = False
        self._readiness = readiness
        self.adopt(recipe)

    def adopt(self, recipe: Recipe) -> None:
        self.recipe = recipe
        self.measurements = tuple(check.unmeasured for check in recipe.checks)
        if self.last is not None:
            # `last` keeps the layout that clients read by position, and never shows a number under another unit.
            earlier = {measurement.name: measurement for measurement in self.last.measurements}
            kept = (
                earlier[new.name] if new.name in earlier and new.unit in ("", earlier[new.name].unit) else new
                for new in self.measurements
            )
            self.last = replace(self.last, measurements=tuple(kept))

    def announce(self) -> None:
        self.changed.emit(self)

    @property
    def description(self) -> str:
        return self.recipe.description

    @property
    def busy(self) -> bool:
        return self.run is not None

    @property
    def ready(self) -> bool:
        return not self.not_ready_reason

    @property
    def not_ready_reason(self) -> str:
        return self._readiness.obstacle(self)

    @property
    def scheduled(self) -> bool:
        return bool(self.recipe.schedules)

    @property
    def mastering(self) -> MasteringStatus | None:
        return self._readiness.mastering_status(self.recipe)
