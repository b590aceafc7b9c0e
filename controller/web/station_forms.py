"""Recipes and alarms as the page's JSON."""

from collections.abc import Sequence
from datetime import datetime

from controller.core.times import format_moment
from controller.results.json_form import result_to_json
from controller.results.model import Result, Verdict
from controller.station.alarms import Alarm
from controller.station.live_recipe import LiveRecipe
from controller.web.exchange import Json

_URGENT = 700
"""From this severity on, an alarm is red."""
_LIMITS = ("name", "unit", "min", "max", "nominal", "warn_min", "warn_max", "zones")


def recipe_tile(recipe: LiveRecipe) -> Json:
    return {**_state(recipe), "last": recipe.last and _verdict(recipe.last)}


def recipe_form(recipe: LiveRecipe) -> Json:
    measurements = [{key: getattr(declared, key) for key in _LIMITS} for declared in recipe.measurements]
    return {**_state(recipe), "last": recipe.last and result_to_json(recipe.last), "measurements": measurements}


def _state(recipe: LiveRecipe) -> Json:
    mastering = recipe.mastering
    return {
        "name": recipe.name,
        "description": recipe.description,
        "busy": recipe.busy,
        "part": recipe.run and recipe.run.part,
        "ready": recipe.ready,
        "reason": recipe.not_ready_reason,
        "count": recipe.result_count,
        "scheduled": recipe.scheduled,
        "suspended": recipe.suspended,
        "next_run": _moment(recipe.next_run),
        "mastering": mastering
        and {
            "due": mastering.due,
            "reason": mastering.reason,
            "expires": _moment(mastering.expires),
            "parts_left": mastering.parts_left,
        },
    }


def _verdict(result: Result) -> Json:
    """A result without its values. Of the measurements, only those that explain the verdict are named."""
    return {
        "id": result.id,
        "part": result.part,
        "verdict": result.verdict.label,
        "error": result.error,
        "finished": format_moment(result.finished),
        "measurements": [
            {"name": each.name, "verdict": each.verdict.label, "marginal": each.marginal, "class": each.zone_class}
            for each in result.measurements
            if each.marginal or each.zone_class or each.verdict is Verdict.FAIL
        ],
    }


def _moment(moment: datetime | None) -> str | None:
    return format_moment(moment) if moment else None


def alarm_summary(alarms: Sequence[Alarm]) -> Json:
    active = [alarm for alarm in alarms if alarm.active]
    return {
        "active": len(active),
        "unacknowledged": sum(not alarm.acknowledged for alarm in alarms),
        "worst": alarm_form(active[0]) if active else None,
    }


def alarm_list(alarms: Sequence[Alarm], most: int) -> Json:
    return {"total": len(alarms), "shown": [alarm_form(alarm) for alarm in alarms[:most]]}


def alarm_form(alarm: Alarm) -> Json:
    return {
        **{
            key: getattr(alarm, key)
            for key in ("key", "source", "message", "active", "confirmed", "acknowledged", "user", "comment")
        },
        "time": format_moment(alarm.time),
        "urgent": alarm.severity >= _URGENT,
    }
