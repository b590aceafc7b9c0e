import asyncio
import itertools
import time

import pytest

from controller.mg80.commands import SET_FORMULA, SET_FUNCTION, SET_PAUSE
from controller.recipes import runner
from controller.recipes.gauging import Gauging
from controller.results.model import Verdict
from controller.sim.mg80 import Variant
from controller.sim.mg80.parts import Part
from tests.rig import FRAME, HOLD, command_from_another_master, example, let_go, rig
from tests.waiting import until


async def run_once(tmp_path, text, positions=None, **keys):
    async with rig(tmp_path, {"r": text}, **keys) as plant:
        plant.sim.place(positions or {})
        return await plant.run("r")


@pytest.mark.parametrize("steps", ["[{start: f}]", "[{measure: {M: {frame: f}}}]"])
async def test_a_run_that_judges_nothing_does_not_pass(tmp_path, steps):
    result = await run_once(tmp_path, f"{FRAME}steps: {steps}")
    assert (result.verdict, result.error) == (Verdict.NONE, None)


async def test_a_result_names_its_part_its_starter_and_its_recipe_text(tmp_path):
    async with rig(tmp_path, {"sorting": example("sorting")}) as plant:
        plant.sim.load_part(Part(pin=80_100))
        result = await plant.run("sorting", "軸 007")
        assert plant.station.results.get(result.id) == result
        assert (result.part, result.via, result.user) == ("軸 007", "opcua", "operator")
        assert plant.station.results.recipe_text(result.recipe_sha256) == example("sorting")
        assert (result.verdict, result.measurements[0].zone, result.measurements[0].zone_class) == (
            Verdict.PASS,
            3,
            "Large",
        )
        plant.sim.load_part(Part(pin=80_200))
        assert (await plant.run("sorting")).verdict is Verdict.FAIL


async def test_a_slow_image_is_never_measured_before_it_shows_the_command(tmp_path):
    text = FRAME + "steps: [{preset: {f: 5 mm}}, {measure: {A: {frame: f}}}, {reset: f}, {measure: {B: {frame: f}}}]"
    slow = {"model": {"variant": Variant(image_lag=0.05)}, "unit": {"lag": "50 ms"}}
    assert [each.value for each in (await run_once(tmp_path, text, {1: 777}, **slow)).measurements] == [5, 0]


async def test_values_of_one_unit_and_mode_come_from_one_image(tmp_path):
    frames = "frames: {a: {unit: G1, frame: A, axes: 1}, b: {unit: G1, frame: B, axes: 1}}\n"
    async with rig(tmp_path, {"r": frames + "steps: [{measure: {A: {frame: a}, B: {frame: b}}}]"}) as plant:
        plant.sim.count_up(1000)
        pairs = [[each.value for each in (await plant.run("r")).measurements] for _ in range(5)]
    assert all(a == b for a, b in pairs)
    assert pairs[0] != pairs[-1]


async def test_units_take_a_step_side_by_side(tmp_path):
    frames = "frames: {a: {unit: G1, frame: A}, b: {unit: G2, frame: A}}\n"
    async with rig(tmp_path, {"r": frames + "steps: [{reset: [a, b]}]"}, units=2, bus="polled") as plant:
        plant.sim.faults.reply_late(5, 0x15)
        running = plant.station.start_run(plant.caller, "r")
        await until(lambda: plant.sims["G2"].times_carried_out(0x15) and not plant.sim.faults.pending)
        assert plant.station.recipes["r"].busy
        plant.sim.drop_connections()
        await running.result()


async def test_a_frame_left_frozen_is_resumed_before_it_is_measured(tmp_path):
    async with rig(tmp_path, {"r": FRAME + "steps: [{measure: {M: {frame: f, max: 1 mm}}}]"}) as plant:
        await plant.station.units["G1"].execute(SET_PAUSE, "A", True)
        await plant.restart()
        plant.sim.move(1, 20_000)
        result = await plant.run("r")
    assert (result.verdict, result.measurements[0].value) == (Verdict.FAIL, 2)


