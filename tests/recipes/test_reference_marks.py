"""Before an axis has passed its reference mark, its count has nothing to do with the part's size."""

import pytest

from controller.results.model import Verdict
from tests.rig import HOLD, let_go, rig
from tests.waiting import until

FRAME = "frames: {f: {unit: G1, frame: A, axes: 1, axis_settings: {1: {reference: true}}}}\n"
NO_MARK = "M: axis 1 of G1 has not passed its reference mark. Stroke the gauge"


def measuring(mode):
    return f"{{measure: {{M: {{frame: f, mode: {mode}, max: 100 mm}}}}}}"


async def test_a_part_is_judged_only_once_the_mark_is_passed_also_after_a_power_cycle(tmp_path):
    async with rig(tmp_path, {"r": f"{FRAME}steps: [{measuring('current')}]"}) as plant:
        unit = plant.station.units["G1"]
        for connections in (1, 2):
            await until(lambda expected=connections: unit.diagnostics.connections == expected)
            result = await plant.run("r")
            assert (result.verdict, result.error, result.measurements[0].value) == (Verdict.ERROR, NO_MARK, None)
            plant.sim.pass_reference(1)
            assert (await plant.run("r")).verdict is Verdict.PASS
            plant.sim.power_cycle()


@pytest.mark.parametrize(
    ("step", "code", "mode", "error"),
    [
        ("pause", 0x20, "current", NO_MARK),
        ("start", 0x1F, "maximum", NO_MARK),
        ("start", 0x1F, "current", None),
        ("start", 0x1F, "peak-to-peak", NO_MARK),
    ],
)
async def test_a_mark_passed_during_the_run_does_not_mend_what_came_before(tmp_path, step, code, mode, error):
    async with rig(tmp_path, {"r": f"{FRAME}steps: [{{{step}: f}}, {HOLD}, {measuring(mode)}]"}) as plant:
        running = plant.station.start_run(plant.caller, "r")
        await until(lambda: plant.sim.times_carried_out(code))
        plant.sim.pass_reference(1)
        let_go(plant.sim)
        assert (await running.result()).error == error


@pytest.mark.parametrize(("step", "code"), [("reset: f", 0x15), ("preset: {f: 10 mm}", 0x18)])
async def test_no_datum_is_set_that_the_mark_would_move(tmp_path, step, code):
    async with rig(tmp_path, {"r": f"{FRAME}steps: [{{{step}}}]"}) as plant:
        assert ((await plant.run("r")).error, plant.sim.times_carried_out(code)) == (NO_MARK.removeprefix("M: "), 0)
        plant.sim.pass_reference(1)
        assert ((await plant.run("r")).error, plant.sim.times_carried_out(code)) == (None, 1)
