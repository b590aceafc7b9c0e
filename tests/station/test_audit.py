import sqlite3
import sys
from contextlib import closing
from datetime import timedelta

import pytest

from controller.core.errors import StoreError
from controller.core.roles import Caller, Role
from controller.core.times import utc_now
from controller.station import audit, audit_store
from controller.station.audit import DONE, REFUSED, AuditLog
from controller.station.audit_store import read_entries
from tests.waiting import until

PLC = Caller("plc", Role.OPERATOR, "opcua", "127.0.0.2")


@pytest.fixture
def log(tmp_path):
    with closing(AuditLog(tmp_path / "data")) as log:
        yield log


def test_an_entry_says_who_what_when_and_outcome_and_is_there_after_closing(log, tmp_path):
    before = utc_now()
    log.record(PLC, "run", "Recipes.shaft", DONE, "pass")
    log.close()
    (entry,) = read_entries(tmp_path / "data")
    assert before <= entry.time <= utc_now()
    assert (entry.user, entry.role, entry.via, entry.client) == ("plc", "operator", "opcua", "127.0.0.2")
    assert (entry.action, entry.target, entry.outcome, entry.detail) == ("run", "Recipes.shaft", "done", "pass")
    assert sys.platform == "win32" or (tmp_path / "data" / "audit.db").stat().st_mode & 0o777 == 0o600


def test_entries_are_chosen_by_time_and_number(log):
    for target in "abc":
        log.record(PLC, "run", target, DONE)
    first = log.entries()[0]
    assert [entry.target for entry in log.entries(since=first.time)] == ["a", "b", "c"]
    assert log.entries(since=utc_now() + timedelta(seconds=1)) == []


def test_a_strangers_text_stays_one_short_line(log):
    log.record(None, "login", "x\n\x1b[2J\udcff'); --" + "y" * 100_000, REFUSED, "\0" * 100_000, client="127.0.0.9")
    (entry,) = log.entries()
    assert entry.target.startswith(r"x\n\x1b[2J\udcff'); --")
    assert (len(entry.target), len(entry.detail)) == (200, 400)


def test_like_refusals_share_an_entry_for_a_minute_and_real_entries_never_do(log):
    for _ in range(3):
        log.record(PLC, "run", "shaft", DONE)
        log.record(PLC, "SetPreset", "G1", REFUSED)
        log.entries()
    log._recent_since -= 61
    log.record(PLC, "SetPreset", "G1", REFUSED)
    assert [f"{entry.action} {entry.count}" for entry in log.entries()] == [
        *("run 1", "SetPreset 3", "run 1", "run 1", "SetPreset 1")
    ]


def test_a_flood_from_one_source_is_counted_and_hides_nobody_else(log):
    for number in range(5000):
        log.record(None, "login", f"name {number}", REFUSED, client="127.0.0.9")
    log.record(None, "login", "plc", REFUSED, client="127.0.0.2")
    *_, rest, other = entries = log.entries()
    assert (len(entries), rest.client, rest.count, other.target) == (102, "127.0.0.9", 4900, "plc")


def test_a_flood_from_many_sources_is_counted_too(log):
    for number in range(3000):
        log.record(None, "login", "x", REFUSED, client=str(number))
    assert (len(entries := log.entries()), entries[-1].count) == (1001, 2000)


def test_each_kind_of_entry_pushes_out_only_its_own(log, monkeypatch):
    monkeypatch.setattr(audit_store, "KEPT_OF_EACH_ACTION", 3)
    monkeypatch.setattr(audit_store, "KEPT_REFUSALS", 2)
    log.record(Caller("mes", Role.OPERATOR, "web"), "run", "by another", DONE)
    log.record(PLC, "SetPreset", "change", DONE)
    log.record(PLC, "login", "login", DONE)
    log.record(PLC, "SetPreset", "refusal", REFUSED)
    for number in range(20):
        log.record(PLC, "run", f"run {number}", DONE)
        log.record(None, "login", f"guess {number}", REFUSED)
    kept = ["by another", "change", "login", "refusal", "run 17", "run 18", "guess 18", "run 19", "guess 19"]
    assert [entry.target for entry in log.entries()] == kept


async def test_entries_wait_while_the_disk_fails_and_a_gap_is_recorded(log, tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(audit, "MOST_WAITING", 8)
    monkeypatch.setattr(audit, "_RETRY_SECONDS", 0.01)
    (tmp_path / "data").write_bytes(b"a file where the folder should be")
    log.record(PLC, "run", "first", DONE)
    await until(lambda: log.problem)
    for number in range(50):
        log.record(None, "login", str(number), REFUSED)
    log.record(PLC, "run", "second", DONE)
    (tmp_path / "data").unlink()
    await until(lambda: not log.problem)
    entries = log.entries()
    assert [entry.target for entry in entries if entry.action == "run"] == ["first", "second"]
    assert (entries[-1].action, entries[-1].outcome) == ("audit", "failed")
    assert sum(entry.count for entry in entries) == 52
    assert caplog.text.count("the audit log cannot be written") == 1


def test_two_programs_write_to_one_new_log(log, tmp_path):
    with closing(AuditLog(tmp_path / "data")) as other:
        for number in range(50):
            log.record(PLC, "run", str(number), DONE)
            other.record(PLC, "run", str(number), DONE)
    log.close()
    assert len(list(read_entries(tmp_path / "data"))) == 100


def test_a_newer_or_damaged_log_is_refused(tmp_path):
    with closing(sqlite3.connect(tmp_path / "audit.db")) as database:
        database.execute("PRAGMA user_version = 2")
    with pytest.raises(StoreError, match="newer gaugectl"):
        AuditLog(tmp_path)
    (tmp_path / "audit.db").write_bytes(b"not a database" * 100)
    with pytest.raises(StoreError, match=r"audit\.db cannot be read"):
        AuditLog(tmp_path)


def test_a_paused_reader_does_not_keep_the_write_ahead_log_from_emptying(log, tmp_path):
    for target in "abcde":
        log.record(PLC, "run", target, DONE)
    log.entries()
    reader = read_entries(tmp_path / "data", page_size=2)
    next(reader)
    log.record(PLC, "run", "f", DONE)
    log.entries()
    with closing(sqlite3.connect(tmp_path / "data" / "audit.db", timeout=0)) as other:
        assert other.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone() == (0, 0, 0)
    assert [entry.target for entry in reader] == list("bcdef")