async def test_a_setting_that_another_master_changed_is_applied_again(tmp_path, monkeypatch):
    monkeypatch.setattr(runner, "_TRUSTED_IDLE", 0.001)
    monkeypatch.setattr(runner, "WAIT_FOR_DEVICES", 30)
    async with rig(tmp_path, {"r": FRAME + "steps: [{measure: {M: {frame: f, max: 1 mm}}}]"}, bus="polled") as plant:
        plant.sim.move(1, 20_000)
        await command_from_another_master(plant, SET_FORMULA, "A", 2, 0)
        result = await plant.run("r")
    assert (result.verdict, result.measurements[0].value) == (Verdict.FAIL, 2)


async def test_a_frame_paused_from_the_terminals_is_not_measured(tmp_path):
    steps = f"steps: [{{pause: f}}, {{resume: f}}, {HOLD}, {{measure: {{M: {{frame: f, max: 1 mm}}}}}}]"
    async with rig(tmp_path, {"r": FRAME + steps}) as plant:
        for terminal, function in ((1, "Dreq"), (2, "Pause")):
            await plant.station.units["G1"].execute(SET_FUNCTION, 1, False, terminal, function)
        running = plant.station.start_run(plant.caller, "r")
        await until(lambda: plant.sim.times_carried_out(0x20) == 2)
        plant.sim.set_inputs(1, 0b1111_1000)
        plant.sim.move(1, 20_000)
        result = await running.result()
    assert result.verdict is Verdict.ERROR
    assert "paused from outside" in result.error


async def test_a_paused_frame_s_zone_belongs_to_the_mode_that_is_judged(tmp_path):
    text = f"""
frames: {{f: {{unit: G1, frame: A, axes: 1, comparator: {{thresholds: [1 mm, 2 mm]}}}}}}
steps:
  - start: f
  - {HOLD}
  - pause: f
  - measure: {{Now: {{frame: f}}, Peak: {{frame: f, mode: maximum, zones: [1]}}}}
"""
    async with rig(tmp_path, {"r": text}) as plant:
        running = plant.station.start_run(plant.caller, "r")
        await until(lambda: plant.sim.times_carried_out(0x1F))
        plant.sim.move(1, 25_000)
        plant.sim.move(1, 15_000)
        let_go(plant.sim)
        result = await running.result()
    assert (result.verdict, [each.zone for each in result.measurements]) == (Verdict.FAIL, [None, 2])


async def test_a_comparator_that_is_off_gives_no_zone_to_pass_on(tmp_path):
    result = await run_once(tmp_path, FRAME + "steps: [{measure: {M: {frame: f, zones: [0]}}}]")
    assert result.verdict is Verdict.ERROR


async def test_an_axis_error_makes_an_error_even_if_it_has_gone_again(tmp_path):
    text = f"{FRAME}steps: [{{start: f}}, {HOLD}, {{measure: {{M: {{frame: f, max: 1 mm}}}}}}]"
    async with rig(tmp_path, {"r": text}) as plant:
        unit = plant.station.units["G1"]
        running = plant.station.start_run(plant.caller, "r")
        await until(lambda: plant.sim.times_carried_out(0x1F))
        for axis in (2, 1):
            assert plant.station.recipes["r"].busy
            plant.sim.fail_axis(axis)
            await until(lambda axis=axis: unit.snapshot.axis(axis).value.error)
            plant.sim.repair_axis(axis)
        let_go(plant.sim)
        assert (await running.result()).error == "axis 1 of G1 had an error during the run"

        plant.sim.fail_axis(1)
        await until(lambda: not unit.snapshot.frame("A").good)
        result = await plant.run("r")
        assert (result.verdict, result.measurements[0].value) == (Verdict.ERROR, None)


async def test_the_time_limit_ends_a_run_through_finally(tmp_path):
    async with rig(tmp_path, {"r": f"{FRAME}timeout: 200 ms\nsteps: [{HOLD}]\nfinally: [{{reset: f}}]"}) as plant:
        result = await plant.run("r")
        assert (result.verdict, result.error) == (Verdict.ERROR, "the run took longer than its time limit of 200 ms")
        assert plant.sim.times_carried_out(0x15) == 1


