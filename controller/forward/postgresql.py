"""Forwarding to PostgreSQL. A result's id is the table's key, so sending one twice leaves one row."""

import socket
import ssl
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import psycopg

from controller.forward.destination import TIME_LIMIT, Outage, read_password, readable
from controller.forward.postgresql_table import insert_statement, prepare_table, to_row
from controller.results.model import Result
from controller.station.settings.forward import PostgresqlSettings

IDLE_PROBE = 10.0
_ABOUT_THE_ROW = ("22", "23", "54", "P0")
"""Classes of SQLSTATE: bad data, a broken constraint, a size limit, and a trigger's refusal."""


class Postgresql:
    """Uses psycopg's blocking calls, since its asynchronous ones do not work on Windows' event loop."""

    def __init__(self, settings: PostgresqlSettings, folder: Path, plant: str, store_id: str) -> None:
        self.label = f"PostgreSQL at {settings.host}:{settings.port}"
        self._settings = settings
        self._folder = folder
        self._origin = plant, store_id
        self._insert = insert_statement(settings.table)
        self._connection: psycopg.Connection[Any] | None = None
        self._last_heard = 0.0

    def connect(self) -> None:
        try:
            # Prepared statements would not survive a connection pooler.
            self._connection = psycopg.connect(autocommit=True, prepare_threshold=None, **self._parameters())
        except psycopg.Error as error:
            raise Outage(_cause(error)) from error
        with self._in_time() as connection, connection.transaction():
            prepare_table(connection, self._settings.table)

    def send(self, results: Sequence[Result]) -> dict[int, str]:
        if not self._insert_all(results):
            return {}
        return {result.sequence: reason for result in results if (reason := self._insert_all([result]))}

    def keep_alive(self) -> None:
        if time.monotonic() - self._last_heard >= IDLE_PROBE:
            with self._in_time() as connection:
                connection.execute("SELECT 1")

    def close(self, *, goodbye: bool) -> None:
        if self._connection:
            self._connection.close()
        self._connection = None

    def _insert_all(self, results: Sequence[Result]) -> str:
        """All or none. Returns the reason if the server refuses a row."""
        with self._in_time() as connection:
            try:
                with connection.transaction(), connection.cursor() as cursor:
                    cursor.execute(_DURABLE_AND_BOUNDED)
                    cursor.executemany(self._insert, [to_row(result, *self._origin) for result in results])
            except psycopg.Error as error:
                if (error.sqlstate or "").startswith(_ABOUT_THE_ROW):
                    return _cause(error)
                raise
        return ""

    @contextmanager
    def _in_time(self) -> Iterator[psycopg.Connection[Any]]:
        """libpq would wait for ever on a server that keeps the socket open and says nothing."""
        assert self._connection is not None
        began = time.monotonic()
        try:
            with socket.fromfd(self._connection.fileno(), socket.AF_INET, socket.SOCK_STREAM) as link:
                watchdog = threading.Timer(TIME_LIMIT, _cut, [link])
                watchdog.daemon = True
                watchdog.start()
                try:
                    yield self._connection
                finally:
                    watchdog.cancel()
                    watchdog.join()
        except psycopg.Error as error:
            late = time.monotonic() - began >= TIME_LIMIT
            raise Outage(f"no answer within {TIME_LIMIT} s" if late else _cause(error)) from error
        self._last_heard = time.monotonic()

    def _parameters(self) -> dict[str, Any]:
        settings = self._settings
        files = {"sslrootcert": settings.ca_file, "sslcert": settings.cert_file, "sslkey": settings.key_file}
        parameters = {key: str(readable(self._folder / file)) for key, file in files.items() if file}
        sslmode = settings.sslmode or ("verify-full" if settings.ca_file else "prefer")
        if sslmode == "verify-full":
            parameters.setdefault("sslrootcert", ssl.get_default_verify_paths().cafile or "system")
        return parameters | {
            "host": settings.host,
            "port": settings.port,
            "dbname": settings.database,
            "user": settings.user,
            "password": read_password(settings, self._folder),
            "sslmode": sslmode,
            "connect_timeout": TIME_LIMIT,
            "client_encoding": "utf8",
            "application_name": f"gaugectl {self._origin[0]}",
        }


# With synchronous_commit off, a crash could lose rows that we were told are safe. Without a limit on the server's
# side, each connection that we gave up on would stay there, waiting for the same lock.
_DURABLE_AND_BOUNDED = f"""SELECT set_config('statement_timeout', '{TIME_LIMIT}s', true),
    CASE current_setting('synchronous_commit') WHEN 'off' THEN set_config('synchronous_commit', 'on', true) END"""


def _cut(link: socket.socket) -> None:
    with suppress(OSError):
        link.shutdown(socket.SHUT_RDWR)


def _cause(error: psycopg.Error) -> str:
    first_line = (error.diag.message_primary or str(error)).partition("\n")[0]
    return " ".join(first_line.rpartition(" failed: ")[2].split())
