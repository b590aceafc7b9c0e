import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from controller.core.errors import StoreError
from controller.results import schema
from controller.results.store import Query, ResultStore
from tests.results.samples import NOON, RECIPE_TEXT, detailed, result


def run_sql(path, script):
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(script)


def layout(path):
    with closing(sqlite3.connect(path)) as connection:
        return sorted(connection.execute("SELECT name, coalesce(sql, '') FROM sqlite_master"))


@pytest.fixture
def version_1(tmp_path):
    run_sql(tmp_path / "old.db", Path(__file__).with_name("store_version_1.sql").read_text(encoding="utf-8"))
    return tmp_path / "old.db"


def test_a_version_1_store_opens_with_everything_in_it(version_1, store):
    with ResultStore(version_1) as old:
        kept, missed = old.find(Query(since=NOON))
        assert kept == replace(detailed(), sequence=2, recipe_sha256=kept.recipe_sha256)
        assert old.recipe_text(kept.recipe_sha256) == RECIPE_TEXT
        assert not missed.took_place
        assert (old.outbox("mqtt").reached(), old.outbox("mqtt").set_aside(0, 9)) == (2, [2])
        assert (old.add(result(), "").sequence, old.count("shaft")) == (4, 3)
    assert layout(version_1) == layout(store.path)


def test_a_later_step_is_taken_once_and_an_older_gaugectl_then_refuses(version_1, monkeypatch):
    with monkeypatch.context() as later:
        later.setattr(schema, "MIGRATIONS", [*schema.MIGRATIONS, ("ALTER TABLE results ADD COLUMN shift TEXT",)])
        for _ in range(2):
            with ResultStore(version_1) as store:
                assert store.count("shaft") == 2
    before = version_1.read_bytes()
    with pytest.raises(StoreError, match=r"has version 2, .* up to version 1\. Upgrade gaugectl"):
        ResultStore(version_1)
    assert version_1.read_bytes() == before


def test_a_step_that_fails_leaves_the_store_as_it_was(version_1, monkeypatch):
    before = layout(version_1)
    monkeypatch.setattr(schema, "MIGRATIONS", [*schema.MIGRATIONS, ("DROP TABLE tallies", "nonsense")])
    with pytest.raises(StoreError):
        ResultStore(version_1)
    assert layout(version_1) == before


def test_other_files_are_refused_and_left_alone(tmp_path):
    run_sql(foreign := tmp_path / "foreign.db", "CREATE TABLE orders (number)")
    (junk := tmp_path / "junk.db").write_bytes(b"not a database" * 100)
    for path, message in ((foreign, "other program's database"), (junk, "Restore a backup")):
        before = path.read_bytes()
        with pytest.raises(StoreError, match=message):
            ResultStore(path)
        assert path.read_bytes() == before
    with pytest.raises(StoreError, match="Check the path"):
        ResultStore(junk / "results.db")
