"""A run under a wall clock that steps back, and on a disk that takes no more."""

import sqlite3
import time
from contextlib import closing
from datetime import datetime, timedelta

from controller.core import times
from controller.results import database
from controller.results.model import Verdict
from controller.results.store import Query
from controller.station.alarms import AlarmKind
from tests.rig import FRAME, HOLD, let_go, rig
from tests.waiting import until

MEASURE = "{measure: {M: {frame: f, max: 1 mm}}}"


def step_clock_back(monkeypatch, seconds):
    class Earlier(datetime):
        @classmethod
        def now(cls, tz=None):
            return datetime.now(tz) - timedelta(seconds=seconds)

    real = time.time
    monkeypatch.setattr(time, "time", lambda: real() - seconds)
    monkeypatch.setattr(times, "datetime", Earlier)


async def test_waits_time_outs_and_order_ignore_the_wall_clock(tmp_path, monkeypatch):
    recipes = {
        "r": f"{FRAME}steps: [{{start: f}}, {{wait: 200 ms}}, {HOLD}, {MEASURE}]",
        "gives-up": "steps: [{wait_until: {input: G1.2.0, timeout: 300 ms}}]",
    }
    async with rig(tmp_path, recipes) as plant:
        first, giving_up = (plant.station.start_run(plant.caller, name, "first") for name in recipes)
        await until(lambda: plant.sim.times_carried_out(0x1F))
        step_clock_back(monkeypatch, 3600)
        let_go(plant.sim)
        result = await first.result()
        assert result.verdict is Verdict.PASS
        assert result.finished - result.started >= timedelta(milliseconds=200)
        assert "gave up" in (await giving_up.result()).error
        second = await plant.run("r", "second")
        assert second.finished < result.finished
        assert [each.part for each in plant.station.results.find(Query("r"))] == ["first", "second"]


async def test_a_result_that_cannot_be_stored_is_never_announced_as_a_pass(tmp_path, monkeypatch):
    monkeypatch.setattr(database, "LOCK_WAIT", 0.05)
    recipes = {"r": f"{FRAME}steps: [{MEASURE}]", "master": FRAME + "steps: [{master: {C: {frame: f, size: 0 mm}}}]"}
    recipes["needs-master"] = recipes["r"] + "\nmastering: {}"
    async with rig(tmp_path, recipes) as plant:
        assert (await plant.run("r")).verdict is Verdict.PASS
        announced = []
        plant.station.result_stored.connect(announced.append)
        with closing(sqlite3.connect(tmp_path / "data" / "results.db")) as other_program:
            other_program.execute("BEGIN IMMEDIATE")
            for name in ("r", "master"):
                result = await plant.run(name)
                assert result.verdict is plant.station.recipes[name].last.verdict is Verdict.ERROR
            assert plant.active_alarms(AlarmKind.STORE)
            assert (announced, plant.station.recipes["needs-master"].mastering.due) == ([], True)
        assert (await plant.run("r")).verdict is Verdict.PASS
        assert not plant.active_alarms(AlarmKind.STORE)
