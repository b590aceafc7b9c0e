"""The parts of a station, put together, started and stopped."""

import asyncio
import logging
from collections.abc import Collection
from contextlib import ExitStack
from datetime import timedelta
from functools import partial
from typing import Self

from controller.core.errors import StoreError
from controller.core.signals import Signal
from controller.core.times import utc_now
from controller.mg80.unit import Unit
from controller.recipes.plan import Recipe
from controller.recipes.scope import Devices
from controller.results.model import Result
from controller.results.store import STORE_FILE, ResultStore
from controller.station.alarms import AlarmKind, Alarms
from controller.station.audit import AuditLog
from controller.station.device_alarms import DeviceAlarms
from controller.station.handshakes import Handshakes
from controller.station.library import Library
from controller.station.live_recipe import LiveRecipe
from controller.station.manual import ManualCommands
from controller.station.masterings import Masterings, stored_witness
from controller.station.ownership import Ownership
from controller.station.recording import Recording
from controller.station.reports import Reports
from controller.station.requests import Requests
from controller.station.runs import Runs
from controller.station.schedules import Schedules
from controller.station.settings.plant import Plant
from controller.station.state import State
from controller.station.tasks import Tasks
from controller.station.users import Users

log = logging.getLogger(__name__)
_TICK = 0.25
_BETWEEN_FOLDER_LOOKS = 0.5
_BETWEEN_PRUNINGS = 3600.0


class Assembly:
    """Making one touches no device. With `only`, it is for one job: those recipes, and no schedules or editing."""

    def __init__(self, plant: Plant, only: Collection[Recipe] | None = None) -> None:
        self.plant = plant
        self.meters = plant.make_meters()
        self.alarms = Alarms()
        self.users = Users(plant.data)
        self.audit = AuditLog(plant.data)
        self.recipes_changed: Signal[str] = Signal()
        self._serving = only is None
        self._state = state = State(plant.data)
        self.units = {
            name: Unit(name, settings, folder=plant.folder, last_reply=stored_witness(state, name))
            for name, settings in plant.units.items()
        }
        with ExitStack() as undo:
            self.results = undo.enter_context(ResultStore(plant.data / STORE_FILE))
            self._assemble()
            self._load(only)
            undo.pop_all()

    def _assemble(self) -> None:
        ownership, recording = Ownership(self.units), Recording(self.results, self.alarms)
        self.result_stored: Signal[Result] = recording.stored
        self._tasks = Tasks()
        self._masterings = masterings = Masterings(self._state, self.units)
        self._manual = manual = ManualCommands(self.units, ownership, masterings)
        self._requests = requests = Requests(self._state, self.results)
        self._runs = Runs(
            self.units, self.meters, ownership, masterings, manual, recording, self._state, self.audit, requests
        )
        self._handshakes = Handshakes(self._runs, self._state, self.audit)
        self._schedules = Schedules(self._runs, recording, self._state, self.plant.timezone)
        self._reports = Reports(self.results, self.alarms)
        self._readiness: dict[str, str] = {}
        for name, unit in self.units.items():
            unit.events.connect(partial(masterings.note_event, name))

    def _load(self, only: Collection[Recipe] | None) -> None:
        devices = Devices(self.units, self.meters)
        self._library = Library(self.plant.recipes, devices, self._state, self.alarms, self._bring_to_life)
        self.recipes = self._library.recipes
        if only is None:
            self._library.load()
        for recipe in only or ():
            self._library.add(recipe)

    def _bring_to_life(self, recipe: Recipe) -> LiveRecipe:
        last = self.results.latest(recipe.name, include_skipped=False)
        live = LiveRecipe(recipe, self._runs, last, self.results.count(recipe.name))
        self._handshakes.restore(live)
        return live

    async def __aenter__(self) -> Self:
        if self._serving:
            self._device_alarms = DeviceAlarms(self.units, self.meters, self.alarms)
            self._start_upkeep()
            await self.connect(self.units, self.meters)
        return self

    async def connect(self, units: Collection[str], meters: Collection[str]) -> None:
        """Returns at once. A station for one job connects only what the job needs."""
        for name in units:
            await self.units[name].start()
        await self.meters.start(meters)

    def _start_upkeep(self) -> None:
        self._library.remember()
        self._library.changed.connect(self._follow_edit)
        self.result_stored.connect(self._follow_result)
        self._schedules.start()
        for live in self.recipes.values():
            self._schedules.follow(live)
        self._tasks.repeat(self._tick, _TICK)
        self._tasks.repeat(self._library.poll, _BETWEEN_FOLDER_LOOKS)
        if self.plant.retention is not None:
            self._tasks.repeat(partial(self._prune, timedelta(seconds=self.plant.retention)), _BETWEEN_PRUNINGS)

    async def finish_runs(self) -> None:
        """Takes no more runs, and ends those under way through `finally`."""
        self._schedules.stop()
        await self._runs.stop()
        await self._handshakes.tasks.finish()

    async def __aexit__(self, *_: object) -> None:
        await self.finish_runs()
        await self._schedules.tasks.finish()
        await self._tasks.cancel()
        await asyncio.gather(self.meters.stop(), *map(self._stop_unit, self.units.values()))
        await self._manual.finish(self.units)
        await self._state.close()
        await asyncio.to_thread(self.close)

    async def _stop_unit(self, unit: Unit) -> None:
        if self._masterings.holds_any_datum(unit.name):
            # Otherwise an old copy of the data folder could hold the same witness, and revive its masterings.
            await unit.sign()
        await unit.stop()
        # At once, since a kill may come while a silent device holds up the rest.
        self._masterings.keep_witness(unit.name)

    def close(self) -> None:
        """Enough for a station that was never started."""
        self.audit.close()
        self.results.close()

    def _follow_edit(self, live: LiveRecipe) -> None:
        self._schedules.follow(live)
        self._tasks.start(self._reports.watch_for_drift(live))
        self._follow_readiness(live)
        self.recipes_changed.emit(live.name)

    def _follow_result(self, result: Result) -> None:
        # Here, so that an edit gets its turn even when one run follows another at once.
        self._library.apply_waiting()
        if (live := self.recipes.get(result.recipe)) is not None and live.recipe.statistics.alarm:
            self._tasks.start(self._reports.watch_for_drift(live))

    async def _tick(self) -> None:
        self._device_alarms.report_absent()
        self._schedules.watch_clock()
        self._manual.resume_left_paused()
        self._requests.forget_old()
        self._state.write_soon()
        self.alarms.follow(AlarmKind.STORE, "Station", self._state.problem, "state")
        self.alarms.follow(AlarmKind.STORE, "Station", self.audit.problem, "audit")
        for live in self.recipes.values():
            self._follow_readiness(live)

    def _follow_readiness(self, live: LiveRecipe) -> None:
        status = None if live.removed else live.mastering
        self.alarms.follow(AlarmKind.MASTERING_DUE, f"Recipes.{live.name}", status.reason if status else "")
        if self._readiness.get(live.name) != (reason := live.not_ready_reason):
            self._readiness[live.name] = reason
            live.announce()

    async def _prune(self, retention: timedelta) -> None:
        try:
            await asyncio.to_thread(self.results.prune, utc_now() - retention, self.plant.forward.names)
        except StoreError as error:
            log.warning("old results were not removed: %s", error)
