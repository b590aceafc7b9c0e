"""A monitored item that samples an attribute."""

from collections.abc import Callable, Hashable
from typing import TYPE_CHECKING, Any

from asyncua import ua

from controller.opcua.services import attributes
from controller.opcua.services.outcomes import failure_of
from controller.opcua.space.address_space import AddressSpace
from controller.opcua.space.members import Sample, Source
from controller.opcua.space.nodes import Node
from controller.opcua.subscriptions import filters
from controller.opcua.subscriptions.items import MonitoredItem

if TYPE_CHECKING:
    from controller.opcua.subscriptions.subscription import Subscription

Trigger = ua.DataChangeTrigger

_SEMANTICS_CHANGED = 0x4000
_NOTHING_REPORTED = -1
_GONE = Sample(None, ua.StatusCodes.BadNodeIdUnknown)
_SCALE = ("EngineeringUnits", "EURange")


class DataItem(MonitoredItem):
    __slots__ = (
        "_deadband",
        "_encode",
        "_node",
        "_plain",
        "_read",
        "_read_state",
        "_scale",
        "_scale_nodes",
        "_status",
        "_time",
        "_value",
        "filter",
        "interval",
        "key",
        "source",
        "timestamps",
    )

    def __init__(self, subscription: "Subscription", item_id: int, wanted: ua.ReadValueId) -> None:
        super().__init__(subscription, item_id, wanted)
        self.interval = 0.0
        self.source: Source | None = None
        self.key: Hashable = None
        self._value: Any = None
        self._status = _NOTHING_REPORTED
        self._time = 0.0
        self._scale: list[Any] = []

    def attach(
        self, space: AddressSpace, node: Node, item_filter: ua.DataChangeFilter, timestamps: ua.TimestampsToReturn
    ) -> None:
        """Changes nothing if it raises."""
        attribute = self.wanted.AttributeId
        self._read: Callable[[], Sample] = attributes.reader(space, node, self.wanted, self.subscription.session)
        self._encode = attributes.encoder(space, node, attribute, timestamps)
        self._node, self.filter, self.timestamps = node, item_filter, timestamps
        is_value = attribute == ua.AttributeIds.Value
        watch = node.member.watch if is_value else None
        self.source, self.key = watch(node.subject) if watch else (None, None)
        self._read_state = node.member.read_state if is_value and not self.wanted.IndexRange else None
        self.announces = is_value and node.member.announces
        children = [node.child(name) for name in _SCALE] if is_value else []
        self._scale_nodes = tuple(child for child in children if child and child.member.read)
        self._deadband = filters.absolute_deadband(node, item_filter)
        filtered = item_filter.DeadbandType or item_filter.Trigger != Trigger.StatusValue
        self._plain = not (filtered or self._scale_nodes or self.announces)

    def detach(self) -> None:
        """The node has gone. The item stays, and follows the node again if it returns."""
        self._read = lambda: _GONE
        self._plain, self.source, self.key = True, None, None

    def forget(self) -> None:
        """The next sample is reported whatever it is."""
        self._status = _NOTHING_REPORTED

    def sample(self, now: float, state: object = None) -> None:
        try:
            read_state = None if state is None else self._read_state
            value, status, time = read_state(self._node.subject, state) if read_state else self._read()
        except Exception as error:
            known = self._status == ua.StatusCodes.BadInternalError  # Logged once, not at every interval.
            value, status, time = None, self._status if known else failure_of(error).status, 0.0
        bits = 0
        if self._plain:
            if value == self._value and status == self._status:
                return
        else:
            bits = self._follow_scale()
            if not bits and not self._passes_filter(value, status, time):
                return
            if self.announces:
                self._let_siblings_go_first(now)
        self._value, self._status, self._time = value, status, time
        self.enqueue(self.handle + self._encode(value, status | bits, time, now))

    def _passes_filter(self, value: Any, status: int, time: float) -> bool:
        """Compares with what was last reported, so that a slow drift gets through a deadband in the end."""
        trigger = self.filter.Trigger
        if status != self._status:
            return True
        if trigger == Trigger.Status:
            return False
        if self.filter.DeadbandType:
            return value != self._value and filters.beyond(self._deadband, value, self._value)
        return bool(value != self._value or (trigger == Trigger.StatusValueTimestamp and time != self._time))

    def _follow_scale(self) -> int:
        """The status bit that tells a client to read the unit and the range again."""
        scale = [node.sample().value for node in self._scale_nodes]
        if scale == self._scale:
            return 0
        self._scale = scale
        self._deadband = filters.absolute_deadband(self._node, self.filter)
        return 0 if self._status == _NOTHING_REPORTED else _SEMANTICS_CHANGED

    def _let_siblings_go_first(self, now: float) -> None:
        """Whatever their sampling intervals, what this item announces is queued ahead of it."""
        for item in self.subscription.items.values():
            if not isinstance(item, DataItem) or item.source != self.source:
                continue
            if not item.announces and item.mode != ua.MonitoringMode.Disabled:
                item.sample(now)
        self.subscription.pending.pop(self, None)
