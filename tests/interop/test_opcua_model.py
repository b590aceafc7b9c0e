"""node-opcua uses the model over an encrypted channel, with a PLC's 8192-byte buffers."""

import json

import pytest

from controller.mg80.commands import COMMANDS
from tests.commands import gaugectl
from tests.interop.credentials import node_login
from tests.interop.node_scripts import run_script
from tests.opcua.serving import serving
from tests.rig import example, rig

UNIT, AXIS, FRAME, MODULE = "Units.G1", "Units.G1.Axes.12", "Units.G1.Frames.K", "Units.G1.IO.2"
COMPARATOR = f"{FRAME}.Comparator"
OVERFLOW = 0x480

# Each call with its arguments and its outputs.
CALLS = [
    (f"{UNIT}.SetLengthUnit", [0], []),
    (f"{UNIT}.GetLengthUnit", [], [0]),
    (f"{AXIS}.SetResolution", [0.5, True], []),
    (f"{AXIS}.GetResolution", [], [0.5, True]),
    (f"{AXIS}.ClearReference", [], []),
    (f"{AXIS}.SetReferenceUse", [True], []),
    (f"{AXIS}.GetReferenceUse", [], [True]),
    ("Units.G1.Axes.1.SetMasterPreset", [2.5], []),
    ("Units.G1.Axes.1.GetMasterPreset", [], [2.5]),
    ("Units.G1.Axes.1.CallMasterPreset", [], [2.5]),
    (f"{FRAME}.SetFormula", [3, -16], []),
    (f"{FRAME}.GetFormula", [], [3, -16]),
    (f"{FRAME}.SetOutputMode", [2], []),
    (f"{FRAME}.GetOutputMode", [], [2]),
    (f"{FRAME}.Reset", [], []),
    (f"{FRAME}.SetPreset", [-12.3456], []),
    (f"{FRAME}.GetPreset", [], [-12.3456]),
    (f"{FRAME}.CallPreset", [], []),
    (f"{FRAME}.Start", [], []),
    (f"{FRAME}.SetPause", [True], []),
    (f"{FRAME}.GetPause", [], [True]),
    (f"{COMPARATOR}.SelectSet", [8], []),
    (f"{COMPARATOR}.GetSelectedSet", [], [8]),
    (f"{COMPARATOR}.SetLevels", [4], []),
    (f"{COMPARATOR}.GetLevels", [], [4]),
    (f"{COMPARATOR}.SetThreshold", [8, 4, 9999.9999], []),
    (f"{COMPARATOR}.GetThreshold", [8, 4], [9999.9999]),
    (f"{MODULE}.SetFunction", [True, 7, "Alarm"], []),
    (f"{MODULE}.GetFunction", [True, 7], ["Alarm"]),
    (f"{UNIT}.SaveParameters", [], []),
    (f"{UNIT}.InitializeParameters", [], []),
    (f"{FRAME}.GetFormula", [], [11, 0]),
]


@pytest.fixture
async def plant(tmp_path):
    async with rig(tmp_path, {"shaft": example("shaft")}, meters=True) as plant, serving(plant.station) as plant.server:
        login = node_login(plant.server.url, plant.station.plant.data, "engineer")
        plant.node = lambda *arguments: run_script("model.js", login, *arguments)
        yield plant


async def test_it_browses_the_whole_model_in_small_pages_and_reads_every_variable(plant):
    found = await plant.node("browse")
    frames = [f"Units.G1.Frames.{letter}.Comparator.Zone" for letter in "ABCDEFGHIJKLMNOP"]
    axes = [f"Units.G1.Axes.{number}.ReferencePassed" for number in range(1, 17)]
    others = ["Units.G1.IO.2.Outputs", "Meters.Oven.Channel12", "Recipes.shaft.Last.Diameter"]
    assert set(found["paths"]) > {*frames, *axes, *others}
    assert "Good" in found["statuses"]
    assert not {"BadInternalError", "BadNodeIdUnknown", "BadAttributeIdInvalid"} & set(found["statuses"])


async def test_it_calls_all_31_methods(plant):
    assert len({path.rpartition(".")[2] for path, _, _ in CALLS}) == 31
    assert await plant.node("commands", json.dumps(CALLS)) == [outputs for _, _, outputs in CALLS]
    assert all(plant.sim.times_carried_out(command.code) for command in COMMANDS)


async def test_it_subscribes_to_a_frame_with_deadbands_queues_and_an_index_range(plant):
    seen = await plant.node("subscriptions")
    steps = [0, 0.5, 1, 1.5, 2, 2.5, 3]
    assert seen["every"] == [[value, 0] for value in steps]
    assert seen["element"] == [[[value], 0] for value in steps]
    assert seen["absolute"] == [[0, 0], [1.5, 0], [3, 0]]
    assert seen["percent"] == [[0, 0], [2.5, 0]]
    assert seen["overflowed"] == [[2.5, OVERFLOW], [3, 0]]
    assert "BadServiceUnsupported" in seen["transfer"]


async def test_it_runs_the_example_recipe_by_method_and_by_handshake(plant):
    plant.sim.place({1: 60_000, 2: 60_031})
    buffers = set()
    connections = plant.server.listener.connections
    plant.station.result_stored.connect(lambda _: buffers.update(one._chunk_bytes_out for one in connections))
    found = await plant.node("recipe")
    assert found["run"][1:] == [1, [12.0031, 0]]
    assert found["repeated"] == found["run"]
    assert plant.station.results.get(found["run"][0]).part == "P1"
    assert (found["handshake"], buffers) == ([1, "P2", 2], {8192})


@pytest.mark.parametrize(
    ("flags", "folders", "highest"),
    [([], ["Meters", "Recipes", "Units"], 9999.9999), (["--recipes-only"], ["Recipes"], None)],
)
async def test_it_loads_the_plants_nodeset(tmp_path, flags, folders, highest):
    async with rig(tmp_path, {"shaft": example("shaft")}, meters=True, start=False) as plant:
        file = tmp_path / "plant.NodeSet2.xml"
        file.write_text((await gaugectl("nodeset", plant.file, *flags)).out, encoding="utf-8")
    loaded = await run_script("load_nodeset.js", file)
    assert sorted(loaded.pop("folders")) == folders
    assert loaded == {
        "type": "RecipeType",
        "inputs": [["PartId", 12, -1], ["RequestId", 7, -1]],
        "outputs": [["ResultId", 12, -1], ["Verdict", 6, -1], ["Values", 11, 1]],
        "unit": "mm",
        "range": highest,
    }
