"""Takes each event to the monitored items that listen at its source or above it."""

from collections.abc import Callable
from dataclasses import dataclass

from asyncua import ua

from controller.opcua.alarms.event_filter import EventFilter, EventFilterRefused
from controller.opcua.alarms.events import Event, typed
from controller.opcua.space import ids
from controller.opcua.space.address_space import AddressSpace, ModelChange

_OVERFLOW = ids.standard("EventQueueOverflowEventType")
_MODEL_CHANGE = ids.standard("GeneralModelChangeEventType")
_VERBS = ua.ModelChangeStructureVerbMask
_MODEL_VERBS = {
    "added": _VERBS.NodeAdded,
    "removed": _VERBS.NodeDeleted,
    "changed": _VERBS.ReferenceAdded | _VERBS.ReferenceDeleted,
}
_MODEL_FIELDS = {"Changes": typed("ExtensionObject", lambda changes: changes)}


@dataclass(eq=False)
class Listener:
    hub: "EventHub"
    notifier: ua.NodeId
    filter: EventFilter
    push: Callable[[list[ua.Variant]], None]
    closed: bool = False

    def offer(self, event: Event) -> None:
        if self.filter.passes(event):
            self.send(event)

    def send(self, event: Event) -> None:
        """Whatever the where clause says."""
        if not self.closed:
            self.push(self.filter.fields(event))

    def close(self) -> None:
        self.closed = True
        self.hub.forget(self)


class EventHub:
    def __init__(self, space: AddressSpace) -> None:
        self._space = space
        self._listeners: dict[ua.NodeId, set[Listener]] = {}

    @property
    def listener_count(self) -> int:
        return sum(map(len, self._listeners.values()))

    def listen(
        self,
        node_id: ua.NodeId,
        event_filter: ua.EventFilter,
        push: Callable[[list[ua.Variant]], None],
        listener: Listener | None = None,
    ) -> tuple[ua.StatusCode, ua.EventFilterResult | None, Listener | None]:
        """An item that listens already keeps its listener, so that a refresh under way goes on to its end."""
        try:
            accepted = EventFilter(event_filter, self._space)
        except EventFilterRefused as refused:
            return ua.StatusCode(ua.StatusCodes.BadEventFilterInvalid), refused.result, listener
        listener = listener or Listener(self, node_id, accepted, push)
        listener.filter = accepted
        self._listeners.setdefault(node_id, set()).add(listener)
        return ua.StatusCode(), accepted.faults, listener

    def forget(self, listener: Listener) -> None:
        others = self._listeners.get(listener.notifier, set())
        others.discard(listener)
        if not others:
            self._listeners.pop(listener.notifier, None)

    def emit(self, event: Event) -> None:
        for notifier in event.notifiers if self._listeners else ():
            for listener in tuple(self._listeners.get(notifier, ())):
                listener.offer(event)

    def overflow_fields(self, listener: Listener) -> list[ua.Variant]:
        return listener.filter.fields(Event(_OVERFLOW, "", "Events were lost because the queue was full"))

    def report_model_change(self, change: ModelChange) -> None:
        changes = [ua.ModelChangeStructureDataType(change.node_id, change.type_id, _MODEL_VERBS[change.verb])]
        message = f"{change.node_id.Identifier} was {change.verb}"
        self.emit(Event(_MODEL_CHANGE, "", message, subject=changes, fields=_MODEL_FIELDS))
