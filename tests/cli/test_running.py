"""run, read, serve, sim and demo, each in a process of its own."""

import asyncio
import json
import os
import signal
import socket
import sys
import tempfile

import pytest

from controller.mg80.commands import SET_PAUSE
from controller.results.store import Query, ResultStore
from controller.sim.mg80.parts import Part
from tests.commands import GAUGECTL, gaugectl, running
from tests.rig import FRAME, HOLD, example, rig
from tests.waiting import free_port, until

on_posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")


async def test_a_new_user_s_first_steps(tmp_path):
    await gaugectl("init", tmp_path)
    plant = tmp_path / "plant.yaml"
    plant.write_text(plant.read_text(encoding="utf-8").replace("44818", str(free_port())), encoding="utf-8")
    async with running("sim", plant):
        status, out, _ = await gaugectl("run", plant, "shaft", "--part", "P1")
    assert out.startswith("shaft P1: PASS" if status == 0 else "shaft P1: FAIL")
    assert "P1" in (await gaugectl("results", plant)).out


async def test_run_tells_its_verdict_by_its_exit_status(tmp_path):
    async with rig(tmp_path, {"shaft": example("shaft")}, start=False) as plant:
        plant.sim.load_part(Part(diameter=120_031))
        status, out, _ = await gaugectl("run", plant.file, "shaft", "--part", "軸1", "--json")
        result = json.loads(out)
        assert (status, result["part"], result["verdict"], result["error"]) == (0, "軸1", "pass", None)
        expected = {"name": "Diameter", "value": 12.0031, "unit": "mm", "min": 11.99, "max": 12.01, "zone": 1}
        assert result["measurements"][0].items() >= expected.items()

        plant.sim.load_part(Part(diameter=120_101))
        assert (await gaugectl("run", plant.file, "shaft")).status == 1
        plant.sim.fail_axis(2)
        assert (await gaugectl("run", plant.file, "shaft")).status == 3
        assert await gaugectl("run", plant.file, "shaf") == (
            2,
            "",
            "gaugectl: there is no recipe 'shaf'. Did you mean 'shaft'?\n",
        )


async def test_run_is_stopped_only_by_faults_in_a_file_of_that_name(tmp_path):
    sound = f"{FRAME}steps: [{{reset: f}}]"
    async with rig(tmp_path, {"r": sound, "draft": "stepz: []"}, start=False) as plant:
        status, _, err = await gaugectl("run", plant.file, "r")
        assert (status, err) == (0, "warning: draft.yaml has faults. See 'gaugectl check'.\n")
        status, _, err = await gaugectl("run", plant.file, "draft")
        assert (status, "draft.yaml:3" in err) == (2, True)
        for rival in (sound, "stepz: []"):
            plant.write_recipe("r2", f"version: 1\nname: r\n{rival}")
            status, _, err = await gaugectl("run", plant.file, "r")
            assert (status, "r2.yaml:" in err, "draft" in err) == (2, True, False)
        assert plant.sim.times_carried_out(0x15) == 1


@on_posix
async def test_a_terminal_that_closes_ends_a_run_through_finally(tmp_path):
    recipe = f"{FRAME}steps: [{{pause: f}}, {HOLD}]\nfinally: [{{reset: f}}]"
    async with rig(tmp_path, {"r": recipe}, start=False) as plant:
        # The tests themselves may run under nohup.
        before = signal.signal(signal.SIGHUP, lambda *_: None)
        run = await asyncio.create_subprocess_exec(*GAUGECTL, "run", plant.file, "r")
        signal.signal(signal.SIGHUP, before)
        await until(plant.sim.paused_frames)
        run.send_signal(signal.SIGHUP)
        assert await run.wait() == 3
        assert (plant.sim.times_carried_out(0x15), plant.sim.paused_frames()) == (1, [])


async def test_mastering_holds_from_one_command_to_the_next(tmp_path):
    recipes = {name: example(name) for name in ("thickness", "thickness-master")}
    async with rig(tmp_path, recipes, start=False) as plant:
        plant.sim.load_master()
        for command in (
            ("run", plant.file, "thickness-master"),
            ("read", plant.file, "G1"),
            ("run", plant.file, "thickness"),
        ):
            assert (await gaugectl(*command)).status == 0
        plant.sim.power_cycle()
        assert (await gaugectl("read", plant.file, "G1")).status == 0
        status, out, _ = await gaugectl("run", plant.file, "thickness")
    assert status == 3
    assert "may have lost power" in out


async def test_read_shows_a_unit_and_a_meter_and_changes_nothing(tmp_path):
    async with rig(tmp_path, start=False, meters=True, model={"axes": 4}) as plant:
        plant.sim.move(2, -123_456)
        frames = json.loads((await gaugectl("read", plant.file, "G1", "--json", "--raw")).out)
        assert frames["B"].items() >= {"value": -12.3456, "unit": "mm", "quality": "good"}.items()
        assert frames["B"]["raw"]["bytes"] == "C0 1D FE FF"
        assert (frames["E"]["value"], frames["E"]["quality"]) == (None, "bad")
        assert "-12.3456 mm" in (await gaugectl("read", plant.file, "G1", "--raw")).out
        points = json.loads((await gaugectl("read", plant.file, "Rinse", "--json")).out)
        assert points["Resistivity"] == {"value": 17.25, "unit": "MΩ·cm", "quality": "good"}
        assert plant.sim.changes() == []


