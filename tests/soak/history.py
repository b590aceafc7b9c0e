"""What really happened in a soak, and what the controller said about it. Times are seconds since the epoch."""

import time
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple


@dataclass
class Part:
    id: str
    recipe: str
    sizes: dict[str, int]
    """The true value of each gauged measurement, in counts."""
    actions: int = 0
    """How often the unit carried out the recipe's Start or CallPreset while this part was in the fixture."""
    lives: set[int] = field(default_factory=set)
    """The controller processes that were asked to measure it."""


class Announcement(NamedTuple):
    """What a client was told. None stands for what it was not told."""

    result_id: str | None = None
    part: str | None = None
    verdict: str | None = None
    values: list[float | None] | None = None


@dataclass
class Action:
    """A manual command or a meter write, sent once."""

    what: str
    answer: str = ""
    """The name of the status; empty if none came."""
    times_done: int = 0


class Usage(NamedTuple):
    time: float
    memory: int
    threads: int
    descriptors: int


@dataclass
class History:
    parts: list[Part] = field(default_factory=list)
    meters: dict[str, list[tuple[float, float | None]]] = field(default_factory=lambda: defaultdict(list))
    """Each value of a meter, from when it held. None while the meter had no true value to give."""
    announcements: list[Announcement] = field(default_factory=list)
    actions: list[Action] = field(default_factory=list)
    usage: list[Usage] = field(default_factory=list)
    """Of the last process, which no kill interrupted."""
    events: Counter[str] = field(default_factory=Counter)
    """The faults that struck, and the clients' habits that were tried."""
    crashes: list[str] = field(default_factory=list)
    stored: list[dict] = field(default_factory=list)
    """What `gaugectl results` gave after the last kill."""

    def note_meter(self, name, value):
        self.meters[name].append((time.time(), value))
