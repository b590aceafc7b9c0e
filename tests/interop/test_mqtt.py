import json
import subprocess

import pytest

from controller.forward import forwarder
from controller.forward.destination import Outage
from controller.forward.mqtt import Mqtt
from controller.results.json_form import result_to_json
from controller.results.store import ResultStore
from controller.station.settings.forward import MqttSettings
from tests.forward.running import forwarding
from tests.interop.servers import PASSWORD, Mosquitto, write_certificate
from tests.results.samples import add_all, add_values, detailed, result
from tests.waiting import until

STATUS, RESULTS = "gaugectl/L1/status", "gaugectl/L1/results/shaft"


@pytest.fixture
def broker(tmp_path):
    mosquitto = Mosquitto(tmp_path)
    yield mosquitto
    mosquitto.crash()


@pytest.fixture
def store(tmp_path, monkeypatch):
    monkeypatch.setattr(forwarder, "IDLE_CHECK", 0.05)
    with ResultStore(tmp_path / "results.db") as opened:
        yield opened


@pytest.fixture
def destination(broker, store):
    made = []

    def make(plant="L1", **settings):
        settings = {"host": "127.0.0.1", "port": broker.port, "tls": False} | settings
        made.append(Mqtt(MqttSettings(**settings), broker.folder, plant, store.id))
        return made[-1]

    yield make
    for each in made:
        each.close(goodbye=False)


def sequences(broker):
    return [json.loads(payload)["sequence"] for payload in broker.payloads(RESULTS)]


async def test_results_go_out_at_qos_1_between_online_and_offline(broker, store, destination):
    broker.start()
    broker.watch()
    stored = store.add(detailed(), "")
    with forwarding(store, destination()):
        await until(lambda: sequences(broker))
    await until(lambda: len(broker.messages) == 3)
    assert [(message.topic, message.qos) for message in broker.messages] == [(STATUS, 1), (RESULTS, 1), (STATUS, 1)]
    assert broker.payloads(STATUS) == ["online", "offline"]
    assert json.loads(broker.messages[1].payload) == result_to_json(stored) | {"plant": "L1", "store": store.id}


async def test_the_status_is_retained_and_the_will_follows_a_lost_connection(broker, destination):
    broker.start()
    (vanishing := destination("a/#", topic="site/hall")).connect()
    broker.watch()
    await until(lambda: broker.messages)
    vanishing.close(goodbye=False)
    await until(lambda: broker.payloads("site/hall/a%2F%23/status") == ["online", "offline"])


def test_controllers_cloned_from_one_disk_do_not_displace_each_other(broker, store, destination):
    broker.start()
    (original := destination("L1")).connect()
    destination("L2").connect()
    assert original.send([store.add(result(), "")]) == {}


async def test_a_backlog_goes_out_in_order_after_an_outage(broker, store, destination):
    broker.start()
    with forwarding(store, destination()) as reports:
        await until(lambda: reports[-1] == "")
        broker.crash()
        await until(lambda: "connection refused" in reports[-1])
        add_values(store, [12] * 50)
        assert store.outbox("test").reached() == 0
        broker.start()
        await until(lambda: store.outbox("test").reached() == 50 and reports[-1] == "")
        broker.watch()
        store.outbox("test").rewind(0)
        await until(lambda: sequences(broker) == list(range(1, 51)))


@pytest.mark.parametrize("limit", ["max_packet_size 2000", "message_size_limit 2000"])
async def test_a_result_too_large_for_the_broker_blocks_nothing(broker, store, destination, limit):
    broker.start("allow_anonymous true", limit)
    broker.watch()
    add_all(store, [result(), result(error="x" * 3000), result()])
    with forwarding(store, destination()) as reports:
        await until(lambda: "refuses result number 2" in str(reports[-1]) and 3 in sequences(broker))
    assert set(sequences(broker)) == {1, 3}
    assert store.outbox("test").set_aside(0, 9) == [2]


async def test_a_result_that_the_broker_throws_away_does_not_count_as_sent(broker, store, destination):
    (broker.folder / "rights").write_text(f"topic write {STATUS}\ntopic write {RESULTS}\n", encoding="utf-8")
    broker.start("allow_anonymous true", "acl_file rights")
    (restricted := destination()).connect()
    assert restricted.send([store.add(result(recipe=name), "") for name in ("pin", "shaft")]) == {1: "not authorized"}


def test_tls_with_a_password_and_a_client_certificate(broker, store, destination, monkeypatch):
    for name in ("server", "client", "other"):
        write_certificate(broker.folder, name)
    subprocess.run(["mosquitto_passwd", "-b", "-c", "users", "line", PASSWORD], cwd=broker.folder, check=True)
    files = "certfile server.crt", "keyfile server.key", "cafile client.crt", "password_file users"
    broker.start(*files, "require_certificate true")
    monkeypatch.setenv("RIGHT", PASSWORD)
    monkeypatch.setenv("WRONG", "hunter2")
    right = {"tls": True, "ca_file": "server.crt", "cert_file": "client.crt", "key_file": "client.key"}
    right |= {"user": "line", "password_env": "RIGHT"}
    (secure := destination(**right)).connect()
    assert secure.send([store.add(result(), "")]) == {}
    for wrong, message in (
        ({"password_env": "WRONG"}, "Check the user and the password"),
        ({"ca_file": "other.crt"}, "its certificate is not trusted"),
        ({"ca_file": None}, "its certificate is not trusted"),
        ({"host": "localhost"}, "its certificate is not trusted"),
        ({"ca_file": "missing.crt"}, r"missing\.crt cannot be read"),
        ({"cert_file": None, "key_file": None}, "Check tls, port and the certificate files"),
        (dict.fromkeys(("ca_file", "cert_file", "key_file")) | {"tls": False}, "Check tls"),
    ):
        with pytest.raises(Outage, match=message):
            destination(**right | wrong).connect()
