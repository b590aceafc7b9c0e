"""The results of a plant, in one SQLite file."""

import hashlib
import sqlite3
import threading
import time
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any, Self

from controller.core.errors import StoreError
from controller.core.text import storable
from controller.results import rows
from controller.results.database import Database
from controller.results.model import Result, Verdict
from controller.results.outbox import Outbox
from controller.results.schema import BLOCK

STORE_FILE = "results.db"
"""The store's name within a plant's data folder."""
_PAGE = 200
_PRUNE_BATCH = 64
_PRUNE_PAUSE = 0.005
_END = 2**63 - 1
_NOTHING = (1, 0)
_TOOK_PLACE = "(verdict != 0 OR error IS NULL)"
_FORGET_EMPTY_BLOCKS = f"""DELETE FROM blocks WHERE block BETWEEN ? AND ?
    AND NOT EXISTS (SELECT 1 FROM results WHERE sequence BETWEEN block * {BLOCK} AND (block + 1) * {BLOCK} - 1)"""


@dataclass(frozen=True)
class Query:
    """Which results to find. They come in the order in which they were stored, whatever the clock did."""

    recipe: str | None = None
    part: str | None = None
    verdict: Verdict | None = None
    since: datetime | None = None
    """Finished at this moment or later."""
    until: datetime | None = None
    """Finished before this moment."""
    after: int | None = None
    """A sequence number, itself left out."""
    before: int | None = None
    """A sequence number, itself left out."""
    limit: int | None = None
    newest_first: bool = False
    include_skipped: bool = True


