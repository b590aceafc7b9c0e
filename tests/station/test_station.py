import asyncio
import dataclasses
import threading
import time

import pytest

from controller.core.errors import AccessDenied, Busy, NotFound, NotReady, OutOfRange
from controller.mg80 import commands
from controller.results.model import Verdict
from controller.results.statistics import recipe_report
from controller.station import reports
from controller.station.alarms import AlarmKind
from tests.results import samples
from tests.rig import ENGINEER, FRAME, HOLD, OBSERVER, OPERATOR, let_go, rig
from tests.waiting import until

HELD = f"{FRAME}steps: [{HOLD}, {{measure: {{M: {{frame: f, max: 1 mm}}}}}}]"
QUICK = FRAME + "steps: [{measure: {M: {frame: f, max: 1 mm}}}]"


async def test_a_run_owns_its_frames_and_their_axes(tmp_path):
    def other(frame):
        return f"frames: {{f: {{unit: G1, {frame}}}}}\nsteps: [{{start: f}}]"

    recipes = {
        "held": HELD,
        "same-frame": other("frame: A"),
        "same-axis": other("frame: B, axes: 1"),
        "sets-axis": other("frame: C, axes: 1, axis_settings: {1: {direction: reversed}}"),
    }
    async with rig(tmp_path, recipes) as plant:
        station = plant.station
        running = station.start_run(OPERATOR, "held")
        for name in ("held", "same-frame", "sets-axis"):
            assert not station.recipes[name].ready
            with pytest.raises(Busy, match="held"):
                station.start_run(OPERATOR, name)
        assert (await plant.run("same-axis")).verdict is Verdict.NONE
        refused = [(commands.RESET, "A"), (commands.SELECT_SET, "A", 2), (commands.CLEAR_REFERENCE, 1)]
        for command in [*refused, (commands.INITIALIZE_PARAMETERS,)]:
            with pytest.raises(Busy, match="a run of held owns frame A of G1"):
                await station.command(ENGINEER, "G1", *command)
        assert await station.command(OBSERVER, "G1", commands.GET_FORMULA, "A") == (1, 0)
        await station.command(OPERATOR, "G1", commands.RESET, "P")
        let_go(plant.sim)
        assert (await running.result()).verdict is Verdict.PASS
        await station.command(OPERATOR, "G1", commands.RESET, "A")


async def test_a_repeated_request_gets_the_same_run(tmp_path, monkeypatch):
    async with rig(tmp_path, {"r": HELD}) as plant:
        start = plant.station.start_run
        first = start(OPERATOR, "r", "P1", 7)
        assert start(OPERATOR, "r", "P1", 7) is first
        let_go(plant.sim)
        await first.result()
        assert start(OPERATOR, "r", "P1", 7) is first
        assert plant.station.results.count("r") == 1

        stranger = dataclasses.replace(OPERATOR, client="another PLC")
        requests = [
            (stranger, "P1", 7),
            (OPERATOR, "P2", 7),
            (OPERATOR, "P1", 7),
            (OPERATOR, "P1", 0),
            (OPERATOR, "P1", 0),
        ]
        for caller, part, request_id in requests:
            await start(caller, "r", part, request_id).result()
        monkeypatch.setattr("controller.station.requests.REPEAT_WINDOW", -1)
        await start(OPERATOR, "r", "P1", 7).result()
        assert plant.station.recipes["r"].result_count == 7


async def test_a_result_is_stored_before_it_is_announced_and_outlives_a_restart(tmp_path):
    async with rig(tmp_path, {"r": QUICK}) as plant:
        live, store, seen = plant.station.recipes["r"], plant.station.results, []
        live.changed.connect(
            lambda _: live.last and seen.append((store.get(live.last.id), live.result_count, live.busy))
        )
        result = await plant.run("r")
        assert seen[0] == (result, 1, False)
        await plant.restart()
        assert (plant.station.recipes["r"].last, plant.station.recipes["r"].result_count) == (result, 1)


async def test_runs_that_end_together_each_get_their_own_stored_result(tmp_path):
    async with rig(tmp_path, {f"r{n}": "steps: [{wait: 0 s}]" for n in range(20)}, units=0) as plant:
        announced = []
        plant.station.result_stored.connect(announced.append)
        results = await asyncio.gather(*(plant.run(name, name) for name in plant.station.recipes))
        assert [result.part for result in results] == list(plant.station.recipes)
        assert [result.sequence for result in announced] == list(range(1, 21))
        assert all(plant.station.results.get(result.id) == result for result in results)


async def test_requests_are_checked_and_audited(tmp_path):
    async with rig(tmp_path, {"r": QUICK}) as plant:
        station = plant.station
        for error, request in [
            (AccessDenied, (OBSERVER, "r")),
            (NotFound, (OPERATOR, "x")),
            (OutOfRange, (OPERATOR, "r", "p" * 129)),
            (OutOfRange, (OPERATOR, "r", "\udc80")),
        ]:
            with pytest.raises(error):
                station.start_run(*request)
        with pytest.raises(AccessDenied):
            await station.command(OPERATOR, "G1", commands.SET_PRESET, "A", 5)
        await station.command(ENGINEER, "G1", commands.SET_PRESET, "A", 5)
        await plant.run("r")
        entries = [(entry.user, entry.action, entry.target, entry.outcome) for entry in station.audit.entries()]
    assert entries[0] == ("observer", "run", "Recipes.r", "refused")
    assert entries[-3:] == [
        ("operator", "command", "Units.G1", "refused"),
        ("engineer", "command", "Units.G1", "done"),
        ("operator", "run", "Recipes.r", "done"),
    ]


