"""A result as JSON, the same on every face. Every key is always there, and later versions only add keys."""

import json
import math
from typing import Any

from controller.core.times import format_moment
from controller.results.model import Measurement, Result

JSON_VERSION = 1


def result_to_json(result: Result) -> dict[str, Any]:
    return {
        "id": result.id,
        "recipe": result.recipe,
        "part": result.part,
        "verdict": result.verdict.label,
        "error": result.error,
        "started": format_moment(result.started),
        "finished": format_moment(result.finished),
        "measurements": [measurement_to_json(measurement) for measurement in result.measurements],
        "marginal": result.marginal,
        "via": result.via,
        "user": result.user,
        "masterings": list(result.masterings),
        "recipe_sha256": result.recipe_sha256,
        "sequence": result.sequence,
        "version": JSON_VERSION,
    }


def measurement_to_json(measurement: Measurement) -> dict[str, Any]:
    return {
        "name": measurement.name,
        "value": finite(measurement.value),
        "unit": measurement.unit,
        "min": finite(measurement.min),
        "max": finite(measurement.max),
        "zone": measurement.zone,
        "verdict": measurement.verdict.label,
        "nominal": finite(measurement.nominal),
        "warn_min": finite(measurement.warn_min),
        "warn_max": finite(measurement.warn_max),
        "marginal": measurement.marginal,
        "zones": None if measurement.zones is None else list(measurement.zones),
        "class": measurement.zone_class,
        "samples": measurement.samples,
        "retried": [finite(value) for value in measurement.retried],
        "error": measurement.error,
    }


def result_to_line(result: Result) -> str:
    """One line of ASCII, which no console's code page or reader's idea of a line end can spoil."""
    return json.dumps(result_to_json(result), allow_nan=False)


def finite(value: float | None) -> float | None:
    """JSON, spreadsheets and statistics have no use for infinity or NaN."""
    return value if value is not None and math.isfinite(value) else None
