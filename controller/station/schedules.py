"""Running recipes when their schedules fall due, and recording each run that did not take place."""

import logging
import time
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, tzinfo
from itertools import islice, takewhile

from apscheduler.schedulers.asyncio import AsyncIOScheduler

from controller.core.errors import RequestRefused
from controller.core.roles import Caller, Role
from controller.recipes.timetable import Timetable
from controller.station.live_recipe import LiveRecipe
from controller.station.recording import Recording
from controller.station.runs import Runs
from controller.station.state import State
from controller.station.tasks import Tasks

log = logging.getLogger(__name__)
GRACE = timedelta(seconds=60)
"""How late a scheduled run may start, after a stall or behind another recipe's run."""
_CALLER = Caller("", Role.OPERATOR, "schedule")
_MOST_COUNTED = 1000
_CLOCK_STEP = 2.0


@dataclass
class _Entry:
    live: LiveRecipe
    timetable: Timetable
    written: str
    """Tells whether an edit changed the schedules."""


class Schedules:
    def __init__(self, runs: Runs, recording: Recording, state: State, zone: tzinfo) -> None:
        self.tasks = Tasks()
        self._runs = runs
        self._recording = recording
        self._state = state
        self._zone = zone
        self._entries: dict[str, _Entry] = {}
        self._scheduler = AsyncIOScheduler(timezone=UTC, job_defaults={"misfire_grace_time": None, "coalesce": True})
        self._clock_offset = time.time() - time.monotonic()

    def start(self) -> None:
        self._scheduler.start()

    def stop(self) -> None:
        self._entries.clear()
        if self._scheduler.running:
            self._scheduler.remove_all_jobs()
            self._scheduler.shutdown(wait=False)

    def follow(self, live: LiveRecipe) -> None:
        """Brings the schedule into line with a recipe that was added, edited or removed."""
        schedules = () if live.removed else live.recipe.schedules
        written = "; ".join(schedule.cron or f"every {schedule.every}" for schedule in schedules)
        known = self._entries.get(live.name)
        if known is not None and known.written == written:
            return
        live.suspended = bool(schedules and self._state.get(f"suspended/{live.name}"))
        if not schedules:
            self._entries.pop(live.name, None)
            self._plan(live)
            return
        entry = self._entries[live.name] = _Entry(live, Timetable(schedules, self._zone), written)
        stored = self._state.get(f"next-run/{live.name}")
        if stored and stored["schedules"] == written:
            missed = self._due_times(entry, datetime.fromisoformat(stored["time"]), datetime.now(UTC))
            self._record(entry, "missed", missed, "the controller was not running")
        self._plan(live)

    def suspend(self, live: LiveRecipe, suspended: bool) -> None:
        if suspended != live.suspended:
            live.suspended = suspended
            self._state.put(f"suspended/{live.name}", suspended or None)
            self._plan(live)

    def watch_clock(self) -> None:
        """APScheduler sleeps through a step of the wall clock."""
        offset = time.time() - time.monotonic()
        step, self._clock_offset = offset - self._clock_offset, offset
        if step > _CLOCK_STEP:
            self._scheduler.wakeup()
        elif step < -_CLOCK_STEP:
            # An interval must not wait for the clock to catch up. A time of day must not come twice.
            for entry in self._entries.values():
                if any(schedule.every for schedule in entry.live.recipe.schedules):
                    self._plan(entry.live)

    def _plan(self, live: LiveRecipe) -> None:
        entry = self._entries.get(live.name)
        if self._scheduler.get_job(live.name):
            self._scheduler.remove_job(live.name)
        if entry is None or live.suspended:
            live.next_run = None
            self._state.put(f"next-run/{live.name}", None)
            live.announce()
        else:
            first = self._advance(entry, datetime.now(UTC))
            self._scheduler.add_job(self._fall_due, entry.timetable, [entry], id=live.name, next_run_time=first)

    def _advance(self, entry: _Entry, now: datetime) -> datetime:
        entry.live.next_run = due = entry.timetable.next_after(now)
        self._state.put(f"next-run/{entry.live.name}", {"time": due.isoformat(), "schedules": entry.written})
        entry.live.announce()
        return due

    async def _fall_due(self, entry: _Entry) -> None:
        now, first = datetime.now(UTC), entry.live.next_run
        if first is None or first > now or self._entries.get(entry.live.name) is not entry:
            return
        recent = self._due_times(entry, max(first, entry.timetable.next_after(now - GRACE)), now)
        following = self._advance(entry, now)
        missed = [due for due in self._due_times(entry, first, now) if due not in recent[-1:]]
        self._record(entry, "missed", missed, "the controller was stalled or asleep, or its clock jumped")
        if recent:
            patience = min(recent[-1] + GRACE, following) - now
            self.tasks.start(self._start(entry, recent[-1], patience.total_seconds()))

    async def _start(self, entry: _Entry, due: datetime, patience: float) -> None:
        try:
            await self._runs.start_when_free(_CALLER, entry.live, "", 0 if entry.live.busy else patience)
        except RequestRefused as refusal:
            self._record(entry, "skipped", [due], str(refusal))

    def _due_times(self, entry: _Entry, first: datetime, last: datetime) -> list[datetime]:
        later = takewhile(lambda due: due <= last, entry.timetable.after(first))
        return [first, *islice(later, _MOST_COUNTED - 1)] if first <= last else []

    def _record(self, entry: _Entry, what: str, times: list[datetime], reason: str) -> None:
        if not times:
            return
        first = times[0].astimezone(self._zone).isoformat(" ", "seconds")
        count = f"{len(times)} or more" if len(times) >= _MOST_COUNTED - 1 else len(times)
        runs = f"the run due at {first}" if len(times) == 1 else f"{count} runs due from {first} on"
        message = f"{what} {runs}: {reason}"
        log.warning("%s: %s", entry.live.name, message)
        self.tasks.start(self._recording.record_not_run(entry.live.recipe, message))
