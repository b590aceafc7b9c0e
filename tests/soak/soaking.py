"""One soak: a stretch with kills, a longer one without, and a last kill."""

import asyncio
import time
from contextlib import suppress

from tests.soak import page, people, plc
from tests.soak.connection import Connection
from tests.soak.faults import MeterSaboteur, NetworkSaboteur, ProcessSaboteur, UnitSaboteur, once_true
from tests.soak.gauges import AXES
from tests.soak.line import Line
from tests.soak.process import Controller

_SHARE_WITH_KILLS, _MOST_SECONDS_WITH_KILLS = 0.35, 420
"""The rest is one life of the controller, in which growth can show."""
_MOST_SECONDS_BETWEEN_KILLS = 12
_PATIENCE = 180
"""How much longer than planned a soak may take to try everything, on a slow machine."""
_EVENTS = (
    *(*plc.HABITS, *people.HABITS, *page.HABITS),
    *(*UnitSaboteur.KINDS, *MeterSaboteur.KINDS, *NetworkSaboteur.KINDS),
)


class Soak:
    def __init__(self, folder, seed, units, kills=ProcessSaboteur.KINDS, cable=None):
        """Each kind of kill costs a start, so a short soak may leave some out."""
        self.events = [event.replace("_", " ") for event in (*_EVENTS, *kills)]
        self._kills = kills
        self.line = line = Line(folder, seed, units, cable)
        self.history = line.history
        self._controller = Controller(line.files.file, line.history)
        names = ("plc", "engineer", "screen-1", "screen-2")
        self._connections = {name: Connection(self._controller, folder / "data", name) for name in names}
        self._completed_before_the_end = {}

    async def run(self, seconds):
        async with self.line.switched_on():
            try:
                await self._controller.start()
                async with asyncio.TaskGroup() as group:
                    actors = [group.create_task(actor) for actor in self._actors()]
                    with suppress(TimeoutError):
                        await asyncio.wait_for(self._direct(seconds), seconds + _PATIENCE)
                    await self._controller.end()
                    await _dismiss(actors)
            finally:
                await self._controller.end()
                for connection in self._connections.values():
                    await connection.hang_up(abruptly=True)
        await self._controller.collect_evidence()

    def untried(self):
        """What the soak was to show, and did not."""
        verdicts = self.line.verdicts
        missing = [event for event in self.events if not self.history.events[event]]
        missing += [f"any {one}" for one in ("error", "aborted") if not any(one == verdict for _, verdict in +verdicts)]
        for recipe in self._inspections():
            missing += [f"a {verdict} of {recipe}" for verdict in ("pass", "fail") if not verdicts[recipe, verdict]]
            if self.line.completed_runs(recipe) <= self._completed_before_the_end.get(recipe, float("inf")):
                missing.append(f"that {recipe} still works at the end")
        return missing

    def _inspections(self):
        return ["bath", *(f"{kind}-{unit.name}" for unit in self.line.units for kind in AXES)]

    def _actors(self):
        line, connections = self.line, self._connections
        yield line.keep_meters_changing()
        yield people.write_to_meter(line, connections["engineer"])
        yield MeterSaboteur(line).work()
        yield NetworkSaboteur(line, connections["plc"]).work()
        yield page.browse(line, self._controller)
        for name in ("screen-1", "screen-2"):
            yield people.watch(line, connections[name], name)
        for unit in line.units:
            yield people.meddle(line, unit, connections["engineer"])
            yield UnitSaboteur(line, unit, connections["engineer"]).work()
            yield from (plc.Plc(line, unit, kind, connections["plc"]).work() for kind in AXES)

    async def _direct(self, seconds):
        saboteur = ProcessSaboteur(self.line, self._controller, self._kills)
        with_kills = min(seconds * _SHARE_WITH_KILLS, _MOST_SECONDS_WITH_KILLS)
        end = time.monotonic() + with_kills
        for count, kind in enumerate(saboteur.deal()):
            if count >= len(saboteur.kinds) and time.monotonic() > end:
                break
            await asyncio.sleep(saboteur.random.uniform(0, min(seconds / 20, _MOST_SECONDS_BETWEEN_KILLS)))
            await saboteur.strike(kind)
        watching = asyncio.create_task(self._controller.watch_usage())
        try:
            await asyncio.sleep(seconds - with_kills)
            self._completed_before_the_end = {recipe: self.line.completed_runs(recipe) for recipe in self.line.recipes}
            await once_true(lambda: not self.untried())
        finally:
            watching.cancel()


async def _dismiss(tasks):
    """Until they have gone, since the client library now and then swallows a cancellation."""
    while tasks := [task for task in tasks if task.cancel()]:
        await asyncio.wait(tasks, timeout=1)