async def test_read_says_which_frames_are_paused(tmp_path):
    async with rig(tmp_path) as plant:
        await plant.station.units["G1"].execute(SET_PAUSE, "B", True)
        await plant.stop()
        frames = json.loads((await gaugectl("read", plant.file, "G1", "--json")).out)
        assert [letter for letter, frame in frames.items() if frame["paused"]] == ["B"]
        rows = (await gaugectl("read", plant.file, "G1")).out.splitlines()
        assert [row[0] for row in rows if row.endswith("good: held by a pause")] == ["B"]


async def test_run_warns_of_its_recipe_and_a_recipe_is_not_taken_for_a_plant(tmp_path):
    recipe = FRAME + "steps: [{measure: {M: {frame: f, mode: peak-to-peak, max: 1 mm}}}]"
    async with rig(tmp_path, {"r": recipe}, start=False) as plant:
        assert "r.yaml:4: no step starts 'f'" in (await gaugectl("run", plant.file, "r")).err
        status, _, err = await gaugectl("check", tmp_path / "recipes" / "r.yaml")
        assert (status, "this is a recipe, not a plant file" in err) == (2, True)


async def test_check_knows_a_backup_among_the_recipes_and_a_missing_certificate(tmp_path):
    async with rig(tmp_path, start=False, web={"tls": {"certificate": "page.crt", "key": "page.key"}}) as plant:
        status, _, err = await gaugectl("check", plant.file)
        assert (status, "page.crt: cannot be read" in err) == (0, True)
        plant.write_recipe("g1", "version: 1\norigin: {unit: G1}\nframes: {A: {axes: 1}}")
        [line] = (await gaugectl("check", plant.file)).err.splitlines()
        assert line.endswith("g1.yaml:2: this is a unit's backup, not a recipe. Move it elsewhere.")


@on_posix
async def test_serve_holds_the_devices_tells_systemd_and_stops_through_finally(tmp_path):
    recipe = f"{FRAME}schedule: {{every: 1 s}}\nsteps: [{{pause: f}}, {HOLD}]\nfinally: [{{reset: f}}]"
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager, tempfile.TemporaryDirectory() as short_path:
        manager.bind(address := f"{short_path}/notify")
        manager.setblocking(False)
        environment = os.environ | {"NOTIFY_SOCKET": address, "WATCHDOG_USEC": "30000000"}
        async with (
            rig(tmp_path, {"r": recipe}, start=False) as plant,
            running("serve", plant.file, env=environment) as serve,
        ):
            receive = asyncio.get_running_loop().sock_recv
            assert [await receive(manager, 99), await receive(manager, 99)] == [b"READY=1", b"WATCHDOG=1"]
            refused = await gaugectl("run", plant.file, "r")
            assert refused.status == 3
            assert f"another gaugectl (process {serve.pid})" in refused.err
            await until(plant.sim.paused_frames)
            serve.terminate()
            assert await serve.wait() == 0
            assert (plant.sim.times_carried_out(0x15), plant.sim.paused_frames()) == (1, [])
            await until(lambda: not plant.sim.cyclic)
    with ResultStore(tmp_path / "data" / "results.db") as store:
        assert [each.verdict.label for each in store.find(Query(include_skipped=False))] == ["aborted"]


async def test_a_port_in_use_is_explained_and_touches_no_device(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        endpoint = {"endpoint": f"opc.tcp://127.0.0.1:{taken.getsockname()[1]}"}
        async with rig(tmp_path, start=False, opcua=endpoint) as plant:
            status, _, err = await gaugectl("serve", plant.file)
            assert (status, list(plant.sim.log)) == (2, [])
    assert "in use" in err


async def test_the_demo_says_how_to_connect_and_shows_passing_and_failing_parts():
    async with running("demo", "--port", 0, "--web-port", 0) as demo:
        shown = ""
        while not all(word in shown for word in (": PASS", ": FAIL", "washed-shaft", "rinse-and-gas")):
            line = (await demo.stdout.readline()).decode()
            assert line, shown
            shown += line
    assert "opc.tcp://127.0.0.1:" in shown
    assert "http://127.0.0.1:" in shown


@pytest.mark.parametrize(("taken", "free"), [("--port", "--web-port"), ("--web-port", "--port")])
async def test_the_demo_names_its_flags_when_a_port_is_taken(taken, free):
    with socket.create_server(("127.0.0.1", 0)) as other:
        done = await gaugectl("demo", taken, other.getsockname()[1], free, 0)
    assert done.status == 2
    assert "in use. Stop the program that has the port, or choose others with --port and --web-port" in done.err
