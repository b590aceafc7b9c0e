from asyncua import ua

from controller.opcua.machinery import models
from controller.opcua.space import ids
from controller.station.alarms import AlarmKind
from controller.station.settings.plant import load_plant
from controller.station.station import Station
from tests.opcua.serving import logged_in, serving
from tests.rig import OPERATOR, rig
from tests.waiting import until

STATE = "Station.MachineryBuildingBlocks.MachineryItemState.CurrentState"


async def reach(client, name):
    """Waits for the state, whose Id must be the node of that name in the Foundation's model."""
    await client.until(STATE, ua.LocalizedText(name))
    assert await client.value(await client.value(f"{STATE}.Id"), ua.AttributeIds.BrowseName) == ua.QualifiedName(
        name, 6
    )


async def test_the_state_follows_runs_devices_and_the_store(plant):
    client, station = plant.client, plant.station
    await reach(client, "NotExecuting")
    station.alarms.set(AlarmKind.STORE, "Station", "the disk is full")
    await reach(client, "OutOfService")
    station.alarms.clear(AlarmKind.STORE, "Station")
    await reach(client, "NotExecuting")
    await station.units["G1"].stop()
    await reach(client, "OutOfService")
    plant.write_recipe("long", "timeout: 10 min\nsteps: [{wait: 5 min}]\n")
    await until(lambda: "long" in station.recipes)
    await reach(client, "NotExecuting")
    station.start_run(OPERATOR, "long")
    await reach(client, "Executing")


async def test_a_unit_that_never_answered_has_no_serial_number_and_leaves_the_station_out_of_service(tmp_path):
    async with rig(tmp_path, start=False) as plant:
        unconnected = Station(load_plant(plant.file), only=())
        async with unconnected as station, serving(station) as server, logged_in(server, station) as client:
            assert await client.status("Units.G1.Identification.SerialNumber") == "BadWaitingForInitialData"
            await reach(client, "OutOfService")
            await station.connect(["G1"], [])
            await reach(client, "NotExecuting")
            assert await client.value("Units.G1.Identification.SerialNumber")


async def test_the_models_keep_their_indexes_and_leave_no_reference_dangling(plant):
    space = plant.server.space
    companions = [space.namespaces[index] for index in (models.DI, models.IA, models.MACHINERY, models.RESULT)]
    assert companions == [ids.UA_URI + name for name in ("DI/", "IA/", "Machinery/", "Machinery/Result/")]
    nodes = [space.instance("Station"), space.instance("Units.G1.Identification")]
    for node in nodes:
        nodes += node.children()
    nodes += [node for node in space.static.values() if node.node_id.NamespaceIndex]
    assert [(node.name, link) for node in nodes for link in node.references() if not space.find(link.target)] == []
