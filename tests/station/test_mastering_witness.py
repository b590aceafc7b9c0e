"""The unit's last reply is the only evidence that a mastering still holds."""

import asyncio
import math
import shutil
import time
from contextlib import asynccontextmanager

import pytest

from controller.mg80 import admission, commands
from controller.mg80.codec import encode_request
from controller.recipes import runner
from controller.results.model import Verdict
from controller.station import manual
from controller.station.state import State
from tests.rig import ENGINEER, command_from_another_master, rig
from tests.station.mastered import assert_due, recipes
from tests.waiting import until

OTHER = "frames: {g: {unit: G1, frame: B, axes: 2}}\nsteps: [{start: g}]\nfinally: [{start: g}]"


@pytest.fixture(autouse=True)
def patience(monkeypatch):
    monkeypatch.setattr(manual, "WAIT_FOR_DEVICES", 30)
    monkeypatch.setattr(runner, "WAIT_FOR_DEVICES", 30)


async def assert_ended_by_another_master(plant):
    assert (await plant.run("part")).verdict is Verdict.ERROR
    await assert_due(plant, "had another master")


async def nothing(plant):
    pass


async def a_method(plant):
    await plant.station.command(ENGINEER, "G1", commands.GET_PRESET, "A")


async def another_recipe(plant):
    await plant.run("other")


async def a_run_aborted_at_once(plant, turns=0):
    running = plant.station.start_run(plant.caller, "other")
    for _ in range(turns):
        await asyncio.sleep(0)
    plant.station.abort(plant.caller, "other")
    await running.result()


async def a_run_aborted_as_it_looks(plant):
    await a_run_aborted_at_once(plant, turns=3)


async def a_restart(plant):
    await plant.restart()


@pytest.mark.parametrize(
    "between", [nothing, a_method, another_recipe, a_run_aborted_at_once, a_run_aborted_as_it_looks, a_restart]
)
async def test_another_master_s_preset_makes_mastering_due_before_the_next_part(tmp_path, monkeypatch, between):
    monkeypatch.setattr(runner, "_TRUSTED_IDLE", math.inf)
    async with rig(tmp_path, recipes() | {"other": OTHER}, bus="polled") as plant:
        await plant.run("master")
        await command_from_another_master(plant, commands.CALL_PRESET, "A")
        await between(plant)
        await assert_ended_by_another_master(plant)


async def test_so_does_one_that_comes_while_the_unit_waits_for_its_turn_to_connect(tmp_path, monkeypatch):
    async with rig(tmp_path, recipes(), bus="polled") as plant:
        await plant.run("master")
        await plant.stop()
        learning, other_inc = admission.learning, plant.sim.mailbox.reply[0] % 255 + 1

        @asynccontextmanager
        async def wait_in_which_it_comes():
            monkeypatch.setattr(admission, "learning", learning)
            request = encode_request(other_inc, commands.CALL_PRESET, ("A",), "little")
            await asyncio.sleep(commands.CALL_PRESET.wait)
            plant.sim.mailbox.write(request, time.perf_counter())
            await asyncio.sleep(commands.CALL_PRESET.wait)
            yield

        monkeypatch.setattr(admission, "learning", wait_in_which_it_comes)
        await plant.start()
        await assert_ended_by_another_master(plant)


async def test_a_restored_backup_revives_no_mastering_though_the_same_command_came_last(tmp_path):
    async with rig(tmp_path, recipes()) as plant:
        data = plant.station.plant.data
        await plant.run("master")
        await plant.station.command(ENGINEER, "G1", commands.START, "B")
        last_before_the_backup = plant.sim.mailbox.reply
        await plant.stop()
        shutil.copytree(data, tmp_path / "backup")
        await plant.start()
        await plant.station.command(ENGINEER, "G1", commands.CALL_PRESET, "A")
        while plant.sim.mailbox.reply != last_before_the_backup:
            await plant.station.command(ENGINEER, "G1", commands.START, "B")
        await plant.stop()
        shutil.rmtree(data)
        shutil.copytree(tmp_path / "backup", data)
        await plant.start()
        await assert_ended_by_another_master(plant)


async def test_a_method_that_finds_the_session_closed_is_carried_out_once(tmp_path):
    async with rig(tmp_path, recipes()) as plant:
        plant.sim.close_sessions()
        await plant.station.command(ENGINEER, "G1", commands.START, "B")
        assert plant.sim.times_carried_out(0x1F) == 1


async def test_a_unit_s_witness_is_stored_while_another_device_holds_up_the_stop(tmp_path, monkeypatch):
    async with rig(tmp_path, recipes()) as plant:
        await plant.run("master")
        data, unsigned, let_stop = plant.station.plant.data, plant.sim.mailbox.reply, asyncio.Event()
        monkeypatch.setattr(plant.station.meters, "stop", let_stop.wait)
        stopping = asyncio.create_task(plant.stop())
        try:
            await until(lambda: State(data).get("witness/G1") == plant.sim.mailbox.reply.hex() != unsigned.hex())
        finally:
            let_stop.set()
            await stopping
