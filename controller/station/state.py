"""What the station remembers over a restart, other than results: masterings, triggers, schedules, good recipes."""

import asyncio
import json
import sqlite3
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from controller.core.errors import StoreError

STATE_FILE = "state.db"
VERSION = 1


class State:
    """JSON values by key. Changes reach the disk in the background, together and in order."""

    def __init__(self, data: Path) -> None:
        self.problem = ""
        """Why changes cannot be written at present."""
        self._file = data / STATE_FILE
        self._values = self._read()
        self._unwritten: set[str] = set()
        self._changes = self._changes_written = 0
        self._writer: asyncio.Task[None] | None = None
        self._database: sqlite3.Connection | None = None

    def get(self, key: str) -> Any:
        return self._values.get(key)

    def under(self, prefix: str) -> dict[str, Any]:
        return {key.removeprefix(prefix): value for key, value in self._values.items() if key.startswith(prefix)}

    def put(self, key: str, value: Any) -> None:
        """None forgets the key."""
        if self._values.get(key) == value:
            return
        if value is None:
            del self._values[key]
        else:
            self._values[key] = value
        self._unwritten.add(key)
        self._changes += 1
        self.write_soon()

    def write_soon(self) -> None:
        if self._unwritten and self._writer is None:
            self._writer = asyncio.create_task(self._write_unwritten())

    async def flush(self) -> None:
        """Returns once the changes so far are written, or `problem` says why not. Later ones do not hold it up."""
        wanted = self._changes
        self.write_soon()
        while self._writer is not None and self._changes_written < wanted:
            await asyncio.wait([self._writer])

    async def close(self) -> None:
        await self.flush()
        self._disconnect()

    async def _write_unwritten(self) -> None:
        keys, changes, self._unwritten = self._unwritten, self._changes, set()
        try:
            await asyncio.to_thread(self._write, [(key, json.dumps(self._values.get(key))) for key in keys])
        except (sqlite3.Error, OSError) as error:
            self._unwritten |= keys
            self.problem = f"cannot write {self._file}: {error}. Free some disk space, or make it writable."
            self._disconnect()
            return
        finally:
            self._writer = None
        self.problem, self._changes_written = "", changes
        self.write_soon()

    def _write(self, rows: list[tuple[str, str]]) -> None:
        if self._database is None:
            self._file.parent.mkdir(parents=True, exist_ok=True)
            self._database = sqlite3.connect(self._file, check_same_thread=False)
            self._database.executescript(
                "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; BEGIN;"
                "CREATE TABLE IF NOT EXISTS state (key TEXT PRIMARY KEY, value TEXT NOT NULL);"
                f"PRAGMA user_version = {VERSION}; COMMIT;"
            )
        with self._database:
            self._database.executemany("INSERT OR REPLACE INTO state VALUES (?, ?)", rows)
            self._database.executemany("DELETE FROM state WHERE key = ?", [(k,) for k, v in rows if v == "null"])

    def _disconnect(self) -> None:
        if self._database is not None:
            with suppress(sqlite3.Error):
                self._database.close()
            self._database = None

    def _read(self) -> dict[str, Any]:
        if not self._file.exists():
            return {}
        try:
            with closing(sqlite3.connect(self._file)) as database:
                [version] = database.execute("PRAGMA user_version").fetchone()
                if version > VERSION:
                    raise StoreError(f"{self._file} was written by a newer gaugectl. Upgrade this one.")
                rows = database.execute("SELECT key, value FROM state").fetchall() if version else []
            return {key: json.loads(value) for key, value in rows}
        except (sqlite3.Error, ValueError) as error:
            raise StoreError(
                f"cannot read {self._file}: {error}. Move it away; masterings then fall due and schedules resume."
            ) from None
