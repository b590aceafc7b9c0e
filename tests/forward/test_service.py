"""Forwarding beside a real station. Servers that answer are in tests/interop."""

import asyncio
import socket
import sys
import threading

import pytest

from controller.core.errors import InputError
from controller.core.roles import Caller, Role
from controller.forward import service
from controller.forward.service import Forwarding
from controller.station.alarms import AlarmKind
from controller.station.settings.plant import load_plant
from controller.station.station import Station
from tests.forward.running import write_plant
from tests.waiting import until

OPERATOR = Caller("op", Role.OPERATOR, "web")


def both(port, more=""):
    server = f"host: 127.0.0.1, port: {port}, user: u, {more}"
    return f"forward:\n  postgresql: {{database: q, {server}}}\n  mqtt: {{tls: false, {server}}}"


@pytest.fixture
def dead_port():
    with socket.socket() as bound:
        bound.bind(("127.0.0.1", 0))
        yield bound


async def test_an_outage_raises_an_alarm_for_each_server_and_runs_go_on(tmp_path, dead_port):
    async with Station(load_plant(write_plant(tmp_path, both(dead_port.getsockname()[1])))) as station:
        await (forwarding := Forwarding(station)).start()
        await until(lambda: len(station.alarms.retained()) == 2)
        assert (await station.start_run(OPERATOR, "tick").result()).sequence == 1
        await forwarding.stop()
        alarms = station.alarms.retained()
        assert [(alarm.kind, alarm.detail) for alarm in alarms] == [
            (AlarmKind.FORWARDING, "mqtt"),
            (AlarmKind.FORWARDING, "postgresql"),
        ]
        assert all("connection refused. they are kept" in alarm.message.lower() for alarm in alarms)


async def test_a_server_that_hangs_holds_up_neither_a_run_nor_the_stop(tmp_path, dead_port, monkeypatch):
    monkeypatch.setattr(service, "STOP_WAIT", 0.01)
    dead_port.listen()
    async with Station(load_plant(write_plant(tmp_path, both(dead_port.getsockname()[1])))) as station:
        await (forwarding := Forwarding(station)).start()
        threads = [thread for thread in threading.enumerate() if thread.name.startswith("forward-")]
        assert (await station.start_run(OPERATOR, "tick").result()).sequence == 1
        await forwarding.stop()
        assert sum(thread.is_alive() and thread.daemon for thread in threads) >= 2
        dead_port.close()
        for thread in threads:
            await asyncio.to_thread(thread.join, 30)


async def test_what_cannot_mend_without_a_restart_is_refused_at_the_start(tmp_path, dead_port, monkeypatch):
    monkeypatch.setitem(sys.modules, "psycopg", None)
    monkeypatch.delenv("NOT_SET", raising=False)
    plant = load_plant(write_plant(tmp_path, both(dead_port.getsockname()[1], "password_env: NOT_SET")))
    async with Station(plant) as station:
        with pytest.raises(InputError) as refusal:
            await Forwarding(station).start()
    assert "plant.yaml:4: the extra 'postgresql' is not installed" in str(refusal.value)
    assert 'pip install --constraint constraints.txt ".[postgresql]"' in str(refusal.value)
    assert "plant.yaml:5: the environment variable NOT_SET is not set" in str(refusal.value)
