"""Creating, changing and removing monitored items, and keeping them on their nodes."""

import time
from collections.abc import Iterable
from typing import NamedTuple

from asyncua import ua

from controller.opcua.numbering import Numbering
from controller.opcua.security import limits
from controller.opcua.services import attributes
from controller.opcua.space.address_space import AddressSpace
from controller.opcua.space.members import FASTEST_POLLING
from controller.opcua.space.nodes import Node
from controller.opcua.subscriptions import filters
from controller.opcua.subscriptions.data_items import DataItem
from controller.opcua.subscriptions.items import EventItem, Events, MonitoredItem, announcers_last
from controller.opcua.subscriptions.sampling import Sampler, revise_interval
from controller.opcua.subscriptions.subscription import Subscription

Codes, Mode = ua.StatusCodes, ua.MonitoringMode

EVENT_QUEUE_SIZE = 10_000
"""Enough for a ConditionRefresh with every unit and axis in alarm."""


class Settings(NamedTuple):
    """What a client asks of an item."""

    parameters: ua.MonitoringParameters
    timestamps: ua.TimestampsToReturn
    free_places: int
    """How much its session's queues may still grow."""


class Monitoring:
    def __init__(self, space: AddressSpace) -> None:
        self._space = space
        self._sampler = Sampler()
        self._ids = Numbering()
        self.events: Events | None = None
        self.count = 0

    def create(
        self, subscription: Subscription, wanted: ua.MonitoredItemCreateRequest, settings: Settings
    ) -> ua.MonitoredItemCreateResult:
        """The item starts out disabled."""
        if len(subscription.items) >= limits.MONITORED_ITEMS_PER_SUBSCRIPTION or self.count >= limits.MONITORED_ITEMS:
            return ua.MonitoredItemCreateResult(ua.StatusCode(Codes.BadTooManyMonitoredItems))
        item: MonitoredItem
        item_id = self._ids.next_free(subscription.items)
        if wanted.ItemToMonitor.AttributeId == ua.AttributeIds.EventNotifier and self.events:
            item = EventItem(subscription, item_id, wanted.ItemToMonitor, self.events)
        else:
            item = DataItem(subscription, item_id, wanted.ItemToMonitor)
        result = self.modify(item, settings)
        if not result.StatusCode.is_good():
            return ua.MonitoredItemCreateResult(result.StatusCode, FilterResult=result.FilterResult)
        subscription.items[item.id] = item
        self.count += 1
        revised = result.RevisedSamplingInterval, result.RevisedQueueSize, result.FilterResult
        return ua.MonitoredItemCreateResult(result.StatusCode, item.id, *revised)

    def modify(self, item: MonitoredItem, settings: Settings) -> ua.MonitoredItemModifyResult:
        try:
            if (node := self._space.find(item.wanted.NodeId)) is None:
                raise ua.UaStatusCodeError(Codes.BadNodeIdUnknown)
            if isinstance(item, EventItem):
                return _modify_event_item(item, node, settings)
            assert isinstance(item, DataItem)
            return self._modify_data_item(item, node, settings)
        except ua.UaStatusCodeError as error:
            return ua.MonitoredItemModifyResult(ua.StatusCode(error.code))

    def set_mode(self, item: MonitoredItem, mode: ua.MonitoringMode) -> None:
        was_enabled = item.mode != Mode.Disabled
        item.set_mode(mode)
        if not isinstance(item, DataItem) or was_enabled == (mode != Mode.Disabled):
            return
        if was_enabled:
            self._sampler.remove(item)
        else:
            self._sampler.add(item)
            item.forget()
            item.sample(time.time())

    def resend(self, item: MonitoredItem) -> None:
        """Reports the present value, unless one is waiting to be reported anyway."""
        if isinstance(item, DataItem) and item.reporting and not item.queue:
            self.set_mode(item, Mode.Disabled)
            self.set_mode(item, Mode.Reporting)

    def delete(self, item: MonitoredItem) -> None:
        self.set_mode(item, Mode.Disabled)
        item.close()
        del item.subscription.items[item.id]
        self.count -= 1

    def follow(self, items: Iterable[MonitoredItem], path: str) -> None:
        """Puts the items at and below a path on the nodes that are there now."""
        affected = [
            item
            for item in items
            if isinstance(item, DataItem) and f"{item.wanted.NodeId.Identifier}.".startswith(f"{path}.")
        ]
        for item in affected:
            self._leave_sampler(item)
            try:
                if (node := self._space.find(item.wanted.NodeId)) is None:
                    raise ua.UaStatusCodeError(Codes.BadNodeIdUnknown)
                item.attach(self._space, node, item.filter, item.timestamps)
            except ua.UaStatusCodeError:
                item.detach()
            self._join_sampler(item)
        for item in announcers_last(affected):
            if item.mode != Mode.Disabled:
                item.sample(time.time())

    def _modify_data_item(self, item: DataItem, node: Node, settings: Settings) -> ua.MonitoredItemModifyResult:
        parameters = settings.parameters
        item_filter = filters.data_filter(self._space, node, item.wanted.AttributeId, parameters.Filter)
        requested = parameters.SamplingInterval if parameters.SamplingInterval >= 0 else item.subscription.interval
        self._leave_sampler(item)
        try:
            item.attach(self._space, node, item_filter, settings.timestamps)
            item.interval = revise_interval(requested, item.source.fastest if item.source else FASTEST_POLLING)
        finally:
            self._join_sampler(item)
        item.set_queue(parameters, _queue_size(item, parameters.QueueSize, limits.QUEUE_SIZE, settings))
        return ua.MonitoredItemModifyResult(ua.StatusCode(), item.interval, item.size)

    def _leave_sampler(self, item: DataItem) -> None:
        if item.mode != Mode.Disabled:
            self._sampler.remove(item)

    def _join_sampler(self, item: DataItem) -> None:
        if item.mode != Mode.Disabled:
            self._sampler.add(item)


def _modify_event_item(item: EventItem, node: Node, settings: Settings) -> ua.MonitoredItemModifyResult:
    parameters = settings.parameters
    if not attributes.has_attribute(node, ua.AttributeIds.EventNotifier):
        raise ua.UaStatusCodeError(Codes.BadAttributeIdInvalid)
    if not node.notifier:
        raise ua.UaStatusCodeError(Codes.BadNotReadable)
    if not isinstance(parameters.Filter, ua.EventFilter):
        absent = filters.is_absent(parameters.Filter)
        raise ua.UaStatusCodeError(Codes.BadMonitoredItemFilterInvalid if absent else Codes.BadFilterNotAllowed)
    status, filter_result = item.listen(parameters.Filter)
    if status.is_good():
        # For events, 0 asks for the server's default and 1 for its minimum.
        requested = parameters.QueueSize if parameters.QueueSize > 1 else EVENT_QUEUE_SIZE
        item.set_queue(parameters, _queue_size(item, requested, EVENT_QUEUE_SIZE, settings))
    return ua.MonitoredItemModifyResult(status, 0.0, item.size, filter_result)


def _queue_size(item: MonitoredItem, requested: int, most: int, settings: Settings) -> int:
    return max(1, min(requested, most, item.size + settings.free_places))
