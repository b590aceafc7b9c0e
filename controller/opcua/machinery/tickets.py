"""Numbers that a session is given and hands back: result handles and continuation points."""

from typing import Generic, TypeVar

from controller.opcua.numbering import Numbering
from controller.opcua.security.sessions import Session

T = TypeVar("T")


class Tickets(Generic[T]):
    """A session's tickets end with it. Beyond `most`, its oldest ticket lapses."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._numbers = Numbering()
        self._held: dict[Session, dict[int, T]] = {}

    def issue(self, session: Session, value: T) -> int:
        number = self._numbers.next_free()
        if session.is_closed:
            return number
        if session not in self._held:
            session.closed.connect(self._held.pop)
        held = self._held.setdefault(session, {})
        held[number] = value
        if len(held) > self._most:
            del held[next(iter(held))]
        return number

    def redeem(self, session: Session, number: int) -> T | None:
        return self._held.get(session, {}).pop(number, None)
