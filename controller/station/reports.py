"""Each recipe's statistics, worked out once however many ask, and the alarm for a drifting process."""

import asyncio
import logging
from weakref import WeakKeyDictionary

from controller.core.errors import StoreError
from controller.recipes.plan import Recipe
from controller.results.statistics import Report, drift, recipe_report
from controller.results.store import ResultStore
from controller.station.alarms import AlarmKind, Alarms
from controller.station.live_recipe import LiveRecipe

log = logging.getLogger(__name__)


class Reports:
    def __init__(self, store: ResultStore, alarms: Alarms) -> None:
        self._store = store
        self._alarms = alarms
        self._cache: WeakKeyDictionary[LiveRecipe, tuple[Recipe, int, Report]] = WeakKeyDictionary()
        self._watched_up_to: WeakKeyDictionary[LiveRecipe, int] = WeakKeyDictionary()
        self._waiting_to_be_watched: set[LiveRecipe] = set()
        self._working, self._watching = asyncio.Lock(), asyncio.Lock()

    async def report(self, live: LiveRecipe) -> Report:
        async with self._working:
            recipe, count = live.recipe, live.result_count
            cached = self._cache.get(live)
            if cached is None or cached[0] is not recipe or cached[1] != count:
                report = await asyncio.to_thread(recipe_report, self._store, live.name, recipe.statistics)
                cached = self._cache[live] = recipe, count, report
            return cached[2]

    async def watch_for_drift(self, live: LiveRecipe) -> None:
        """Where runs come faster than reports, one report serves all that came meanwhile."""
        if live in self._waiting_to_be_watched:
            return
        self._waiting_to_be_watched.add(live)
        async with self._watching:
            self._waiting_to_be_watched.remove(live)
            try:
                for message in await self._drift(live):
                    self._alarms.follow(AlarmKind.PROCESS_DRIFT, f"Recipes.{live.name}", message)
            except StoreError as error:
                log.warning("%s: %s", live.name, error)

    async def _drift(self, live: LiveRecipe) -> list[str]:
        """What the runs not yet looked at signal, and last the newest run's signal, which may be empty."""
        if live.removed or not live.recipe.statistics.alarm:
            self._watched_up_to.pop(live, None)
            return [""]
        report = await self.report(live)
        before_newest = report.sequence - 1
        signals = drift(report, min(self._watched_up_to.get(live, before_newest), before_newest))
        self._watched_up_to[live] = report.sequence
        signals.setdefault(report.sequence, "")
        return list(signals.values())
