import time

import pytest

from controller.mg80 import commands
from controller.results.model import Verdict
from tests.buses import on_every_bus
from tests.rig import ENGINEER, FRAME, HOLD, let_go, rig
from tests.station.mastered import MASTER, assert_due, recipes
from tests.waiting import until


async def test_nothing_passes_before_mastering_and_results_name_it_afterwards(tmp_path):
    async with rig(tmp_path, recipes()) as plant:
        plant.sim.move(1, 120_000)
        await assert_due(plant, "never been mastered")
        plant.sim.move(1, 4000)
        mastering = await plant.run("master")
        assert (mastering.verdict, mastering.measurements[0].value) == (Verdict.PASS, 11.6)
        plant.sim.move(1, 4031)
        result = await plant.run("part")
        assert (result.verdict, result.measurements[0].value, result.masterings) == (
            Verdict.PASS,
            12.0031,
            (mastering.id,),
        )
        await until(lambda: not plant.active_alarms())


async def test_too_large_a_drift_is_refused_until_the_cause_is_removed(tmp_path):
    async with rig(tmp_path, recipes()) as plant:
        await plant.run("master")
        plant.sim.move(1, 51)
        for _ in range(2):
            refused = await plant.run("master")
            assert (refused.verdict, refused.measurements[0].value) == (Verdict.FAIL, -0.0051)
        assert plant.sim.value("A") == 120_051
        await assert_due(plant, "drift was too large")
        plant.sim.move(1, 50)
        assert (await plant.run("master")).verdict is Verdict.PASS
        assert (await plant.run("part")).measurements[0].value == 12


async def test_mastering_falls_due_by_parts_also_over_a_restart(tmp_path):
    async with rig(tmp_path, recipes("{max_parts: 2}")) as plant:
        await plant.run("master")
        assert (await plant.run("part")).verdict is Verdict.PASS
        await plant.restart()
        assert plant.station.recipes["part"].mastering.parts_left == 1
        assert (await plant.run("part")).verdict is Verdict.PASS
        await assert_due(plant, "2 parts have been measured")


async def test_mastering_falls_due_by_age_whatever_the_wall_clock_does(tmp_path, monkeypatch):
    async with rig(tmp_path, recipes("{max_age: 300 ms}")) as plant:
        await plant.run("master")
        real = time.time
        monkeypatch.setattr(time, "time", lambda: real() - 3600)
        await assert_due(plant, "older than 300 ms")
        await plant.restart()
        await assert_due(plant, "the clock was set back")


@on_every_bus
async def test_a_power_cycle_makes_mastering_due(tmp_path, bus):
    async with rig(tmp_path, recipes(), bus=bus) as plant:
        await plant.run("master")
        plant.sim.power_cycle()
        await assert_due(plant, "may have lost power")


async def test_a_power_cycle_while_the_controller_is_down_makes_mastering_due(tmp_path):
    async with rig(tmp_path, recipes()) as plant:
        await plant.run("master")
        await plant.stop()
        plant.sim.power_cycle()
        await plant.start()
        await assert_due(plant, "may have lost power")
        await plant.restart()
        await assert_due(plant, "may have lost power")


async def test_a_dropped_link_and_harmless_commands_keep_the_mastering(tmp_path):
    async with rig(tmp_path, recipes()) as plant:
        await plant.run("master")
        plant.sim.drop_connections()
        await until(lambda: plant.station.units["G1"].diagnostics.connections == 2)
        for command in [(commands.RESET, "B"), (commands.START, "A"), (commands.SET_FORMULA, "A", 1, 0)]:
            await plant.station.command(ENGINEER, "G1", *command)
        await plant.restart()
        assert (await plant.run("part")).verdict is Verdict.PASS


@pytest.mark.parametrize(
    ("command", "reason"),
    [
        ((commands.RESET, "A"), "it was reset by engineer"),
        ((commands.CALL_PRESET, "A"), "it was preset by engineer"),
        ((commands.SET_FORMULA, "A", 2, 0), "its formula was changed"),
        ((commands.SET_RESOLUTION, 1, 0.1, True), "resolution was set"),
        ((commands.INITIALIZE_PARAMETERS,), "the unit was initialised"),
    ],
)
async def test_a_manual_command_that_moves_the_datum_makes_mastering_due(tmp_path, command, reason):
    async with rig(tmp_path, recipes()) as plant:
        await plant.run("master")
        await plant.station.command(ENGINEER, "G1", *command)
        await assert_due(plant, reason)


async def test_another_recipe_s_reset_and_an_axis_error_make_mastering_due(tmp_path):
    async with rig(tmp_path, recipes() | {"zero": FRAME + "steps: [{reset: f}]"}) as plant:
        await plant.run("master")
        await plant.run("zero")
        await assert_due(plant, "it was reset by the recipe zero")
        await plant.run("master")
        plant.sim.fail_axis(1)
        await assert_due(plant, "axis 1 had an error")


async def test_a_preset_from_the_terminals_during_a_run_keeps_the_part_from_passing(tmp_path):
    async with rig(tmp_path, recipes(first_step=HOLD)) as plant:
        for terminal, function in ((1, "Dreq"), (2, "Preset")):
            await plant.station.command(ENGINEER, "G1", commands.SET_FUNCTION, 1, False, terminal, function)
        await plant.run("master")
        plant.sim.move(1, 900)
        running = plant.station.start_run(plant.caller, "part")
        plant.sim.set_inputs(1, 0b1111_1001)
        await until(lambda: plant.station.recipes["part"].mastering.due)
        let_go(plant.sim)
        result = await running.result()
    assert result.verdict is Verdict.ERROR
    assert "from I/O terminals" in result.error


async def test_a_mastering_run_that_is_aborted_masters_nothing(tmp_path):
    async with rig(tmp_path, recipes() | {"master": f"{MASTER[:-1]}, {{start: f}}, {HOLD}]"}) as plant:
        running = plant.station.start_run(plant.caller, "master")
        await until(lambda: plant.sim.times_carried_out(0x1F))
        plant.station.abort(plant.caller, "master")
        await running.result()
        await assert_due(plant, "did not pass")


async def test_mastering_by_master_presets_needs_the_reference_mark(tmp_path):
    frame = "frames: {f: {unit: G1, frame: A, axes: 1, axis_settings: {1: {reference: true}}}}\n"
    master = frame + "steps: [{master: {Drift: {frame: f, master_presets: true}}}]"
    async with rig(tmp_path, recipes() | {"master": master}) as plant:
        await plant.station.command(ENGINEER, "G1", commands.SET_MASTER_PRESET, 1, 120_000)
        assert "has not passed its reference mark" in (await plant.run("master")).error
        plant.sim.move(1, 30_000)
        assert (await plant.run("master")).measurements[0].value == 9
        plant.sim.move(1, 30_020)
        result = await plant.run("part")
    assert (result.verdict, result.measurements[0].value) == (Verdict.PASS, 12.002)
