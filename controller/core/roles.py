"""Who asks, and what they may do."""

from dataclasses import dataclass
from enum import IntEnum


class Role(IntEnum):
    """Each role may do all that the ones before it may."""

    OBSERVER = 1
    OPERATOR = 2
    ENGINEER = 3

    @property
    def label(self) -> str:
        return self.name.lower()


@dataclass(frozen=True)
class Caller:
    user: str
    role: Role
    via: str
    """The way in: opcua, handshake, web, schedule, cli or demo."""
    client: str = ""
    """Tells one client from another, and stays the same when it reconnects."""
