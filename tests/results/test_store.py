import hashlib
import json
import math
import sqlite3
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from datetime import timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from controller.core.errors import StoreError
from controller.results import database, model
from controller.results.json_form import result_to_json, result_to_line
from controller.results.model import Verdict, new_result_id
from controller.results.store import Query, ResultStore
from tests.results.samples import NOON, RECIPE_TEXT, add_all, detailed, diameter, result, skipped


def sequences(store, query=None):
    return [found.sequence for found in store.find(query or Query())]


def test_a_result_reads_back_whole_with_its_exact_recipe_text(store):
    text = "# 軸\r\nversion: 1 \n"
    stored = store.add(detailed(), text)
    assert stored == replace(detailed(), sequence=1, recipe_sha256=hashlib.sha256(text.encode()).hexdigest())
    with ResultStore(store.path) as other:
        assert other.get(stored.id) == stored
        assert other.recipe_text(stored.recipe_sha256) == text
        assert other.id == store.id
        assert other.get("unknown") is other.recipe_text("unknown") is None


@pytest.mark.parametrize("part", ["", "007", "a\0b", "'; DROP TABLE results; --", "%", "😀\n"])
def test_any_part_id_is_kept_and_found(store, part):
    store.add(result(part="a"), "")
    stored = store.add(result(part=part), "")
    assert stored.part == part
    assert list(store.find(Query(part=part))) == [stored]


def test_bytes_from_another_encoding_are_spelt_out_and_do_not_lose_the_result(store):
    stored = store.add(result(part="P\udc83"), "")
    assert stored.part == r"P\udc83"
    assert list(store.find(Query(part="P\udc83"))) == [stored]


def test_an_id_is_stored_once_and_a_failure_leaves_no_gap(store):
    first = store.add(result(), "")
    with pytest.raises(StoreError, match="stored already"):
        store.add(first, "")
    assert store.add(result(), "").sequence == 2
    assert store.count("shaft") == 2


def test_skipped_runs_are_kept_but_not_counted(store):
    ran = store.add(result(diameter(13)), "")
    missed = store.add(skipped(), "")
    store.add(result(recipe="rinse", verdict=Verdict.NONE), "")
    assert (store.latest("shaft"), store.latest("shaft", include_skipped=False)) == (missed, ran)
    assert store.latest().recipe == "rinse"
    assert [store.count(name) for name in ("shaft", "rinse", "other")] == [1, 1, 0]
    assert store.counts("shaft")[Verdict.FAIL] == 1
    assert store.recipes() == ["rinse", "shaft"]


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    """Several blocks of results, with the clock once set back and once wildly ahead."""
    with ResultStore(tmp_path_factory.mktemp("mixed") / "results.db") as store:
        minutes = [9000 if n == 700 else n - 1000 * (n > 1500) for n in range(2600)]
        add_all(
            store,
            (
                result(
                    recipe="ab"[n % 2], part=f"P{n % 7}", verdict=Verdict(n % 5), error="x" * (n % 3) or None, minute=m
                )
                for n, m in enumerate(minutes)
            ),
        )
        yield store, list(store.find(Query()))


moments = st.none() | st.integers(-10, 1700).map(lambda minute: NOON + timedelta(minutes=minute))
numbers = st.none() | st.integers(0, 2700)


@given(
    st.builds(
        Query,
        st.sampled_from([None, "a"]),
        st.sampled_from([None, "P3"]),
        st.sampled_from([None, Verdict.NONE, Verdict.FAIL]),
        moments,
        moments,
        numbers,
        numbers,
        st.sampled_from([None, 0, 1, 200, 201]),
        st.booleans(),
        st.booleans(),
    )
)
def test_find_agrees_with_filtering_everything(mixed, query):
    store, everything = mixed
    assert len(everything) == 2600
    expected = [
        each.sequence
        for each in everything
        if query.recipe in (None, each.recipe)
        and query.part in (None, each.part)
        and query.verdict in (None, each.verdict)
        and (query.since is None or each.finished >= query.since)
        and (query.until is None or each.finished < query.until)
        and (query.after is None or each.sequence > query.after)
        and (query.before is None or each.sequence < query.before)
        and (query.include_skipped or each.took_place)
    ]
    assert sequences(store, query) == (expected[::-1] if query.newest_first else expected)[: query.limit]
    assert store.count_found(query) == len(expected)


def test_numbers_beyond_any_sequence_find_nothing_or_everything(store):
    store.add(result(), "")
    assert sequences(store, Query(after=2**70)) == sequences(store, Query(before=-(2**70))) == []
    assert store.count_found(Query(after=2**70)) == 0
    assert sequences(store, Query(before=2**70, limit=2**70)) == [1]


