import pytest

from controller.results.model import Verdict
from tests.rig import HOLD, rig
from tests.waiting import until

RECIPE = """
frames:
  a: {unit: G1, frame: A, axes: 1 + 2, comparator: {thresholds: [1 mm, 2 mm]}}
  b: {unit: G1, frame: B}
  witness: {unit: G1, frame: P}
steps:
  - preset: {a: 1 mm}
  - start: [a, b]
  - pause: [a, b]
  - measure: {Now: {frame: a, max: 5 mm}, Span: {frame: a, mode: peak-to-peak, max: 5 mm}}
  - resume: a
  - %s
finally:
  - reset: witness
"""
CHANGES_BEFORE_THE_HOLD = 12


@pytest.mark.parametrize("changes", range(CHANGES_BEFORE_THE_HOLD + 1))
async def test_finally_runs_once_and_no_frame_stays_paused(tmp_path, changes):
    async with rig(tmp_path, {"r": RECIPE % HOLD}, bus="polled") as plant:
        plant.sim.faults.delay = 0.004
        running = plant.station.start_run(plant.caller, "r")
        await until(lambda: len(plant.sim.changes()) >= changes)
        plant.station.abort(plant.caller, "r")
        await until(lambda: plant.sim.times_carried_out(0x15))
        plant.station.abort(plant.caller, "r")
        result = await running.result()
        assert (result.verdict, result.error) == (Verdict.ABORTED, "aborted by operator")
        assert (plant.sim.times_carried_out(0x15), plant.sim.paused_frames()) == (1, [])
