"""CreateSession, ActivateSession and CloseSession (OPC 10000-4, 5.7)."""

import secrets
import time
from typing import Any

from asyncua import ua
from cryptography.exceptions import InvalidSignature

from controller.core.roles import Caller
from controller.core.text import quoted
from controller.opcua.security import limits, policies
from controller.opcua.security.certificates import Certificate
from controller.opcua.security.connection import Connection
from controller.opcua.security.discovery import Discovery
from controller.opcua.security.identity import Identity
from controller.opcua.security.logins import Login, Logins
from controller.opcua.security.refusals import Refusal
from controller.opcua.security.request import Request
from controller.opcua.security.sessions import Application, Session, Sessions
from controller.station.audit import DONE, AuditLog


class SessionServices:
    def __init__(
        self, sessions: Sessions, logins: Logins, discovery: Discovery, identity: Identity, audit: AuditLog
    ) -> None:
        self._sessions, self._logins, self._discovery = sessions, logins, discovery
        self._identity, self._audit = identity, audit

    def create(self, request: Request) -> Any:
        asked, channel = request.decode(ua.CreateSessionParameters), request.connection.channel
        described = asked.ClientDescription
        uri, name = described.ApplicationUri or "", described.ApplicationName.Text or ""
        signature = ua.SignatureData()
        if certificate := channel.certificate:
            _check_claims(asked, certificate)
            signed = channel.asymmetric.signature(certificate.der + asked.ClientNonce)
            signature = ua.SignatureData(channel.policy.AsymmetricSignatureURI, signed)
        timeout = _revise_timeout(asked.RequestedSessionTimeout / 1000)
        application = Application(uri[:1000], name[:1000], certificate)
        session = Session(request.connection, application, timeout, asked.MaxResponseMessageSize)
        self._sessions.add(session)
        created = ua.CreateSessionResult(
            SessionId=session.id,
            AuthenticationToken=session.token,
            RevisedSessionTimeout=timeout * 1000,
            ServerNonce=session.nonce,
            ServerCertificate=self._identity.chain_der,
            ServerEndpoints=self._discovery.endpoints(asked.EndpointUrl),
            ServerSignature=signature,
            MaxRequestMessageSize=limits.REQUEST_BYTES,
        )
        return ua.CreateSessionResponse(Parameters=created)

    async def activate(self, request: Request) -> Any:
        """Logs in, changes the user, or brings the session over to a new connection."""
        connection, session = request.connection, self._sessions.find(request.header.AuthenticationToken)
        asked, nonce = request.decode(ua.ActivateSessionParameters), session.nonce
        _check_channel(session, connection)
        self._check_signature(asked.ClientSignature.Signature or b"", session, connection)
        login = await self._logins.check(asked.UserIdentityToken, session, connection.address)
        if session.is_closed or not connection.is_open or session.nonce != nonce:
            raise ua.UaStatusCodeError(ua.StatusCodes.BadSessionIdInvalid)
        if session.connection is not connection and login.user != session.caller.user:
            raise Refusal("BadIdentityTokenRejected", "the session belongs to another user", login.user)
        self._let_in(session, connection, login)
        return ua.ActivateSessionResponse(Parameters=ua.ActivateSessionResult(ServerNonce=session.nonce))

    def close(self, request: Request) -> Any:
        session = self._sessions.find(request.header.AuthenticationToken)
        if session.connection is not request.connection:
            raise Refusal("BadSecureChannelIdInvalid", "the session belongs to another connection")
        self._sessions.close(session)
        return ua.CloseSessionResponse()

    def _check_signature(self, signature: bytes, session: Session, connection: Connection) -> None:
        # Older clients sign the whole chain, newer ones only the server's own certificate.
        for signed in {self._identity.certificate.der, self._identity.chain_der}:
            try:
                connection.channel.asymmetric.verify(signed + session.nonce, signature)
            except InvalidSignature:
                continue
            return
        raise Refusal("BadApplicationSignatureInvalid", "the client's signature is wrong")

    def _let_in(self, session: Session, connection: Connection, login: Login) -> None:
        client = session.application.client(connection.address, login.user)
        session.caller = Caller(login.user, login.role, "opcua", client)
        session.password_hash, session.activated = login.password_hash, True
        session.nonce = secrets.token_bytes(policies.NONCE_BYTES)
        session.last_heard = connection.last_in_session = time.monotonic()
        connection.most_request_bytes = limits.REQUEST_BYTES
        self._sessions.attach(session, connection)
        certificate = session.application.certificate
        detail = f"certificate {certificate.thumbprint}" if certificate else "unsecured"
        self._audit.record(session.caller, "login", login.user, DONE, detail)


def _check_claims(asked: Any, certificate: Certificate) -> None:
    """What the client says of itself must be what the certificate of its channel says."""
    uri, thumbprint = asked.ClientDescription.ApplicationUri, certificate.thumbprint
    if not (asked.ClientCertificate or b"").startswith(certificate.der):
        raise Refusal("BadSecurityChecksFailed", "the session's certificate is not the channel's", thumbprint)
    if uri not in certificate.uris:
        held = quoted(certificate.uris[0]) if certificate.uris else "none"
        reason = f"the client gives the application URI {quoted(uri)}, and its certificate holds {held}"
        raise Refusal("BadCertificateUriInvalid", reason, thumbprint)
    if len(asked.ClientNonce or b"") < policies.NONCE_BYTES:
        raise Refusal("BadNonceInvalid", f"the client's nonce must have {policies.NONCE_BYTES} bytes", thumbprint)


def _check_channel(session: Session, connection: Connection) -> None:
    if session.connection is connection:
        return
    if not session.activated:
        raise Refusal("BadSecureChannelIdInvalid", "a session is first activated on the channel that created it")
    if (connection.channel.certificate, connection.channel.policy) != (session.application.certificate, session.policy):
        raise Refusal("BadSecurityChecksFailed", "the session was made with another certificate or policy")


def _revise_timeout(seconds: float) -> float:
    if not seconds > 0:
        return limits.LONGEST_SESSION_TIMEOUT
    return min(max(seconds, limits.SHORTEST_SESSION_TIMEOUT), limits.LONGEST_SESSION_TIMEOUT)
