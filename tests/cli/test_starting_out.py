"""init, check and schema: the commands that need no device."""

import json
import shutil

import jsonschema
import pytest
from ruamel.yaml import YAML

from controller.cli.arguments import build_parser
from controller.cli.main import main
from controller.core.resources import shipped


@pytest.fixture
def call(capsys):
    def call(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return call


@pytest.fixture
def plant(tmp_path, call):
    """The starter plant with everything that it suggests switched on, and all the example recipes."""
    assert call("init", tmp_path)[0] == 0
    file = tmp_path / "plant.yaml"
    head, tail = file.read_text(encoding="utf-8").split("# lines:")
    file.write_text(head.replace("# timezone", "timezone") + "lines:" + tail.replace("\n# ", "\n"), encoding="utf-8")
    shutil.copytree(shipped("recipes"), tmp_path / "recipes", dirs_exist_ok=True)
    return file


def test_init_writes_a_valid_plant_and_never_overwrites(tmp_path, call):
    call("init", tmp_path)
    assert call("check", tmp_path / "plant.yaml") == (
        0,
        "line-1 is valid: 1 unit, 0 meters, 1 recipe.\nshaft: 4 steps, 2 measurements\n",
        "",
    )
    (tmp_path / "plant.yaml").write_text("mine", encoding="utf-8")
    status, _, err = call("init", tmp_path)
    assert (status, (tmp_path / "plant.yaml").read_text(encoding="utf-8")) == (2, "mine")
    assert "exists, and was left alone" in err


def test_the_examples_are_valid_and_check_shows_their_next_runs(plant, call):
    status, out, err = call("check", plant)
    assert (status, err) == (0, "")
    times = [line for line in out.splitlines() if line.startswith("  runs at ")]
    assert len(times) == 5
    assert all(line.endswith(":00+09:00") for line in times)
    assert not (plant.parent / "data").exists()


def test_check_reports_the_plant_s_and_the_recipes_faults_together(plant, call):
    text = plant.read_text(encoding="utf-8")
    plant.write_text(text.replace("Asia/Tokyo", "Asia/Tokio").replace("io: cyclic,", "io: cyclik,"), encoding="utf-8")
    recipe = plant.parent / "recipes" / "shaft.yaml"
    recipe.write_text(recipe.read_text(encoding="utf-8").replace("max: 15 um", "max: 15"), encoding="utf-8")
    status, out, err = call("check", plant)
    assert (status, out) == (2, "")
    assert [line.removeprefix(str(plant.parent))[1:].split(" ")[0] for line in err.splitlines()] == [
        "plant.yaml:4:",
        "plant.yaml:19:",
        f"{recipe.relative_to(plant.parent)}:20:",
    ]
    assert "Did you mean 'Asia/Tokyo'?" in err


def test_check_warns_of_what_a_profinet_unit_still_needs(plant, call):
    plant.write_text(plant.read_text(encoding="utf-8").replace("# G2:", "G2:"), encoding="utf-8")
    status, _, err = call("check", plant)
    assert status == 0
    assert "State 'axes'." in err
    assert "mg80-pn.xml" in err


def test_check_prints_what_it_understood(plant, call):
    understood = json.loads(call("check", plant, "--json")[1])
    assert understood["plant"]["units"]["G1"]["interval"] == "10 ms"
    diameter = understood["recipes"]["shaft"]["steps"][3]["measure"]["Diameter"]
    assert (diameter["min"], diameter["max"]) == ("11.99 mm", "12.01 mm")


def test_a_missing_plant_file_is_bad_input(tmp_path, call):
    status, _, err = call("check", tmp_path / "none.yaml")
    assert status == 2
    assert "none.yaml: cannot be read" in err


@pytest.mark.parametrize(
    ("written", "message"),
    [
        ("timezone: JST", "Write a region and its city."),
        ("timezone: GMT+9", "Write a region and its city."),
        ("timezone: tokyo", "Did you mean 'Asia/Tokyo'?"),
        (r'data: "D:\temp\new"', "in single quotes"),
        (r'data: "C:\Users\line"', "in single quotes"),
        (r'data: "C:\data"', "in single quotes"),
        (r'recipes: "D:\01"', "in single quotes"),
        ("units: {G1: {host:127.0.0.1}}", "a space after 'host'."),
        ("units: {G1: {host：127.0.0.1}}", "a space after 'host'."),
        ("meters: {A: {profile: ps-7-m, host: 127.0.0.1}}\nunits: {A: {host: 127.0.0.1}}", "'A' is also a unit"),
    ],
)
def test_a_likely_slip_gets_the_right_remedy(tmp_path, call, written, message):
    (file := tmp_path / "plant.yaml").write_text(f"version: 1\nname: x\n{written}\n", encoding="utf-8")
    status, _, err = call("check", file)
    assert (status, "plant.yaml:3: " in err) == (2, True)
    assert message in err


def test_init_s_commands_can_be_pasted_and_its_folder_is_not_the_plant_file(tmp_path, call):
    folder = tmp_path / "ライン 1"
    assert f'gaugectl serve "{folder / "plant.yaml"}"' in call("init", folder)[1]
    assert call("check", folder) == (2, "", f"{folder}: this is a folder. Name the file in it, such as plant.yaml.\n")


def test_flags_are_taken_where_people_put_them():
    def parsed(line):
        arguments = build_parser().parse_args(line.split())
        return arguments.verbose, arguments.format

    assert parsed("results p") == (False, None)
    assert parsed("-v results p --json") == parsed("results p --format JSON -v") == (True, "json")


def test_the_schemas_accept_the_shipped_files_and_refuse_a_misspelt_key(plant, call):
    files = [("plant", plant), *(("recipe", file) for file in shipped("recipes").glob("*.yaml"))]
    for kind, file in files:
        schema, content = json.loads(call("schema", kind)[1]), YAML(typ="safe").load(file)
        jsonschema.validate(content, schema)
        with pytest.raises(jsonschema.ValidationError):
            jsonschema.validate(content | {"nmae": "x"}, schema)
    assert "points" in json.loads(call("schema", "profile")[1])["properties"]
