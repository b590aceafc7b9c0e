"""Every request passes here, and reaches a service only if its channel and session allow it."""

import asyncio
import inspect
import time
from collections import Counter
from collections.abc import Awaitable, Mapping
from typing import Any

from asyncua import ua

from controller.opcua.internals.decoding import BoundedBuffer, decode
from controller.opcua.security import limits
from controller.opcua.security.connection import Connection
from controller.opcua.security.discovery import Discovery
from controller.opcua.security.logins import Logins
from controller.opcua.security.refusals import Refusal, RefusalLog
from controller.opcua.security.request import Handler, Request
from controller.opcua.security.session_services import SessionServices
from controller.opcua.security.sessions import Session, Sessions
from controller.opcua.security.trust import TrustList


def _service(name: str) -> int:
    return int(getattr(ua.ObjectIds, f"{name}Request_Encoding_DefaultBinary"))


_FORBIDDEN = {
    _service(name): name for name in ("AddNodes", "AddReferences", "DeleteNodes", "DeleteReferences", "HistoryUpdate")
}
_LOGIN = {_service("CreateSession"), _service("ActivateSession")}
_CANCEL = _service("Cancel")
_LOGINS_IN_PROGRESS = 16


class Gate:
    def __init__(
        self,
        services: Mapping[int, Handler],
        discovery: Discovery,
        session_services: SessionServices,
        sessions: Sessions,
        logins: Logins,
        trust: TrustList,
        refusals: RefusalLog,
        allow_insecure: bool,
    ) -> None:
        self._services, self._sessions, self._logins = services, sessions, logins
        self._trust, self._refusals, self._allow_insecure = trust, refusals, allow_insecure
        self._discovery: dict[int, Handler] = {
            _service("GetEndpoints"): discovery.get_endpoints,
            _service("FindServers"): discovery.find_servers,
        }
        self._session_services: dict[int, Handler] = {
            _service("CreateSession"): session_services.create,
            _service("ActivateSession"): session_services.activate,
            _service("CloseSession"): session_services.close,
        }
        self._tasks: set[asyncio.Task[None]] = set()
        self._in_progress: Counter[Session | Connection] = Counter()

    def receive(self, connection: Connection, request_id: int, message: bytes) -> None:
        """Raises if there is not even a header to answer to."""
        body = BoundedBuffer(message)
        kind = decode(ua.NodeId, body)
        service = kind.Identifier if kind.NamespaceIndex == 0 else 0
        request = Request(connection, request_id, decode(ua.RequestHeader, body), body)
        try:
            handler = self._admit(service, request)
            owner, most = (
                (request.session, limits.REQUESTS_IN_PROGRESS)
                if request.in_session
                else (connection, _LOGINS_IN_PROGRESS)
            )
            if self._in_progress[owner] >= most:
                raise Refusal("BadServerTooBusy", f"{most} requests of this client are still in progress")
            answer = handler(request)
            if inspect.isawaitable(answer):
                self._answer_later(service, request, answer, owner)
            elif answer is not None:
                request.reply(answer)
        except Exception as error:
            self._fail(service, request, error)

    def check_trust(self, connection: Connection) -> None:
        """Raises Refusal, having ended its sessions, if the connection's certificate has been removed."""
        certificate = connection.channel.certificate
        if certificate and not self._trust.holds(certificate):
            for session in self._sessions:
                if session.application.certificate == certificate:
                    self._sessions.close(session, "SessionAbortCount")
            reason = f"the certificate of '{certificate.name}' is no longer trusted"
            raise Refusal("BadSecurityChecksFailed", reason, certificate.thumbprint)

    def check_login(self, session: Session) -> None:
        """Ends the session if its user has been removed or has a new password."""
        if session.activated and not self._logins.still_holds(session):
            refusal = Refusal("BadSessionIdInvalid", "the user was removed or has a new password", session.caller.user)
            self._refusals.note(refusal, "login", session.caller.client, session.caller)
            self._sessions.close(session, "SessionAbortCount")

    async def stop(self) -> None:
        for task in self._tasks:
            task.cancel()
        if self._tasks:
            await asyncio.wait(self._tasks, timeout=10)

    def _admit(self, service: int, request: Request) -> Handler:
        if service in self._discovery:
            return self._discovery[service]
        if request.connection.channel.certificate is None and not self._allow_insecure:
            reason = "an unsecured channel serves only discovery. Connect with SignAndEncrypt"
            raise Refusal("BadSecurityPolicyRejected", reason)
        if service in self._session_services:
            return self._session_services[service]
        request.session = self._session_of(request)
        if service in _FORBIDDEN:
            raise Refusal("BadServiceUnsupported", "nobody may change nodes or history", _FORBIDDEN[service])
        if service == _CANCEL:
            # A request that has reached a device cannot be called back, so the count stays 0.
            return lambda _: ua.CancelResponse()
        if service not in self._services:
            raise ua.UaStatusCodeError(ua.StatusCodes.BadServiceUnsupported)
        return self._services[service]

    def _session_of(self, request: Request) -> Session:
        session = self._sessions.find(request.header.AuthenticationToken)
        if session.connection is not request.connection:
            raise Refusal("BadSecureChannelIdInvalid", "the session belongs to another connection")
        if not session.activated:
            raise Refusal("BadSessionNotActivated", "the client has not logged in")
        self.check_login(session)
        if session.is_closed:
            raise ua.UaStatusCodeError(ua.StatusCodes.BadSessionIdInvalid)
        session.last_heard = time.monotonic()
        return session

    def _answer_later(
        self, service: int, request: Request, answer: Awaitable[Any], owner: Session | Connection
    ) -> None:
        """In a task of its own, which delays no other request and outlives the connection."""

        def finish(task: asyncio.Task[Any]) -> None:
            self._tasks.discard(task)
            self._in_progress[owner] -= 1
            if not self._in_progress[owner]:
                del self._in_progress[owner]
            try:
                if task.cancelled():
                    request.fail(ua.StatusCodes.BadShutdown)
                elif (response := task.result()) is not None:
                    request.reply(response)
            except Exception as error:
                self._fail(service, request, error)

        task = asyncio.ensure_future(answer)
        task.add_done_callback(finish)
        self._tasks.add(task)
        self._in_progress[owner] += 1

    def _fail(self, service: int, request: Request, error: Exception) -> None:
        caller = request.session.caller if request.in_session else None
        rejected = "RejectedSessionCount" if service in _LOGIN else "RejectedRequestsCount"
        self._sessions.counts[rejected] += 1
        if isinstance(error, ua.UaStatusCodeError):
            request.fail(error.code)
        elif isinstance(error, Refusal):
            self._sessions.counts[f"Security{rejected}"] += 1
            self._refusals.note(error, "login" if service in _LOGIN else "request", request.connection.address, caller)
            request.fail(error.code)
        else:
            self._refusals.note_defect(error)
            request.fail(ua.StatusCodes.BadInternalError)
