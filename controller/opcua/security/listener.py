"""Listens for clients, and keeps watch over their connections and sessions."""

import asyncio
import functools
import os
import socket
import time
from collections import Counter
from collections.abc import Callable, Mapping
from pathlib import Path
from urllib.parse import urlsplit

from asyncua import ua

from controller.core.errors import CannotListen, Problem
from controller.opcua.internals.secure_channel import SecureChannel
from controller.opcua.security import limits
from controller.opcua.security.connection import Connection
from controller.opcua.security.discovery import Discovery
from controller.opcua.security.gate import Gate
from controller.opcua.security.identity import EVERY_ADDRESS, Identity, IdentityFiles, warn_of_faults
from controller.opcua.security.logins import Logins
from controller.opcua.security.refusals import Refusal, RefusalLog
from controller.opcua.security.request import Handler
from controller.opcua.security.session_services import SessionServices
from controller.opcua.security.sessions import Sessions
from controller.opcua.security.trust import TrustList
from controller.station.audit import AuditLog
from controller.station.settings.opcua import OpcUaSettings, endpoint_url
from controller.station.users import Users

ROUND_SECONDS = 0.5
_COUNTS = (
    "CumulatedSessionCount",
    "SessionTimeoutCount",
    "SessionAbortCount",
    "RejectedSessionCount",
    "SecurityRejectedSessionCount",
    "RejectedRequestsCount",
    "SecurityRejectedRequestsCount",
)


class Listener:
    """`services` maps the encoding id of a request to its handler, and may still grow after this is made."""

    _gate: Gate

    def __init__(
        self,
        name: str,
        settings: OpcUaSettings,
        data: Path,
        users: Users,
        audit: AuditLog,
        services: Mapping[int, Handler],
    ) -> None:
        self.url = settings.endpoint
        self.sessions = Sessions()
        self.connections: dict[Connection, None] = {}
        """Oldest first."""
        self._name, self._settings, self._data = name, settings, data
        self._users, self._audit, self._services = users, audit, services
        self._trust = TrustList(data)
        self._refusals = RefusalLog(audit)
        self._server: asyncio.Server | None = None
        self._next_round: asyncio.TimerHandle | None = None

    @functools.cached_property
    def identity(self) -> Identity:
        return IdentityFiles(self._data).load_or_make(self._name, self._settings)

    @property
    def application_uri(self) -> str:
        return self.identity.application_uri

    def server_values(self) -> dict[int, Callable[[], ua.Variant]]:
        """The limits and counts for the Server object, by the number of their node."""

        def count(name: str) -> ua.Variant:
            number = len(self.sessions) if name == "CurrentSessionCount" else self.sessions.counts[name]
            return ua.Variant(number % 2**32, ua.VariantType.UInt32)

        summary = "Server_ServerDiagnostics_ServerDiagnosticsSummary_"
        return {node: functools.partial(limits.published().__getitem__, node) for node in limits.published()} | {
            getattr(ua.ObjectIds, summary + name): functools.partial(count, name)
            for name in ("CurrentSessionCount", *_COUNTS)
        }

    async def start(self) -> None:
        settings, identity = self._settings, await asyncio.to_thread(lambda: self.identity)
        warn_of_faults(identity.certificate, settings)
        discovery = Discovery(self._name, settings, identity)
        logins = Logins(self._users, settings.anonymous_role, identity)
        session_services = SessionServices(self.sessions, logins, discovery, identity, self._audit)
        self._gate = Gate(
            self._services,
            discovery,
            session_services,
            self.sessions,
            logins,
            self._trust,
            self._refusals,
            settings.allow_insecure,
        )
        self._server = await self._listen()
        host = socket.gethostname() if settings.host in EVERY_ADDRESS else settings.host
        port = self._server.sockets[0].getsockname()[1]
        self.url = discovery.url = endpoint_url(host, port, urlsplit(settings.endpoint).path)
        self._make_round()

    async def stop(self) -> None:
        if self._server is None:
            return
        server, self._server = self._server, None
        server.close()
        if self._next_round:
            self._next_round.cancel()
        for connection in tuple(self.connections):
            connection.close()
        for session in self.sessions:
            self.sessions.close(session)
        await self._gate.stop()
        await server.wait_closed()

    def connected(self, connection: Connection) -> None:
        self.connections[connection] = None
        if self._server is None:
            connection.close()
        elif len(self.connections) > limits.CONNECTIONS:
            # The address that crowds the door most gives way, so that a flood cannot keep a PLC out.
            idle = self._without_login()
            ((address, _),) = Counter(one.address for one in idle).most_common(1)
            refusal = Refusal("BadTcpServerTooBusy", f"all {limits.CONNECTIONS} connections are in use")
            self.failed(next(one for one in idle if one.address == address), refusal)

    def received(self, connection: Connection, request_id: int, message: bytes) -> None:
        self._gate.check_trust(connection)
        self._gate.receive(connection, request_id, message)

    def failed(self, connection: Connection, error: Exception) -> None:
        if isinstance(error, ua.UaStatusCodeError):
            error = Refusal("BadDecodingError", "a message is malformed")
        if not isinstance(error, Refusal):
            self._refusals.note_defect(error)
            error = Refusal("BadTcpInternalError", "the server failed")
        self._refusals.note(error, "connection", connection.address)
        connection.close(error)

    def disconnected(self, connection: Connection) -> None:
        del self.connections[connection]
        self.sessions.detach_from(connection)

    async def _listen(self) -> asyncio.Server:
        try:
            return await asyncio.get_running_loop().create_server(
                lambda: Connection(self, SecureChannel(self.identity, self._trust)),
                self._settings.host,
                self._settings.port,
                backlog=limits.CONNECTIONS,
            )
        except OSError as error:
            cause = (
                error.strerror if isinstance(error, socket.gaierror) or not error.errno else os.strerror(error.errno)
            )
            remedy = "Stop the program that has the port, or change opcua.endpoint in the plant file."
            problem = Problem(f"cannot listen on {self._settings.endpoint}: {cause or error}", remedy)
            raise CannotListen(problem) from None

    def _without_login(self) -> list[Connection]:
        in_use = {session.connection for session in self.sessions if session.activated}
        return [connection for connection in self.connections if connection not in in_use]

    def _make_round(self) -> None:
        """Ends what has timed out or lost its right to be here, also for clients that only listen."""
        self._next_round = asyncio.get_running_loop().call_later(ROUND_SECONDS, self._make_round)
        if self.connections:
            self._trust.refresh()
        self.sessions.close_overdue()
        for session in self.sessions:
            self._gate.check_login(session)
            if session.activated and session.connection:
                session.connection.last_in_session = time.monotonic()
        for connection in tuple(self.connections):
            try:
                self._gate.check_trust(connection)
                _check_times(connection)
            except Refusal as refusal:
                self.failed(connection, refusal)


def _check_times(connection: Connection) -> None:
    now = time.monotonic()
    if connection.channel.expired:
        raise Refusal("BadSecureChannelClosed", "the client did not renew the channel's keys")
    if now - connection.last_in_session > limits.TIME_TO_LOG_IN:
        raise Refusal("BadTimeout", "the client did not log in")
    if now - (connection.congested_since or now) > limits.TIME_TO_RESUME_READING:
        raise Refusal("BadTimeout", "the client does not read its answers")
