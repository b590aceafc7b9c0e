"""The store alone under a kill, a full disk, a deleted file and a clock that steps back."""

import random
import sqlite3
import subprocess
import sys
from contextlib import closing
from datetime import timedelta
from pathlib import Path

import pytest

from controller.core.errors import StoreError
from controller.results.store import Query, ResultStore
from tests.results.samples import NOON, result

WRITER = """
import sys
from pathlib import Path
from controller.results.store import ResultStore
from tests.results.samples import result
store = ResultStore(Path(sys.argv[1]))
for _ in range(5000):
    print(store.add(result(), "text").id, flush=True)
"""
FILLER = """
import resource, signal, sys
from pathlib import Path
from controller.core.errors import StoreError
from controller.results.store import ResultStore
from tests.results.samples import result
store = ResultStore(Path(sys.argv[1]))
signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
usual = resource.getrlimit(resource.RLIMIT_FSIZE)
for room, runs in (((300_001, usual[1]), 20), (usual, 3)):
    resource.setrlimit(resource.RLIMIT_FSIZE, room)
    for _ in range(runs):
        try:
            print(store.add(result(), "text").id)
        except StoreError as error:
            print(error)
    assert store.latest() is not None
"""


def python(script, path):
    command = [sys.executable, "-c", script, str(path)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=Path(__file__).parents[2])


def sound_contents(path):
    with closing(sqlite3.connect(path)) as connection:
        assert connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
    with ResultStore(path) as store:
        stored = list(store.find(Query()))
        assert [each.sequence for each in stored] == list(range(1, store.count("shaft") + 1))
        return [each.id for each in stored]


def test_every_announced_result_survives_a_kill(tmp_path):
    path, announced, chance = tmp_path / "results.db", [], random.Random(17)
    for _ in range(5):
        with python(WRITER, path) as writer:
            lines = [writer.stdout.readline() for _ in range(chance.randrange(1, 150))]
            writer.kill()
            announced += "".join([*lines, writer.stdout.read()]).split()
    stored = sound_contents(path)
    assert len(announced) >= 5
    assert set(announced) <= set(stored)
    assert len(stored) - len(announced) <= 5


@pytest.mark.skipif(sys.platform == "win32", reason="limits the size of files with a POSIX call")
def test_a_write_that_the_disk_refuses_is_an_error_and_the_store_recovers_with_the_disk(tmp_path):
    with python(FILLER, tmp_path / "results.db") as filler:
        lines = filler.stdout.read().splitlines()
    assert filler.returncode == 0
    refused = [line.startswith("cannot write to") and "free space" in line for line in lines]
    assert (refused[0], refused[19], refused[20:]) == (False, True, [False] * 3)
    stored = [line for line, failed in zip(lines, refused, strict=True) if not failed]
    assert sound_contents(tmp_path / "results.db") == stored


@pytest.mark.skipif(sys.platform == "win32", reason="Windows does not delete an open file")
@pytest.mark.parametrize("replaced", [False, True])
def test_a_result_is_never_stored_into_a_deleted_file(tmp_path, replaced):
    with ResultStore(tmp_path / "results.db") as store:
        store.path.unlink()
        if replaced:
            store.path.touch()
        with pytest.raises(StoreError, match="removed or replaced"):
            store.add(result(), "")


def test_order_and_searches_by_time_hold_when_the_clock_steps_back(tmp_path):
    with ResultStore(tmp_path / "results.db") as store:
        stored = [store.add(result(minute=minute), "") for minute in (0, 1, -60, -59, 2)]
        assert list(store.find(Query())) == stored
        assert next(store.find(Query(before=5, newest_first=True))) == stored[3]
        assert list(store.find(Query(since=NOON))) == [stored[0], stored[1], stored[4]]
        assert list(store.find(Query(until=NOON - timedelta(minutes=1)))) == stored[2:4]
