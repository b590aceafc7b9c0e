"""What version 1 stored, which is kept in version_1/, opens in every later release."""

import shutil
import sqlite3
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path

import pytest

from controller.core.errors import StoreError
from controller.core.roles import Role
from controller.mg80 import commands as c
from controller.mg80.commissioning.backup_model import load_backup
from controller.results.store import Query, ResultStore
from controller.station import requests
from controller.station.audit import AuditLog
from controller.station.audit_store import read_entries
from controller.station.settings.plant import load_plant
from controller.station.state import State
from controller.station.station import Station
from controller.station.users import Users
from tests.rig import OPERATOR, rig
from tests.waiting import until

KEPT = Path(__file__).with_name("version_1")
THEN = datetime(2026, 1, 25, 12, 0, 0, 74_000, UTC)


def restore(file, script):
    file.parent.mkdir(exist_ok=True)
    with closing(sqlite3.connect(file)) as database:
        database.executescript(script.read_text(encoding="utf-8"))


@pytest.fixture
async def plant(tmp_path):
    """Its recipe files are all broken, so whatever runs comes from the stored state."""
    restore(tmp_path / "data" / "state.db", KEPT / "state.sql")
    restore(tmp_path / "data" / "results.db", KEPT.parents[1] / "results" / "store_version_1.sql")
    async with rig(tmp_path, dict.fromkeys(("shaft", "hourly", "draft"), "stepz: []"), start=False) as plant:
        yield plant


async def test_recipes_masterings_and_triggers(plant):
    with closing(Station(load_plant(plant.file))) as station:
        assert station.recipes.keys() == {"shaft", "hourly"}
        shaft = station.recipes["shaft"]
        assert (shaft.mastering.reason, shaft.mastering.parts_left) == ("", 3)
        assert station.units["G1"].last_reply == bytes.fromhex("4d0c00003030") + bytes(10)
        assert (shaft.handshake.trigger, shaft.handshake.part_id) == (True, "軸2")


async def test_schedules(plant):
    await plant.start()
    assert plant.station.recipes["shaft"].suspended
    [missed, *_] = await until(lambda: list(plant.station.results.find(Query("hourly"))))
    assert "the controller was not running" in missed.error


async def test_request_ids(plant, monkeypatch):
    monkeypatch.setattr(requests, "utc_now", lambda: THEN)
    data = plant.folder / "data"
    with ResultStore(data / "results.db") as store:
        assert requests.Requests(State(data), store).repeated(OPERATOR, "shaft", "軸-007", 7).stored.sequence == 2


def test_a_newer_state_is_refused_and_left_alone(tmp_path):
    restore(file := tmp_path / "state.db", KEPT / "state.sql")
    with closing(sqlite3.connect(file)) as database:
        database.execute("PRAGMA user_version = 2")
    before = file.read_bytes()
    with pytest.raises(StoreError, match="newer gaugectl"):
        State(tmp_path)
    assert file.read_bytes() == before


async def test_users(tmp_path):
    shutil.copy(KEPT / "users.json", tmp_path)
    assert (await Users(tmp_path).log_in("plc", "correct horse", "127.0.0.1")).role is Role.OPERATOR


def test_the_audit_log(tmp_path):
    restore(tmp_path / "audit.db", KEPT / "audit.sql")
    with closing(AuditLog(tmp_path)) as log:
        log.record(OPERATOR, "run", "Recipes.other", "done")
    old, new = read_entries(tmp_path)
    assert (old.time, old.user, old.via, old.detail) == (THEN, "operator", "handshake", "part '軸2': pass")
    assert (old.target, new.target) == ("Recipes.shaft", "Recipes.other")


def test_a_unit_s_backup():
    parameters = load_backup(KEPT / "backup.yaml")
    assert len(parameters) == 1 + 3 + 6 + 4 + 16
    assert parameters[c.GET_RESOLUTION, (1,)] == (0.5, True)
    assert parameters[c.GET_FORMULA, ("A",)] == (1, 2)
    assert parameters[c.GET_THRESHOLD, ("A", 1, 2)] == (120_100,)
    assert parameters[c.GET_FUNCTION, (1, False, 0)] == ("Reset",)