class ResultStore:
    """Every method blocks, may be called from any thread, and raises StoreError on any failure.

    Readers never delay the writer, and other programs may read the file meanwhile.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self._database = Database(path)
        self._closing = threading.Event()
        self.id: str = self._database.select("SELECT id FROM store")[0][0]
        """Made with the file, so that a reader can tell when sequence numbers have started afresh."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Also ends a `prune` that is under way in another thread."""
        self._closing.set()
        self._database.close()

    def add(self, result: Result, recipe_text: str) -> Result:
        """The result is on the disk when this returns it, with its sequence number and its recipe's hash."""
        return self.add_together([(result, recipe_text)])[0]

    def add_together(self, results_with_texts: Iterable[tuple[Result, str]]) -> list[Result]:
        """All or none, with one wait for the disk."""
        with self._database.writing() as writer:
            return [_insert(writer, result, storable(text)) for result, text in results_with_texts]

    def get(self, result_id: str) -> Result | None:
        found = self._database.select(f"{rows.SELECT} WHERE id = ?", storable(result_id))
        return self._decode(found[0]) if found else None

    def latest(self, recipe: str | None = None, *, include_skipped: bool = True) -> Result | None:
        return next(self.find(Query(recipe, limit=1, newest_first=True, include_skipped=include_skipped)), None)

    def count(self, recipe: str) -> int:
        """The runs that ever took place, pruned ones included."""
        return sum(self.counts(recipe).values())

    def counts(self, recipe: str) -> dict[Verdict, int]:
        """The same by verdict."""
        runs = dict(self._database.select("SELECT verdict, runs FROM tallies WHERE recipe = ?", storable(recipe)))
        return {verdict: runs.get(verdict, 0) for verdict in Verdict}

    def recipes(self) -> list[str]:
        """The names of the recipes that ever ran."""
        return [name for (name,) in self._database.select("SELECT DISTINCT recipe FROM tallies ORDER BY recipe")]

    def last_sequence(self) -> int:
        """The highest number ever given out, or 0."""
        found = self._database.select("SELECT seq FROM sqlite_sequence WHERE name = 'results'")
        return int(found[0][0]) if found else 0

    def recipe_text(self, sha256: str) -> str | None:
        found = self._database.select("SELECT text FROM recipe_texts WHERE sha256 = ?", storable(sha256))
        return str(found[0][0]) if found else None

    def find(self, query: Query) -> Iterator[Result]:
        """Streams what was stored when the first result was asked for.

        Nothing is held between two results, so the caller may be slow, change threads or just stop.
        """
        index, conditions, values = _filter(query)
        order = "DESC" if query.newest_first else "ASC"
        statement = (
            f"{rows.SELECT} {index} WHERE sequence BETWEEN ? AND ?{conditions} ORDER BY sequence {order} LIMIT ?"
        )
        first, last = self._span(query)
        wanted = _END if query.limit is None else query.limit
        while wanted > 0 and first <= last:
            page = self._database.select(statement, first, last, *values, min(wanted, _PAGE))
            yield from map(self._decode, page)
            if len(page) < _PAGE:
                return
            wanted -= len(page)
            reached = page[-1][-1]
            first, last = (first, reached - 1) if query.newest_first else (reached + 1, last)

    def count_found(self, query: Query) -> int:
        """How many results `find` would give without a limit. Takes time in proportion to the answer."""
        index, conditions, values = _filter(query)
        statement = f"SELECT count(*) FROM results {index} WHERE sequence BETWEEN ? AND ?{conditions}"
        return int(self._database.select(statement, *self._span(query), *values)[0][0])

    def history(self, recipe: str, start: tuple[datetime, int], limit: int, *, backwards: bool = False) -> list[Result]:
        """Runs that took place, by time of finishing and then sequence, from `start`, which is left out."""
        beyond, order = ("<", "DESC") if backwards else (">", "ASC")
        moment, sequence = rows.microseconds(start[0]), start[1]
        statement = f"""{rows.SELECT} INDEXED BY by_recipe_and_time
            WHERE recipe = ? AND finished BETWEEN ? AND ? AND (finished != ? OR sequence {beyond} ?) AND {_TOOK_PLACE}
            ORDER BY finished {order}, sequence {order} LIMIT ?"""
        span = (-_END, moment) if backwards else (moment, _END)
        return list(map(self._decode, self._database.select(statement, recipe, *span, moment, sequence, limit)))

    def outbox(self, forwarder: str) -> Outbox:
        return Outbox(self._database, forwarder)

    def prune(self, before: datetime, keep_for: Collection[str] = ()) -> int:
        """Removes results that finished before a moment, unless a forwarder still needs them. Returns how many."""
        first, last = self._span(Query(until=before))
        last = min([last, *(self.outbox(forwarder).reached() for forwarder in keep_for)])
        forwarders = ", ".join("?" * len(keep_for))
        prunable = f"""SELECT sequence FROM results WHERE sequence BETWEEN ? AND ? AND finished < ? AND NOT EXISTS (
            SELECT 1 FROM set_aside WHERE forwarder IN ({forwarders}) AND set_aside.sequence = results.sequence)
            ORDER BY sequence LIMIT {_PRUNE_BATCH}"""
        removed = 0
        while not self._closing.is_set():
            try:
                batch = self._database.select(prunable, first, last, rows.microseconds(before), *keep_for)
                if not batch:
                    break
                removed += self._remove(batch)
            except StoreError:
                if self._closing.is_set():
                    break
                raise
            first = batch[-1][0] + 1
            time.sleep(_PRUNE_PAUSE)  # Locks are not fair: without this, a run could wait for many batches.
        return removed

    def copy_to(self, target: Path) -> None:
        """Writes a consistent copy in one file, while results go on being stored. Never replaces a file."""
        self._database.copy_to(target)

    def _remove(self, sequences: list[tuple[int]]) -> int:
        with self._database.writing(durable=False) as writer:
            removed = writer.executemany("DELETE FROM results WHERE sequence = ?", sequences).rowcount
            writer.execute(_FORGET_EMPTY_BLOCKS, (sequences[0][0] // BLOCK, sequences[-1][0] // BLOCK))
        self._database.checkpoint()
        return removed

    def _span(self, query: Query) -> tuple[int, int]:
        """The first and last sequence numbers that could match."""
        first = max(query.after or 0, 0) + 1
        last = min(self.last_sequence(), _END if query.before is None else query.before - 1)
        if first > last:
            return _NOTHING
        if query.since is None and query.until is None:
            return first, last
        since = -_END if query.since is None else rows.microseconds(query.since)
        until = _END if query.until is None else rows.microseconds(query.until)
        overlapping = "FROM blocks WHERE latest >= ?1 AND earliest < ?2"
        [(low, high)] = self._database.select(
            f"SELECT (SELECT min(block) {overlapping}), (SELECT max(block) {overlapping})", since, until
        )
        return _NOTHING if low is None else (max(first, low * BLOCK), min(last, (high + 1) * BLOCK - 1))

    def _decode(self, row: tuple[Any, ...]) -> Result:
        try:
            return rows.from_row(row)
        except (ValueError, TypeError, LookupError, OverflowError) as error:
            raise StoreError(f"result number {row[-1]} in {self.path} is damaged. Restore a backup.") from error


def _filter(query: Query) -> tuple[str, str, list[object]]:
    """The index to use, the conditions and their values. Each index keeps equal keys in the order of storing."""
    tests: dict[str, object] = {
        "recipe = ?": query.recipe and storable(query.recipe),
        "part = ?": query.part and storable(query.part),
        "verdict = ?": query.verdict,
        "finished >= ?": query.since and rows.microseconds(query.since),
        "finished < ?": query.until and rows.microseconds(query.until),
    }
    stated = {test: value for test, value in tests.items() if value is not None}
    conditions = "".join(f" AND {test}" for test in stated)
    if not query.include_skipped:
        conditions += f" AND {_TOOK_PLACE}"
    keys = ["part"] if query.part else [key for key in ("recipe", "verdict") if f"{key} = ?" in stated]
    return f"INDEXED BY by_{'_and_'.join(keys)}" if keys else "", conditions, list(stated.values())


def _insert(writer: sqlite3.Connection, result: Result, recipe_text: str) -> Result:
    result = replace(
        result,
        part=storable(result.part),
        user=storable(result.user),
        error=result.error and storable(result.error),
        recipe_sha256=hashlib.sha256(recipe_text.encode("utf-8")).hexdigest(),
    )
    writer.execute("INSERT OR IGNORE INTO recipe_texts VALUES (?, ?)", (result.recipe_sha256, recipe_text))
    return replace(result, sequence=writer.execute(rows.INSERT, rows.to_row(result)).lastrowid or 0)
