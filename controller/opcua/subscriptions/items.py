"""Monitored items and their queues. A queue holds notifications as they will be sent."""

from collections import deque
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from asyncua import ua

from controller.opcua.internals import encoding

if TYPE_CHECKING:
    from controller.opcua.subscriptions.subscription import Subscription

_OVERFLOW = 0x480


class MonitoredItem:
    __slots__ = (
        "announces",
        "discard_oldest",
        "handle",
        "id",
        "links",
        "mode",
        "queue",
        "reporting",
        "size",
        "subscription",
        "triggers",
        "wanted",
    )

    def __init__(self, subscription: "Subscription", item_id: int, wanted: ua.ReadValueId) -> None:
        self.subscription = subscription
        self.id = item_id
        self.wanted = wanted
        self.mode = ua.MonitoringMode.Disabled
        self.reporting = False
        self.announces = False
        self.handle = b""
        self.size = 0
        self.discard_oldest = True
        self.queue: list[bytes] | deque[bytes] = []
        self.links: dict[int, MonitoredItem] | None = None
        """The items that report when this one changes."""
        self.triggers: set[MonitoredItem] | None = None
        """The items that have a link to this one."""

    def set_queue(self, parameters: ua.MonitoringParameters, size: int) -> None:
        self.handle = encoding.UINT32.pack(parameters.ClientHandle)
        self.discard_oldest = parameters.DiscardOldest
        self.subscription.queue_places += size - self.size
        self.size = size
        # An empty deque takes 600 bytes, and most items are many and hold one value.
        waiting, self.queue = self.queue, [] if size == 1 else deque()
        for notification in waiting:
            add = self.queue.append if len(self.queue) < size else self._overflow
            add(self.handle + notification[len(self.handle) :])

    def set_mode(self, mode: ua.MonitoringMode) -> None:
        self.mode, self.reporting = mode, mode == ua.MonitoringMode.Reporting
        if mode == ua.MonitoringMode.Disabled:
            self.queue.clear()
        if self.reporting and self.queue:
            self.subscription.pending[self] = None
        else:
            self.subscription.pending.pop(self, None)

    def link(self, item: "MonitoredItem") -> None:
        self.links, item.triggers = self.links or {}, item.triggers or set()
        self.subscription.link_count += item.id not in self.links
        self.links[item.id] = item
        item.triggers.add(self)

    def unlink(self, item: "MonitoredItem") -> None:
        assert self.links and item.triggers
        del self.links[item.id]
        item.triggers.remove(self)
        self.subscription.link_count -= 1

    def close(self) -> None:
        self.set_mode(ua.MonitoringMode.Disabled)
        self.subscription.queue_places -= self.size
        for trigger in tuple(self.triggers or ()):
            trigger.unlink(self)
        for item in tuple((self.links or {}).values()):
            self.unlink(item)

    def enqueue(self, notification: bytes) -> None:
        if len(self.queue) < self.size:
            self.queue.append(notification)
        else:
            self._overflow(notification)
        if self.reporting:
            self.subscription.pending[self] = None
        if self.links:
            self.subscription.pending.update((item, None) for item in self.links.values() if item.queue)

    def _overflow(self, notification: bytes) -> None:
        queue = self.queue
        lost = 0 if self.discard_oldest else -1
        del queue[lost]
        queue.append(notification)
        if self.size > 1:
            queue[lost] = encoding.with_status_bits(queue[lost], _OVERFLOW)


Item = TypeVar("Item", bound=MonitoredItem)


def announcers_last(items: Iterable[Item]) -> list[Item]:
    return sorted(items, key=lambda item: item.announces)


class Listener(Protocol):
    def close(self) -> None: ...


class Events(Protocol):
    """Where events come from."""

    def listen(
        self, node_id: ua.NodeId, event_filter: ua.EventFilter, push: Callable[[list[ua.Variant]], None], listener: Any
    ) -> tuple[ua.StatusCode, ua.EventFilterResult | None, Any]:
        """Takes and gives the item's Listener, which is None until a filter has been accepted."""

    def overflow_fields(self, listener: Any) -> list[ua.Variant]: ...


class EventItem(MonitoredItem):
    __slots__ = ("_events", "_overflow_event", "listener")

    def __init__(self, subscription: "Subscription", item_id: int, wanted: ua.ReadValueId, events: Events) -> None:
        super().__init__(subscription, item_id, wanted)
        self._events = events
        self._overflow_event = b""
        self.listener: Listener | None = None

    def listen(self, event_filter: ua.EventFilter) -> tuple[ua.StatusCode, ua.EventFilterResult | None]:
        """A refused filter leaves the earlier one in force."""
        status, result, self.listener = self._events.listen(self.wanted.NodeId, event_filter, self._push, self.listener)
        return status, result

    def close(self) -> None:
        super().close()
        if self.listener:
            self.listener.close()
            self.listener = None

    def _push(self, fields: list[ua.Variant]) -> None:
        if self.mode != ua.MonitoringMode.Disabled:
            self.enqueue(self.handle + encoding.event_fields(fields))

    def _overflow(self, notification: bytes) -> None:
        """One overflow event stands where events were lost, and takes no place in the queue."""
        queue = self.queue
        gap = 0 if self.discard_oldest else -1
        if queue[gap] is self._overflow_event:
            del queue[gap]
        else:
            self._overflow_event = self.handle + encoding.event_fields(self._events.overflow_fields(self.listener))
        while len(queue) >= self.size:
            del queue[gap]
        queue.append(notification)
        queue.insert(0 if self.discard_oldest else len(queue), self._overflow_event)
