"""Who is signed in. Sessions live in memory, so a restart ends them."""

import hashlib
import secrets
import time
from collections.abc import Callable
from dataclasses import dataclass

from controller.core.roles import Role
from controller.station.users import Account, Users
from controller.web import limits


@dataclass
class _Session:
    user: str
    password_hash: str
    opened: float
    used: float


class Sessions:
    def __init__(self, users: Users, clock: Callable[[], float] = time.monotonic) -> None:
        self._users = users
        self._clock = clock
        self._open: dict[bytes, _Session] = {}

    def __len__(self) -> int:
        return sum(not self._expired(session) for session in self._open.values())

    def open(self, user: str, account: Account) -> str:
        """Returns the session's token."""
        self._make_room([key for key, session in self._open.items() if session.user == user], limits.SESSIONS_PER_USER)
        self._make_room(list(self._open), limits.SESSIONS)
        token, now = secrets.token_urlsafe(32), self._clock()
        self._open[_key(token)] = _Session(user, account.password_hash, now, now)
        return token

    def holder(self, token: str) -> tuple[str, Role] | None:
        """The user, with the role that they have now. Removing them or changing their password ends the session."""
        session = self._open.get(_key(token))
        if session is None:
            return None
        account = self._users.accounts().get(session.user)
        if account is None or account.password_hash != session.password_hash or self._expired(session):
            self.close(token)
            return None
        session.used = self._clock()
        return session.user, account.role

    def close(self, token: str) -> None:
        self._open.pop(_key(token), None)

    def _expired(self, session: _Session) -> bool:
        now = self._clock()
        return now - session.opened > limits.SESSION_SECONDS or now - session.used > limits.SESSION_IDLE_SECONDS

    def _make_room(self, keys: list[bytes], most: int) -> None:
        if len(keys) >= most:
            del self._open[min(keys, key=lambda key: self._open[key].used)]


def _key(token: str) -> bytes:
    # Looking up a hash takes a time that says nothing about the token.
    return hashlib.sha256(token.encode(errors="replace")).digest()
