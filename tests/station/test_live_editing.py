import os
import sys

import pytest

from controller.core.errors import InputError
from controller.results.model import Verdict
from controller.station.alarms import AlarmKind
from tests.rig import FRAME, HOLD, let_go, rig
from tests.waiting import until


def recipe(most, name="M"):
    return f"{FRAME}steps:\n  - {HOLD}\n  - measure: {{{name}: {{frame: f, max: {most}}}}}\n"


async def test_an_edit_takes_effect_between_runs(tmp_path):
    async with rig(tmp_path, {"r": recipe("1 mm")}) as plant:
        plant.sim.move(1, 5000)
        running = plant.station.start_run(plant.caller, "r")
        plant.write_recipe("r", recipe("0.1 mm", "Other"))
        plant.write_recipe("added", recipe("1 mm"))
        await until(lambda: "added" in plant.station.recipes)
        live = plant.station.recipes["r"]
        assert live.measurements[0].name == "M"
        let_go(plant.sim)
        assert (await running.result()).verdict is Verdict.PASS
        await until(lambda: live.measurements[0].name == "Other")
        assert [(each.name, each.value) for each in live.last.measurements] == [("Other", None)]
        assert (await plant.run("r")).verdict is Verdict.FAIL


async def test_a_broken_file_leaves_the_last_good_version_running_also_over_a_restart(tmp_path):
    async with rig(tmp_path, {"r": recipe("1 mm")}) as plant:
        let_go(plant.sim)
        plant.write_recipe("r", recipe("1 mm")[:-8])
        for _ in range(2):
            [alarm] = await until(lambda: plant.active_alarms(AlarmKind.RECIPE_FILE))
            assert "r.yaml:6: " in alarm.message
            assert (await plant.run("r")).measurements[0].max == 1
            await plant.restart()
        plant.write_recipe("r", recipe("2 mm"))
        await until(lambda: not plant.active_alarms())
        assert (await plant.run("r")).measurements[0].max == 2


async def test_a_broken_edit_keeps_its_alarm_when_a_sound_one_before_it_takes_effect(tmp_path):
    async with rig(tmp_path, {"r": recipe("3 mm")}) as plant:
        running = plant.station.start_run(plant.caller, "r")
        plant.write_recipe("r", recipe("2 mm"))
        plant.write_recipe("witness", recipe("1 mm"))
        await until(lambda: "witness" in plant.station.recipes)
        plant.write_recipe("r", recipe("1 mmm"))
        await until(lambda: plant.active_alarms(AlarmKind.RECIPE_FILE))
        let_go(plant.sim)
        await running.result()
        assert (await plant.run("r")).measurements[0].max == 2
        assert plant.active_alarms(AlarmKind.RECIPE_FILE)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such a name")
async def test_a_file_whose_name_is_not_utf_8_is_remembered_like_any_other(tmp_path):
    async with rig(tmp_path, start=False) as plant:
        name, head = os.fsdecode("軸".encode("cp932")), "version: 1\nname: r\n"
        plant.write_recipe(name, head + recipe("1 mm"))
        await plant.start()
        await plant.stop()
        plant.write_recipe(name, head + recipe("1 mmm"))
        await plant.start()
        [alarm] = plant.active_alarms(AlarmKind.RECIPE_FILE)
        assert rb"\udc8e\udcb2.yaml:6: " in alarm.message.encode()
        assert alarm.key.encode().endswith(rb"\udc8e\udcb2.yaml")
        assert plant.station.recipes["r"].measurements[0].max == 1


async def test_each_doubt_about_a_recipe_is_logged_once_when_it_arises(tmp_path, caplog):
    def warnings():
        return [line.message.partition(".yaml")[2] for line in caplog.records if line.name.endswith("library")]

    caplog.set_level("WARNING")
    by_zone = "frames: {f: {unit: G1, frame: A, comparator: {set: 1}}}\n"
    by_zone += "steps: [{measure: {M: {frame: f, mode: maximum, zones: [1]}}}]"
    setter = "frames: {f: {unit: G1, frame: A, comparator: {set: 2, thresholds: [1 mm, 2 mm]}}}\nsteps: [{wait: 0 s}]"
    async with rig(tmp_path, {"r": by_zone}) as plant:
        [first] = warnings()
        assert first.startswith(":4: no step starts 'f'")
        plant.write_recipe("other", setter)
        await until(lambda: "other" in plant.station.recipes)
        second = ": the zone of 'f' depends on the comparator that other leaves behind. State its thresholds."
        assert warnings() == [first, second]


async def test_a_broken_file_that_came_while_it_was_stopped_stops_start_up(tmp_path):
    async with rig(tmp_path, {"r": recipe("1")}, start=False) as plant:
        with pytest.raises(InputError, match=r"r\.yaml:6: .*has no unit"):
            await plant.start()


async def test_a_copy_with_the_same_name_waits_until_the_original_is_removed(tmp_path):
    async with rig(tmp_path, {"r": recipe("1 mm")}) as plant:
        changes = []
        plant.station.recipes_changed.connect(changes.append)
        plant.write_recipe("copy", "version: 1\nname: r\n" + recipe("2 mm"))
        [alarm] = await until(plant.active_alarms)
        assert "copy.yaml:2: the name 'r' is already used by r.yaml" in alarm.message
        (tmp_path / "recipes" / "r.yaml").unlink()
        await until(lambda: not plant.active_alarms())
        assert plant.station.recipes["r"].measurements[0].max == 2
        (tmp_path / "recipes" / "copy.yaml").unlink()
        await until(lambda: not plant.station.recipes)
        assert changes == ["r", "r", "r"]


async def test_files_that_a_running_line_refused_do_not_stop_its_restart_or_take_a_name(tmp_path):
    async with rig(tmp_path, {"r": recipe("1 mm"), "other": recipe("3 mm")}) as plant:
        plant.write_recipe("draft", recipe("1"))
        for file in ("r - Copy", "other"):
            plant.write_recipe(file, "version: 1\nname: r\n" + recipe("2 mm"))
        for _ in range(3):
            await until(lambda: len(plant.active_alarms(AlarmKind.RECIPE_FILE)) == 3)
            limits = {name: live.measurements[0].max for name, live in plant.station.recipes.items()}
            assert limits == {"r": 1, "other": 3}
            await plant.restart()
        await plant.stop()
        plant.write_recipe("draft", recipe("4 mm"))
        await plant.start()
        assert plant.station.recipes["draft"].measurements[0].max == 4