async def test_a_refused_final_step_makes_an_error_and_the_others_still_run(tmp_path):
    text = FRAME + "steps: [{measure: {M: {frame: f, max: 1 mm}}}]\nfinally: [{reset: f}, {start: f}]"
    async with rig(tmp_path, {"r": text}) as plant:
        plant.sim.faults.refuse("ERR99", 0x15)
        result = await plant.run("r")
        assert (result.verdict, plant.sim.times_carried_out(0x1F)) == (Verdict.ERROR, 1)
        assert "ERR99" in result.error


async def test_a_frame_that_could_not_be_resumed_is_resumed_when_its_unit_returns(tmp_path):
    async with rig(tmp_path, {"r": f"{FRAME}steps: [{{pause: f}}, {HOLD}]"}, unit={"timeout": "1 s"}) as plant:
        running = plant.station.start_run(plant.caller, "r")
        await until(plant.sim.paused_frames)
        plant.sim.unplug()
        await until(lambda: not plant.station.units["G1"].connected)
        plant.station.abort(plant.caller, "r")
        await running.result()
        assert plant.sim.paused_frames() == ["A"]
        plant.sim.plug_in()
        await until(lambda: not plant.sim.paused_frames())


async def test_axis_settings_are_applied(tmp_path):
    frame = "frames: {f: {unit: G1, frame: A, axes: 2, axis_settings: {2: {resolution: 1 um, direction: reversed}}}}\n"
    result = await run_once(tmp_path, frame + "steps: [{measure: {M: {frame: f}}}]", {2: 1234})
    assert result.measurements[0].value == -0.123


async def test_warning_limits_mark_a_pass_as_marginal(tmp_path):
    async with rig(tmp_path, {"r": FRAME + "steps: [{measure: {M: {frame: f, max: 10 um, warn_max: 8 um}}}]"}) as plant:
        for position, expected in [(80, ("pass", False)), (81, ("pass", True)), (101, ("fail", False))]:
            plant.sim.move(1, position)
            result = await plant.run("r")
            assert (result.verdict.label, result.marginal) == expected


async def test_retries_are_recorded(tmp_path):
    async with rig(tmp_path, {"r": FRAME + "steps: [{measure: {M: {frame: f, max: 1 mm, retries: 2}}}]"}) as plant:
        plant.sim.move(1, 20_000)
        [failed] = (await plant.run("r")).measurements
        plant.sim.move(1, 5000)
        [passed] = (await plant.run("r")).measurements
    assert (failed.verdict, failed.retried) == (Verdict.FAIL, (2, 2))
    assert (passed.verdict, passed.retried) == (Verdict.PASS, ())


async def test_samples_are_averaged_exactly_and_a_retry_can_pass(tmp_path, monkeypatch):
    text = FRAME + "steps: [{measure: {M: {frame: f, max: 10 um, samples: 3, retries: 1}}}]"
    async with rig(tmp_path, {"r": text}) as plant:
        unit, positions = plant.station.units["G1"], iter([100, 100, 101, 90, 100, 110])
        fresh_snapshot = unit.fresh_snapshot

        async def move_before_each_image(accept=None):
            plant.sim.move(1, next(positions))
            return await fresh_snapshot(accept)

        monkeypatch.setattr(unit, "fresh_snapshot", move_before_each_image)
        [measured] = (await plant.run("r")).measurements
    assert (measured.verdict, measured.value, measured.retried) == (Verdict.PASS, 0.01, (pytest.approx(0.0301 / 3),))


async def test_repeats_and_derived_measurements(tmp_path):
    text = """
frames: {f: {unit: G1, frame: A, axes: 1}, g: {unit: G1, frame: B, axes: 2}}
steps:
  - repeat:
      times: 2
      steps: [{measure: {D: {frame: f}, Twice: {expression: 2 * D}}}, {preset: {f: 12.004 mm}}]
  - measure:
      Zero: {frame: g}
      Ovality: {expression: range(D), max: 4 um}
      Ratio: {expression: D_1 / Zero}
"""
    result = await run_once(tmp_path, text, {1: 120_000})
    assert [(each.name, each.value) for each in result.measurements] == [
        ("D_1", 12), ("Twice_1", 24), ("D_2", 12.004), ("Twice_2", 24.008),
        ("Zero", 0), ("Ovality", 0.004), ("Ratio", None),
    ]  # fmt: skip
    assert (result.verdict, result.error) == (Verdict.ERROR, "Ratio: the expression divides by zero")


