from typing import Annotated, Literal

import pytest

from controller.core.errors import InputError
from controller.core.fields import FileModel, Flag, Integer, Length, Named, Version, keyword
from controller.core.files import MOST_BYTES, read_source

Mode = Literal["current", "peak-to-peak"]


class Item(FileModel):
    size: Length
    mode: Annotated[Mode, keyword(Mode)] = "current"


class Sample(FileModel):
    version: Version
    note: str = ""
    count: Integer = 0
    flag: Flag = False
    sizes: list[Length] = []
    numbers: list[Integer] = []
    items: Named[Item] = {}


@pytest.fixture
def load(tmp_path):
    def load(content):
        file = tmp_path / "sample.yaml"
        file.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_source(file).validate(Sample)

    return load


@pytest.fixture
def faults(load):
    def faults(content):
        with pytest.raises(InputError) as raised:
            load(content)
        assert all(problem.file.name == "sample.yaml" and problem.remedy for problem in raised.value.problems)
        return [f"{problem.line}: {problem.cause}. {problem.remedy}" for problem in raised.value.problems]

    return faults


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp932"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_japanese_in_every_encoding(load, encoding, newline):
    text = "version: 1\nnote: シャフトの外径\nitems:\n  外径: {size: １０ μm}\n".replace("\n", newline)
    sample = load(text.encode(encoding))
    assert (sample.note, sample.items["外径"].size) == ("シャフトの外径", 100)


@pytest.mark.parametrize("note", ["±10 µm", "Größe", "µm", "café", "20 °C", "“quoted” – text", "Ø12", "état"])
def test_windows_1252(load, note):
    assert load(f"version: 1\nnote: {note}\n".encode("cp1252")).note == note


@pytest.mark.parametrize("note", ["±10 μm", "軸", "外径", "振れ", "ｼｬﾌﾄの径", "15 MΩ・cm", "20℃"])
def test_shift_jis(load, note):
    assert load(f"version: 1\nnote: {note}\n".encode("cp932")).note == note


def test_an_uncertain_encoding_is_refused_until_it_is_declared(load, faults):
    raw = "version: 1\nnote: 演\x7f\n".encode("cp932").replace(b"\x7f", b"\x81")
    assert faults(raw)[0].startswith("2: the encoding is uncertain")
    assert load("# encoding: windows-1252\nversion: 1\nnote: ‰ ƒ\n".encode("cp1252")).note == "‰ ƒ"


@pytest.mark.parametrize(
    ("note", "encoding"), [("外径", "gbk"), ("直径", "gbk"), ("외경", "cp949"), ("Диаметр", "cp1251")]
)
def test_other_code_pages_are_not_taken_for_these_two(faults, note, encoding):
    assert faults(f"version: 1\nnote: {note}\n".encode(encoding))[0].startswith("2: the encoding is uncertain")


def test_keywords_in_any_case_and_scalars_as_written(load):
    sample = load("VERSION: 1\nNote: NO\nCOUNT: 010\nFlag: Off\nItems:\n  a: {Size: 1 MM, MODE: Peak_To_Peak}\n")
    assert (sample.note, sample.count, sample.flag, sample.items["a"].mode) == ("NO", 10, False, "peak-to-peak")


def test_special_spaces_after_a_key(load):
    assert load("version:\xa01\nsizes:\n  -\u3000–1\xa0mm\n").sizes == [-10_000]


def test_every_fault_is_reported_with_its_line(faults):
    assert faults("version: 1\ncuont: 3\nitems:\n  a: {size: 12}\n  b:\n    mode: peak\nnote: x\nnote: y\n") == [
        "2: the key 'cuont' is not known here. Did you mean 'count'?",
        "4: size: the length '12' has no unit. Add mm or um; inside [ ] or { }, write decimals with a point.",
        "5: the key 'size' is missing. Add it.",
        "6: mode: 'peak' is not known here. Use one of: current, peak-to-peak.",
        "8: the key 'note' is repeated; it is also on line 7. Keep one of the two.",
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("sizes: [11,99 mm, 12,01 mm]", "2: the comma in '11,99 mm' splits it in two"),
        (
            "items: {a: {size: 6,500 um}}",
            "2: the comma in '6,500 um' splits it in two, because it stands inside brackets. "
            "Write '6.500 um' with a decimal point, or '6500 um' if the comma marks thousands",
        ),
        ("items: {a: {size: 0,5 mm}}", "2: the comma in '0,5 mm' splits it in two"),
        ("note: a\nNote: b", "3: the key 'note' is given twice"),
        ("items:\n  A1: {size: 1 mm}\n  Ａ1: {size: 2 mm}", "2: items: the name 'A1' is given twice"),
        ("items:\n  a.b: {size: 1 mm}", "3: a.b: 'a.b' cannot be a name"),
        ("items:\n\ta: 1", "3: YAML does not allow a tab here"),
        ("note：a\ncount: 1", "2: this line has a full-width colon"),
        ("sizes: [1 mm", "2: this is not valid YAML"),
        ("note: a\x01", "2: this line holds a control character"),
        ("note: *a", "2: the alias 'a' is not defined"),
        ("note: &a [*a]", "2: the alias 'a' is not defined"),
        ("---\nversion: 1", "3: the file holds a second document"),
        ("count:", "2: count has no value"),
        ("sizes: 1 mm", "2: sizes: '1 mm' does not fit"),
        ("note: " + "[" * 5000, "2: the file is nested more than 24 deep"),
    ],
)
def test_ambiguous_and_broken_forms(faults, text, expected):
    assert faults(f"version: 1\n{text}")[0].startswith(expected)


def test_whole_numbers_need_no_space_after_a_comma(load):
    assert load("version: 1\nnumbers: [1,2,3]").numbers == [1, 2, 3]


def test_aliases_and_merges_work_within_limits(load, faults):
    sample = load("version: 1\nitems:\n  a: &a {size: 1 mm, mode: peak-to-peak}\n  b: {<<: *a, size: 2 mm}\n")
    assert (sample.items["b"].size, sample.items["b"].mode) == (20000, "peak-to-peak")
    bomb = "a0: &a0 [x]\n" + "".join(f"a{n}: &a{n} [{f'*a{n - 1}, ' * 9}]\n" for n in range(1, 12))
    assert "more than 50000 values" in faults(bomb)[0]


def test_empty_large_and_newer_files(faults):
    assert faults("# nothing\n")[0].startswith("1: the file is empty")
    assert "larger than 512 KiB" in faults(b"#" * (MOST_BYTES + 1))[0]
    assert faults("version: 2")[0].startswith("1: version: this gaugectl reads version 1, not 2")
