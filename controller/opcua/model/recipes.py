"""Recipes: running them, their latest result and the handshake. The nodes follow the files as they are edited."""

import dataclasses
import math
from collections.abc import Callable
from operator import attrgetter
from typing import Any, NamedTuple

from asyncua import ua

from controller.core.errors import OutOfRange
from controller.core.roles import Role
from controller.opcua.model.engineering_units import engineering_unit
from controller.opcua.model.recipe_view import RecipeView, watched
from controller.opcua.model.statistics import statistics_of
from controller.opcua.security.sessions import Session
from controller.opcua.space import ids
from controller.opcua.space.address_space import AddressSpace, ModelChange
from controller.opcua.space.members import Child, Member, Sample, constant, known
from controller.results.model import Measurement, Result, Verdict
from controller.station.live_recipe import PastRun, Run
from controller.station.station import Station

RECIPE_TYPE = ids.type_id("RecipeType")
_DOUBLE, _ANALOG = ids.standard("Double"), ids.standard("BaseAnalogType")


class MeasurementOf(NamedTuple):
    """The subject of `Last.<measurement>`."""

    recipe: str
    name: str


class RecipeFolder:
    def __init__(self, space: AddressSpace, station: Station) -> None:
        self._space, self._station = space, station
        self._recipes = {name: self._describe(name) for name in station.recipes}
        members = {"": Member(children=lambda _: self._recipes.values())}
        space.mount(ids.OBJECTS, Child("Recipes", ids.type_id("RecipeSetType"), None, members, ids.ORGANIZES))

    def follow(self, name: str) -> None:
        """To be called when that recipe was added, changed or removed."""
        node_id = ids.plant_id(f"Recipes.{name}")
        if name in self._station.recipes:
            change = ModelChange(node_id, RECIPE_TYPE, "changed" if name in self._recipes else "added")
            self._recipes[name] = self._describe(name)
            self._space.announce(change)
        elif self._recipes.pop(name, None):
            self._space.announce(ModelChange(node_id, RECIPE_TYPE, "removed"))

    def _describe(self, name: str) -> Child:
        view = RecipeView(self._station, name)
        live = view.live
        members = _RECIPE | (_SCHEDULE if live.scheduled else {}) | (_MASTERING if live.mastering else {})
        members[""] = Member(children=constant([statistics_of(view)]))
        members["Run.OutputArguments"] = Member(read=self._run_outputs)
        return Child(name, RECIPE_TYPE, view, members, ids.ORGANIZES, description=live.description)

    def _run_outputs(self, view: RecipeView) -> list[ua.Argument]:
        """Many PLCs take only arrays of a fixed length."""
        *scalars, values = self._space.static[ids.type_id("RecipeType.Run.OutputArguments")].declared_value().Value
        return [*scalars, dataclasses.replace(values, ArrayDimensions=_length(view))]


def _start(view: RecipeView, session: Session, part: str | None, request_id: int) -> Run | PastRun:
    try:
        return view.station.start_run(session.caller, view.name, part or "", request_id)
    except OutOfRange as error:
        raise OutOfRange(str(error), position=0) from None


async def _call_start(view: RecipeView, session: Session, part: str | None, request_id: int) -> tuple[str]:
    return (_start(view, session, part, request_id).id,)


async def _call_run(view: RecipeView, session: Session, part: str | None, request_id: int) -> tuple[Any, ...]:
    result = await _start(view, session, part, request_id).result()
    return result.id, int(result.verdict), _values(view, result)


async def _abort(view: RecipeView, session: Session) -> None:
    view.station.abort(session.caller, view.name)


async def _write_part(view: RecipeView, session: Session, part: str | None) -> None:
    view.station.set_handshake_part(session.caller, view.name, part or "")


def _part_refused(view: RecipeView, session: Session, reason: str) -> None:
    view.station.note_unusable_part(session.caller, view.name, reason)


async def _write_trigger(view: RecipeView, session: Session, high: bool) -> None:
    view.station.set_trigger(session.caller, view.name, high)


def _suspending(suspended: bool) -> Member:
    async def call(view: RecipeView, session: Session) -> None:
        view.station.suspend_schedule(session.caller, view.name, suspended)

    return Member(call=call, role=Role.OPERATOR)


