"""The plant in an address space."""

from controller.opcua.model.meters import meters_folder
from controller.opcua.model.recipes import RecipeFolder
from controller.opcua.model.units import units_folder
from controller.opcua.space import ids
from controller.opcua.space.address_space import AddressSpace
from controller.station.station import Station


def mount_plant(space: AddressSpace, station: Station) -> RecipeFolder:
    """Touches no device, and the station need not be running."""
    space.mount(ids.OBJECTS, units_folder(station))
    space.mount(ids.OBJECTS, meters_folder(station))
    return RecipeFolder(space, station)
