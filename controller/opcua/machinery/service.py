"""The Station object, and history, for as long as a server runs."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager

from asyncua import ua

from controller.opcua.alarms.events import HAS_NOTIFIER, STATION
from controller.opcua.alarms.hub import EventHub
from controller.opcua.machinery import models
from controller.opcua.machinery.catch_up import Batch, results_after
from controller.opcua.machinery.history import History
from controller.opcua.machinery.identification import COMPONENTS, devices, identify_devices, station_nameplate
from controller.opcua.machinery.item_state import ITEM_STATE
from controller.opcua.machinery.result_transfer import RESULT_MANAGEMENT, ResultTransfer, result_ready
from controller.opcua.machinery.store_reader import StoreReader
from controller.opcua.security.request import Handler
from controller.opcua.security.sessions import Session
from controller.opcua.space import ids
from controller.opcua.space.address_space import AddressSpace
from controller.opcua.space.members import Child, Member, Reference, constant
from controller.station.station import Station

_BLOCKS = f"{STATION}.MachineryBuildingBlocks"
_ADD_INS = (f"{STATION}.Identification", COMPONENTS, RESULT_MANAGEMENT)


@contextmanager
def serving_machinery(
    space: AddressSpace, station: Station, events: EventHub, services: dict[int, Handler]
) -> Iterator[None]:
    with ExitStack() as running:
        # A search may take seconds, which nobody who asks for one result should have to wait.
        lookups, searches = (running.enter_context(closing(StoreReader(station.results))) for _ in range(2))
        models.load_models(space)
        identify_devices(space, station)
        _mount_station(space, station, ResultTransfer(space, lookups, searches), lookups)
        services[ua.ObjectIds.HistoryReadRequest_Encoding_DefaultBinary] = History(space, station, lookups).read
        running.callback(station.result_stored.connect(lambda result: events.emit(result_ready(result))))
        yield


def _mount_station(space: AddressSpace, station: Station, transfer: ResultTransfer, reader: StoreReader) -> None:
    async def catch_up(_: Station, _session: Session, sequence: int, most: int) -> Batch:
        return await reader.read(results_after, sequence, most)

    add_in = _to(models.HAS_ADD_IN, _BLOCKS, forward=False)
    above = [Reference(ids.ORGANIZES, models.MACHINES, forward=False), _to(HAS_NOTIFIER, RESULT_MANAGEMENT)]
    components = [_to(ids.HAS_COMPONENT, path) for path in devices(station)]
    members = {
        "": Member(references=constant(above)),
        "GetResultsAfter": Member(call=catch_up),
        "Components": Member(references=constant([add_in, *components])),
        "Identification": Member(references=constant([add_in])),
        **_under("Identification", station_nameplate(station, application_uri=space.namespaces[1])),
        "MachineryBuildingBlocks": Member(references=constant([_to(models.HAS_ADD_IN, path) for path in _ADD_INS])),
        **_under("MachineryBuildingBlocks.MachineryItemState", ITEM_STATE),
        "ResultManagement": Member(references=constant([add_in, _to(HAS_NOTIFIER, STATION, False)]), notifier=True),
        **_under("ResultManagement", transfer.members),
    }
    kind = ids.type_id("StationType")
    space.mount(ids.OBJECTS, Child(STATION, kind, station, members, ids.ORGANIZES, description=station.plant.name))
    space.bind(models.MACHINES, Member(references=constant([_to(ids.ORGANIZES, STATION)])))


def _to(type_id: ua.NodeId, path: str, forward: bool = True) -> Reference:
    return Reference(type_id, ids.plant_id(path), forward)


def _under(place: str, members: Mapping[str, Member]) -> dict[str, Member]:
    return {f"{place}.{path}": member for path, member in members.items()}