@pytest.mark.parametrize(
    ("condition", "bring_about", "obstacle"),
    [
        ("frame: f, zones: [1]", lambda sim: sim.move(1, 15_000), "f was 0 mm, in zone 0"),
        ("frame: f, min: 1 um, for: 20 ms", lambda sim: sim.move(1, 10), "f was 0 mm"),
        ("input: G1.2.7", lambda sim: sim.set_inputs(2, 0x7F), "input G1.2.7 was off"),
        (
            "reference: f",
            lambda sim: sim.pass_reference(1),
            "axis 1 of G1 has not passed its reference mark. Stroke the gauge",
        ),
    ],
)
async def test_wait_until(tmp_path, condition, bring_about, obstacle):
    mark = f"axis_settings: {{1: {{reference: {condition.startswith('reference')}}}}}"
    frame = f"{{unit: G1, frame: A, axes: 1, {mark}, comparator: {{thresholds: [1 mm, 2 mm]}}}}"
    recipes = {
        name: f"frames: {{f: {frame}}}\nsteps: [{{wait_until: {{{condition}, timeout: {timeout}}}}}]"
        for name, timeout in (("brief", "300 ms"), ("patient", "60 s"))
    }
    async with rig(tmp_path, recipes) as plant:

        async def gives_up_and_says_why():
            result = await plant.run("brief")
            assert result.verdict is Verdict.ERROR
            return result.error == f"wait_until gave up after 300 ms: {obstacle}"

        await until(gives_up_and_says_why)
        running = plant.station.start_run(plant.caller, "patient")
        bring_about(plant.sim)
        assert (await running.result()).verdict is Verdict.NONE


def holding(condition):
    return {
        name: f"{FRAME}steps: [{{wait_until: {{frame: f, {condition}, for: 300 ms, timeout: {timeout}}}}}]"
        for name, timeout in (("brief", "1 s"), ("patient", "60 s"))
    }


def at_each_look(monkeypatch, before=lambda look: None, after=lambda look: None):
    read, looks = Gauging.read, itertools.count(1)

    async def read_and_act(*arguments):
        before(look := next(looks))
        readings = await read(*arguments)
        after(look)
        return readings

    monkeypatch.setattr(Gauging, "read", read_and_act)


@pytest.mark.parametrize("stall", [0, 0.35])
async def test_a_creeping_value_does_not_count_as_settled(tmp_path, monkeypatch, stall):
    at_each_look(monkeypatch, after=lambda look: time.sleep(stall if look == 2 else 0))
    async with rig(tmp_path, holding("settles: 1 um")) as plant:
        plant.sim.count_up(500)
        assert (await plant.run("brief")).verdict is Verdict.ERROR
        plant.sim.load_master()
        assert (await plant.run("patient")).verdict is Verdict.NONE


@pytest.mark.parametrize("condition", ["settles: 1 um", "max: 1 um"])
async def test_a_stall_does_not_count_as_time_for_which_a_condition_held(tmp_path, monkeypatch, condition):
    async with rig(tmp_path, holding(condition)) as plant:

        def swing(look):
            """The part is at rest just before and just after the stall."""
            time.sleep(0.35 if look == 2 else 0)
            plant.sim.move(1, 0 if look < 3 else 100 * look)

        at_each_look(monkeypatch, before=swing)
        assert (await plant.run("brief")).verdict is Verdict.ERROR


async def test_a_caller_that_gives_up_does_not_end_the_run(tmp_path):
    async with rig(tmp_path, {"r": f"steps: [{HOLD}]"}) as plant:
        running = plant.station.start_run(plant.caller, "r")
        with pytest.raises(TimeoutError):
            await asyncio.wait_for(running.result(), 0.01)
        let_go(plant.sim)
        assert (await running.result()).verdict is Verdict.NONE
