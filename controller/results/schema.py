"""The store's tables. A released step is never edited: a change is a new step at the end of MIGRATIONS."""

import sqlite3
from pathlib import Path

from controller.core.errors import StoreError

APPLICATION_ID = 0x47415547  # "GAUG"
BLOCK = 1024
"""The `blocks` table holds the span of times in each run of this many sequence numbers. It turns a span of times
into a span of sequence numbers, even if the clock was set back on the way."""

_VERSION_1 = (
    """CREATE TABLE results (
        sequence INTEGER PRIMARY KEY AUTOINCREMENT,
        id TEXT NOT NULL UNIQUE,
        recipe TEXT NOT NULL,
        part TEXT NOT NULL,
        verdict INTEGER NOT NULL,
        error TEXT,
        started INTEGER NOT NULL,
        finished INTEGER NOT NULL,
        via TEXT NOT NULL,
        user TEXT NOT NULL,
        masterings TEXT NOT NULL,
        recipe_sha256 TEXT NOT NULL,
        measurements TEXT NOT NULL)""",
    "CREATE INDEX by_part ON results (part)",
    "CREATE INDEX by_recipe ON results (recipe)",
    "CREATE INDEX by_verdict ON results (verdict)",
    "CREATE INDEX by_recipe_and_verdict ON results (recipe, verdict)",
    "CREATE INDEX by_recipe_and_time ON results (recipe, finished)",
    "CREATE TABLE store (id TEXT NOT NULL)",
    "INSERT INTO store VALUES (lower(hex(randomblob(16))))",
    "CREATE TABLE recipe_texts (sha256 TEXT PRIMARY KEY, text TEXT NOT NULL)",
    "CREATE TABLE blocks (block INTEGER PRIMARY KEY, earliest INTEGER NOT NULL, latest INTEGER NOT NULL)",
    """CREATE TABLE tallies (
        recipe TEXT NOT NULL, verdict INTEGER NOT NULL, runs INTEGER NOT NULL,
        PRIMARY KEY (recipe, verdict)) WITHOUT ROWID""",
    "CREATE TABLE forwarded (forwarder TEXT PRIMARY KEY, sequence INTEGER NOT NULL) WITHOUT ROWID",
    """CREATE TABLE set_aside (
        forwarder TEXT NOT NULL, sequence INTEGER NOT NULL, PRIMARY KEY (forwarder, sequence)) WITHOUT ROWID""",
    f"""CREATE TRIGGER widen_block AFTER INSERT ON results BEGIN
        INSERT INTO blocks VALUES (new.sequence / {BLOCK}, new.finished, new.finished)
        ON CONFLICT (block) DO UPDATE SET earliest = min(earliest, new.finished), latest = max(latest, new.finished);
    END""",
    """CREATE TRIGGER tally_run AFTER INSERT ON results WHEN new.verdict != 0 OR new.error IS NULL BEGIN
        INSERT INTO tallies VALUES (new.recipe, new.verdict, 1)
        ON CONFLICT (recipe, verdict) DO UPDATE SET runs = runs + 1;
    END""",
    f"PRAGMA application_id = {APPLICATION_ID}",
)

MIGRATIONS: list[tuple[str, ...]] = [_VERSION_1]
"""Step n takes a store from version n to version n + 1. An empty file is version 0."""


def bring_up_to_date(connection: sqlite3.Connection, path: Path) -> None:
    """Takes all the missing steps or none. A store that is up to date is not written to."""
    if _version(connection, path) == len(MIGRATIONS):
        return
    with connection:
        connection.execute("BEGIN IMMEDIATE")
        # Another process may have got there first.
        for step in MIGRATIONS[_version(connection, path) :]:
            for statement in step:
                connection.execute(statement)
        connection.execute(f"PRAGMA user_version = {len(MIGRATIONS)}")


def _version(connection: sqlite3.Connection, path: Path) -> int:
    application, version, tables = connection.execute(
        "SELECT *, (SELECT count(*) FROM sqlite_master) FROM pragma_application_id, pragma_user_version"
    ).fetchone()
    if tables and application != APPLICATION_ID:
        raise StoreError(f"{path} is some other program's database. Move it away, or choose another data folder.")
    if version > len(MIGRATIONS):
        raise StoreError(
            f"{path} has version {version}, and this gaugectl reads up to version {len(MIGRATIONS)}. "
            "Upgrade gaugectl, or restore a backup made before the upgrade."
        )
    return int(version)
