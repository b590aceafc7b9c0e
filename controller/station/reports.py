"""Each recipe's statistics, worked out once however many ask, and the alarm for a drifting process."""

import asyncio
import logging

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
        self._cache: dict[str, tuple[Recipe, int, Report]] = {}
        self._working = asyncio.Lock()

    async def report(self, live: LiveRecipe) -> Report:
        async with self._working:
            recipe, count = live.recipe, live.result_count
            cached = self._cache.get(live.name)
            if cached is None or cached[0] is not recipe or cached[1] != count:
                report = await asyncio.to_thread(recipe_report, self._store, live.name, recipe.statistics)
                cached = self._cache[live.name] = recipe, count, report
            return cached[2]

    async def watch_for_drift(self, live: LiveRecipe) -> None:
        try:
            message = drift(await self.report(live)) if live.recipe.statistics.alarm and not live.removed else ""
        except StoreError as error:
            log.warning("%s: %s", live.name, error)
        else:
            self._alarms.follow(AlarmKind.PROCESS_DRIFT, f"Recipes.{live.name}", message)
