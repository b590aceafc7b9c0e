import json
import re

import pytest

from controller.cli.main import main
from controller.results.store import ResultStore
from tests.results.samples import RECIPE_TEXT, add_all, add_values, diameter, result, skipped

PLANT = "version: 1\nname: L1\ntimezone: Asia/Tokyo\nforward: {mqtt: {host: 127.0.0.1}}\n"
RECIPE = "version: 1\nname: shaft\nsteps: [wait: 1 s]\nstatistics: {subgroup: 2, window: 30}\n"
STEADY = [11.999, 12.001, 12.003, 12.0, 12.002] * 5


@pytest.fixture
def gaugectl(tmp_path, capsys, monkeypatch):
    (tmp_path / "plant.yaml").write_text(PLANT, encoding="utf-8")
    (tmp_path / "recipes").mkdir()
    (tmp_path / "recipes/any-name.yaml").write_text(RECIPE, encoding="utf-8")
    monkeypatch.chdir(tmp_path)

    def run(command, *arguments, status=0):
        assert main([command, "plant.yaml", *arguments]) == status
        return capsys.readouterr()

    return run


@pytest.fixture
def store(tmp_path):
    with ResultStore(tmp_path / "data/results.db") as opened:
        yield opened


@pytest.fixture
def three(store):
    failed = result(diameter(12.02), part="軸\x1b[2J", minute=200)
    add_all(store, [result(), failed, skipped(recipe="rinse", minute=300)])
    return store


def test_the_table_is_in_local_time_and_shows_text_safely(gaugectl, three):
    assert gaugectl("results").out.splitlines() == [
        "No.  Finished             Recipe  Part       Verdict  Measurements",
        "1    2026-01-25 21:00:00  shaft   P1         pass     Diameter 12.0031 mm",
        r"2    2026-01-26 00:20:00  shaft   軸\x1b[2J  fail     Diameter 12.02 mm (FAIL)",
        "3    2026-01-26 02:00:00  rinse   -          skipped  the previous run had not ended",
    ]


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("", [1, 2, 3]),
        ("--recipe shaft", [1, 2]),
        ("--part P1", [1]),
        ("--verdict FAIL", [2]),
        ("--since 2026-01-26", [2, 3]),
        ("--since 2026-01-25 --until 2026-01-25", [1]),
        ("--after 2", [3]),
        ("--last 2", [2, 3]),
        ("--last 1 --recipe shaft", [2]),
    ],
)
def test_filters(gaugectl, three, flags, expected):
    lines = gaugectl("results", "--format", "json", *flags.split()).out.splitlines()
    assert [json.loads(line)["sequence"] for line in lines] == expected


def test_a_misspelt_recipe_gets_a_suggestion(gaugectl, three):
    assert gaugectl("results", "--recipe", "shat") == ("", "No stored result matches. Did you mean 'shaft'?\n")


def test_looking_at_a_new_plant_creates_nothing(gaugectl, tmp_path):
    assert gaugectl("results", "--format", "json").out == ""
    assert "no completed runs" in gaugectl("stats", "shaft").out
    assert "nothing to back up" in gaugectl("results", "--backup", "copy.db", status=2).err
    assert not (tmp_path / "data").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("results --since 01/02/2026", "--since: '01/02/2026' is not a date"),
        ("results --since today --until yesterday", "--since is not before --until"),
        ("results --recipe-text 9", "there is no result '9'"),
        ("results --output plant.yaml", "exists already"),
        ("results --output missing/out.csv", "Check the folder"),
        ("results --backup data/results.db", "exists already"),
        ("results --resend postgresql", "no forwarder 'postgresql'"),
        ("stats shat", "Did you mean 'shaft'"),
        ("stats shaft --window 3", "--window: .*25"),
        ("stats shaft --subgroup 25", "too short for subgroups of 25"),
    ],
)
def test_bad_input_is_explained(gaugectl, three, arguments, message):
    assert re.search(message, gaugectl(*arguments.split(), status=2).err)


def test_a_file_gets_the_same_bytes_as_standard_output(gaugectl, three, tmp_path):
    gaugectl("results", "--format", "csv", "--output", "out.csv")
    assert (tmp_path / "out.csv").read_bytes() == gaugectl("results", "--format", "csv").out.encode()
    assert [file.name for file in tmp_path.glob("out*")] == ["out.csv"]


@pytest.mark.parametrize(("name", "format_name"), [("out.CSV", "csv"), ("out.json", "json"), ("out.txt", "table")])
def test_a_file_s_ending_chooses_the_format(gaugectl, three, tmp_path, name, format_name):
    gaugectl("results", "--output", name)
    assert (tmp_path / name).read_bytes() == gaugectl("results", "--format", format_name).out.encode()


def test_the_recipe_text_is_found_by_number_id_or_hash(gaugectl, three):
    stored = three.add(result(), "# 軸\n")
    assert gaugectl("results", "--recipe-text", "1").out == RECIPE_TEXT
    for key in ("4", stored.id, stored.recipe_sha256):
        assert gaugectl("results", "--recipe-text", key).out == "# 軸\n"


def test_backup_and_resend_work_while_the_store_is_open(gaugectl, three, tmp_path):
    three.outbox("mqtt").advance(0, 3)
    gaugectl("results", "--backup", "copy.db")
    gaugectl("results", "--resend", "mqtt", "--since", "2026-01-26")
    assert three.outbox("mqtt").reached() == 1
    with ResultStore(tmp_path / "copy.db") as copy:
        assert copy.latest() == three.latest()


def test_stats_take_the_recipes_settings_unless_flags_override_them(gaugectl, store, tmp_path):
    def used(*flags):
        report = json.loads(gaugectl("stats", "shaft", "--json", *flags).out)
        return report["subgroup"], report["count"]

    add_values(store, STEADY * 2)
    (tmp_path / "recipes/broken.yaml").write_text("steps: [", encoding="utf-8")
    assert used() == (2, 30)
    assert used("--window", "40", "--subgroup", "4") == (4, 40)
    assert used("--since", "2026-01-25") == (2, 50)
    (tmp_path / "recipes/any-name.yaml").unlink()
    assert used() == (5, 50)
    assert "the defaults apply. These have faults: broken.yaml" in gaugectl("stats", "shaft").err


def test_stats_as_text(gaugectl, store):
    add_values(store, [12.5, None], high=12.02)
    add_values(store, STEADY)
    assert gaugectl("stats", "shaft", "--subgroup", "5").out.splitlines() == [
        "shaft: all 26 completed runs, 2026-01-25 21:00 to 2026-01-25 21:26",
        "Yield 96.1 % (25 pass, 1 fail; not counted: 1 error, 0 aborted)",
        "",
        "Diameter: min 11.99 mm, max 12.01 mm",
        "  Changed      2026-01-25 21:02, from min 11.99 mm, max 12.02 mm; earlier runs left out: 1",
        "  Values       25  mean 12.00100  sigma 0.00144  sigma within 0.00172",
        "  Capability   Cp 1.94  Cpk 1.74  Pp 2.31  Ppk 2.08",
        "  Individuals  LCL 11.99468  centre 12.00100  UCL 12.00732",
        "               rule 7 at result 27 and 10 earlier: fifteen points in a row within 1 sigma of the centre",
        "  X-bar of 5   LCL 11.99869  centre 12.00100  UCL 12.00331",
        "  R            LCL 0.00000  centre 0.00400  UCL 0.00846",
    ]
