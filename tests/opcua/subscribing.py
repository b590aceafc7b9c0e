"""A subscription driven request by request, so that a test sees exactly what the server sends."""

import itertools
import time

from asyncua import ua

from tests.opcua.serving import node_id

Mode = ua.MonitoringMode


def deadband(kind, size, trigger=ua.DataChangeTrigger.StatusValue):
    item_filter = ua.DataChangeFilter()
    item_filter.Trigger, item_filter.DeadbandType, item_filter.DeadbandValue = trigger, kind, size
    return item_filter


def changes_in(message):
    """Each as the client handle and the DataValue."""
    changes = [data for data in message.NotificationData if isinstance(data, ua.DataChangeNotification)]
    return [(item.ClientHandle, item.Value) for data in changes for item in data.MonitoredItems]


class Subscription:
    def __init__(self, client, created):
        self.client = client
        self.created = created
        self.id = created.SubscriptionId
        self.nodes = {}
        self._handles = itertools.count(1)

    @classmethod
    async def create(cls, client, interval=10, lifetime=100_000, keep_alive=2, most=0, enabled=True, priority=0):
        wanted = ua.CreateSubscriptionParameters(interval, lifetime, keep_alive, most, enabled, priority)
        return cls(client, (await client.ask("CreateSubscription", wanted)).Parameters)

    async def monitor_all(
        self,
        nodes,
        interval=0,
        queue=100,
        item_filter=None,
        discard_oldest=True,
        mode=Mode.Reporting,
        attribute=ua.AttributeIds.Value,
        index_range=None,
        timestamps=ua.TimestampsToReturn.Both,
    ):
        items = []
        for node in nodes:
            self.nodes[handle := next(self._handles)] = node
            parameters = ua.MonitoringParameters(handle, interval, item_filter, queue, discard_oldest)
            target = ua.ReadValueId(node_id(node), attribute, index_range)
            items.append(ua.MonitoredItemCreateRequest(target, mode, parameters))
        wanted = ua.CreateMonitoredItemsParameters(self.id, timestamps, items)
        return (await self.client.ask("CreateMonitoredItems", wanted)).Results

    async def monitor(self, node, **settings):
        return (await self.monitor_all([node], **settings))[0]

    async def set_mode(self, item, mode):
        wanted = ua.SetMonitoringModeParameters(self.id, mode, [item.MonitoredItemId])
        return (await self.client.ask("SetMonitoringMode", wanted)).Parameters.Results[0].name

    async def publish(self, *acknowledged):
        acknowledgements = [ua.SubscriptionAcknowledgement(self.id, sequence) for sequence in acknowledged]
        return (await self.client.ask("Publish", ua.PublishParameters(acknowledgements))).Parameters

    async def drain(self):
        """All that is queued, as nodes and DataValues, up to the keep-alive that says there is no more."""
        found = []
        while changes := changes_in((await self.publish()).NotificationMessage):
            found += [(self.nodes[handle], data) for handle, data in changes]
        return found

    async def values(self):
        return [data.Value.Value for _, data in await self.drain()]

    async def collect_until(self, node, expected):
        """Everything up to the message in which the node has that value, or that status."""
        found, deadline = [], time.monotonic() + 30
        while not any(one == node and expected in (data.Value.Value, data.StatusCode.name) for one, data in found):
            assert time.monotonic() < deadline, f"{node} did not become {expected}"
            changes = changes_in((await self.publish()).NotificationMessage)
            found += [(self.nodes[handle], data) for handle, data in changes]
        return found
