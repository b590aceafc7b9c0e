"""Starting runs, and seeing each through to its stored and announced result."""

import asyncio
import logging
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import timedelta

from controller.core.errors import Busy, NotFound, NotReady
from controller.core.roles import Caller
from controller.core.text import quoted
from controller.core.times import utc_now
from controller.meters.meter import Meter
from controller.mg80.unit import Unit
from controller.recipes.measuring import RunError
from controller.recipes.plan import Recipe
from controller.recipes.runner import Runner
from controller.results.model import Result, Verdict, new_result_id
from controller.station import audit
from controller.station.live_recipe import LiveRecipe, PastRun, Run
from controller.station.manual import ManualCommands
from controller.station.masterings import Masterings, MasteringStatus
from controller.station.ownership import Ownership
from controller.station.recording import Recording
from controller.station.requests import Requests
from controller.station.state import State

log = logging.getLogger(__name__)
STOPPING = "the controller is stopping"


@dataclass
class Runs:
    units: Mapping[str, Unit]
    meters: Mapping[str, Meter]
    ownership: Ownership
    masterings: Masterings
    manual: ManualCommands
    recording: Recording
    state: State
    audit_log: audit.AuditLog
    requests: Requests
    _active: set[Run] = field(default_factory=set)
    _stopping: bool = False

    def mastering_status(self, recipe: Recipe) -> MasteringStatus | None:
        return None if recipe.requirement is None else self.masterings.status(recipe.requirement)

    def obstacle(self, live: LiveRecipe) -> str:
        """Why a run started now would be refused, or could not pass."""
        recipe = live.recipe
        if reason := STOPPING if self._stopping else self.busy_reason(live):
            return reason
        devices: list[Unit | Meter] = [self.units[name] for name in recipe.units]
        devices += [self.meters[name] for name in recipe.meters]
        for device in devices:
            if not device.connected:
                return f"{device.name} is not connected: {device.problem}"
        status = self.mastering_status(recipe)
        return status.reason if status else ""

    def busy_reason(self, live: LiveRecipe) -> str:
        return f"{live.name} is already running" if live.busy else self.ownership.obstacle_to_run(live.recipe)

    def request(self, caller: Caller, live: LiveRecipe, part: str, request_id: int) -> Run | PastRun:
        """Like `start`, but a repeated request gets the run that it already started."""
        if earlier := self.requests.repeated(caller, live.name, part, request_id):
            return earlier
        run = self.start(caller, live, part)
        if request_id:
            self.requests.remember(live.name, request_id, run)
        return run

    def start(self, caller: Caller, live: LiveRecipe, part: str) -> Run:
        if self._stopping:
            raise NotReady(STOPPING)
        if live.removed:
            raise NotFound(f"the recipe {live.name} has been removed")
        if reason := self.busy_reason(live):
            raise Busy(reason)
        recipe = live.recipe
        live.run = run = Run(new_result_id(), part, caller, Runner(recipe, self.units, self.meters, self.masterings))
        self.ownership.take(recipe)
        self._active.add(run)
        run.task = asyncio.create_task(self._carry_out(live, recipe, run), name=f"run of {recipe.name}")
        live.announce()
        return run

    async def start_when_free(self, caller: Caller, live: LiveRecipe, part: str, patience: float) -> Run:
        deadline = time.monotonic() + patience
        while True:
            try:
                return self.start(caller, live, part)
            except Busy:
                if (left := deadline - time.monotonic()) <= 0:
                    raise
            await asyncio.wait([run.task for run in self._active], timeout=left, return_when=asyncio.FIRST_COMPLETED)

    async def stop(self) -> None:
        self._stopping = True
        for run in self._active:
            run.runner.abort(STOPPING)
        if self._active:
            await asyncio.wait([run.task for run in self._active])

    async def _carry_out(self, live: LiveRecipe, recipe: Recipe, run: Run) -> Result:
        try:
            result = await self._store(recipe, await self._run(recipe, run))
        finally:
            self.ownership.release(recipe)
            self._active.discard(run)
            live.run, run.ended = None, time.monotonic()
        live.last = result
        live.result_count += 1
        summary = f"part {quoted(run.part)}: {result.verdict.label}{f' ({result.error})' if result.error else ''}"
        log.debug("%s: %s", recipe.name, summary)
        outcome = audit.FAILED if result.verdict is Verdict.ERROR else audit.DONE
        self.audit_log.record(run.caller, "run", f"Recipes.{recipe.name}", outcome, f"{summary}; result {run.id}")
        live.announce()
        self.recording.announce(result)
        return result

    async def _run(self, recipe: Recipe, run: Run) -> Result:
        started, began = utc_now(), time.monotonic()
        relied_on: list[str] = []

        async def admit() -> None:
            await self.manual.finish(recipe.units)
            if recipe.requirement is not None:
                if reason := self.masterings.status(recipe.requirement).reason:
                    raise RunError(reason)
                relied_on.extend(self.masterings.count_part(recipe.requirement))

        await run.runner.run(admit)
        self.manual.left_paused.update(run.runner.left_paused)
        if relied_on and recipe.requirement and (reason := self.masterings.lost_datum(recipe.requirement)):
            run.runner.fail(reason)
        verdict, error, measurements = run.runner.outcome
        finished = max(utc_now(), started + timedelta(milliseconds=int((time.monotonic() - began) * 1000)))
        caller = run.caller
        return Result(
            run.id, recipe.name, run.part, verdict, error, started, finished, measurements,
            caller.via, caller.user, tuple(relied_on),
        )  # fmt: skip

    async def _store(self, recipe: Recipe, result: Result) -> Result:
        """What a restart must know of the run is on disk too before anyone hears of it."""
        await self.state.flush()
        self._keep_witnesses(recipe)
        result = await self.recording.store(result, recipe)
        for mastering in recipe.masterings:
            self.masterings.settle(mastering.frame, result.id, result.verdict is Verdict.PASS)
        self._keep_witnesses(recipe)
        await self.state.flush()
        return result

    def _keep_witnesses(self, recipe: Recipe) -> None:
        for unit in recipe.units:
            self.masterings.keep_witness(unit)
