"""One of the station's alarms as an OPC UA condition."""

import secrets
from dataclasses import dataclass, replace
from datetime import datetime
from typing import NamedTuple

from asyncua import ua

from controller.core.times import utc_now
from controller.opcua.alarms.events import STATION, Event, Fields, typed
from controller.opcua.space import ids
from controller.station.alarms import Alarm, AlarmKind

FOLDER = f"{STATION}.Alarms"

_OCCURRENCE_BYTES, _NUMBER_BYTES = 10, 6
_UNCONFIRMED = ua.StatusCodes.UncertainNoCommunicationLastUsableValue


class Kind(NamedTuple):
    name: str
    condition_class: str

    @property
    def type_id(self) -> ua.NodeId:
        return ids.type_id(f"{self.name}AlarmType")

    @property
    def class_name(self) -> str:
        return f"{self.condition_class}ConditionClassType"


KINDS = {
    AlarmKind.DEVICE_LOST: Kind("DeviceLost", "System"),
    AlarmKind.AXIS_ERROR: Kind("AxisError", "Maintenance"),
    AlarmKind.GAS: Kind("Gas", "Safety"),
    AlarmKind.METER_FAULT: Kind("MeterFault", "Maintenance"),
    AlarmKind.STORE: Kind("Store", "System"),
    AlarmKind.MASTERING_DUE: Kind("MasteringDue", "Maintenance"),
    AlarmKind.RECIPE_FILE: Kind("RecipeFile", "System"),
    AlarmKind.PROCESS_DRIFT: Kind("ProcessDrift", "Statistical"),
    AlarmKind.FORWARDING: Kind("Forwarding", "System"),
}


@dataclass(frozen=True, slots=True)
class State:
    alarm: Alarm
    time: datetime
    active_since: datetime
    acknowledged_since: datetime
    comment_since: datetime
    quality_since: datetime


class Condition:
    __slots__ = ("_number", "_occurrence", "event", "name", "state")

    def __init__(self, alarm: Alarm) -> None:
        # A dot would part the NodeId into steps of a path.
        detail = alarm.detail.replace("%", "%25").replace(".", "%2E")
        self.name = "/".join(filter(None, (*alarm.source.split("."), KINDS[alarm.kind].name, detail)))
        self._begin_occurrence()
        self._enter(State(alarm, *[alarm.time] * 5))

    @property
    def alarm(self) -> Alarm:
        return self.state.alarm

    @property
    def node_id(self) -> ua.NodeId:
        return ids.plant_id(f"{FOLDER}.{self.name}")

    def follow(self, alarm: Alarm) -> None:
        was, state = self.alarm, self.state
        now = alarm.time if alarm.confirmed == was.confirmed else utc_now()
        if alarm.active and not was.active:
            self._begin_occurrence()
        self._enter(
            replace(
                state,
                alarm=alarm,
                time=now,
                active_since=state.active_since if alarm.active == was.active else now,
                acknowledged_since=state.acknowledged_since if alarm.acknowledged == was.acknowledged else now,
                comment_since=state.comment_since if alarm.comment == was.comment else now,
                quality_since=state.quality_since if alarm.confirmed == was.confirmed else now,
            )
        )

    def reported(self, event_id: bytes) -> bool:
        """Whether that event was sent since the alarm was last raised. Nobody acknowledges what they have not seen."""
        occurrence, number = event_id[:_OCCURRENCE_BYTES], event_id[_OCCURRENCE_BYTES:]
        whole = occurrence == self._occurrence and len(number) == _NUMBER_BYTES
        return whole and 0 < int.from_bytes(number) <= self._number

    def _begin_occurrence(self) -> None:
        self._occurrence, self._number = secrets.token_bytes(_OCCURRENCE_BYTES), 0

    def _enter(self, state: State) -> None:
        self.state, alarm = state, state.alarm
        self._number += 1
        event_id = self._occurrence + self._number.to_bytes(_NUMBER_BYTES)
        type_id = KINDS[alarm.kind].type_id
        self.event = Event(
            type_id, alarm.source, alarm.message, alarm.severity, state.time, event_id, self.node_id, state, FIELDS
        )


def _name(alarm: Alarm) -> str:
    return f"{KINDS[alarm.kind].name} {alarm.detail}".rstrip()


FIELDS: Fields = {
    "ConditionClassId": typed("NodeId", lambda state: ids.standard(KINDS[state.alarm.kind].class_name)),
    "ConditionClassName": typed("LocalizedText", lambda state: KINDS[state.alarm.kind].class_name),
    "ConditionName": typed("String", lambda state: _name(state.alarm)),
    "BranchId": typed("NodeId", lambda _: ua.NodeId()),
    "Retain": typed("Boolean", lambda state: state.alarm.retained),
    "EnabledState": typed("LocalizedText", lambda _: "Enabled"),
    "EnabledState.Id": typed("Boolean", lambda _: True),
    "Quality": typed("StatusCode", lambda state: ua.StatusCode(0 if state.alarm.confirmed else _UNCONFIRMED)),
    "Quality.SourceTimestamp": typed("DateTime", lambda state: state.quality_since),
    "LastSeverity": typed("UInt16", lambda _: 0),  # An alarm's severity never changes.
    "LastSeverity.SourceTimestamp": typed("DateTime", lambda state: state.active_since),
    "Comment": typed("LocalizedText", lambda state: state.alarm.comment),
    "Comment.SourceTimestamp": typed("DateTime", lambda state: state.comment_since),
    "ClientUserId": typed("String", lambda state: state.alarm.user),
    "AckedState": typed(
        "LocalizedText", lambda state: "Acknowledged" if state.alarm.acknowledged else "Unacknowledged"
    ),
    "AckedState.Id": typed("Boolean", lambda state: state.alarm.acknowledged),
    "AckedState.TransitionTime": typed("DateTime", lambda state: state.acknowledged_since),
    "ActiveState": typed("LocalizedText", lambda state: "Active" if state.alarm.active else "Inactive"),
    "ActiveState.Id": typed("Boolean", lambda state: state.alarm.active),
    "ActiveState.TransitionTime": typed("DateTime", lambda state: state.active_since),
    "InputNode": typed("NodeId", lambda _: ua.NodeId()),
    "SuppressedOrShelved": typed("Boolean", lambda _: False),
}
