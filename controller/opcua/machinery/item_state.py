"""The station's MachineryItemState."""

from enum import Enum

from asyncua import ua

from controller.opcua.machinery.models import MACHINERY
from controller.opcua.space.members import Member
from controller.station.alarms import AlarmKind
from controller.station.station import Station


class ItemState(Enum):
    """By the name and number of each state's node. A station that is NotAvailable has no server to say so."""

    OutOfService = 5004
    Executing = 5006
    NotExecuting = 5007


def item_state(station: Station) -> ItemState:
    recipes = station.recipes.values()
    if any(recipe.busy for recipe in recipes):
        return ItemState.Executing
    if recipes:
        can_work = any(recipe.ready for recipe in recipes) and not station.alarms.is_active(AlarmKind.STORE, "Station")
    else:
        can_work = any(device.connected for kind in (station.units, station.meters) for device in kind.values())
    return ItemState.NotExecuting if can_work else ItemState.OutOfService


ITEM_STATE = {
    "CurrentState": Member(read=lambda station: item_state(station).name),
    "CurrentState.Id": Member(read=lambda station: ua.NodeId(item_state(station).value, MACHINERY)),
}
