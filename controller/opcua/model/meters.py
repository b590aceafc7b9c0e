"""Meters: a variable for each point and a method for each action. Units and ranges follow the device."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from operator import attrgetter
from typing import Any, NamedTuple

from asyncua import ua

from controller.core.roles import Role
from controller.meters.meter import Meter
from controller.meters.points import Action, Kind, Point
from controller.meters.registers import DataType
from controller.opcua.model.engineering_units import engineering_unit
from controller.opcua.security.sessions import Session
from controller.opcua.space import ids
from controller.opcua.space.members import Child, Member, Sample, constant, known
from controller.opcua.statuses import sample_of
from controller.station.station import Station

_KINDS: dict[Kind, tuple[str, str, Callable[[Any], Any]]] = {
    Kind.NUMBER: ("BaseAnalogType", "Double", float),
    Kind.INTEGER: ("BaseAnalogType", "Int32", int),
    Kind.CHOICE: ("MultiStateValueDiscreteType", "Int32", int),
    Kind.BOOLEAN: ("DataItemType", "Boolean", bool),
    Kind.TEXT: ("DataItemType", "String", str),
}
"""The variable type, the data type and the conversion for each kind of point."""


class MeterView(NamedTuple):
    station: Station
    meter: Meter


class PointView(NamedTuple):
    station: Station
    meter: Meter
    point: Point

    def sample(self, convert: Callable[[Any], Any]) -> Sample:
        return sample_of(self.meter.reading(self.point.name), convert)


def meters_folder(station: Station) -> Child:
    kind = ids.type_id("MeterType")
    meters = [Child(name, kind, MeterView(station, one), _METER, ids.ORGANIZES) for name, one in station.meters.items()]
    return Child("Meters", ids.type_id("MeterSetType"), None, {"": Member(children=constant(meters))}, ids.ORGANIZES)


def _contents(view: MeterView) -> Iterator[Child]:
    yield from (_variable(PointView(*view, point)) for point in view.meter.points.values())
    yield from (_method(view, action) for action in view.meter.actions.values())


def _variable(view: PointView) -> Child:
    point = view.point
    variable_type, data_type, convert = _KINDS[point.kind]
    if data_type == "Int32" and point.format.type is DataType.UINT32 and not point.format.bits:
        data_type = "UInt32"
    write = _write if point.writable else None
    members = {"": Member(read=lambda view: view.sample(convert), write=write, role=Role.ENGINEER)}
    if point.kind is Kind.CHOICE:
        choices = [ua.EnumValueType(number, ua.LocalizedText(label)) for number, label in point.choices.items()]
        members["EnumValues"] = Member(read=constant(choices))
        members["ValueAsText"] = Member(read=lambda view: view.sample(point.choices.get))
    if point.units:
        members["EngineeringUnits"] = Member(read=_unit)
    if point.coding or view.meter.range(point.name):
        members["EURange"] = Member(read=_range)
    kind = ids.standard(variable_type)
    return Child(point.name, kind, view, members, description=point.description, data_type=ids.standard(data_type))


def _unit(view: PointView) -> Sample:
    """Where the meter chooses among several units, none is stated before it has told which."""
    reading, units = view.meter.reading(view.point.name), view.point.units
    symbol = units[0] if len(units) == 1 else reading.unit if reading.time else ""
    return known(engineering_unit(symbol) if symbol else None)


def _range(view: PointView) -> Sample:
    limits: tuple[Decimal, Decimal] | None = view.meter.range(view.point.name)
    return known(ua.Range(*map(float, limits)) if limits else None)


async def _write(view: PointView, session: Session, value: Any) -> None:
    await view.station.write_point(session.caller, view.meter.name, view.point.name, value)


def _method(view: MeterView, action: Action) -> Child:
    async def call(_: MeterView, session: Session, *arguments: int) -> None:
        await view.station.meter_action(session.caller, view.meter.name, action.name, *arguments)

    declared = [
        ua.Argument(one.name, ids.standard("Int32"), -1, [], ua.LocalizedText(one.description or one.name))
        for one in action.arguments
    ]
    members = {"": Member(read=constant(declared), dimensions=constant([len(declared)]))}
    inputs = Child(
        "InputArguments", ids.PROPERTY_TYPE, None, members, ids.HAS_PROPERTY, 0, "", ids.standard("Argument"), 1
    )
    member = Member(
        call=call if action.allowed else None, role=Role.ENGINEER, children=constant([inputs] * bool(declared))
    )
    return Child(action.name, None, view, {"": member}, description=action.description)


_METER = {
    "": Member(children=_contents),
    "Connected": Member(read=attrgetter("meter.connected")),
    "Problem": Member(read=attrgetter("meter.problem")),
}
