"""The audit log on disk: an SQLite file that the controller and the command line may use at the same time."""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, suppress
from dataclasses import asdict, astuple, dataclass, fields
from datetime import datetime
from pathlib import Path

from controller.core.errors import StoreError
from controller.core.times import format_moment
from controller.station.private_files import touch_private

FORMAT_VERSION = 1
FILE_NAME = "audit.db"
REFUSED = "refused"
KEPT_OF_EACH_ACTION = 500_000
KEPT_REFUSALS = 50_000

_SCHEMA = f"""
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS entries (
    id INTEGER PRIMARY KEY, pool TEXT NOT NULL, number INTEGER NOT NULL,
    time TEXT NOT NULL, user TEXT NOT NULL, role TEXT NOT NULL, via TEXT NOT NULL, client TEXT NOT NULL,
    action TEXT NOT NULL, target TEXT NOT NULL, outcome TEXT NOT NULL, detail TEXT NOT NULL, count INTEGER NOT NULL,
    UNIQUE (pool, number)
);
PRAGMA user_version = {FORMAT_VERSION};
COMMIT;
"""


@dataclass(frozen=True)
class AuditEntry:
    time: datetime
    user: str
    """Empty if nobody had logged in."""
    role: str
    via: str
    client: str
    action: str
    target: str
    outcome: str
    detail: str
    count: int = 1
    """How often it happened: like refusals within a minute share the entry of the first."""

    @property
    def pool(self) -> str:
        """Old entries make room only for their own kind and user, so no flood pushes out another's change."""
        return f"{REFUSED if self.outcome == REFUSED else self.action}:{self.user}"

    def to_json(self) -> dict[str, object]:
        return {**asdict(self), "time": format_moment(self.time)}


_COLUMNS = ", ".join(field.name for field in fields(AuditEntry))


def open_for_writing(file: Path) -> sqlite3.Connection:
    touch_private(file)
    database = sqlite3.connect(file, timeout=5)
    try:
        if _version(database, file) == 0:
            database.executescript(_SCHEMA)
        # Of two programs that switch a new file at once, one is turned down at once. It follows the other's switch.
        with suppress(sqlite3.OperationalError):
            database.execute("PRAGMA journal_mode = WAL")
        database.execute("PRAGMA synchronous = NORMAL")
        database.execute("PRAGMA cache_size = -256")
        database.execute(f"PRAGMA journal_size_limit = {16 * 2**20}")
    except BaseException:
        database.close()
        raise
    return database


def save(database: sqlite3.Connection, entries: Iterable[tuple[AuditEntry, int | None]]) -> list[int]:
    """Adds the entries, or recounts those that come with a row id, all or none. Returns their row ids."""
    with database:
        database.execute("BEGIN IMMEDIATE")
        return [_insert(database, entry) if row is None else _recount(database, entry, row) for entry, row in entries]


def _insert(database: sqlite3.Connection, entry: AuditEntry) -> int:
    (latest,) = database.execute("SELECT max(number) FROM entries WHERE pool = ?", (entry.pool,)).fetchone()
    number = (latest or 0) + 1
    values = (entry.pool, number, format_moment(entry.time), *astuple(entry)[1:])
    marks = ", ".join("?" * len(values))
    row = database.execute(f"INSERT INTO entries (pool, number, {_COLUMNS}) VALUES ({marks})", values).lastrowid
    kept = KEPT_REFUSALS if entry.outcome == REFUSED else KEPT_OF_EACH_ACTION
    database.execute("DELETE FROM entries WHERE pool = ? AND number <= ?", (entry.pool, number - kept))
    return row or 0


def _recount(database: sqlite3.Connection, entry: AuditEntry, row: int) -> int:
    database.execute("UPDATE entries SET count = ? WHERE id = ?", (entry.count, row))
    return row


def read_entries(data_dir: Path, *, since: datetime | None = None, page_size: int = 500) -> Iterator[AuditEntry]:
    """Blocks. Streams the entries in the order in which they were recorded.

    It reads by pages: a reader that paused within one statement would make the write-ahead log grow without end.
    """
    file = data_dir / FILE_NAME
    query = f"SELECT id, {_COLUMNS} FROM entries WHERE id > ? AND time >= ? ORDER BY id LIMIT {page_size}"
    try:
        if not file.exists():
            return
        with closing(sqlite3.connect(file, timeout=5, check_same_thread=False)) as database:
            if _version(database, file) == 0:
                return
            reached, start = 0, format_moment(since) if since else ""
            while page := database.execute(query, (reached, start)).fetchall():
                yield from (AuditEntry(datetime.fromisoformat(time), *rest) for _, time, *rest in page)
                reached = page[-1][0]
    except (sqlite3.Error, OSError) as error:
        remedy = "Run this as a user who may write to its folder. If the file is damaged, restore it from a backup"
        raise StoreError(f"{file} cannot be read: {error}. {remedy}") from None


def _version(database: sqlite3.Connection, file: Path) -> int:
    version: int = database.execute("PRAGMA user_version").fetchone()[0]
    if version > FORMAT_VERSION:
        raise StoreError(f"{file} was written by a newer gaugectl. Upgrade this one")
    return version
