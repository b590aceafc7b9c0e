import csv
import io
import json
import re
import tracemalloc
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from controller.core.text import printable
from controller.results.export import FORMATS, export
from controller.results.export.spreadsheet import as_text
from controller.results.model import Verdict
from controller.results.store import Query
from tests.results.samples import add_all, add_values, detailed, diameter, result, skipped

TOKYO = ZoneInfo("Asia/Tokyo")
LITERAL = r'"((?:[^"]|"")*)"'


def exported(store, format_name, query=None):
    return b"".join(export(store, query or Query(), format_name, TOKYO))


def table(data, separator=","):
    assert data.startswith(b"\xef\xbb\xbf")
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"), newline=""), delimiter=separator))


def shown(cell):
    """What a spreadsheet shows for plain text, or for a formula that does nothing but join texts."""
    if not cell.startswith("="):
        return cell
    assert re.fullmatch(f"={LITERAL}(&{LITERAL})*", cell)
    pieces = [piece.replace('""', '"') for piece in re.findall(LITERAL, cell)]
    assert all(len(piece.encode("utf-16-le")) <= 2 * 255 for piece in pieces)
    return "".join(pieces)


def test_csv_has_a_row_for_each_result_in_the_plants_time(store):
    store.add(detailed(), "")
    store.add(result(diameter(-0.0001, None, 0.015, name="Runout"), recipe="pin"), "")
    store.add(skipped(), "")
    first, second, third = table(exported(store, "csv"))
    assert list(first)[:15] == [
        *("finished", "recipe", "part", "verdict", "marginal"),
        *("Diameter [mm]", "Diameter min", "Diameter max", "Diameter zone", "Diameter class", "Diameter verdict"),
        *("Rinse [MΩ·cm]", "Rinse min", "Rinse verdict", "Runout [mm]"),
    ]
    assert list(first.values())[:15] == [
        *("2026-01-25 21:00:00", "shaft", "軸-007", "error", "no"),
        *("12.009", "11.99", "12.01", "2", "大", "pass", "", "15", "error", ""),
    ]
    assert (first["utc_offset"], first["user"], first["id"]) == ("UTC+09:00", "plc", detailed().id)
    assert (second["Runout [mm]"], second["Diameter [mm]"]) == ("-0.0001", "")
    assert (third["verdict"], third["error"]) == ("none", "the previous run had not ended")


def test_values_in_another_unit_get_another_column(store):
    add_all(store, [result(diameter(12)), result(diameter(12000, unit="µm"))])
    cells = [(row["Diameter [mm]"], row["Diameter [µm]"]) for row in table(exported(store, "csv"))]
    assert cells == [("12", ""), ("", "12000")]


def test_the_semicolon_form_has_decimal_commas_in_numbers_only(store):
    store.add(result(part="A.1;B"), "")
    [row] = table(exported(store, "csv-semicolon"), ";")
    assert (row["Diameter [mm]"], row["part"]) == ("12,0031", "A.1;B")


@pytest.mark.parametrize(
    "text",
    [
        *("007", "1E5", "=1+1", "+81", "-A1", "@SUM(A1)", " =1", "1-2", "12345678901234567890", "(5)", "#N/A"),
        *("TRUE", "MAR1", "Sep 5", "R5.1.1", "令和5年1月1日", "００７", "＝1+1"),
    ],
)
def test_text_that_excel_would_change_is_protected_in_every_column(store, text):
    store.add(result(diameter(name=text, unit="", zone_class=text), recipe=text, part=text, user=text, error=text), "")
    [row] = table(exported(store, "csv"))
    protected = f'="{text}"'
    assert [row[key] for key in ("recipe", "part", "user", "error")] == [protected] * 4
    assert row[protected] == "12.0031"
    assert list(row.values()).count(protected) == 5


@pytest.mark.parametrize("text", ["P1", "SN-0042", "軸受-7", 'a,"b"', ""])
def test_ordinary_text_is_left_plain(text):
    assert as_text(text) == text


@given(st.text(st.sampled_from('=+-@,;" \t\r\n\0a1😀&'), max_size=12), st.sampled_from([1, 60]))
def test_any_text_shows_as_itself_and_starts_no_formula_under_either_separator(text, times):
    cell = as_text(text * times)
    assert shown(cell) == printable(text * times)
    assert not re.search(r'[,;][\s"]*[-=+@]', cell)


def test_json_lines_follow_the_query(store):
    add_values(store, [12, 13, 12, 14])
    lines = exported(store, "json", Query(verdict=Verdict.FAIL)).splitlines()
    assert [json.loads(line)["measurements"][0]["value"] for line in lines] == [13, 14]


def test_dfq_bytes(store):
    measurements = diameter(nominal=12.0), diameter(0.00001, None, 0.015, name="Runout")
    store.add(result(*measurements, id="id-1", part="P\r\nK0001/1 9"), "")
    store.add(result(diameter(None)), "")
    assert exported(store, "dfq").decode("ascii").split("\r\n") == [
        *("K0100 2", "K1001/1 shaft", "K1002/1 shaft", "K1004/1 e3b0c44298fc"),
        *("K2001/1 1", "K2002/1 Diameter", "K2004/1 0", "K2022/1 4", "K2101/1 12", "K2110/1 11.99", "K2111/1 12.01"),
        *("K2120/1 1", "K2121/1 1", "K2142/1 mm"),
        *("K2001/2 2", "K2002/2 Runout", "K2004/2 0", "K2022/2 4", "K2111/2 0.015"),
        *("K2120/2 0", "K2121/2 1", "K2142/2 mm"),
        "12.0031\x140\x1425.01.2026/21:00:00\x0f0.00001\x140\x1425.01.2026/21:00:00",
        *("K0009/0 id-1", r"K0014/0 P\r\nK0001/1 9", ""),
    ]


def test_an_empty_store_gives_valid_empty_files(store):
    assert (exported(store, "json"), table(exported(store, "csv"))) == (b"", [])
    assert exported(store, "dfq") == b"K0100 0\r\n"


def test_results_stored_during_an_export_stay_out_of_it(store):
    add_values(store, [12] * 400)
    chunks = export(store, Query(), "csv", TOKYO)
    first = next(chunks)
    store.add(result(diameter(name="New")), "")
    assert len(table(first + b"".join(chunks))) == 400


@pytest.mark.parametrize("format_name", FORMATS)
def test_no_format_collects_the_results(store, format_name):
    def peak():
        tracemalloc.start()
        try:
            assert sum(map(len, export(store, Query(), format_name, TOKYO))) > 10_000
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    add_values(store, [12] * 600)
    small = peak()
    add_values(store, [12] * 1800)
    assert peak() < 1.5 * small
