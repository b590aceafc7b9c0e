"""Things that happen to a frame behind a run's back, each of which would let a bad part pass."""

import pytest

from controller.mg80 import commands
from controller.mg80.events import EventKind, UnitEvent
from controller.results.model import Verdict
from tests.recipes.compiling import compiled
from tests.rig import ENGINEER, FRAME, HOLD, OPERATOR, let_go, rig
from tests.waiting import until

RUNOUT = "{measure: {Runout: {frame: f, mode: peak-to-peak, max: 15 um}}}"
SIZE = "{measure: {Size: {frame: f, max: 15 um}}}"


async def run_with_a_pulse(folder, first_step, last_step, function):
    """The gauge moves by 50 µm while the terminal is active."""
    steps = f"steps: [{first_step}, {{start: g}}, {HOLD}, {last_step}]"
    async with rig(folder, {"r": "frames: {f: {unit: G1, frame: A}, g: {unit: G1, frame: B}}\n" + steps}) as plant:
        unit = plant.station.units["G1"]
        for terminal, name in ((1, "Dreq"), (2, function)):
            await unit.execute(commands.SET_FUNCTION, 1, False, terminal, name)
        run = plant.station.start_run(OPERATOR, "r")
        await until(lambda: plant.sim.changes()[-1][1:] == (commands.START.code, b"1".ljust(12, b"\0")))
        if function != "Pause":
            plant.sim.move(1, 500)
        plant.sim.set_inputs(1, 0b1111_1001)
        if function == "Pause":
            plant.sim.move(1, 500)
            plant.sim.move(1, 0)
        await unit.fresh_snapshot()
        plant.sim.set_inputs(1, 0b1111_1101)
        await unit.fresh_snapshot()
        let_go(plant.sim)
        return await run.result()


@pytest.mark.parametrize(
    ("first_step", "last_step", "function"),
    [
        ("{start: f}", RUNOUT, "Start"),
        ("{start: f}", RUNOUT, "Pause"),
        ("{start: f}", RUNOUT, "Reset"),
        ("{reset: f}", RUNOUT, "Start"),
        ("{reset: f}", SIZE, "Reset"),
        ("{preset: {f: 1 um}}", SIZE, "Preset"),
    ],
)
async def test_terminals_that_undo_a_run_s_start_or_datum_make_it_an_error(tmp_path, first_step, last_step, function):
    result = await run_with_a_pulse(tmp_path, first_step, last_step, function)
    assert result.verdict is Verdict.ERROR
    assert "from the I/O terminals" in result.error


@pytest.mark.parametrize(("last_step", "function"), [(RUNOUT, "Start"), (SIZE, "Reset")])
async def test_a_recipe_may_leave_the_start_or_the_datum_to_the_terminals(tmp_path, last_step, function):
    assert (await run_with_a_pulse(tmp_path, "{wait: 0 s}", last_step, function)).verdict is Verdict.PASS


async def test_an_axis_that_has_yet_to_jump_at_its_reference_mark_is_not_mastered(tmp_path):
    async with rig(tmp_path, {"master": FRAME + "steps: [{master: {Drift: {frame: f, size: 1 mm}}}]"}) as plant:
        await plant.station.command(ENGINEER, "G1", commands.SET_REFERENCE_USE, 1, True)
        result = await plant.run("master")
        assert result.verdict is Verdict.ERROR
        assert "has not passed its reference mark" in result.error
        plant.sim.pass_reference(1)
        assert (await plant.run("master")).verdict is Verdict.PASS


async def test_a_fault_that_a_step_itself_comes_upon_stops_the_steps_after_it(tmp_path, monkeypatch):
    async with rig(tmp_path, {"r": f"{FRAME}steps: [{SIZE}, {{reset: f}}]"}) as plant:
        unit = plant.station.units["G1"]
        fresh_snapshot = unit.fresh_snapshot

        async def collecting_a_fault(*arguments):
            unit.events.emit(UnitEvent(EventKind.AXIS_FAULT, axis=1))
            return await fresh_snapshot(*arguments)

        monkeypatch.setattr(unit, "fresh_snapshot", collecting_a_fault)
        assert (await plant.run("r")).error == "axis 1 of G1 had an error during the run"
        assert plant.sim.times_carried_out(commands.RESET.code) == 0


@pytest.mark.parametrize(
    ("steps", "warning"),
    [
        (RUNOUT, "may be an earlier part's"),
        (f"{{pause: f}}, {{start: f}}, {RUNOUT}", "is paused here, so its peaks stand still"),
        (f"{{repeat: {{times: 2, steps: [{{pause: f}}, {SIZE}]}}}}", "is still paused here"),
        (f"{{start: f}}, {RUNOUT}", "no time to gather peaks"),
        (f"{{start: f}}, {{pause: f}}, {{wait: 1 s}}, {RUNOUT}", "no time to gather peaks"),
        (f"{{start: f}}, {{pause: f}}, {{wait: 1 s}}, {{resume: f}}, {RUNOUT}", "no time to gather peaks"),
        (f"{{start: f}}, {{wait: 0 ms}}, {RUNOUT}", "no time to gather peaks"),
        ("{wait_until: {frame: f, mode: maximum, min: 1 mm, timeout: 1 s}}", "may be an earlier part's"),
        ("{start: f}, {wait_until: {frame: f, mode: maximum, min: 1 mm, timeout: 1 s}}", None),
        (f"{{pause: f}}, {{repeat: {{times: 2, steps: [{SIZE}]}}}}", "reads the same value as before"),
        (f"{{pause: f}}, {SIZE}, {{wait: 1 s}}, {{measure: {{Later: {{frame: f}}}}}}", "the same value as before"),
        (f"{{pause: f}}, {SIZE}, {{measure: {{Again: {{frame: f}}}}}}", None),
        (f"{{start: f}}, {{wait: 1 s}}, {{pause: f}}, {RUNOUT}", None),
        (f"{{pause: f}}, {{start: f}}, {{resume: f}}, {HOLD}, {RUNOUT}", None),
        (f"{{repeat: {{times: 2, steps: [{{pause: f}}, {SIZE}, {{resume: f}}]}}}}", None),
    ],
)
def test_a_recipe_that_would_judge_an_old_value_is_warned_of(steps, warning):
    causes = [problem.cause for problem in compiled(f"{FRAME}steps: [{steps}]").warnings]
    assert [warning in cause for cause in causes] == ([True] if warning else [])
