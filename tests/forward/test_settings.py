from pathlib import Path

import pytest

from controller.core.errors import InputError
from controller.core.files import parse_source
from controller.station.settings.forward import ForwardSettings


def read(text):
    return parse_source(text, Path("plant.yaml")).validate(ForwardSettings)


def test_names_are_those_of_the_configured_forwarders():
    assert ForwardSettings().names == ()
    assert read("MQTT: {host: '::1'}\nPostgreSQL: {host: db, database: q, user: u}").names == ("postgresql", "mqtt")


@pytest.mark.parametrize(
    ("more", "encrypted", "port"),
    [("", True, 8883), ("tls: no", False, 1883), ("port: 1883", False, 1883), ("port: 9000", True, 9000)],
)
def test_mqtt_is_encrypted_unless_the_file_says_otherwise(more, encrypted, port):
    settings = read(f"mqtt: {{host: broker, {more}}}").mqtt
    assert (settings.encrypted, settings.tcp_port) == (encrypted, port)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("mqtt:", "mqtt has no settings"),
        ("mqtt: {host: b, user: u, Password: hunter2}", "Use password_env or password_file"),
        ("mqtt: {host: 'mqtt://u:hunter2@b'}", "is not a host"),
        ("mqtt: {host: 'b:1883'}", "with no scheme, port"),
        ("mqtt: {host: b, topic: 'a/#'}", "is not a topic"),
        ("mqtt: {host: b, password_env: X}", "Add 'user'"),
        ("mqtt: {host: b, user: u, password_env: $hunter2}", "without \\$"),
        ("mqtt: {host: b, user: u, password_env: X, password_file: y}", "Keep one"),
        ("mqtt: {host: b, cert_file: c}", "both or neither"),
        ("mqtt: {host: b, port: 1883, ca_file: c}", "TLS is off"),
        ("postgresql: {host: b, database: q, user: u, table: 'a; b'}", "not a table's name"),
        ("postgresql: {host: b, database: q, user: u, sslmode: disable, ca_file: c}", "sslmode is disable"),
    ],
)
def test_faults_are_explained_without_repeating_a_secret(text, message):
    with pytest.raises(InputError, match=f"plant.yaml:1: .*{message}") as refusal:
        read(text)
    assert "hunter2" not in str(refusal.value)
