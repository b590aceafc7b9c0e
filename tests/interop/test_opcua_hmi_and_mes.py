"""node-opcua as an HMI and as an MES, over an encrypted channel."""

import asyncio
import json
from datetime import timedelta

import pytest

from controller import __version__
from controller.core.errors import StoreError
from controller.core.times import format_moment
from controller.opcua.services import attributes
from controller.results.store import Query
from tests.interop.credentials import node_login
from tests.interop.node_scripts import run_script
from tests.opcua.serving import serving
from tests.results.samples import NOON, add_all, result
from tests.rig import rig
from tests.waiting import until


def recipe(axis, largest):
    measure = f"{{Diameter: {{frame: d, max: {largest} mm}}}}"
    return f"frames: {{d: {{unit: G1, frame: A, axes: {axis}}}}}\nsteps: [{{measure: {measure}}}]\n"


RECIPES = {"small": recipe(1, 12), "large": recipe(1, 13), "broken": recipe(2, 13), "idle": "steps: [{wait: 1 ms}]\n"}
RUNS = [("small", "P3"), ("broken", "P2"), ("idle", "P1"), ("small", "P4"), ("small", "軸5"), ("large", "P6")]


@pytest.fixture
async def plant(tmp_path):
    async with rig(tmp_path, RECIPES, meters=True) as plant, serving(plant.station) as server:
        plant.login = node_login(server.url, plant.station.plant.data, "operator")
        yield plant


async def test_an_hmi_finds_filters_and_acknowledges_the_alarms_and_sees_them_clear(plant, monkeypatch):
    def disk_full(*_):
        raise StoreError("the disk is full")

    async def mend_once_acknowledged():
        await until(lambda: all(alarm.acknowledged for alarm in plant.station.alarms.retained()), 100)
        monkeypatch.undo()
        await plant.run("idle")
        plant.sim.repair_axis(2)
        plant.sims["Gas"].percent, plant.sims["Gas"].low_flow = 0, False
        await plant.servers["Oven"].plug_in()

    monkeypatch.setattr(plant.station.results, "add_together", disk_full)
    await plant.run("idle")
    plant.sim.fail_axis(2)
    plant.sims["Gas"].percent, plant.sims["Gas"].low_flow = 30, True
    await plant.servers["Oven"].unplug()
    await until(lambda: len(plant.active_alarms()) == 5)

    seen, _ = await asyncio.gather(run_script("alarms.js", plant.login, "5"), mend_once_acknowledged())

    assert sorted(seen["standing"]) == [
        ["AxisErrorAlarmType", "Units.G1.Axes.2", True],
        ["DeviceLostAlarmType", "Meters.Oven", True],
        ["GasAlarmType", "Meters.Gas", True],
        ["MeterFaultAlarmType", "Meters.Gas", True],
        ["StoreAlarmType", "Station", True],
    ]
    assert seen["refreshedGas"] == ["RefreshStartEventType", "GasAlarmType", "RefreshEndEventType"]
    assert (seen["acknowledged"], seen["again"]) == (["Good"] * 5, "BadConditionBranchAlreadyAcked")
    assert seen["changes"] == [[True, "seen", "operator"]] * 5
    assert seen["gasEvents"] == [["Meters.Gas", True, True], ["Meters.Gas", False, False]]


@pytest.mark.parametrize("definitions", ["standard", "server"])
async def test_an_mes_finds_the_machine_and_takes_its_results(plant, definitions, monkeypatch):
    if definitions == "standard":
        monkeypatch.setattr(attributes, "definition_of", lambda *_: None)
    store = plant.station.results
    add_all(store, [result(minute=-(10**7))])
    store.prune(NOON - timedelta(days=1000))
    plant.sim.place({1: 120_031})
    plant.sim.fail_axis(2)

    seen = await run_script("mes.js", plant.login, definitions, json.dumps(RUNS))

    stored = list(store.find(Query()))
    announced = dict(seen["announced"])
    assert list(announced) == [part for _, part in RUNS]
    for one in stored:
        decoded = announced[one.part]
        assert (decoded["id"], decoded["part"], decoded["recipe"]) == (
            one.id,
            one.part,
            [one.recipe, one.recipe_sha256],
        )
        assert decoded["times"] == [format_moment(moment) for moment in (one.started, one.finished, one.finished)]
    evaluations = {"P6": [1, 1, 1], "P3": [2, 2, 1], "P2": [0, 3, 4], "P1": [0, 0, 1]}
    assert {part: announced[part]["evaluation"] for part in evaluations} == evaluations
    assert (announced["P3"]["details"], announced["P2"]["details"]) == ("Out of tolerance: Diameter", stored[1].error)
    # JSON has null for NaN.
    limits = {"name": "Diameter", "unit": "mm", "min": None, "max": 12, "nominal": None}
    assert announced["P3"]["content"][0].items() >= (limits | {"value": 12.0031, "verdict": 2}).items()
    assert announced["P2"]["content"][0].items() >= {"value": None, "verdict": 3}.items()
    assert announced["P1"]["content"] == []

    assert (seen["latest"], seen["released"]) == (announced["P6"], [0, -2])
    assert seen["notOk"] == [announced[part] for part in ("P1", "P2", "P3", "P4", "軸5")]
    small = [[12.0031, format_moment(one.finished)] for one in stored if one.recipe == "small"]
    assert seen["history"] == [small[:2], small[2:]]
    ids = [one.id for one in stored]
    assert seen["caughtUp"] == [[ids[:2], 1], [ids[2:4], 0], [ids[4:], 0]]

    plates = seen["nameplates"]
    assert list(plates) == ["Station", "G1", "Rinse", "Gas", "Oven"]
    assert set(seen["deviceSet"]) >= {"G1", "Rinse", "Gas", "Oven"}
    assert (seen["state"], plates["Station"]["SoftwareRevision"]) == ("NotExecuting", __version__)
    assert (plates["G1"]["Manufacturer"], plates["Gas"]["Model"]) == ("Magnescale", "PS-7-M")
    assert plates["G1"]["SerialNumber"] == plant.station.units["G1"].identity.serial_number != ""
