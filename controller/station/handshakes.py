"""The Trigger and Done handshake, for PLCs that cannot call methods."""

import asyncio
import logging
from collections import Counter, defaultdict
from dataclasses import dataclass, replace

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


@dataclass(eq=False)
class _Trigger:
    """A rising edge that is not answered yet."""

    caller: Caller
    edge: int
    part: str
    part_fault: str
    aborted: str = ""


class Handshakes:
    def __init__(self, runs: Runs, state: State, audit_log: audit.AuditLog) -> None:
        self.tasks = Tasks()
        self._runs = runs
        self._state = state
        self._audit_log = audit_log
        self._turns: dict[str, asyncio.Lock] = defaultdict(asyncio.Lock)
        self._edges: Counter[str] = Counter()
        self._waiting: dict[str, list[_Trigger]] = defaultdict(list)

    def restore(self, live: LiveRecipe) -> None:
        """A trigger that was high stays high, so that writing it again starts nothing.

        It is answered with an error, because the PLC may have moved on to another part meanwhile.
        """
        if stored := self._state.get(f"trigger/{live.name}"):
            handshake = live.handshake
            handshake.part_id, handshake.verdict = stored["part"], Verdict.ERROR
            handshake.trigger = handshake.done = True

    def set_trigger(self, caller: Caller, live: LiveRecipe, high: bool) -> None:
        handshake, waiting = live.handshake, self._waiting[live.name]
        if high == handshake.trigger:
            return
        if high and len(waiting) >= MOST_WAITING:
            raise Busy(f"{MOST_WAITING} triggers of {live.name} are not answered yet. Wait for Done")
        handshake.trigger, handshake.done, handshake.verdict = high, False, Verdict.NONE
        self._edges[live.name] += 1
        self._state.put(f"trigger/{live.name}", {"part": handshake.part_id} if high else None)
        if high:
            caller = replace(caller, via="handshake")
            waiting.append(trigger := _Trigger(caller, self._edges[live.name], handshake.part_id, handshake.part_fault))
            self.tasks.start(self._answer(live, trigger))
        live.announce()

    def abort_waiting(self, live: LiveRecipe, reason: str) -> None:
        for trigger in self._waiting[live.name]:
            trigger.aborted = reason

    async def _answer(self, live: LiveRecipe, trigger: _Trigger) -> None:
        try:
            verdict = await self._run_in_turn(live, trigger)
        except RequestRefused as refusal:
            log.warning("%s: a trigger was refused: %s", live.name, refusal)
            self._audit_log.record(trigger.caller, "run", f"Recipes.{live.name}", audit.REFUSED, str(refusal))
            verdict = Verdict.ERROR
        finally:
            self._waiting[live.name].remove(trigger)
        # After another edge, this verdict would be taken for the next part's.
        if trigger.edge == self._edges[live.name]:
            live.handshake.verdict, live.handshake.done = verdict, True
            live.announce()

    async def _run_in_turn(self, live: LiveRecipe, trigger: _Trigger) -> Verdict:
        has_to_wait = self._turns[live.name].locked()
        async with self._turns[live.name]:
            # Otherwise a kill would forget the edge, and the trigger that the PLC still holds would run again.
            await self._state.flush()
            has_to_wait = has_to_wait or bool(self._runs.busy_reason(live))
            run = await self._runs.start_when_free(trigger.caller, live, trigger.part, PATIENCE)
            moved_on = trigger.edge != self._edges[live.name] and trigger.part != live.handshake.part_id
            if trigger.aborted:
                run.runner.abort(trigger.aborted)
            elif moved_on and has_to_wait:
                run.runner.abort("the PLC went on to another part while this one waited for its run")
            elif trigger.part_fault:
                run.runner.fail(f"the latest PartId was refused: {trigger.part_fault}")
            return (await run.result()).verdict
