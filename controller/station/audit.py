"""The audit log: who did what, when, and with what outcome. A thread of its own does the writing."""

import logging
import sqlite3
import threading
import time
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from controller.core.errors import StoreError
from controller.core.roles import Caller
from controller.core.text import printable
from controller.core.times import utc_now
from controller.station.audit_store import FILE_NAME, REFUSED, AuditEntry, open_for_writing, read_entries, save

__all__ = ["DONE", "FAILED", "REFUSED", "AuditEntry", "AuditLog"]

log = logging.getLogger(__name__)
DONE, FAILED = "done", "failed"
REFUSALS_A_MINUTE = 100
"""Unlike refusals from one source that get an entry each. Further ones are only counted."""
MOST_WAITING = 20_000
_MOST_RECENT_REFUSALS = 1000
_RETRY_SECONDS = 1.0
_GATHERING_SECONDS = 0.02
"""The answer to the request that is being recorded leaves first, and entries that come meanwhile share the write."""


@dataclass(eq=False)
class _Draft:
    entry: AuditEntry
    count: int = 1
    row: int | None = None


class AuditLog:
    """Raises StoreError if there is a log that this version cannot read."""

    def __init__(self, data_dir: Path) -> None:
        self.problem = ""
        """Why entries cannot be written at present. They wait in memory meanwhile."""
        self._folder = data_dir
        list(read_entries(data_dir, page_size=0))
        self._changed = threading.Condition()
        self._waiting: dict[_Draft, None] = {}
        self._lost = self._being_written = 0
        self._closed = False
        self._writer: threading.Thread | None = None
        self._database: sqlite3.Connection | None = None
        self._recent: dict[tuple[str, ...], _Draft] = {}
        self._recent_by_source: dict[tuple[str, str], int] = {}
        self._recent_since = time.monotonic()

    def record(
        self,
        caller: Caller | None,
        action: str,
        target: str,
        outcome: str,
        detail: str = "",
        *,
        via: str = "",
        client: str = "",
    ) -> None:
        """Never blocks and never raises. `via` and `client` say where a request came from that has no caller."""
        who = (caller.user, caller.role.label, caller.via, caller.client) if caller else ("", "", via, client)
        user, role, via, client, action, target, outcome = (_fit(text, 200) for text in (*who, action, target, outcome))
        entry = AuditEntry(utc_now(), user, role, via, client, action, target, outcome, _fit(detail, 400))
        with self._changed:
            if self._closed:
                return
            draft = self._fold(entry) if outcome == REFUSED else _Draft(entry)
            # While the disk fails, refusals may take only a quarter of the room.
            room = MOST_WAITING // 4 if outcome == REFUSED else MOST_WAITING
            if len(self._waiting) + self._being_written < room or draft in self._waiting:
                self._waiting[draft] = None
            else:
                self._lost += 1
            if self._writer is None:
                self._writer = threading.Thread(target=self._write_until_closed, name="audit", daemon=True)
                self._writer.start()
            self._changed.notify_all()

    def entries(self, *, since: datetime | None = None) -> list[AuditEntry]:
        """Blocks, until what was recorded before this call is on disk or cannot be written."""
        with self._changed:
            self._changed.wait_for(
                lambda: self.problem or not (self._waiting or self._being_written or self._lost), timeout=10
            )
        return list(read_entries(self._folder, since=since))

    def close(self) -> None:
        """Writes what is still waiting."""
        with self._changed:
            self._closed = True
            self._changed.notify_all()
        if self._writer:
            self._writer.join(timeout=20)

    def _fold(self, refusal: AuditEntry) -> _Draft:
        """The draft that counts this refusal: a flood makes few entries."""
        if time.monotonic() - self._recent_since > 60:
            self._recent, self._recent_by_source, self._recent_since = {}, {}, time.monotonic()
        source = (refusal.user, refusal.client)
        if _likeness(refusal) not in self._recent:
            if len(self._recent) >= _MOST_RECENT_REFUSALS:
                refusal = AuditEntry(refusal.time, "", "", "", "", "various", "", REFUSED, "too many sources to list")
            elif self._recent_by_source.get(source, 0) >= REFUSALS_A_MINUTE:
                refusal = replace(refusal, action="various", target="", detail="too many refusals to list")
            else:
                self._recent_by_source[source] = self._recent_by_source.get(source, 0) + 1
        draft = self._recent.setdefault(_likeness(refusal), _Draft(refusal, count=0))
        draft.count += 1
        return draft

    def _write_until_closed(self) -> None:
        last_round = False
        while not last_round:
            with self._changed:
                self._changed.wait_for(lambda: self._waiting or self._lost or self._closed)
                self._changed.wait_for(lambda: self._closed, _RETRY_SECONDS if self.problem else _GATHERING_SECONDS)
                drafts, last_round = self._take_waiting(), self._closed
            problem = self._write(drafts) if drafts else ""
            with self._changed:
                if problem:
                    self._waiting = dict.fromkeys(drafts) | self._waiting
                if problem and not self.problem:
                    log.error("the audit log cannot be written: %s", problem)
                self.problem, self._being_written = problem, 0
                self._changed.notify_all()
        self._close_database()

    def _take_waiting(self) -> list[_Draft]:
        drafts, self._waiting = list(self._waiting), {}
        if self._lost and (self._closed or not self.problem):
            gap = AuditEntry(utc_now(), "", "", "", "", "audit", "", FAILED, "entries could not be written")
            drafts.append(_Draft(gap, count=self._lost))
            self._lost = 0
        self._being_written = len(drafts)
        return drafts

    def _write(self, drafts: list[_Draft]) -> str:
        """Returns what went wrong, if anything."""
        try:
            self._database = self._database or open_for_writing(self._folder / FILE_NAME)
            rows = save(self._database, [(replace(draft.entry, count=draft.count), draft.row) for draft in drafts])
        except (sqlite3.Error, OSError, StoreError) as error:
            self._close_database()
            return str(error)
        for draft, row in zip(drafts, rows, strict=True):
            draft.row = row
        return ""

    def _close_database(self) -> None:
        if self._database:
            self._database.close()
            self._database = None


def _likeness(entry: AuditEntry) -> tuple[str, ...]:
    return entry.user, entry.role, entry.via, entry.client, entry.action, entry.target, entry.detail


def _fit(text: object, longest: int) -> str:
    shown = printable(str(text)[: longest + 1])
    return shown if len(shown) <= longest else shown[: longest - 3] + "..."
