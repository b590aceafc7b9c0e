"""Results for tests."""

from datetime import UTC, datetime, timedelta

from controller.results.model import Measurement, Result, Verdict, new_result_id

NOON = datetime(2026, 1, 25, 12, tzinfo=UTC)
RECIPE_TEXT = "version: 1\nname: shaft\n"


def diameter(value=12.0031, low=11.99, high=12.01, **more):
    passed = value is not None and (low is None or low <= value) and (high is None or value <= high)
    verdict = Verdict.ERROR if value is None else Verdict.PASS if passed else Verdict.FAIL
    usual = {"name": "Diameter", "value": value, "unit": "mm", "verdict": verdict, "min": low, "max": high}
    return Measurement(**usual | more)


def result(*measurements, minute=0, **more):
    measurements = measurements or (diameter(),)
    finished = NOON + timedelta(minutes=minute)
    usual = {
        "id": new_result_id(),
        "recipe": "shaft",
        "part": "P1",
        "verdict": max(measurement.verdict for measurement in measurements),
        "error": None,
        "started": finished - timedelta(milliseconds=535),
        "finished": finished,
        "measurements": measurements,
    }
    return Result(**usual | more)


def skipped(**more):
    return result(verdict=Verdict.NONE, error="the previous run had not ended", measurements=(), part="", **more)
