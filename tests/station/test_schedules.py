import time
from datetime import UTC, datetime, timedelta
from itertools import pairwise

import pytest

from controller.core.errors import NotReady
from controller.results.store import Query
from controller.station import schedules
from tests.results.samples import skipped
from tests.rig import FRAME, HOLD, OPERATOR, let_go, rig
from tests.waiting import until

OFTEN = "schedule: {every: 200 ms}\n"
QUICK = OFTEN + "steps: [{wait: 1 ms}]"


def stored(plant, recipe="r"):
    return list(plant.station.results.find(Query(recipe)))


def reasons(plant):
    return [each.error for each in stored(plant) if not each.took_place]


async def test_runs_never_overlap_and_each_skip_is_recorded(tmp_path):
    async with rig(tmp_path, {"r": f"{OFTEN}steps: [{HOLD}]"}) as plant:
        await until(lambda: any(reason.endswith(": r is already running") for reason in reasons(plant)))
        live = plant.station.recipes["r"]
        assert live.last is None
        let_go(plant.sim)
        await until(lambda: live.result_count >= 3)
        runs = [each for each in stored(plant) if each.took_place]
        assert all(earlier.finished <= later.started for earlier, later in pairwise(runs))
        assert {each.via for each in runs} == {"schedule"}


async def test_a_skipped_run_does_not_become_the_last_by_a_restart(tmp_path):
    async with rig(tmp_path, {"r": "steps: [{wait: 1 ms}]"}, units=0) as plant:
        ran = await plant.run("r")
        plant.station.results.add(skipped(recipe="r"), "")
        await plant.restart()
        assert plant.station.recipes["r"].last.id == ran.id


async def test_recipes_that_share_a_frame_and_a_time_both_run(tmp_path):
    text = f"{FRAME}schedule: {{every: 1 s}}\nsteps: [{{start: f}}]"
    async with rig(tmp_path, {"r": text, "other": text}) as plant:
        await until(lambda: all(live.result_count >= 2 for live in plant.station.recipes.values()))


async def test_a_suspension_survives_a_restart(tmp_path):
    async with rig(tmp_path, {"r": QUICK, "plain": "steps: [{wait: 1 ms}]", "witness": QUICK}, units=0) as plant:
        plant.station.suspend_schedule(OPERATOR, "r", True)
        await plant.restart()
        live, before = plant.station.recipes["r"], stored(plant)
        count = plant.station.recipes["witness"].result_count
        await until(lambda: plant.station.recipes["witness"].result_count > count + 2)
        assert (live.suspended, live.next_run, stored(plant)) == (True, None, before)
        plant.station.suspend_schedule(OPERATOR, "r", False)
        assert live.next_run <= datetime.now(UTC) + timedelta(seconds=0.2)
        await until(lambda: len(stored(plant)) > len(before))
        with pytest.raises(NotReady):
            plant.station.suspend_schedule(OPERATOR, "plain", True)


async def test_runs_due_while_the_controller_was_down_are_recorded(tmp_path):
    async with rig(tmp_path, {"r": QUICK}, units=0) as plant:
        live = plant.station.recipes["r"]
        await plant.stop()
        await until(lambda: datetime.now(UTC) > live.next_run)
        await plant.start()
        await until(lambda: any("the controller was not running" in reason for reason in reasons(plant)))


@pytest.mark.parametrize("grace", [60, 0])
async def test_a_stall_over_a_due_time_gives_a_late_run_or_a_recorded_miss(tmp_path, monkeypatch, grace):
    monkeypatch.setattr(schedules, "GRACE", timedelta(seconds=grace))
    async with rig(tmp_path, {"r": "schedule: {every: 3 s}\nsteps: [{wait: 1 ms}]"}, units=0) as plant:
        due = plant.station.recipes["r"].next_run
        time.sleep(max(0, due.timestamp() - time.time()) + 2)  # noqa: ASYNC251 (the stall itself)
        found = await until(lambda: stored(plant))
        assert any(each.took_place for each in found) == bool(grace)
        assert grace or found[0].error.startswith("missed ")


async def test_an_edit_adds_and_removes_a_schedule(tmp_path):
    async with rig(tmp_path, {"r": "steps: [{wait: 1 ms}]"}, units=0) as plant:
        live = plant.station.recipes["r"]
        plant.write_recipe("r", QUICK)
        await until(lambda: live.result_count)
        plant.write_recipe("r", "steps: [{wait: 2 ms}]")
        await until(lambda: live.next_run is None)
        assert not live.scheduled
