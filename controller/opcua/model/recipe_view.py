"""One version of a recipe, as a source of values."""

from collections.abc import Callable
from typing import Any

from controller.opcua.space.members import Member
from controller.station.station import Station


class RecipeView:
    fastest = 0.0

    def __init__(self, station: Station, name: str) -> None:
        self.station = station
        self.name = name
        self.live = station.recipes[name]
        self.changed = self.live.changed
        self.measurements = self.live.measurements

    @property
    def last_time(self) -> float:
        return self.live.last.finished.timestamp() if self.live.last else 0.0

    def changes(self, since: object) -> tuple[None, None]:
        """A recipe has few variables, so all are looked at."""
        return None, None


def watched(read: Callable[[RecipeView], Any], **more: Any) -> Member:
    return Member(read=read, watch=lambda view: (view, None), **more)