@pytest.mark.parametrize("backwards", [False, True])
def test_history_comes_in_time_order_and_continues_through_equal_times(mixed, backwards):
    store, everything = mixed
    position, found = (NOON + timedelta(minutes=800), 2**62) if backwards else (NOON + timedelta(minutes=400), 0), []
    while page := store.history("a", position, 7, backwards=backwards):
        found += page
        position = page[-1].finished, page[-1].sequence
    first, last = (-math.inf, 800) if backwards else (400, math.inf)
    span = [each for each in everything if first <= (each.finished - NOON) / timedelta(minutes=1) <= last]
    expected = [each for each in span if each.recipe == "a" and each.took_place]
    assert found == sorted(expected, key=lambda each: (each.finished, each.sequence), reverse=backwards)


def test_a_paused_reader_holds_nothing_and_its_stream_ends(store):
    add_all(store, (result() for _ in range(450)))
    stream = store.find(Query())
    next(stream)
    store.add(result(), "")
    with closing(sqlite3.connect(store.path, timeout=0)) as other:
        assert other.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone() == (0, 0, 0)
    with ThreadPoolExecutor(1) as another_thread:
        assert len(another_thread.submit(list, stream).result()) == 449


def test_threads_get_distinct_numbers_while_another_program_reads(store):
    with closing(sqlite3.connect(store.path)) as reader, ThreadPoolExecutor(8) as pool:
        reader.execute("BEGIN")
        reader.execute("SELECT count(*) FROM results").fetchall()
        stored = list(pool.map(lambda _: store.add(result(), "").sequence, range(40)))
    assert sorted(stored) == list(range(1, 41))


def test_a_result_waits_for_the_disk_even_after_a_write_that_does_not(store):
    store.outbox("mqtt").advance(0, 0)
    statements = []
    store._database._writer.set_trace_callback(statements.append)
    store.add(result(), "")
    assert (statements[0], statements.count("COMMIT")) == ("PRAGMA synchronous = FULL", 1)
    assert store._database.select("PRAGMA journal_mode") == [("wal",)]


def test_another_programs_write_lock_is_an_error_until_it_goes(tmp_path, monkeypatch):
    monkeypatch.setattr(database, "LOCK_WAIT", 0.05)
    with ResultStore(tmp_path / "results.db") as store, closing(sqlite3.connect(store.path)) as other:
        other.execute("BEGIN IMMEDIATE")
        with pytest.raises(StoreError, match="Close the other program"):
            store.add(result(), "")
        other.rollback()
        assert store.add(result(), "").sequence == 1


def test_a_closed_store_says_so(store):
    store.close()
    for request in (store.latest, lambda: store.add(result(), "")):
        with pytest.raises(StoreError, match="closed"):
            request()


def test_a_damaged_row_is_named(store):
    store.add(result(), "")
    with closing(sqlite3.connect(store.path)) as other, other:
        other.execute("UPDATE results SET measurements = '[{'")
    with pytest.raises(StoreError, match=r"result number 1 .* is damaged"):
        store.latest()


def test_a_copy_is_one_complete_file_and_replaces_nothing(store, tmp_path):
    stored = store.add(detailed(), RECIPE_TEXT)
    (backups := tmp_path / "backups").mkdir()
    store.copy_to(backups / "copy.db")
    assert [file.name for file in backups.iterdir()] == ["copy.db"]
    with ResultStore(backups / "copy.db") as copy:
        assert copy.latest() == stored
    with pytest.raises(StoreError, match="exists already"):
        store.copy_to(store.path)
    with pytest.raises(StoreError, match=r"cannot write .*missing"):
        store.copy_to(tmp_path / "missing" / "copy.db")


def test_ids_are_uuids_that_sort_by_time(monkeypatch):
    ids = []
    for seconds in (1_800_000_000, 1_800_000_000, 1_800_000_001):
        monkeypatch.setattr(model.time, "time_ns", lambda seconds=seconds: seconds * 10**9)
        ids.append(new_result_id())
    assert {uuid.UUID(each).version for each in ids} == {7}
    assert ids[0] != ids[1]
    assert max(ids[:2]) < ids[2]


def test_json_has_the_published_keys():
    written = result_to_json(result(diameter(zone=1), id="x"))
    published = {"id": "x", "recipe": "shaft", "part": "P1", "verdict": "pass", "error": None}
    published |= {"started": "2026-01-25T11:59:59.465Z", "finished": "2026-01-25T12:00:00.000Z"}
    assert written.items() >= published.items()
    measurement = {"name": "Diameter", "value": 12.0031, "unit": "mm", "min": 11.99, "max": 12.01, "zone": 1}
    assert written["measurements"][0].items() >= (measurement | {"verdict": "pass"}).items()


def test_a_json_line_is_one_valid_line_whatever_it_holds():
    line = result_to_line(result(diameter(float("nan")), part="a\n\u2028軸"))
    assert line.splitlines() == [line]
    assert (json.loads(line)["part"], json.loads(line)["measurements"][0]["value"]) == ("a\n\u2028軸", None)
