import codecs
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from controller.core.errors import InputError
from controller.core.files import parse_source
from controller.mg80 import commands as c
from controller.mg80 import fields
from controller.mg80.commissioning.backup_model import Backup, load_backup
from controller.mg80.commissioning.backup_writer import backup_text, check_target, save_backup
from controller.mg80.commissioning.parameters import all_keys, name_of, show
from controller.mg80.link import Identity
from controller.mg80.notation import parse_formula


def written(tmp_path, text):
    (file := tmp_path / "g1.yaml").write_text(f"version: 1\n{text}\n", encoding="utf-8")
    return file


def test_every_get_command_is_covered_at_every_address():
    keys = all_keys(16)
    assert {getter for getter, _ in keys} == {command for command in c.COMMANDS if command.is_get}
    assert len(set(keys)) == len({name_of(key) for key in keys}) == 1 + 16 * 3 + 16 * (6 + 32) + 2 * 16


@pytest.mark.parametrize("axis_count", [1, 7, 16])
def test_any_parameters_survive_the_file(axis_count, tmp_path):
    random = Random(axis_count)

    def any_value(field, address):
        coding = fields.OUTPUT_FUNCTION if field is fields.FUNCTION and address[1] else field
        return random.choice(list(coding.codes)) if coding.codes else random.randint(-99_999_999, 99_999_999)

    held = {key: tuple(any_value(field, key[1]) for field in key[0].reply) for key in all_keys(axis_count)}
    text = backup_text("測定1", Identity(model='a: "b" #c'), held)
    assert parse_source(text, tmp_path).validate(Backup).parameters() == held


@given(st.sampled_from(list(fields.FIRST.codes)), st.sampled_from(list(fields.SECOND.codes)))
def test_any_formula_reads_back(first, second):
    assert parse_formula(show((c.GET_FORMULA, ("A",)), (first, second))) == (first, second)


def test_a_file_as_people_type_it_states_only_what_it_names(tmp_path):
    text = "Version: 1\r\nAxes:\r\n  ２: {resolution: 0.5μm, reversed: YES}\r\nframes:\r\n  b: {mode: Peak to peak}\r\n"
    (file := tmp_path / "g1.yaml").write_bytes(codecs.BOM_UTF16_LE + text.encode("utf-16-le"))
    assert load_backup(file) == {(c.GET_RESOLUTION, (2,)): (0.5, True), (c.GET_OUTPUT_MODE, ("B",)): (3,)}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("axes: {17: {reference_use: on}}", "axis cannot be 17"),
        ("axes: {1: {resolution: 3 um, reversed: no}}", "not a resolution"),
        ("axes: {1: {resolution: 1 um}}", "Give both or neither"),
        ("axes: {1: {reference_use: on}, 01: {reference_use: off}}", "1 is given twice"),
        ("frames: {A: {paused: no}, a: {paused: yes}}", "A is given twice"),
        ("frames: {Q: {paused: no}}", "not a frame"),
        ("frames: {A: {preset: 5}}", "has no unit"),
        ("frames: {A: {preset: }}", "preset has no value"),
        ("frames: {A: {presett: 1 mm}}", "Did you mean 'preset'"),
        ("frames: {A: {axes: 1 + 17}}", "not a formula"),
        ("frames: {A: {comparator: {levels: 3}}}", "Use 0, 2 or 4"),
        ("frames: {A: {comparator: {thresholds: {1: [1 mm]}}}}", "Give all 4"),
        ("io: {1: {outputs: [Reset, None, None, None, None, None, None, None]}}", "'Reset' is not known"),
    ],
)
def test_a_fault_is_named_at_its_line(tmp_path, text, message):
    with pytest.raises(InputError, match=f"g1.yaml:2: .*{message}"):
        load_backup(written(tmp_path, text))


def test_a_newer_version_and_an_empty_backup_are_refused(tmp_path):
    with pytest.raises(InputError, match="states no parameter"):
        load_backup(written(tmp_path, ""))
    (tmp_path / "g1.yaml").write_text("version: 2\nlength_unit: mm", encoding="utf-8")
    with pytest.raises(InputError, match="upgrade gaugectl"):
        load_backup(tmp_path / "g1.yaml")


def test_an_earlier_backup_is_kept_if_it_differs(tmp_path):
    file = written(tmp_path, "length_unit: mm")
    earlier = file.read_text(encoding="utf-8")
    check_target(file)
    assert save_backup(file, "new").read_text(encoding="utf-8") == earlier
    assert save_backup(file, "new") is None
    assert sorted(path.name for path in tmp_path.iterdir()) == ["g1.yaml", "g1.yaml.bak"]


def test_a_backup_never_replaces_another_kind_of_file(tmp_path):
    for target, message in (
        (written(tmp_path, "name: line-1"), "not a backup"),
        (tmp_path, "not a plain file"),
        (tmp_path / "nowhere" / "g1.yaml", "folder does not exist"),
    ):
        with pytest.raises(InputError, match=message):
            check_target(target)
