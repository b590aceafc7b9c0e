"""The OPC UA face of a station."""

from contextlib import ExitStack

from controller.opcua.alarms.hub import EventHub
from controller.opcua.alarms.nodes import serving_alarms
from controller.opcua.machinery.service import serving_machinery
from controller.opcua.model.plant import mount_plant
from controller.opcua.model.server_object import fill_server_object
from controller.opcua.security.listener import Listener
from controller.opcua.service_table import service_table
from controller.opcua.space.address_space import AddressSpace
from controller.opcua.subscriptions.service import Subscriptions
from controller.station.station import Station


class OpcUaServer:
    def __init__(self, station: Station) -> None:
        self._station = station
        self._running = ExitStack()
        self.space = AddressSpace()
        self.subscriptions = Subscriptions(self.space)
        self.events = self.subscriptions.monitoring.events = EventHub(self.space)
        self.services = service_table(self.space, station.audit, self.subscriptions)
        plant = station.plant
        self.listener = Listener(plant.name, plant.opcua, plant.data, station.users, station.audit, self.services)

    @property
    def url(self) -> str:
        return self.listener.url

    async def start(self) -> None:
        station, space = self._station, self.space
        space.namespaces[1] = self.listener.application_uri
        recipes = mount_plant(space, station)
        with ExitStack() as running:
            running.enter_context(serving_machinery(space, station, self.events, self.services))
            running.enter_context(serving_alarms(space, station, self.events, self.subscriptions))
            fill_server_object(space, self.listener, self.subscriptions)  # Last: it takes away what nobody has bound.
            running.callback(station.recipes_changed.connect(recipes.follow))
            running.callback(self.subscriptions.close)
            await self.listener.start()
            self._running = running.pop_all()

    async def stop(self) -> None:
        with self._running:
            await self.listener.stop()
