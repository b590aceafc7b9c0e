"""A result as a row of the store. This is a stored format: a key keeps its name and its meaning for ever."""

import json
from datetime import UTC, datetime, timedelta
from typing import Any

from controller.results.model import Measurement, Result, Verdict

COLUMNS = "id, recipe, part, verdict, error, started, finished, via, user, masterings, recipe_sha256, measurements"
INSERT = f"INSERT INTO results ({COLUMNS}) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)"
SELECT = f"SELECT {COLUMNS}, sequence FROM results"

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MICROSECOND = timedelta(microseconds=1)
_VERDICTS = tuple(Verdict)
_LEFT_OUT_WHEN: dict[str, object] = {
    **dict.fromkeys(("min", "max", "zone", "nominal", "warn_min", "warn_max", "zones", "zone_class", "error")),
    "marginal": False,
    "samples": 1,
    "retried": (),
}
_to_json = json.JSONEncoder(separators=(",", ":")).encode


def microseconds(moment: datetime) -> int:
    return (moment - _EPOCH) // _MICROSECOND


def to_row(result: Result) -> tuple[object, ...]:
    return (
        result.id,
        result.recipe,
        result.part,
        int(result.verdict),
        result.error,
        microseconds(result.started),
        microseconds(result.finished),
        result.via,
        result.user,
        _to_json(result.masterings),
        result.recipe_sha256,
        _to_json([_packed(measurement) for measurement in result.measurements]),
    )


def from_row(row: tuple[Any, ...]) -> Result:
    id_, recipe, part, verdict, error, started, finished, via, user, masterings, sha256, measurements, sequence = row
    return Result(
        id_,
        recipe,
        part,
        _VERDICTS[verdict],
        error,
        _EPOCH + started * _MICROSECOND,
        _EPOCH + finished * _MICROSECOND,
        tuple(map(_unpacked, json.loads(measurements))),
        via,
        user,
        () if masterings == "[]" else tuple(json.loads(masterings)),
        sha256,
        sequence,
    )


def _packed(measurement: Measurement) -> dict[str, object]:
    stated = {key: value for key, usual in _LEFT_OUT_WHEN.items() if (value := getattr(measurement, key)) != usual}
    always = {"name": measurement.name, "value": measurement.value, "unit": measurement.unit}
    return always | {"verdict": int(measurement.verdict)} | stated


def _unpacked(packed: dict[str, Any]) -> Measurement:
    packed["verdict"] = _VERDICTS[packed["verdict"]]
    for key in ("zones", "retried"):
        if key in packed:
            packed[key] = tuple(packed[key])
    return Measurement(**packed)
