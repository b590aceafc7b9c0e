"""gaugectl user, cert and audit."""

import getpass
import io
import json
import re
from contextlib import closing

import pytest
from cryptography.hazmat.primitives import serialization

from controller.cli.main import main
from controller.core.roles import Caller, Role
from controller.opcua.security.identity import IdentityFiles
from controller.station.audit import AuditLog
from controller.station.users import Users
from tests.commands import gaugectl, running
from tests.opcua.credentials import PASSWORD, application, client_for
from tests.opcua.security.front import refused
from tests.rig import rig

PLANT = "version: 1\nname: line-1\ntimezone: Asia/Tokyo\nunits:\n  G1: {bus: ethernet-ip, host: 127.0.0.2}\n"


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    """Runs a command line in which PLANT is the plant file, and gives its status and all that it printed."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "PLANT").write_text(PLANT, encoding="utf-8")

    def run(line, *more, stdin=b"", typed=()):
        stream, answers = io.TextIOWrapper(io.BytesIO(stdin)), list(typed)
        stream.isatty = lambda: bool(typed)
        monkeypatch.setattr("sys.stdin", stream)
        monkeypatch.setattr(getpass, "getpass", lambda prompt: answers.pop(0))
        status = main([*line.split(), *more])
        return status, "".join(capsys.readouterr())

    return run


def lines_of(answer):
    assert answer[0] == 0
    return [json.loads(line) for line in answer[1].splitlines()]


async def test_a_new_plant_lets_a_client_in_by_the_manuals_steps_and_out_again(tmp_path):
    app = application()
    async with rig(tmp_path, bus="polled", start=False) as plant, running("serve", plant.file) as serve:

        async def connect():
            url = re.search(r"opc\.tcp://[\d.:]+\d", serve.ready)[0]
            async with await client_for(url, app, "plc") as client:
                return await client.nodes.server_state.read_value()

        add = ("user", "add", plant.file, "plc", "--role", "operator", "--password-stdin")
        assert (await gaugectl(*add, stdin=f"{PASSWORD}\n".encode())).status == 0
        with refused("BadSecurityChecksFailed"):
            await connect()
        assert (await gaugectl("cert", "trust", plant.file, app.thumbprint[:8])).status == 0
        assert await connect() == 0
        assert (await gaugectl("user", "remove", plant.file, "plc")).status == 0
        with refused("BadUserAccessDenied"):
            await connect()
    entries = lines_of(await gaugectl("audit", plant.file, "--json"))
    assert [f"{entry['via']} {entry['action']} {entry['outcome']}" for entry in entries] == [
        "cli user add done",
        "opcua connection refused",
        "cli cert trust done",
        "opcua login done",
        "cli user remove done",
        "opcua login refused",
    ]


async def test_users_are_added_changed_listed_and_removed(run, tmp_path):
    assert "no users yet" in run("user list PLANT")[1]
    from_windows = "\ufeff ゲージ pass \r\n".encode()
    assert run("user add PLANT plc --role Operator --password-stdin", stdin=from_windows)[0] == 0
    assert run("user add PLANT maintenance --role engineer", typed=[PASSWORD] * 2)[0] == 0
    assert run("user list PLANT") == (0, "maintenance  engineer\nplc          operator\n")
    assert run("user change PLANT plc --role observer") == (0, "plc now has the role observer.\n")
    assert run("user change PLANT maintenance --password", typed=["another one"] * 2)[0] == 0
    users = Users(tmp_path / "data")
    assert (await users.log_in("plc", " ゲージ pass ", "a")).role == Role.OBSERVER
    assert (await users.log_in("maintenance", "another one", "a")).role == Role.ENGINEER
    assert run("user remove PLANT plc")[0] == 0
    assert run("user list PLANT") == (0, "maintenance  engineer\n")
    assert run("user list PLANT --json") == (0, '{"name": "maintenance", "role": "engineer"}\n')
    assert not re.search("ゲージ|another one|horse", run("audit PLANT")[1])


@pytest.mark.parametrize(
    ("line", "given", "message"),
    [
        ("user add PLANT plc --role operator", {}, "Pipe it in with --password-stdin"),
        ("user add PLANT plc --role operator", {"typed": [PASSWORD, "another"]}, "the two passwords differ"),
        ("user add PLANT plc --role operator --password-stdin", {}, "8 to 128 characters, and this one has 0"),
        ("user add PLANT plc --role operator --password-stdin", {"stdin": b"\xff\xfea\0"}, "is not UTF-8"),
        ("user add PLANT a/b --role operator", {}, "cannot be a user name"),
        ("user change PLANT plc", {}, "nothing to change"),
        ("user change PLANT plc --role engineer", {}, "there is no user 'plc'"),
        ("user remove PLANT plc", {}, "there is no user 'plc'"),
        ("cert trust PLANT 0123456789", {}, "no certificate has the thumbprint"),
        ("cert trust PLANT plc.der", {}, "plc.der: cannot be read"),
        ("cert trust PLANT PLANT", {}, "this is not a certificate"),
        ("audit PLANT --since 05/01/2026", {}, "is not a date or time"),
    ],
)
def test_a_mistake_is_explained_and_changes_nothing(run, tmp_path, line, given, message):
    status, said = run(line, **given)
    assert (status, message in said) == (2, True), said
    assert not {"users.json", "certificates"} & {file.name for file in tmp_path.glob("data/*")}


@pytest.mark.parametrize("form", ["der", "pem"])
def test_a_certificate_is_trusted_by_file_and_removed_by_thumbprint(run, tmp_path, form):
    app = application()
    (tmp_path / "plc.crt").write_bytes(getattr(app, form))
    assert run("cert trust PLANT plc.crt")[0] == 0
    (listed,) = lines_of(run("cert list PLANT --json"))
    assert (listed["state"], listed["thumbprint"], listed["uri"]) == ("trusted", app.thumbprint, "urn:test:plc")
    assert "too short" in run("cert remove PLANT", app.thumbprint[:3])[1]
    assert run("cert remove PLANT", bytes.fromhex(app.thumbprint).hex(":").upper())[0] == 0
    assert "no certificates yet" in run("cert list PLANT")[1]
    assert "is in neither list" in run("cert remove PLANT plc.crt")[1]


def test_an_expired_certificate_is_not_trusted(run, tmp_path):
    (tmp_path / "old.der").write_bytes(application("old", days=(-9, -2)).der)
    status, said = run("cert trust PLANT old.der")
    assert (status, "it expired on" in said) == (2, True)
    assert "no certificates yet" in run("cert list PLANT")[1]


def test_a_name_in_a_certificate_cannot_forge_a_line(run, tmp_path):
    (tmp_path / "odd.der").write_bytes(application("x\ntrusted\x1b[2J").der)
    assert run("cert trust PLANT odd.der")[0] == 0
    assert run("cert list PLANT")[1].removesuffix("\n").isprintable()


def test_the_server_takes_a_certificate_of_the_users_own_only_with_its_key(run, tmp_path):
    own, issuer = application("line-pc", issuer="project"), application("project", own_key=True)
    locked = own.key.private_bytes(
        serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.BestAvailableEncryption(b"secret")
    )
    files = {"own.pem": own.pem + issuer.pem, "own.key": own.key_bytes(), "other.key": issuer.key_bytes()}
    for name, content in (files | {"locked.key": locked}).items():
        (tmp_path / name).write_bytes(content)
    assert run("cert renew PLANT")[0] == 0
    (first,) = lines_of(run("cert list PLANT --json"))
    assert (first["state"], first["name"]) == ("server", "gaugectl line-1")
    assert "does not belong to the certificate" in run("cert install PLANT own.pem other.key")[1]
    assert "without a passphrase" in run("cert install PLANT own.pem locked.key")[1]
    assert lines_of(run("cert list PLANT --json")) == [first]
    assert run("cert install PLANT own.pem own.key")[0] == 0
    assert IdentityFiles(tmp_path / "data").load_or_make("line-1", None).chain_der == own.der + issuer.der


def test_the_audit_log_is_shown_in_the_plants_time_and_as_json(run, tmp_path):
    assert run("audit PLANT") == (0, "The audit log has no entries.\n")
    assert not (tmp_path / "data").exists()
    with closing(AuditLog(tmp_path / "data")) as log:
        log.record(Caller("plc", Role.OPERATOR, "opcua", "127.0.0.3"), "run", "Recipes.shaft", "done", "pass")
        for _ in range(2):
            log.record(None, "login", "admin", "refused", via="web", client="127.0.0.9")
    first, second = (re.sub(r"^[\d: -]+\+09:00 +| (?= )", "", line) for line in run("audit PLANT")[1].splitlines())
    assert first == "done plc (operator) run Recipes.shaft: pass [opcua 127.0.0.3]"
    assert second == "refused - login admin [web 127.0.0.9] 2 times"
    _, entry = lines_of(run("audit PLANT --json --since 1h"))
    assert re.fullmatch(r"[\d-]+T[\d:.]+Z", entry.pop("time"))
    who = {"user": "", "role": "", "via": "web", "client": "127.0.0.9"}
    assert entry == who | {"action": "login", "target": "admin", "outcome": "refused", "detail": "", "count": 2}
    assert run("audit PLANT --since 2999-01-01") == (0, "The audit log has no entries since then.\n")