def _values(view: RecipeView, result: Result | None) -> list[float]:
    """By name, since a repeated request may get a result from before an edit."""
    measured = {one.name: one.value for one in result.measurements} if result else {}
    values = (measured.get(one.name) for one in view.measurements)
    return [math.nan if value is None else value for value in values]


def _length(view: RecipeView) -> list[int]:
    return [len(view.measurements)]


def _of_last(take: Callable[[Result], Any], before_the_first: Any) -> Member:
    def read(view: RecipeView) -> Sample:
        last = view.live.last
        return Sample(take(last) if last else before_the_first, 0, view.last_time)

    return watched(read)


def _measurement(view: RecipeView, declared: Measurement) -> Child:
    def latest() -> Measurement:
        measurements = view.live.last.measurements if view.live.last else ()
        return next((one for one in measurements if one.name == declared.name), declared)

    def unit(_: MeasurementOf) -> Sample:
        """A meter's measurement may leave its unit to the meter."""
        symbol = declared.unit or latest().unit
        return known(engineering_unit(symbol) if symbol else None)

    limits = {"Min": declared.min, "Max": declared.max, "Nominal": declared.nominal}
    value = Member(
        read=lambda _: known(latest().value, view.last_time),
        watch=constant((view, None)),
        history=True,
        children=constant([_limit(name, limit) for name, limit in limits.items() if limit is not None]),
    )
    members = {"": value, "EngineeringUnits": Member(read=unit)}
    return Child(declared.name, _ANALOG, MeasurementOf(view.name, declared.name), members, data_type=_DOUBLE)


def _limit(name: str, limit: float) -> Child:
    members = {"": Member(read=constant(limit))}
    return Child(name, ids.PROPERTY_TYPE, None, members, ids.HAS_PROPERTY, ids.TYPES, data_type=_DOUBLE)


def _live(path: str, **more: Any) -> Member:
    take = attrgetter(f"live.{path}")
    return watched(lambda view: known(take(view)), **more)


def _of_mastering(name: str) -> Member:
    """An edit may have taken the requirement away a moment before the node goes."""
    return watched(lambda view: known(getattr(status, name) if (status := view.live.mastering) else None))


_RECIPE = {
    "Busy": _live("busy", announces=True),
    "Ready": _live("ready"),
    "NotReadyReason": _live("not_ready_reason"),
    "ResultCount": watched(lambda view: Sample(view.live.result_count % 2**32, 0, view.last_time), announces=True),
    "MeasurementNames": watched(lambda view: [one.name for one in view.measurements], dimensions=_length),
    "Run": Member(call=_call_run, role=Role.OPERATOR),
    "Start": Member(call=_call_start, role=Role.OPERATOR),
    "Abort": Member(call=_abort, role=Role.OPERATOR),
    "Last": Member(children=lambda view: (_measurement(view, one) for one in view.measurements)),
    "Last.ResultId": _of_last(attrgetter("id"), ""),
    "Last.PartId": _of_last(attrgetter("part"), ""),
    "Last.Verdict": _of_last(attrgetter("verdict"), Verdict.NONE),
    "Last.Error": _of_last(lambda result: result.error or "", ""),
    "Last.Values": watched(lambda view: Sample(_values(view, view.live.last), 0, view.last_time), dimensions=_length),
    "Handshake.PartId": _live("handshake.part_id", write=_write_part, write_refused=_part_refused, role=Role.OPERATOR),
    "Handshake.Trigger": _live("handshake.trigger", write=_write_trigger, role=Role.OPERATOR, announces=True),
    "Handshake.Ready": _live("handshake.ready"),
    "Handshake.Done": _live("handshake.done", announces=True),
    "Handshake.Verdict": _live("handshake.verdict"),
}
_SCHEDULE = {
    "Schedule": Member(),
    "Schedule.NextRun": _live("next_run"),
    "Schedule.Suspended": _live("suspended"),
    "Schedule.Suspend": _suspending(True),
    "Schedule.Resume": _suspending(False),
}
_MASTERING = {
    "Mastering": Member(),
    "Mastering.Due": _of_mastering("due"),
    "Mastering.Reason": _of_mastering("reason"),
    "Mastering.Expires": _of_mastering("expires"),
    "Mastering.PartsLeft": _of_mastering("parts_left"),
}
