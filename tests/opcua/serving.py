"""A station's OPC UA server, and a client that names the plant's nodes by their paths."""

from contextlib import asynccontextmanager

from asyncua import ua
from asyncua.ua.ua_binary import struct_from_binary

from controller.opcua.server import OpcUaServer
from controller.opcua.space.ids import plant_id
from tests.opcua.credentials import secure_client
from tests.rig import rig
from tests.waiting import until

Codes = ua.StatusCodes
_TYPES = {bool: "Boolean", int: "Int32", float: "Double", str: "String"}


def variant(value):
    return value if isinstance(value, ua.Variant) else ua.Variant(value, ua.VariantType[_TYPES[type(value)]])


def uint32(value):
    return ua.Variant(value, ua.VariantType.UInt32)


def node_id(node):
    return plant_id(node) if isinstance(node, str) else ua.NodeId(node) if isinstance(node, int) else node


class PlantClient:
    """A node is a path in the plant, the number of a standard node, or a NodeId."""

    def __init__(self, client):
        self.client = client
        self.services = client.uaclient

    async def ask(self, service, parameters, **header):
        """Sends one request as it is, without the client library's own bookkeeping."""
        request = getattr(ua, f"{service}Request")(RequestHeader=ua.RequestHeader(**header), Parameters=parameters)
        answer = await self.services.protocol.send_request(request)
        return struct_from_binary(getattr(ua, f"{service}Response"), answer)

    async def read_all(self, nodes, attribute=ua.AttributeIds.Value, index_range=None):
        wanted = [ua.ReadValueId(node_id(node), attribute, index_range) for node in nodes]
        return await self.services.read(ua.ReadParameters(0, ua.TimestampsToReturn.Both, wanted))

    async def read(self, node, attribute=ua.AttributeIds.Value, index_range=None):
        """The whole DataValue, whatever its status."""
        return (await self.read_all([node], attribute, index_range))[0]

    async def value(self, node, attribute=ua.AttributeIds.Value):
        data = await self.read(node, attribute)
        assert data.StatusCode.is_good(), f"{node} is {data.StatusCode.name}"
        return data.Value.Value

    async def status(self, node):
        return (await self.read(node)).StatusCode.name

    async def until(self, node, expected):
        """Waits for a value, or for a status given by its name."""

        async def reached():
            data = await self.read(node)
            return expected in (data.Value.Value, data.StatusCode.name)

        await until(reached)

    async def write(self, node, value):
        """Returns the name of the status."""
        wanted = ua.WriteValue(node_id(node), ua.AttributeIds.Value, None, ua.DataValue(variant(value)))
        return (await self.services.write(ua.WriteParameters([wanted])))[0].name

    async def try_call(self, path, *arguments, method_id=None):
        """The whole CallMethodResult."""
        owner = plant_id(path.rpartition(".")[0])
        wanted = ua.CallMethodRequest(owner, method_id or plant_id(path), [variant(one) for one in arguments])
        return (await self.services.call([wanted]))[0]

    async def call(self, path, *arguments, method_id=None):
        result = await self.try_call(path, *arguments, method_id=method_id)
        assert result.StatusCode.is_good(), f"{path} answered {result.StatusCode.name}"
        return [output.Value for output in result.OutputArguments]

    async def children(self, node):
        return [one.BrowseName.Name for one in await self.client.get_node(node_id(node)).get_children_descriptions()]


@asynccontextmanager
async def serving(station):
    server = OpcUaServer(station)
    await server.start()
    try:
        yield server
    finally:
        await server.stop()


@asynccontextmanager
async def logged_in(server, station, user="engineer", name="plc"):
    """Over an encrypted channel. `name` tells one client application from another."""
    async with await secure_client(server.url, station.plant.data, user, name=name) as client:
        yield PlantClient(client)


@asynccontextmanager
async def served(folder, recipes=None, user="engineer", **settings):
    """A simulated plant, as `tests.rig.rig` makes it, with `.server` and a logged-in `.client`."""
    async with (
        rig(folder, recipes, **settings) as plant,
        serving(plant.station) as plant.server,
        logged_in(plant.server, plant.station, user) as plant.client,
    ):
        yield plant
