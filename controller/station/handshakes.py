"""The Trigger and Done handshake, for PLCs that cannot call methods."""

import asyncio
import logging
from collections import Counter, defaultdict
from dataclasses import replace

from controller.core.errors import Busy, RequestRefused
from controller.core.roles import Caller
from controller.results.model import Verdict
from controller.station import audit
from controller.station.live_recipe import LiveRecipe
from controller.station.runs import Runs
from controller.station.state import State
from controller.station.tasks import Tasks

log = logging.getLogger(__name__)
PATIENCE = 5.0
"""How long a trigger waits for a run that was started some other way."""
MOST_WAITING = 4


class Handshakes:
    def __init__(self, runs: Runs, state: State, audit_log: audit.AuditLog) -> None:
        self.tasks = Tasks()
        self._runs = runs
        self._state = state
        self._audit_log = audit_log
        self._turns: dict[str, asyncio.Lock] = defaultdict(asyncio.Lock)
        self._edges: Counter[str] = Counter()
        self._waiting: Counter[str] = Counter()

    def restore(self, live: LiveRecipe) -> None:
        """A trigger that was high stays high, so that writing it again starts nothing.

        It is answered with an error, because the PLC may have moved on to another part meanwhile.
        """
        if stored := self._state.get(f"trigger/{live.name}"):
            handshake = live.handshake
            handshake.part_id, handshake.verdict = stored["part"], Verdict.ERROR
            handshake.trigger = handshake.done = True

    def set_trigger(self, caller: Caller, live: LiveRecipe, high: bool) -> None:
        handshake = live.handshake
        if high == handshake.trigger:
            return
        if high and self._waiting[live.name] >= MOST_WAITING:
            raise Busy(f"{MOST_WAITING} triggers of {live.name} are not answered yet. Wait for Done")
        handshake.trigger, handshake.done, handshake.verdict = high, False, Verdict.NONE
        self._edges[live.name] += 1
        self._state.put(f"trigger/{live.name}", {"part": handshake.part_id} if high else None)
        if high:
            self._waiting[live.name] += 1
            caller = replace(caller, via="handshake")
            self.tasks.start(self._answer(caller, live, handshake.part_id, self._edges[live.name]))
        live.announce()

    async def _answer(self, caller: Caller, live: LiveRecipe, part: str, edge: int) -> None:
        try:
            async with self._turns[live.name]:
                # Otherwise a kill would forget the edge, and the trigger that the PLC still holds would run again.
                await self._state.flush()
                run = await self._runs.start_when_free(caller, live, part, PATIENCE)
                verdict = (await run.result()).verdict
        except RequestRefused as refusal:
            log.warning("%s: a trigger was refused: %s", live.name, refusal)
            self._audit_log.record(caller, "run", f"Recipes.{live.name}", audit.REFUSED, str(refusal))
            verdict = Verdict.ERROR
        finally:
            self._waiting[live.name] -= 1
        # After another edge, this verdict would be taken for the next part's.
        if edge == self._edges[live.name]:
            live.handshake.verdict, live.handshake.done = verdict, True
            live.announce()
