"""Sessions: whose they are, and how long they last."""

import hashlib
import secrets
import time
import uuid
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from asyncua import ua

from controller.core.roles import Caller
from controller.core.signals import Signal
from controller.core.text import printable
from controller.opcua.security import limits, policies
from controller.opcua.security.certificates import Certificate
from controller.opcua.security.connection import Connection
from controller.opcua.security.refusals import Refusal


@dataclass(frozen=True)
class Application:
    """The program at the other end."""

    uri: str
    name: str
    certificate: Certificate | None

    def client(self, address: str, user: str) -> str:
        """Made of all that a client keeps when it reconnects. Ports and session names change, so they stay out."""
        traits = (self.uri, self.name, self.certificate and self.certificate.der, user)
        digest = hashlib.sha256(ascii(traits).encode()).hexdigest()[:12]
        return f"{address} {printable(self.uri[:100])} {digest}"


class Session:
    caller: Caller
    """Set once the session is activated. It follows changes to the user's role."""

    def __init__(self, connection: Connection, application: Application, timeout: float, most_bytes: int) -> None:
        self.id = ua.NodeId(uuid.uuid4(), 1)
        self.token = ua.NodeId(secrets.token_bytes(32), 0, ua.NodeIdType.ByteString)
        self.nonce = secrets.token_bytes(policies.NONCE_BYTES)
        self.application = application
        self.policy: Any = connection.channel.policy
        self.timeout = timeout
        self.most_response_bytes = most_bytes
        self.connection: Connection | None = connection
        self.activated = False
        self.password_hash: str | None = None
        """What the login was checked against, unless it was anonymous."""
        self.is_closed = False
        self.closed: Signal[Session] = Signal()
        self.last_heard = time.monotonic()

    @property
    def overdue(self) -> bool:
        patience = self.timeout if self.activated else min(self.timeout, limits.TIME_TO_LOG_IN)
        return time.monotonic() - self.last_heard > patience


class Sessions:
    def __init__(self) -> None:
        self.counts: Counter[str] = Counter()
        """By the name of the variable in ServerDiagnosticsSummary."""
        self._by_token: dict[bytes, Session] = {}
        self._orphaned: dict[Session, float] = {}

    def __len__(self) -> int:
        return len(self._by_token)

    def __iter__(self) -> Iterator[Session]:
        return iter(tuple(self._by_token.values()))

    def find(self, token: Any) -> Session:
        if (session := self._by_token.get(token.Identifier)) is None:
            raise Refusal("BadSessionIdInvalid", "there is no such session")
        return session

    def add(self, session: Session) -> None:
        if len(self) >= limits.SESSIONS:
            self._make_room(session.connection)
        self._by_token[session.token.Identifier] = session
        self.counts["CumulatedSessionCount"] += 1

    def attach(self, session: Session, connection: Connection) -> None:
        session.connection = connection
        self._orphaned.pop(session, None)

    def detach_from(self, connection: Connection) -> None:
        for session in self:
            if session.connection is connection:
                session.connection = None
                self._orphaned[session] = time.monotonic()
                if not session.activated:
                    self.close(session)

    def close(self, session: Session, counted_as: str | None = None) -> None:
        if session.is_closed:
            return
        del self._by_token[session.token.Identifier]
        self._orphaned.pop(session, None)
        session.is_closed, session.connection = True, None
        if counted_as:
            self.counts[counted_as] += 1
        session.closed.emit(session)
        # Its listeners refer back to it, and that cycle would hold all they own until the next full collection.
        session.closed = Signal()

    def close_overdue(self) -> None:
        now = time.monotonic()
        for session in self:
            abandoned = session in self._orphaned and now - self._orphaned[session] > limits.TIME_TO_RECONNECT
            if session.overdue or abandoned:
                self.close(session, "SessionTimeoutCount")

    def _make_room(self, asking: Connection | None) -> None:
        """Neither a client that never logs in nor one that has gone keeps another out. A flood displaces itself."""
        idle = [session for session in self if not session.activated]
        spare = [*sorted(idle, key=lambda session: session.connection is not asking), *self._orphaned]
        if not spare:
            raise Refusal("BadTooManySessions", f"all {limits.SESSIONS} sessions are in use")
        self.close(spare[0], "SessionAbortCount")
