"""The OPC UA face of a station."""

from contextlib import ExitStack
from functools import partial

from asyncua import ua

from controller.opcua.model.plant import mount_plant
from controller.opcua.model.server_object import fill_server_object
from controller.opcua.security.listener import Listener
from controller.opcua.security.request import Handler
from controller.opcua.services.browsing import Browsing
from controller.opcua.services.calling import call
from controller.opcua.services.reading import read
from controller.opcua.services.writing import write
from controller.opcua.space.address_space import AddressSpace
from controller.opcua.subscriptions.item_service import ItemService
from controller.opcua.subscriptions.service import Subscriptions
from controller.station.station import Station


class OpcUaServer:
    def __init__(self, station: Station) -> None:
        self._station = station
        self._running = ExitStack()
        self.space = AddressSpace()
        self.subscriptions = Subscriptions(self.space)
        self.services = self._services()
        plant = station.plant
        self.listener = Listener(plant.name, plant.opcua, plant.data, station.users, station.audit, self.services)

    @property
    def url(self) -> str:
        return self.listener.url

    async def start(self) -> None:
        station, space = self._station, self.space
        space.namespaces[1] = self.listener.application_uri
        fill_server_object(space, self.listener, self.subscriptions)
        recipes = mount_plant(space, station)
        with ExitStack() as running:
            running.callback(station.recipes_changed.connect(recipes.follow))
            running.callback(self.subscriptions.close)
            await self.listener.start()
            self._running = running.pop_all()

    async def stop(self) -> None:
        with self._running:
            await self.listener.stop()

    def _services(self) -> dict[int, Handler]:
        """A service that is not here, such as TransferSubscriptions, is answered BadServiceUnsupported."""
        space, audit, subscriptions = self.space, self._station.audit, self.subscriptions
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
