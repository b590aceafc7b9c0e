"""Units with their axes, frames, comparators and I/O modules. Every value is read from the latest snapshot."""

import dataclasses
import math
from collections.abc import Callable, Hashable, Iterable
from itertools import compress
from operator import attrgetter, ne
from typing import Any, NamedTuple

from asyncua import ua

from controller.core.errors import OutOfRange
from controller.core.lengths import from_mm, to_mm
from controller.core.readings import Reading, Status
from controller.mg80.commands import COMMANDS, Command, Scope
from controller.mg80.fields import AXES, FRAMES, MODULES, Field, Kind
from controller.mg80.link import Diagnostics
from controller.mg80.snapshot import AxisState, Snapshot, Terminals
from controller.opcua.security.sessions import Session
from controller.opcua.space.ids import ORGANIZES, type_id
from controller.opcua.space.members import FASTEST_POLLING, Child, Member, Sample
from controller.opcua.statuses import READINGS, sample_of
from controller.station.station import Station

_ANYWHERE_IN_THE_IMAGE = "image"


class UnitState(NamedTuple):
    snapshot: Snapshot
    counts: tuple[int, ...]


class UnitView:
    """A unit as a source of values. A frame's value has the frame's letter as its key."""

    def __init__(self, station: Station, name: str) -> None:
        self.station = station
        self.name = name
        self.unit = station.units[name]
        self.changed = None
        self.fastest = min(self.unit.settings.interval * 1000, FASTEST_POLLING)

    def changes(self, since: UnitState | None) -> tuple[UnitState, Iterable[Hashable] | None]:
        now = self.unit.snapshot
        if since is None or now.trust is not since.snapshot.trust:
            return UnitState(now, now.counts), None
        if now.image == since.snapshot.image:
            return since, ()
        counts = now.counts
        moved = compress(FRAMES, map(ne, counts, since.counts))
        return UnitState(now, counts), (*moved, _ANYWHERE_IN_THE_IMAGE)


class UnitPart(NamedTuple):
    view: UnitView
    address: Any
    """An axis or module number, or a frame's letter."""


def units_folder(station: Station) -> Child:
    views = [UnitView(station, name) for name in station.units]
    units = [Child(view.name, type_id("UnitType"), view, _UNIT, ORGANIZES) for view in views]
    return Child("Units", type_id("UnitSetType"), members={"": Member(children=lambda _: units)}, reference=ORGANIZES)


def _method(command: Command, place: str = "") -> tuple[str, Member]:
    async def call(subject: UnitView | UnitPart, session: Session, *given: Any) -> list[Any]:
        view, address = (subject.view, (subject.address,)) if isinstance(subject, UnitPart) else (subject, ())
        arguments = [
            _inward(*pair, position) for position, pair in enumerate(zip(command.method_arguments, given, strict=True))
        ]
        try:
            reply = await view.station.command(session.caller, view.name, command, *address, *arguments)
        except OutOfRange as error:
            # The driver counts the axis, frame or module as an argument. Here it is the object.
            raise OutOfRange(str(error), None if error.position is None else error.position - len(address)) from None
        return [
            to_mm(value) if field.kind is Kind.LENGTH else value
            for field, value in zip(command.reply, reply, strict=True)
        ]

    return place + command.name, Member(call=call, role=command.role)


def _inward(field: Field, value: Any, position: int) -> Any:
    try:
        return from_mm(value) if field.kind is Kind.LENGTH else value
    except ValueError as error:
        raise OutOfRange(f"{field.name}: {error}", position) from None


def _methods(scope: Scope, place: str = "") -> dict[str, Member]:
    return dict(_method(command, place) for command in COMMANDS if command.scope is scope)


def _from_image(reading: Callable[[Snapshot, Any], Reading[Any]], convert: Callable[[Any], Any]) -> Member:
    return Member(
        read=lambda part: sample_of(reading(part.view.unit.snapshot, part.address), convert),
        watch=lambda part: (part.view, _ANYWHERE_IN_THE_IMAGE),
    )


def _frame_value(convert: Callable[[int], Any]) -> Member:
    good = Status.GOOD

    def read_state(part: UnitPart, state: UnitState) -> tuple[Any, int, float]:
        index, (snapshot, counts) = FRAMES.index(part.address), state
        status = snapshot.trust.frames[index][0]
        return (convert(counts[index]), 0, snapshot.time) if status is good else (None, READINGS[status], snapshot.time)

    member = _from_image(Snapshot.frame, convert)
    return dataclasses.replace(member, read_state=read_state, watch=lambda part: (part.view, part.address))


def _values(view: UnitView) -> Sample:
    """Frames whose axes are not fitted are always NaN, and do not count against the array's status."""
    snapshot = view.unit.snapshot
    statuses = [status for status, _ in snapshot.trust.frames]
    faults = [status for status in statuses if status not in (Status.GOOD, Status.MISCONFIGURED)]
    if Status.GOOD not in statuses:
        return Sample(None, READINGS[(faults or statuses)[0]], snapshot.time)
    pairs = zip(snapshot.counts, statuses, strict=True)
    values = [to_mm(counts) if status is Status.GOOD else math.nan for counts, status in pairs]
    return Sample(values, ua.StatusCodes.UncertainSubNormal if faults else 0, snapshot.time)


def once_known(path: str) -> Member:
    """What a unit told of itself when it last connected."""

    def read(view: UnitView) -> Any:
        known = view.unit.diagnostics.connections > 0
        return attrgetter(path)(view.unit) if known else Sample(None, READINGS[Status.WAITING])

    return Member(read=read)


def _parts(type_name: str, addresses: Iterable[Any], members: dict[str, Member]) -> Member:
    kind = type_id(type_name)
    return Member(
        children=lambda view: (Child(str(one), kind, UnitPart(view, one), members, ORGANIZES) for one in addresses)
    )


def browse_name(attribute: str) -> str:
    return attribute.title().replace("_", "")


_AXIS = {
    **{browse_name(bit): _from_image(Snapshot.axis, attrgetter(bit)) for bit in AxisState._fields},
    **_methods(Scope.AXIS),
}
_FRAME = {
    "Value": _frame_value(to_mm),
    "Counts": _frame_value(int),
    "OutputMode": _from_image(Snapshot.mode, int),
    "Comparator.Zone": _from_image(Snapshot.zone, int),
    "Comparator.SelectedSet": _from_image(Snapshot.selected_set, int),
    **_methods(Scope.FRAME),
    **_methods(Scope.COMPARATOR, "Comparator."),
}
_MODULE = {
    **{browse_name(side): _from_image(Snapshot.io, attrgetter(side)) for side in Terminals._fields},
    **_methods(Scope.IO),
}
_UNIT = {
    "Connected": Member(read=attrgetter("unit.connected")),
    "Problem": Member(read=attrgetter("unit.problem")),
    "AxisCount": once_known("axis_count"),
    "Values": Member(read=_values, watch=lambda view: (view, _ANYWHERE_IN_THE_IMAGE)),
    **{
        f"Identity.{browse_name(name)}": once_known(f"identity.{name}")
        for name in ("manufacturer", "model", "serial_number", "revision")
    },
    **{
        f"Diagnostics.{browse_name(count.name)}": Member(read=attrgetter(f"unit.diagnostics.{count.name}"))
        for count in dataclasses.fields(Diagnostics)
    },
    "Axes": _parts("AxisType", AXES, _AXIS),
    "Frames": _parts("FrameType", FRAMES, _FRAME),
    "IO": _parts("IOModuleType", MODULES, _MODULE),
    **_methods(Scope.UNIT),
}
