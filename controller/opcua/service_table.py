"""The handler of each service, by the encoding id of its request."""

from functools import partial

from asyncua import ua

from controller.opcua.security.request import Handler
from controller.opcua.services.browsing import Browsing
from controller.opcua.services.calling import call
from controller.opcua.services.reading import read
from controller.opcua.services.writing import write
from controller.opcua.space.address_space import AddressSpace
from controller.opcua.subscriptions.item_service import ItemService
from controller.opcua.subscriptions.service import Subscriptions
from controller.station.audit import AuditLog


def service_table(space: AddressSpace, audit: AuditLog, subscriptions: Subscriptions) -> dict[int, Handler]:
    """A service that is not here, such as TransferSubscriptions, is answered BadServiceUnsupported."""
    browsing, items = Browsing(space), ItemService(subscriptions)
    handlers: dict[str, Handler] = {
        "Read": partial(read, space),
        "Write": partial(write, space, audit),
        "Call": partial(call, space, audit),
        "Browse": browsing.browse,
        "BrowseNext": browsing.browse_next,
        "TranslateBrowsePathsToNodeIds": browsing.translate,
        "RegisterNodes": browsing.register,
        "UnregisterNodes": browsing.unregister,
        "CreateSubscription": subscriptions.create,
        "ModifySubscription": subscriptions.modify,
        "SetPublishingMode": subscriptions.set_publishing_mode,
        "DeleteSubscriptions": subscriptions.delete,
        "Publish": subscriptions.publish,
        "Republish": subscriptions.republish,
        "CreateMonitoredItems": items.create,
        "ModifyMonitoredItems": items.modify,
        "SetMonitoringMode": items.set_mode,
        "SetTriggering": items.set_triggering,
        "DeleteMonitoredItems": items.delete,
    }
    return {getattr(ua.ObjectIds, f"{name}Request_Encoding_DefaultBinary"): one for name, one in handlers.items()}
