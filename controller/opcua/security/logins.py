"""Who a session's user is, and whether they still may be here."""

import hmac
from dataclasses import dataclass, replace
from typing import Any

from asyncua import ua

from controller.core.errors import AccessDenied
from controller.core.roles import Role
from controller.opcua.security import policies
from controller.opcua.security.identity import Identity
from controller.opcua.security.refusals import Refusal
from controller.opcua.security.sessions import Session
from controller.station.users import ANONYMOUS, Users

_MOST_SECRET_BYTES = 1024


@dataclass(frozen=True)
class Login:
    user: str
    role: Role
    password_hash: str | None = None


class Logins:
    def __init__(self, users: Users, anonymous_role: Role | None, identity: Identity) -> None:
        self._users, self._anonymous_role, self._key = users, anonymous_role, identity.key

    async def check(self, token: Any, session: Session, address: str) -> Login:
        """Raises Refusal."""
        if isinstance(token, ua.UserNameIdentityToken):
            name = token.UserName or ""
            try:
                account = await self._users.log_in(name, self._password(token, session), address)
            except AccessDenied as denial:
                raise Refusal("BadUserAccessDenied", str(denial), name) from None
            return Login(name, account.role, account.password_hash)
        left_out = isinstance(token, ua.ExtensionObject) and token.TypeId.is_null()
        if not (left_out or isinstance(token, ua.AnonymousIdentityToken)):
            raise Refusal("BadIdentityTokenRejected", "users log in with a name and a password")
        if self._anonymous_role is None:
            raise Refusal("BadIdentityTokenRejected", "the plant file allows no anonymous clients", ANONYMOUS)
        return Login(ANONYMOUS, self._anonymous_role)

    def still_holds(self, session: Session) -> bool:
        """False once the user is removed or has a new password. A new role takes effect here."""
        if session.password_hash is None:
            return True
        account = self._users.accounts().get(session.caller.user)
        if account is None or account.password_hash != session.password_hash:
            return False
        if account.role != session.caller.role:
            session.caller = replace(session.caller, role=account.role)
        return True

    def _password(self, token: Any, session: Session) -> str:
        secret: bytes = token.Password or b""
        if token.EncryptionAlgorithm:
            secret = self._decrypt(secret, token.EncryptionAlgorithm, session.nonce, token.UserName or "")
        elif session.policy is policies.UNSECURED:
            raise Refusal("BadIdentityTokenInvalid", "a password must not be sent in clear", token.UserName or "")
        return secret.decode(errors="replace")

    def _decrypt(self, secret: bytes, algorithm: str, nonce: bytes, name: str) -> bytes:
        """The secret is a length, the password and the server's latest nonce, which makes a recording useless."""
        refusal = Refusal("BadIdentityTokenInvalid", "the password is not encrypted for this session", name)
        if algorithm not in policies.PASSWORD_DECRYPTORS or len(secret) > _MOST_SECRET_BYTES:
            raise refusal
        decrypt, size = policies.PASSWORD_DECRYPTORS[algorithm], self._key.key_size // 8
        try:
            plain = b"".join(decrypt(self._key, secret[start : start + size]) for start in range(0, len(secret), size))
        except ValueError:
            raise refusal from None
        content = plain[4 : 4 + int.from_bytes(plain[:4], "little")]
        if not hmac.compare_digest(content[-len(nonce) :], nonce):
            raise refusal
        return content[: -len(nonce)]
