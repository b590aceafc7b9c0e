"""Results are stored, and only then announced."""

import asyncio
from dataclasses import replace

from controller.core.errors import StoreError
from controller.core.signals import Signal
from controller.core.times import utc_now
from controller.recipes.plan import Recipe
from controller.results.model import Result, Verdict, new_result_id
from controller.results.store import ResultStore
from controller.station.alarms import AlarmKind, Alarms


class Recording:
    def __init__(self, store: ResultStore, alarms: Alarms) -> None:
        self.stored: Signal[Result] = Signal()
        self._store = store
        self._alarms = alarms
        self._batch: list[tuple[Result, str]] = []
        self._batch_written: asyncio.Task[list[Result]] | None = None
        self._turn = asyncio.Lock()

    async def store(self, result: Result, recipe: Recipe) -> Result:
        """A result that cannot be stored comes back as an error, with no sequence number."""
        try:
            stored = await self._add(result, recipe.text)
        except StoreError as error:
            self._alarms.set(AlarmKind.STORE, "Station", f"results cannot be stored: {error}")
            return replace(result, verdict=Verdict.ERROR, error=f"the result could not be stored: {error}")
        self._alarms.clear(AlarmKind.STORE, "Station")
        return stored

    async def _add(self, result: Result, recipe_text: str) -> Result:
        """Results that end while the disk is busy share its next write."""
        if self._batch_written is None:
            self._batch_written = asyncio.create_task(self._write_batch())
        position = len(self._batch)
        self._batch.append((result, recipe_text))
        return (await asyncio.shield(self._batch_written))[position]

    async def _write_batch(self) -> list[Result]:
        async with self._turn:
            batch, self._batch, self._batch_written = self._batch, [], None
            return await asyncio.to_thread(self._store.add_together, batch)

    def announce(self, result: Result) -> None:
        if result.sequence:
            self.stored.emit(result)

    async def record_not_run(self, recipe: Recipe, reason: str) -> None:
        now = utc_now()
        result = Result(new_result_id(), recipe.name, "", Verdict.NONE, reason, now, now, (), "schedule")
        self.announce(await self.store(result, recipe))
