"""Nameplates, with the properties that DI defines, for the station and for each unit and meter."""

from collections.abc import Callable, Iterator
from operator import attrgetter
from typing import Any

from controller import __version__
from controller.opcua.alarms.events import STATION
from controller.opcua.machinery import models
from controller.opcua.model.units import once_known
from controller.opcua.space import ids
from controller.opcua.space.address_space import AddressSpace
from controller.opcua.space.members import Child, Member, Reference, constant
from controller.station.station import Station

COMPONENTS = f"{STATION}.Components"

_UNIT = {
    "Manufacturer": Member(read=attrgetter("unit.identity.manufacturer")),
    "Model": once_known("identity.model"),
    "SerialNumber": once_known("identity.serial_number"),
    "DeviceRevision": once_known("identity.revision"),
    "DeviceClass": Member(read=constant("Gauge interface unit")),
}
_METER = {
    "Manufacturer": Member(read=attrgetter("meter.identity.manufacturer")),
    "Model": Member(read=attrgetter("meter.identity.model")),
    "SerialNumber": Member(read=constant("")),  # Machinery demands the property, and no meter tells it.
    "DeviceClass": Member(read=constant("Meter")),
}


def station_nameplate(station: Station, application_uri: str) -> dict[str, Member]:
    values = {
        "Manufacturer": "gaugectl",
        "Model": "gaugectl",
        "SerialNumber": station.plant.name,
        "ProductInstanceUri": application_uri,
        "SoftwareRevision": __version__,
        "DeviceClass": "Gauging station",
    }
    return {name: Member(read=constant(value)) for name, value in values.items()}


def devices(station: Station) -> Iterator[str]:
    yield from (f"Units.{name}" for name in station.units)
    yield from (f"Meters.{name}" for name in station.meters)


def identify_devices(space: AddressSpace, station: Station) -> None:
    """DI clients look for devices in the DeviceSet, and Machinery clients among the station's components."""
    owners = [
        Reference(ids.ORGANIZES, models.DEVICE_SET, forward=False),
        Reference(ids.HAS_COMPONENT, ids.plant_id(COMPONENTS), forward=False),
    ]
    for type_name, members in (("UnitType", _UNIT), ("MeterType", _METER)):
        space.extend(ids.type_id(type_name), Member(children=_nameplate(members), references=constant(owners)))
    listed = Member(references=lambda _: (Reference(ids.ORGANIZES, ids.plant_id(path)) for path in devices(station)))
    space.bind(models.DEVICE_SET, listed)


def _nameplate(members: dict[str, Member]) -> Callable[[Any], list[Child]]:
    kind = models.COMPONENT_IDENTIFICATION_TYPE
    return lambda device: [Child("Identification", kind, device, members, models.HAS_ADD_IN, models.DI)]
