"""node-opcua against the server's defences."""

import json
import re
from pathlib import Path

import pytest

from controller.cli.main import main
from tests.interop.credentials import node_login
from tests.interop.node_scripts import run_script
from tests.opcua.credentials import application
from tests.opcua.serving import serving
from tests.rig import rig

POLICIES = ["Aes256_Sha256_RsaPss", "Aes128_Sha256_RsaOaep", "Basic256Sha256"]
MANUAL = Path(__file__).parents[2] / "docs" / "security.md"
ALLOWED, DENIED = [True, "Good"], [False, "BadUserAccessDenied"]
TURNED_AWAY = "rejected by server"  # node-opcua does not pass on the status that ends a connection.


@pytest.fixture
async def plant(tmp_path, request):
    opcua = {"endpoint": "opc.tcp://127.0.0.1:0", **getattr(request, "param", {})}
    async with rig(tmp_path, bus="polled", opcua=opcua) as plant, serving(plant.station) as server:
        plant.login = lambda *who, **how: node_login(server.url, plant.station.plant.data, *who, **how)
        yield plant


async def node(*trials):
    return await run_script("security.js", json.dumps(trials))


async def test_each_policy_works_with_small_buffers_and_renewed_keys(plant):
    assert await node(*(["reset", plant.login("operator", policy=policy)] for policy in POLICIES)) == [ALLOWED] * 3


async def test_a_certificate_is_rejected_then_trusted_then_removed_without_a_restart(plant, capsys):
    attempt, thumbprint = ["reset", plant.login("operator", trusted=False)], application("node").thumbprint
    assert await node(attempt) == [TURNED_AWAY]
    assert main(["cert", "list", str(plant.file)]) == 0
    assert f"rejected  {thumbprint}" in capsys.readouterr().out
    assert main(["cert", "trust", str(plant.file), thumbprint]) == 0
    assert await node(attempt) == [ALLOWED]
    assert main(["cert", "remove", str(plant.file), thumbprint]) == 0
    assert await node(attempt) == [TURNED_AWAY]


async def test_a_login_needs_the_right_password_and_a_call_the_right_role(plant):
    logins = [plant.login("operator", password="wrong"), plant.login(None), plant.login("observer")]
    wrong, anonymous, observer = await node(*(["reset", login] for login in logins))
    assert (wrong, observer) == ("BadUserAccessDenied", DENIED)
    assert "ANONYMOUS user token policy" in anonymous
    refusals = [(one.user, one.action) for one in plant.station.audit.entries() if one.outcome == "refused"]
    assert (refusals[0], refusals[-1]) == (("", "login"), ("observer", "call"))


async def test_an_unsecured_channel_gets_discovery_only(plant):
    (found,) = await node(["discover", plant.login(policy="None")])
    assert (found["offered"], found["servers"]) == ([f"{policy} 3" for policy in POLICIES], 1)
    assert found["session"] == found["read"] == "BadSecurityPolicyRejected"


@pytest.mark.parametrize("plant", [{"allow_insecure": True, "anonymous": "operator"}], indirect=True)
async def test_with_the_demo_settings_a_plain_client_works_with_or_without_a_user(plant):
    logins = [plant.login(user, policy="None", trusted=False) for user in (None, "observer")]
    assert await node(*(["reset", login] for login in logins)) == [ALLOWED, DENIED]


async def test_an_engineer_cannot_add_delete_or_rewrite_nodes(plant):
    assert await node(["manage", plant.login("engineer")]) == [
        {"services": ["BadServiceUnsupported"] * 4, "writes": ["BadNotWritable"] * 2, "after": 0}
    ]


async def test_the_limits_in_the_manual_are_published_and_enforced(plant):
    rows = re.findall(r"\| ([\d,]+) \| `((?:OperationLimits\.)?Max\w+)` \|", MANUAL.read_text(encoding="utf-8"))
    stated = {name: int(value.replace(",", "")) for value, name in rows}
    assert {"MaxSessions", "MaxSubscriptions", "MaxMonitoredItems"} < stated.keys()
    assert await node(["limits", plant.login("observer"), list(stated)]) == [
        {"found": stated, "read": 20_000, "sessions": 1, "beyond": "BadTooManyOperations"}
    ]


async def test_a_session_is_taken_up_again_on_a_new_connection(plant):
    assert await node(["reconnect", plant.login("operator")]) == [{"sameSession": True, "reset": ALLOWED}]
