import os
import signal

import pytest

from controller.forward import forwarder, postgresql
from controller.forward.destination import Outage
from controller.forward.postgresql import Postgresql
from controller.results.model import new_result_id
from controller.results.store import ResultStore
from controller.station.settings.forward import PostgresqlSettings
from tests.forward.running import forwarding
from tests.interop.servers import PASSWORD, postgres_server, write_certificate
from tests.results.samples import NOON, add_all, add_values, detailed, diameter, result
from tests.waiting import until


@pytest.fixture(scope="module")
def server():
    with postgres_server() as running:
        yield running


@pytest.fixture
def store(tmp_path, monkeypatch):
    monkeypatch.setattr(forwarder, "IDLE_CHECK", 0.05)
    with ResultStore(tmp_path / "results.db") as opened:
        yield opened


@pytest.fixture
def table():
    return "t" + new_result_id()[-12:]


@pytest.fixture
def destination(server, store, table, tmp_path):
    made = []

    def make(**settings):
        made.append(Postgresql(PostgresqlSettings(**server.settings(table=table) | settings), tmp_path, "L1", store.id))
        return made[-1]

    yield make
    for each in made:
        each.close(goodbye=False)


async def drained(store):
    await until(lambda: store.outbox("test").reached() == store.last_sequence())


async def test_a_result_is_one_row_however_often_it_is_sent(server, store, table, destination):
    stored = store.add(detailed(), "")
    with forwarding(store, destination()):
        await drained(store)
        store.outbox("test").rewind(0)
        await drained(store)
    [row] = server.sql(f"SELECT * FROM {table}")
    assert row[:9] == (stored.id, "L1", store.id, 1, "shaft", "軸-007", "error", False, stored.error)
    assert row[9:15] == (stored.started, NOON, "opcua", "plc", list(stored.masterings), stored.recipe_sha256)
    assert server.sql(f"SELECT name, value, unit, class, verdict FROM {table}_measurements ORDER BY name") == [
        ("Diameter", 12.009, "mm", "大", "pass"),
        ("Rinse", None, "MΩ·cm", None, "error"),
    ]


async def test_awkward_text_arrives_as_text(server, store, table, destination):
    add_all(store, [result(diameter(error="\0\udc80"), part=part) for part in ("P\0\0", "'); DROP TABLE x; %s")])
    with forwarding(store, destination()):
        await drained(store)
    assert server.sql(f"SELECT part FROM {table} ORDER BY sequence") == [(r"P\x00\x00",), ("'); DROP TABLE x; %s",)]


async def test_a_refused_row_is_kept_and_sent_later_while_the_others_go_on(
    server, store, table, destination, monkeypatch
):
    monkeypatch.setattr(forwarder, "SET_ASIDE_RETRY", 0.1)
    with forwarding(store, destination()) as reports:
        await until(lambda: reports[-1] == "")
        server.sql(f"ALTER TABLE {table} ADD CONSTRAINT named CHECK (part <> '')")
        add_all(store, [result(part=part) for part in ("A", "", "B")])
        assert "refuses result number 2: new row" in await until(lambda: reports[-1])
        assert server.sql(f"SELECT sequence FROM {table} ORDER BY 1") == [(1,), (3,)]
        assert store.prune(NOON.replace(year=2030), ["test"]) == 2
        server.sql(f"ALTER TABLE {table} DROP CONSTRAINT named")
        await until(lambda: reports[-1] == "")
    assert server.sql(f"SELECT count(*) FROM {table}") == [(3,)]


def test_text_that_the_databases_encoding_lacks_refuses_only_its_own_row(server, store, destination):
    server.sql("CREATE DATABASE western ENCODING LATIN1 TEMPLATE template0")
    western = destination(database="western")
    western.connect()
    assert list(western.send([store.add(result(part=part), "") for part in ("軸", "Größe")])) == [1]


async def test_a_backlog_goes_out_after_a_crash_of_the_server(server, store, table, destination):
    with forwarding(store, destination()) as reports:
        await until(lambda: reports[-1] == "")
        server.crash()
        try:
            add_values(store, [12] * 130)
            await until(lambda: "not reaching PostgreSQL at 127.0.0.1" in reports[-1])
        finally:
            server.start()
        await drained(store)
        await until(lambda: reports[-1] == "")
    assert server.sql(f"SELECT count(*), count(DISTINCT sequence) FROM {table}") == [(130, 130)]


def test_a_server_that_stops_answering_is_given_up(store, destination, monkeypatch):
    frozen = destination()
    frozen.connect()
    backend = frozen._connection.info.backend_pid
    monkeypatch.setattr(postgresql, "TIME_LIMIT", 0.3)
    os.kill(backend, signal.SIGSTOP)
    try:
        with pytest.raises(Outage, match=r"no answer within 0\.3 s"):
            frozen.send([store.add(result(), "")])
    finally:
        os.kill(backend, signal.SIGCONT)


def test_a_newer_table_is_not_written_to(server, table, destination):
    destination().connect()
    server.sql(f"COMMENT ON TABLE {table} IS 'gaugectl results, version 2'")
    with pytest.raises(Outage, match=r"has version 2.*Upgrade gaugectl"):
        destination().connect()


def test_the_documented_rights_are_enough_for_an_existing_table(server, store, table, destination, monkeypatch):
    server.sql("CREATE SCHEMA quality")
    destination(table=f"quality.{table}").connect()
    server.sql("CREATE ROLE line LOGIN PASSWORD 'other'; GRANT USAGE ON SCHEMA quality TO line")
    server.sql(f"GRANT INSERT, SELECT (id) ON quality.{table} TO line")
    monkeypatch.setenv("LINE_PASSWORD", "other")
    limited = destination(table=f"quality.{table}", user="line", password_file=None, password_env="LINE_PASSWORD")
    limited.connect()
    assert limited.send([store.add(result(), "")]) == {}
    assert server.sql(f"SELECT count(*) FROM quality.{table}") == [(1,)]


async def test_a_mended_password_file_needs_no_restart_and_is_never_shown(store, destination, tmp_path):
    with forwarding(store, destination(password_file="secret")) as reports:
        await until(lambda: "secret cannot be read" in str(reports[-1]))
        (tmp_path / "secret").write_text("hunter2", encoding="utf-8")
        await until(lambda: "password authentication failed" in reports[-1])
        (tmp_path / "secret").write_text(PASSWORD + "\r\n", encoding="utf-16")
        await until(lambda: reports[-1] == "")
    assert "hunter2" not in str(reports)


def test_the_servers_certificate_is_checked(server, destination, tmp_path):
    trusting = destination(ca_file=server.folder / "server.crt")
    trusting.connect()
    assert trusting._connection.pgconn.ssl_in_use
    write_certificate(tmp_path, "other")
    for settings in ({"ca_file": "other.crt"}, {"sslmode": "verify-full"}):
        with pytest.raises(Outage, match="certificate verify failed"):
            destination(**settings).connect()
