from pathlib import Path

import pytest

from controller.core.errors import InputError
from controller.core.files import parse_source
from controller.station.settings.web import WebSettings


def read(text):
    return parse_source(text, Path("plant.yaml")).validate(WebSettings)


def test_the_page_listens_on_loopback_unless_told_otherwise():
    settings = WebSettings()
    assert (settings.host, settings.port, settings.tls, settings.anonymous) == ("127.0.0.1", 8080, None, None)


@pytest.mark.parametrize(
    ("written", "host", "port"),
    [
        ("0.0.0.0:80", "0.0.0.0", 80),
        ('"[0:0::1]:8443"', "::1", 8443),
        ("LocalHost:0", "localhost", 0),
        ("１２７．０．０．１：８０８１", "127.0.0.1", 8081),
    ],
)
def test_addresses_as_people_write_them(written, host, port):
    settings = read(f"Listen: {written}")
    assert (settings.host, settings.port) == (host, port)


def test_names_and_roles_match_in_any_case():
    settings = read("hosts: [Line-1.Example.COM.]\nanonymous: Observer")
    assert (settings.hosts, settings.anonymous) == (("line-1.example.com",), "observer")


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("listen: 8080", "like 127.0.0.1:8080"),
        ("listen: ':8080'", "like 127.0.0.1:8080"),
        ("listen: http://127.0.0.1:8080", "like 127.0.0.1:8080"),
        ("listen: 127.0.0.1:80800", "no port 80800"),
        ("listen: 127.0.0.300:80", "not a host name"),
        ("hosts: ['*']", "wildcard"),
        ("hosts: ['line-1:8080']", "with no scheme, port"),
        ("anonymous: observor", "Did you mean 'observer'"),
        ("tls: {certificate: page.crt}", "'key' is missing"),
    ],
)
def test_a_wrong_setting_is_named_with_its_line_and_remedy(line, advice):
    with pytest.raises(InputError) as refusal:
        read(f"# the page\n{line}")
    assert str(refusal.value).startswith("plant.yaml:2: ")
    assert advice in str(refusal.value)
