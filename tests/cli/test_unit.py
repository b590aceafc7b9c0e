import asyncio
import io
import signal
from copy import deepcopy

import pytest

from controller.cli import unit as unit_commands
from controller.mg80 import commands as c
from controller.sim.mg80 import Variant
from controller.sim.mg80.parameters import Parameters
from controller.station.lock import plant_lock
from controller.station.settings.plant import load_plant
from tests.commands import GAUGECTL, gaugectl
from tests.rig import example, rig
from tests.waiting import until

PATIENT = {"lag_images": 3, "lag": "100 ms"}


def small_backup(folder):
    (file := folder / "g1.yaml").write_text("version: 1\nframes: {P: {preset: 1 mm}}\n", encoding="utf-8")
    return file


async def test_a_broken_unit_is_swapped_with_one_command(tmp_path):
    file = tmp_path / "g1.yaml"
    async with rig(tmp_path) as plant:
        for command, *arguments in (
            (c.SET_RESOLUTION, 16, 5.0, True),
            (c.SET_FORMULA, "B", -2, 16),
            (c.SET_THRESHOLD, "P", 8, 4, -123456),
            (c.SET_FUNCTION, 2, True, 7, "Alarm"),
        ):
            await plant.station.units["G1"].execute(command, *arguments)
        await plant.stop()
        original = deepcopy(plant.sim.measuring.parameters)
        backup = await gaugectl("unit", "backup", plant.file, "G1", file)
        assert (backup.status, backup.out) == (0, f"Wrote 689 parameters of G1 to {file}.\n")
        assert "        8: [0 mm, 0 mm, 0 mm, -12.3456 mm]\n" in file.read_text(encoding="utf-8")

        plant.sim.power_cycle()
        plant.sim.log.clear()
        assert plant.sim.measuring.parameters == Parameters()
        restore = await gaugectl("unit", "restore", plant.file, "G1", file, "--save")
        assert restore.status == 0
        assert [line.split("  ")[0] for line in restore.out.splitlines()[1:5]] == [
            "axis 16 resolution",
            "frame B axes",
            "frame P set 8 threshold 4",
            "I/O module 2 output 7",
        ]
        assert [executed.code for executed in plant.sim.changes()] == [0x04, 0x09, 0x11, 0x13, 0x3E]
        assert plant.sim.measuring.saved == original


async def test_diff_tells_by_its_status_and_restore_saves_only_when_asked(tmp_path):
    async with rig(tmp_path, start=False) as plant:
        arguments = (plant.file, "G1", small_backup(tmp_path))
        diff = await gaugectl("unit", "diff", *arguments)
        assert (diff.status, diff.out.splitlines()[1].split()) == (1, ["frame", "P", "preset", "0", "mm", "1", "mm"])
        assert "Not saved" in (await gaugectl("unit", "restore", *arguments)).out
        assert (await gaugectl("unit", "diff", *arguments)).status == 0
        assert [executed.code for executed in plant.sim.changes()] == [0x16]


async def test_reading_a_unit_keeps_its_mastering_and_changing_it_does_not(tmp_path):
    recipes = {name: example(name) for name in ("thickness", "thickness-master")}
    async with rig(tmp_path, recipes) as plant:
        plant.sim.load_master()
        file = small_backup(tmp_path)
        for action, stays in ((("diff", file), True), (("restore", file), False), (("verify", "--frame", "P"), False)):
            assert (await plant.run("thickness-master")).error is None
            await plant.stop()
            assert (await gaugectl("unit", action[0], plant.file, "G1", *action[1:])).status in (0, 1)
            await plant.start()
            assert plant.station.recipes["thickness"].ready is stays


async def test_verify_warns_first_and_prints_the_settings_that_follow(tmp_path):
    async with rig(tmp_path, start=False, model={"variant": Variant(byte_order="big")}, unit=PATIENT) as plant:
        declined = await gaugectl("unit", "verify", plant.file, "G1")
        assert (declined.status, list(plant.sim.log)) == (2, [])
        assert "cannot put back the frame's datum" in declined.err
        confirmed = await gaugectl("unit", "verify", plant.file, "G1", stdin=b"y\n")
        assert confirmed.status == 1
        assert "units:\n  G1:\n    byte_order: big\n" in confirmed.out


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
async def test_verify_puts_the_frame_back_however_often_it_is_interrupted(tmp_path, name):
    async with rig(tmp_path, start=False) as plant:
        plant.sim.frame("D").preset = 77
        plant.sim.frame("D").thresholds |= {(1, 1): 1, (1, 2): 2}
        before = deepcopy(plant.sim.measuring.parameters)
        arguments = ("unit", "verify", plant.file, "G1", "--frame", "d")
        process = await asyncio.create_subprocess_exec(*GAUGECTL, *arguments, stderr=asyncio.subprocess.PIPE)
        await until(lambda: plant.sim.times_carried_out(0x18), 60)
        plant.sim.faults.delay = 0.02
        for _ in range(3):
            process.send_signal(getattr(signal, name))
            heard = len(plant.sim.log)
            await until(lambda heard=heard: len(plant.sim.log) > heard + 1)
        _, err = await process.communicate()
        assert (process.returncode, plant.sim.measuring.parameters) == (3, before)
        assert b"interrupted" in err


async def test_refusals_touch_no_unit(tmp_path):
    async with rig(tmp_path, start=False) as plant:
        misspelt = await gaugectl("unit", "diff", plant.file, "g1x", small_backup(tmp_path))
        assert (misspelt.status, "Did you mean 'G1'" in misspelt.err) == (2, True)
        with plant_lock(load_plant(plant.file)):
            locked = await gaugectl("unit", "restore", plant.file, "G1", small_backup(tmp_path))
        assert (locked.status, "another gaugectl" in locked.err) == (3, True)
        assert not plant.sim.log


def test_long_work_shows_a_progress_bar_on_a_terminal_only(monkeypatch):
    for name in ("FORCE_COLOR", "TTY_COMPATIBLE"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("TERM", "xterm")
    for is_terminal in (True, False):
        screen = io.StringIO()
        screen.isatty = lambda is_terminal=is_terminal: is_terminal
        monkeypatch.setattr("sys.stderr", screen)
        assert list(unit_commands._track([1, 2, 3], "Reading")) == [1, 2, 3]
        assert ("3/3" in screen.getvalue()) is is_terminal