async def test_a_unit_that_is_down_at_start_up_stops_nothing(tmp_path):
    async with rig(tmp_path, {"r": QUICK}, start=False, unit={"timeout": "1 s"}) as plant:
        plant.sim.unplug()
        await plant.start(connected=False)
        assert (await plant.run("r")).verdict is Verdict.ERROR
        [alarm] = await until(plant.active_alarms)
        assert (alarm.kind, alarm.source) == (AlarmKind.DEVICE_LOST, "Units.G1")
        plant.sim.plug_in()
        await until(lambda: plant.station.recipes["r"].ready)
        assert (await plant.run("r")).verdict is Verdict.PASS
        assert [(each.active, each.acknowledged) for each in plant.station.alarms.retained()] == [(False, False)]
        plant.station.acknowledge(OPERATOR, alarm.key, "cable")
        assert plant.station.alarms.retained() == []


async def test_a_lost_device_is_logged_once(tmp_path, caplog):
    async with rig(tmp_path, meters=True) as plant:
        await plant.servers["Gas"].unplug()
        await until(plant.active_alarms)
        assert len([line for line in caplog.records if line.levelname == "WARNING" and "Gas" in line.message]) == 1


async def test_axis_errors_and_gas_raise_alarms(tmp_path):
    async with rig(tmp_path, meters=True) as plant:
        plant.sim.fail_axis(3)
        plant.sims["Gas"].percent = 30
        await until(lambda: len(plant.active_alarms()) == 2)
        assert [(alarm.kind, alarm.source) for alarm in plant.active_alarms()] == [
            (AlarmKind.GAS, "Meters.Gas"),
            (AlarmKind.AXIS_ERROR, "Units.G1.Axes.3"),
        ]
        plant.sim.repair_axis(3)
        await plant.servers["Gas"].unplug()
        await until(lambda: [alarm.kind for alarm in plant.active_alarms()] == [AlarmKind.GAS, AlarmKind.DEVICE_LOST])


async def test_a_drifting_process_raises_an_alarm(tmp_path):
    async with rig(tmp_path, {"r": QUICK + "\nstatistics: {alarm: [1]}"}) as plant:
        for position in [0, 10] * 15:
            plant.sim.move(1, position)
            await plant.run("r")
        assert (await plant.station.statistics("r")).count == 30
        assert not plant.active_alarms()
        plant.sim.move(1, 900)
        await plant.run("r")
        await until(lambda: plant.active_alarms(AlarmKind.PROCESS_DRIFT))


async def test_runs_that_outpace_their_statistics_share_a_report_and_none_is_overlooked(tmp_path, monkeypatch):
    free, made = threading.Event(), []

    def slow_report(*arguments):
        made.append(recipe_report(*arguments))
        free.wait(30)
        return made[-1]

    monkeypatch.setattr(reports, "recipe_report", slow_report)
    async with rig(tmp_path, {"r": QUICK + "\nstatistics: {alarm: [1]}"}) as plant:
        await plant.run("r")
        await until(lambda: made)
        for position in [*[0, 10] * 15, 900, 80, 80]:
            plant.sim.move(1, position)
            await plant.run("r")
        free.set()
        [alarm] = await until(plant.station.alarms.retained)
        assert (alarm.kind, alarm.active, len(made)) == (AlarmKind.PROCESS_DRIFT, False, 2)


async def test_acknowledging_without_a_comment_keeps_the_earlier_one(tmp_path):
    async with rig(tmp_path, units=0) as plant:
        plant.station.alarms.set(AlarmKind.STORE, "Station", "the disk is full")
        [alarm] = plant.active_alarms()
        plant.station.comment_alarm(OPERATOR, alarm.key, "a new one is ordered")
        plant.station.acknowledge(OPERATOR, alarm.key)
        assert [(each.acknowledged, each.comment) for each in plant.active_alarms()] == [(True, "a new one is ordered")]


async def test_stopping_ends_a_run_through_finally_and_stores_it(tmp_path):
    async with rig(tmp_path, {"r": f"{FRAME}steps: [{{pause: f}}, {HOLD}]\nfinally: [{{reset: f}}]"}) as plant:
        station = plant.station
        running = station.start_run(OPERATOR, "r")
        await until(plant.sim.paused_frames)
        await plant.stop()
        result = await running.result()
        assert (result.verdict, result.sequence) == (Verdict.ABORTED, 1)
        assert (plant.sim.times_carried_out(0x15), plant.sim.paused_frames()) == (1, [])
        with pytest.raises(NotReady):
            station.start_run(OPERATOR, "r")


async def test_retention_removes_old_results_but_not_those_still_to_be_forwarded(tmp_path):
    async with rig(tmp_path, units=0, retention="1 d", forward={"mqtt": {"host": "127.0.0.1"}}) as plant:
        old = plant.station.results.add(samples.result(), "text")
        assert time.time() - old.finished.timestamp() > 86_400
        await plant.restart()
        await plant.stop()
        plant.file.write_text("{version: 1, name: test}", encoding="utf-8")
        await plant.start()
        assert plant.station.results.get(old.id) == old
        plant.file.write_text("{version: 1, name: test, retention: 1 d}", encoding="utf-8")
        await plant.restart()
        await until(lambda: plant.station.results.get(old.id) is None)
