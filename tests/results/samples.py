"""Results for tests."""

import hashlib
import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import UTC, datetime, timedelta

from controller.results import rows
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


def add_all(store, results):
    """Stores many results in one commit, which is far quicker than `add`."""
    sha256 = hashlib.sha256(RECIPE_TEXT.encode()).hexdigest()
    with closing(sqlite3.connect(store.path, timeout=60)) as connection, connection:
        connection.execute("INSERT OR IGNORE INTO recipe_texts VALUES (?, ?)", (sha256, RECIPE_TEXT))
        connection.executemany(rows.INSERT, (rows.to_row(replace(each, recipe_sha256=sha256)) for each in results))


def add_values(store, values, **limits):
    start = store.last_sequence()
    add_all(store, (result(diameter(value, **limits), minute=n) for n, value in enumerate(values, start)))


def detailed():
    """A result with every field in use."""
    measurement = diameter(
        12.009,
        zone=2,
        nominal=12.0,
        warn_min=11.995,
        warn_max=12.005,
        marginal=True,
        zones=(1, 2),
        zone_class="大",
        samples=4,
        retried=(12.02, None),
    )
    rinse = Measurement("Rinse", None, "MΩ·cm", Verdict.ERROR, min=15.0, error="the device does not answer")
    return result(
        measurement,
        rinse,
        id="019bf506-5e00-7000-8000-000000000001",
        part="軸-007",
        error="Rinse: the device does not answer",
        via="opcua",
        user="plc",
        masterings=("019bf506-0000-7000-8000-000000000000",),
    )
