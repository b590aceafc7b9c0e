"""The PLC of one fixture: it loads a part, asks for its verdict until it has one, and takes the next."""

import asyncio
import itertools
import math

from controller.results.model import Verdict
from tests.opcua.serving import uint32
from tests.soak.gauges import make_sizes
from tests.soak.history import Announcement, Part
from tests.soak.recipes import MASTER_SIZE

HABITS = ("run", "start", "repeated request", "abort", "handshake")


def note_answer(history, part_id, outputs):
    """Takes the outputs of Run, and returns the verdict."""
    result_id, verdict, values = (output.Value for output in outputs)
    values = [None if math.isnan(value) else value for value in values]
    history.announcements.append(Announcement(result_id, part_id, Verdict(verdict).label, values))
    return Verdict(verdict).label


class Plc:
    def __init__(self, line, unit, kind, connection):
        self._line, self._history, self._unit, self._kind, self._connection = line, line.history, unit, kind, connection
        self._random = line.random(f"plc {kind} {unit.name}")
        self._numbers = itertools.count(1)

    async def work(self):
        while True:
            verdict = await self._measure(self._kind, make_sizes(self._random, self._kind))
            # It never looks whether mastering is due: the controller has to say so with an error.
            if self._kind == "plate" and verdict == "error":
                await self._measure("master", {"Thickness": MASTER_SIZE})
            await asyncio.sleep(0.1 if verdict == "error" else self._random.choice((0, 0, 0.05, 0.2)))

    async def _measure(self, kind, sizes):
        recipe, number = f"{kind}-{self._unit.name}", next(self._numbers)
        self._history.parts.append(part := Part(f"{recipe}/{number}", recipe, sizes))
        self._unit.load(self._kind, part)
        [habit] = self._random.choices(HABITS, (8, 2, 2, 1, 4))
        verdict = await (self._shake_hands(part) if habit == "handshake" else self._call(part, number, habit))
        self._history.events[habit] += 1
        self._line.verdicts[recipe, verdict] += 1
        return verdict

    async def _call(self, part, number, habit):
        async def request(method):
            async def send(client):
                part.lives.add(self._connection.life)
                answer = await client.try_call(f"Recipes.{part.recipe}.{method}", part.id, uint32(number))
                if answer.StatusCode.is_good():
                    return answer.OutputArguments
                assert answer.StatusCode.name == "BadInvalidState", f"{part.id}: {answer.StatusCode.name}"
                return await asyncio.sleep(0.05)  # The controller is stopping.

            return await self._connection.insist(send)

        if habit in ("start", "abort"):
            await request("Start")
        if habit == "abort":
            await asyncio.sleep(self._random.uniform(0, 0.05))
            await self._connection.once(lambda client: client.call(f"Recipes.{part.recipe}.Abort"))
        verdict = note_answer(self._history, part.id, await request("Run"))
        if habit == "repeated request":
            note_answer(self._history, part.id, await request("Run"))
        return verdict

    async def _shake_hands(self, part):
        handshake = f"Recipes.{part.recipe}.Handshake"

        async def hold_trigger(client):
            """Like a PLC, it writes its outputs in every cycle."""
            part.lives.add(self._connection.life)
            while True:
                assert await client.write(f"{handshake}.PartId", part.id) == "Good"
                assert await client.write(f"{handshake}.Trigger", True) == "Good"
                done, verdict = await client.read_all([f"{handshake}.Done", f"{handshake}.Verdict"])
                if done.Value.Value:
                    return Verdict(verdict.Value.Value).label
                await asyncio.sleep(0.03)

        verdict = await self._connection.insist(hold_trigger)
        # An error also answers a trigger that a restart cut off, and that has no result.
        if verdict != "error":
            self._history.announcements.append(Announcement(part=part.id, verdict=verdict))
        await self._connection.insist(lambda client: client.write(f"{handshake}.Trigger", False))
        return verdict
