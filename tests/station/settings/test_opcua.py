from pathlib import Path

import pytest

from controller.core.errors import InputError
from controller.core.files import parse_source
from controller.core.roles import Role
from controller.station.settings.opcua import OpcUaSettings


def read(text):
    return parse_source(text, Path("plant.yaml")).validate(OpcUaSettings)


def test_the_defaults_let_nobody_in_unasked():
    settings = OpcUaSettings()
    assert (settings.host, settings.port) == ("127.0.0.1", 4840)
    assert (settings.allow_insecure, settings.anonymous_role) == (False, None)


@pytest.mark.parametrize(
    ("written", "host", "port"),
    [
        ("opc.tcp://0.0.0.0:14840", "0.0.0.0", 14840),
        ("OPC.TCP://Line-PC/gauges", "line-pc", 4840),
        ("opc.tcp://[::1]:0", "::1", 0),
        ("opc.tcp：//１２７.0.0.1:４８４１", "127.0.0.1", 4841),
    ],
)
def test_an_endpoint_gives_host_and_port(written, host, port):
    settings = read(f"endpoint: '{written}'")
    assert (settings.host, settings.port) == (host, port)


@pytest.mark.parametrize(("written", "role"), [("none", None), ("None", None), ("Operator", Role.OPERATOR)])
def test_the_anonymous_role_is_a_word_in_any_case(written, role):
    assert read(f"anonymous: {written}").anonymous_role == role


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("endpoint: 127.0.0.1:4840", "is not an OPC UA endpoint. Write it as opc.tcp://HOST:PORT"),
        ("endpoint: opc.tcp://127.0.0.1:70000", "has no usable host and port"),
        ("endpoint: opc.tcp://127.0.0.300:4840", "is not a host name"),
        ("anonymous: operater", "Did you mean 'operator'"),
        ("hostnames: [line pc]", "is not a host name"),
    ],
)
def test_a_mistake_is_named_with_its_line(line, message):
    with pytest.raises(InputError, match=rf"plant\.yaml:2: .*{message}"):
        read(f"allow_insecure: no\n{line}")
