"""Connections to the store's file: one that writes and a few that read, for use from any thread."""

import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from controller.core.errors import StoreError
from controller.results.schema import bring_up_to_date

LOCK_WAIT = 5.0
"""Seconds that a write waits for another program's."""
_IDLE_READERS = 4
_REMEDIES = {
    "SQLITE_FULL": "Free some space on the disk.",
    "SQLITE_IOERR": "Check the disk and its free space.",
    "SQLITE_BUSY": "Close the other program that is writing to it.",
    "SQLITE_CANTOPEN": "Check the path and its permissions: even reading needs a folder that can be written.",
    "SQLITE_CORRUPT": "Restore a backup, or move the file away to start an empty store.",
    "SQLITE_NOTADB": "Restore a backup, or move the file away to start an empty store.",
    "SQLITE_CONSTRAINT": "A result with this id is stored already.",
}


class Database:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._write_lock = threading.Lock()
        self._readers_lock = threading.Lock()
        self._readers: list[sqlite3.Connection] = []
        self._closed = False
        with self._explaining("open"):
            path.parent.mkdir(parents=True, exist_ok=True)
            self._writer = self._connect()
            try:
                bring_up_to_date(self._writer, path)
                self._use_write_ahead_log()
                self._file_number = path.stat().st_ino
            except BaseException:
                self._writer.close()
                raise

    @contextmanager
    def writing(self, *, durable: bool = True) -> Iterator[sqlite3.Connection]:
        """One transaction. If it is not durable, a power cut may undo it, but it does not wait for the disk."""
        with self._explaining("write to"), self._write_lock:
            self._check_file()
            self._writer.execute("PRAGMA synchronous = FULL" if durable else "PRAGMA synchronous = NORMAL")
            with self._writer:
                self._writer.execute("BEGIN IMMEDIATE")
                yield self._writer

    def select(self, statement: str, *values: object) -> list[Any]:
        with self._reading() as reader:
            return reader.execute(statement, values).fetchall()

    def checkpoint(self) -> None:
        """Moves the log into the file beside the writer, which otherwise does so within one of its commits."""
        self.select("PRAGMA wal_checkpoint(PASSIVE)")

    def copy_to(self, target: Path) -> None:
        if target.exists():
            raise StoreError(f"{target} exists already. Choose a new name.")
        unfinished = target.with_name(f"{target.name}.unfinished")
        with self._reading() as reader:
            try:
                with closing(sqlite3.connect(unfinished)) as copy:
                    reader.backup(copy)
                unfinished.rename(target)
            except (sqlite3.Error, OSError) as error:
                with suppress(OSError):
                    unfinished.unlink()
                raise StoreError(f"cannot write {target}: {error}. Check the folder and its free space.") from error

    def close(self) -> None:
        with self._write_lock, self._readers_lock:
            self._closed = True
            while self._readers:
                self._readers.pop().close()
            self._writer.close()

    @contextmanager
    def _reading(self) -> Iterator[sqlite3.Connection]:
        with self._explaining("read"):
            with self._readers_lock:
                idle = self._readers.pop() if self._readers else None
            reader = idle or self._new_reader()
            try:
                yield reader
            finally:
                with self._readers_lock:
                    if self._closed or len(self._readers) >= _IDLE_READERS:
                        reader.close()
                    else:
                        self._readers.append(reader)

    def _connect(self) -> sqlite3.Connection:
        return sqlite3.connect(self.path, timeout=LOCK_WAIT, isolation_level=None, check_same_thread=False)

    def _new_reader(self) -> sqlite3.Connection:
        if self._closed:
            raise StoreError(f"{self.path} is closed.")
        self._check_file()
        return self._connect()

    def _check_file(self) -> None:
        # SQLite would go on writing to a file that was deleted under it, which nobody could ever read again.
        if not self.path.exists() or self.path.stat().st_ino != self._file_number:
            raise StoreError(f"{self.path} was removed or replaced while in use. Restart gaugectl.")

    def _use_write_ahead_log(self) -> None:
        # This one statement does not wait for a lock by itself, and two programs may create the store at once.
        deadline = time.monotonic() + LOCK_WAIT
        while True:
            try:
                self._writer.execute("PRAGMA journal_mode = WAL")
                break
            except sqlite3.OperationalError as error:
                if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                    raise
                time.sleep(0.01)
        self._writer.execute(f"PRAGMA journal_size_limit = {16 * 2**20}")
        self._writer.execute("PRAGMA fullfsync = ON")

    @contextmanager
    def _explaining(self, verb: str) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, OSError) as error:
            kind = "_".join(getattr(error, "sqlite_errorname", "").split("_")[:2])
            remedy = _REMEDIES.get(kind, "Check the path and its permissions.")
            cause = str(getattr(error, "strerror", None) or error).rstrip(".")
            raise StoreError(f"cannot {verb} {self.path}: {cause}. {remedy}") from error
