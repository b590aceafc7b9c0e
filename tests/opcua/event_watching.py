"""Writing filters as a client does, and watching events through a real subscription."""

from asyncua import ua

from tests.opcua.serving import node_id
from tests.opcua.subscribing import Subscription

Ids = ua.ObjectIds
ALARM_FIELDS = (
    *("EventId", "EventType", "SourceNode", "SourceName", "Message", "Severity", "Time", "ConditionId"),
    *("ConditionName", "Retain", "ActiveState/Id", "AckedState/Id", "Comment", "ClientUserId", "Quality"),
)


def field(path, of=Ids.BaseEventType, **more):
    if path == "ConditionId":
        return ua.SimpleAttributeOperand(ua.NodeId(Ids.ConditionType), [], ua.AttributeIds.NodeId)
    names = [ua.QualifiedName(name) for name in path.split("/")]
    return ua.SimpleAttributeOperand(node_id(of), names, **{"AttributeId": ua.AttributeIds.Value} | more)


def where(*expression):
    """From nested tuples, such as `where("Not", ("Equals", field("Severity"), 800))`."""
    elements = []

    def operand(written):
        if isinstance(written, tuple):
            return ua.ElementOperand(add(*written))
        is_operand = isinstance(written, ua.SimpleAttributeOperand | ua.ElementOperand | ua.AttributeOperand)
        return written if is_operand else ua.LiteralOperand(ua.Variant(written))

    def add(operator, *operands):
        index, element = len(elements), ua.ContentFilterElement(ua.FilterOperator[operator])
        elements.append(element)
        element.FilterOperands = [operand(one) for one in operands]
        return index

    add(*expression)
    return ua.ContentFilter(elements)


def event_filter(fields=ALARM_FIELDS, clause=None):
    selected = [field(one) if isinstance(one, str) else one for one in fields]
    return ua.EventFilter(selected, clause or ua.ContentFilter())


class Watch:
    """One subscription. Each of its items has a name, by which its events are told apart."""

    def __init__(self, subscription):
        self.subscription = subscription
        self.items, self._fields = {}, {}

    @classmethod
    async def create(cls, client, notifier=Ids.Server, **settings):
        watch = cls(await Subscription.create(client))
        assert (await watch.add("first", notifier, **settings)).StatusCode.is_good()
        return watch

    async def add(self, name, notifier=Ids.Server, fields=ALARM_FIELDS, clause=None, queue=0):
        self.items[name] = await self.subscription.monitor(
            notifier, queue=queue, item_filter=event_filter(fields, clause), attribute=ua.AttributeIds.EventNotifier
        )
        keys = [one if isinstance(one, str) else index for index, one in enumerate(fields)]
        self._fields[max(self.subscription.nodes)] = name, keys
        return self.items[name]

    async def publish(self):
        events = []
        for data in (await self.subscription.publish()).NotificationMessage.NotificationData:
            for event in data.Events:
                name, keys = self._fields[event.ClientHandle]
                values = (getattr(one.Value, "Text", one.Value) for one in event.EventFields)
                events.append({"item": name, **dict(zip(keys, values, strict=True))})
        return events

    async def drain(self):
        """All that is queued, up to the keep-alive that says there is no more."""
        events = []
        while more := await self.publish():
            events += more
        return events

    async def until(self, **expected):
        """The first event with those fields, where `_` stands for `/`. Earlier events are dropped."""
        while True:
            for event in await self.publish():
                if all(event[name.replace("_", "/")] == value for name, value in expected.items()):
                    return event
