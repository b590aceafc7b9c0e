"""Something that happened, as OPC UA tells it. A field is worked out only if a client selects it."""

import secrets
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from asyncua import ua

from controller.core.times import utc_now
from controller.opcua.space import ids

STATION = "Station"
"""The path of the object that stands for the whole controller."""
HAS_NOTIFIER = ids.standard("HasNotifier")
INFORMATIVE = 100
"""The severity of an event that needs nobody's attention."""

Fields = Mapping[str, Callable[[Any], ua.Variant]]
"""By browse path, such as "ActiveState.Id"."""


@dataclass(frozen=True, slots=True)
class Event:
    type_id: ua.NodeId
    source: str
    """The path of an instance; empty for the Server object."""
    message: str
    severity: int = INFORMATIVE
    time: datetime = field(default_factory=utc_now)
    id: bytes = field(default_factory=lambda: secrets.token_bytes(16))
    condition_id: ua.NodeId | None = None
    subject: Any = None
    fields: Fields = field(default_factory=dict)
    """Those beyond the fields of every event. Each takes the subject."""

    @property
    def notifiers(self) -> list[ua.NodeId]:
        """The source and what lies above it, up to the Server object."""
        if not self.source:
            return [ids.SERVER]
        paths = dict.fromkeys((notifier_of(self.source), STATION))
        return [*map(ids.plant_id, paths), ids.SERVER]

    def value(self, path: str) -> ua.Variant:
        """Null if the event has no such field."""
        if take := BASE_FIELDS.get(path):
            return take(self)
        return self.fields[path](self.subject) if path in self.fields else ua.Variant()


def notifier_of(source: str) -> str:
    """An axis reports through its unit."""
    return ".".join(source.split(".")[:2])


def typed(kind: str, take: Callable[[Any], Any]) -> Callable[[Any], ua.Variant]:
    """A field of the built-in type of that name. It is Null where `take` gives None."""
    variant_type = ua.VariantType[kind]

    def variant(subject: Any) -> ua.Variant:
        if (value := take(subject)) is None:
            return ua.Variant()
        return ua.Variant(ua.LocalizedText(value, "en") if kind == "LocalizedText" else value, variant_type)

    return variant


BASE_FIELDS: Fields = {
    "EventId": typed("ByteString", lambda event: event.id),
    "EventType": typed("NodeId", lambda event: event.type_id),
    "SourceNode": typed("NodeId", lambda event: ids.plant_id(event.source) if event.source else ids.SERVER),
    "SourceName": typed("String", lambda event: event.source or "Server"),
    "Time": typed("DateTime", lambda event: event.time),
    "ReceiveTime": typed("DateTime", lambda event: event.time),
    "Message": typed("LocalizedText", lambda event: event.message),
    "Severity": typed("UInt16", lambda event: event.severity),
}
