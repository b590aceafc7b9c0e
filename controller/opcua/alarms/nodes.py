"""Alarms in the address space: the conditions, their methods, and the notifiers from each source up to the Server."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from asyncua import ua

from controller.core.errors import OutOfRange
from controller.core.resources import shipped
from controller.core.roles import Caller, Role
from controller.opcua.alarms.condition import FIELDS, FOLDER, KINDS, Condition
from controller.opcua.alarms.conditions import Conditions
from controller.opcua.alarms.events import BASE_FIELDS, HAS_NOTIFIER, STATION
from controller.opcua.alarms.hub import EventHub
from controller.opcua.alarms.refresh import Refresh
from controller.opcua.security.sessions import Session
from controller.opcua.services.outcomes import Refused
from controller.opcua.space import ids
from controller.opcua.space.address_space import AddressSpace
from controller.opcua.space.members import Child, Member, Reference, Sample
from controller.opcua.subscriptions.service import Subscriptions
from controller.station.station import Station

_HAS_CONDITION, _HAS_EVENT_SOURCE = ids.standard("HasCondition"), ids.standard("HasEventSource")
_FOLDER_TYPE = ids.standard("FolderType")
_NOTIFIERS = {"UnitType": "Units.{.name}", "MeterType": "Meters.{.meter.name}", "RecipeType": "Recipes.{.name}"}
"""How the path of an instance of each type follows from its subject."""


@contextmanager
def serving_alarms(
    space: AddressSpace, station: Station, events: EventHub, subscriptions: Subscriptions
) -> Iterator[None]:
    nodes = _AlarmNodes(space, station, events, subscriptions)
    with ExitStack() as running:
        running.callback(station.alarms.changed.connect(nodes.conditions.follow))
        running.callback(space.changed.connect(events.report_model_change))
        yield


class _AlarmNodes:
    def __init__(self, space: AddressSpace, station: Station, events: EventHub, subscriptions: Subscriptions) -> None:
        self._station = station
        self.conditions = Conditions(events, came_or_went=lambda: space.forget(FOLDER))
        for alarm in station.alarms.retained():
            self.conditions.follow(alarm)
        space.load((shipped("nodeset") / "station" / "alarms.NodeSet2.xml").read_bytes())
        refresh = Refresh(self.conditions, subscriptions)
        space.bind(ids.standard("ConditionType_ConditionRefresh"), Member(call=Refresh.subscription), refresh)
        space.bind(ids.standard("ConditionType_ConditionRefresh2"), Member(call=Refresh.item), refresh)
        self._members = {
            "": Member(references=_source_of),
            "Acknowledge": Member(call=self._acknowledge, role=Role.OPERATOR),
            "AddComment": Member(call=self._add_comment, role=Role.OPERATOR),
            **{path: _variable(path) for path in (*BASE_FIELDS, *FIELDS)},
        }
        self._join_notifiers(space)

    def _join_notifiers(self, space: AddressSpace) -> None:
        space.bind(ids.SERVER, Member(references=lambda _: [Reference(HAS_NOTIFIER, ids.plant_id(STATION))]))
        folder = Child("Alarms", _FOLDER_TYPE, None, {"": Member(children=self._children)}, namespace=ids.TYPES)
        station = Member(children=lambda _: [folder], references=self._around_station, notifier=True)
        space.extend(ids.type_id("StationType"), station)
        for type_name, path in _NOTIFIERS.items():
            space.extend(ids.type_id(type_name), Member(references=self._around_notifier(path), notifier=True))
        space.extend(ids.type_id("AxisType"), Member(references=self._around_axis))

    def _children(self, _: None) -> Iterator[Child]:
        for condition in self.conditions:
            yield Child(condition.name, KINDS[condition.alarm.kind].type_id, condition, self._members, ids.ORGANIZES)

    def _around_station(self, _: object) -> Iterator[Reference]:
        yield Reference(HAS_NOTIFIER, ids.SERVER, forward=False)
        station = self._station
        for parent, names in (("Units", station.units), ("Meters", station.meters), ("Recipes", station.recipes)):
            yield from (Reference(HAS_NOTIFIER, ids.plant_id(f"{parent}.{name}")) for name in names)
        yield from (Reference(_HAS_CONDITION, condition.node_id) for condition in self.conditions.under(STATION))

    def _around_notifier(self, path_form: str) -> Callable[[Any], Iterator[Reference]]:
        def references(view: Any) -> Iterator[Reference]:
            yield Reference(HAS_NOTIFIER, ids.plant_id(STATION), forward=False)
            path = path_form.format(view)
            for condition in self.conditions.under(path):
                if condition.alarm.source == path:
                    yield Reference(_HAS_CONDITION, condition.node_id)
                else:
                    yield Reference(_HAS_EVENT_SOURCE, ids.plant_id(condition.alarm.source))

        return references

    def _around_axis(self, axis: Any) -> Iterator[Reference]:
        unit = f"Units.{axis.view.name}"
        for condition in self.conditions.under(unit):
            if condition.alarm.source == f"{unit}.Axes.{axis.address}":
                yield Reference(_HAS_EVENT_SOURCE, ids.plant_id(unit), forward=False)
                yield Reference(_HAS_CONDITION, condition.node_id)

    async def _acknowledge(
        self, condition: Condition, session: Session, event_id: bytes | None, comment: ua.LocalizedText
    ) -> None:
        _check_event(condition, event_id)
        if condition.alarm.acknowledged:
            raise Refused(ua.StatusCodes.BadConditionBranchAlreadyAcked, "the alarm is already acknowledged")
        _pass_on(self._station.acknowledge, session, condition, comment.Text or "")

    async def _add_comment(
        self, condition: Condition, session: Session, event_id: bytes | None, comment: ua.LocalizedText
    ) -> None:
        _check_event(condition, event_id)
        _pass_on(self._station.comment_alarm, session, condition, comment.Text or "")


def _pass_on(request: Callable[[Caller, str, str], None], session: Session, condition: Condition, comment: str) -> None:
    try:
        request(session.caller, condition.alarm.key, comment)
    except OutOfRange as error:
        raise OutOfRange(str(error), position=1) from None


def _check_event(condition: Condition, event_id: bytes | None) -> None:
    if not condition.reported(event_id or b""):
        raise Refused(ua.StatusCodes.BadEventIdUnknown, "the event is not one of this alarm since it was last raised")


def _source_of(condition: Condition) -> list[Reference]:
    return [Reference(_HAS_CONDITION, ids.plant_id(condition.alarm.source), forward=False)]


def _variable(path: str) -> Member:
    return Member(read=lambda condition: Sample(condition.event.value(path), 0, condition.event.time.timestamp()))
