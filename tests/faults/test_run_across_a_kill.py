"""What is on disk at any one moment must be enough for the controller that starts after a kill at that moment."""

import asyncio
import threading

import pytest

from controller.mg80 import commands
from controller.results.model import Verdict
from controller.station import requests
from controller.station.state import State
from tests.rig import ENGINEER, FRAME, OPERATOR, rig
from tests.waiting import until

RECIPES = {
    "r": FRAME + "steps: [{start: f}, {measure: {M: {frame: f, max: 1 mm}}}]",
    "master": FRAME + "steps: [{master: {Drift: {frame: f, size: 12 mm}}}]",
}


@pytest.fixture
def disk(monkeypatch):
    """Holds the state's writes back while it is cleared, and keeps in `states` what was on disk after each."""
    free, write = threading.Event(), State._write
    free.states, free.asked = [], 0

    def write_when_free(state, rows):
        free.asked += 1
        free.wait(20)
        write(state, rows)
        free.states.append(state._read())

    monkeypatch.setattr(State, "_write", write_when_free)
    free.set()
    yield free
    free.set()


async def test_a_request_repeated_after_a_restart_gets_the_first_answer(tmp_path, monkeypatch):
    async with rig(tmp_path, RECIPES) as plant:
        first = await plant.station.start_run(OPERATOR, "r", "P1", 7).result()
        for _ in range(2):
            await plant.restart()
            again = plant.station.start_run(OPERATOR, "r", "P1", 7)
            assert (again.id, await again.result()) == (first.id, first)
        assert plant.sim.times_carried_out(commands.START.code) == 1
        assert (await plant.station.start_run(OPERATOR, "r", "P2", 7).result()).part == "P2"

        monkeypatch.setattr(requests, "REPEAT_WINDOW", -1)
        await plant.restart()
        await until(lambda: not State(plant.station.plant.data).under("request/"))
        await plant.station.start_run(OPERATOR, "r", "P2", 7).result()
        assert plant.station.results.count("r") == 3


async def test_a_request_is_on_disk_before_its_result(tmp_path, disk):
    async with rig(tmp_path, RECIPES) as plant:
        await plant.run("r")
        disk.clear()
        run = plant.station.start_run(OPERATOR, "r", "P1", 7)
        await until(lambda: run.runner.outcome.verdict is Verdict.PASS)
        await asyncio.wait([run.task], timeout=0.3)
        assert plant.station.results.get(run.id) is None
        disk.set()
        assert (await run.result()).sequence == 2


async def test_a_trigger_is_on_disk_before_its_run_does_anything(tmp_path, disk):
    async with rig(tmp_path, RECIPES) as plant:
        await plant.run("r")
        disk.clear()
        before = disk.asked
        plant.station.set_trigger(OPERATOR, "r", True)
        await until(lambda: disk.asked > before)
        assert not plant.station.recipes["r"].busy
        assert plant.sim.times_carried_out(commands.START.code) == 1
        disk.set()
        await until(lambda: plant.station.recipes["r"].handshake.verdict is Verdict.PASS)


async def test_the_reply_to_a_preset_is_never_kept_as_proof_that_the_mastering_holds(tmp_path, disk):
    async with rig(tmp_path, RECIPES) as plant:
        await plant.run("master")
        disk.states.clear()
        plant.sim.faults.drop_after_write(commands.CALL_PRESET.code)
        await plant.station.command(ENGINEER, "G1", commands.CALL_PRESET, "A")
    witnessed = [state for state in disk.states if state["witness/G1"] == plant.sim.mailbox.reply.hex()]
    assert {state["mastering/G1/A"]["due"] for state in witnessed} == {"it was preset by engineer"}


async def test_waiting_for_the_disk_ends_although_others_keep_changing_the_state(tmp_path):
    state = State(tmp_path)
    state.put("mine", "kept")
    flushing = asyncio.create_task(state.flush())
    async with asyncio.timeout(20):
        while not flushing.done():
            state.put("theirs", (state.get("theirs") or 0) + 1)
            await asyncio.sleep(0)
    assert State(tmp_path).get("mine") == "kept"
    await state.close()
    assert State(tmp_path).get("theirs") == state.get("theirs")
