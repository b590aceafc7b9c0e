import asyncio

import pytest
from asyncua import Client, ua

from controller.core.roles import Role
from controller.opcua.security import listener
from controller.station.users import Users
from tests.opcua import credentials
from tests.opcua.credentials import PASSWORD, application, client_for
from tests.opcua.security.front import activate, ask, channel, create_session, from_address, log_in, refused, serving
from tests.waiting import until


@pytest.mark.parametrize(("user", "password"), [("operator", "wrong"), ("operator", ""), ("admin", "anything")])
async def test_a_wrong_password_or_name_is_refused_and_audited(front, user, password):
    with refused("BadUserAccessDenied"):
        await (await client_for(front.url, application(), user, password)).connect()
    (entry,) = front.refusals()
    assert (entry.action, entry.target, entry.user, entry.client) == ("login", user, "", "127.0.0.1")
    assert "anything" not in str(entry)


async def test_a_login_is_audited_with_its_certificate(front):
    async with await client_for(front.url, application(), "operator"):
        (entry,) = front.audit.entries()
    assert (entry.user, entry.role, entry.via, entry.action) == ("operator", "operator", "opcua", "login")
    assert (entry.outcome, entry.detail) == ("done", f"certificate {application().thumbprint}")


async def test_a_trusted_client_still_needs_a_user_by_default(front):
    with refused("BadIdentityTokenRejected"):
        await (await client_for(front.url, application())).connect()


async def test_allowing_anonymous_clients_does_not_open_unsecured_channels(data):
    async with serving(data, anonymous="observer") as front:
        async with await client_for(front.url, application()) as client:
            assert (await ask(client, "user"), await ask(client, "role")) == ("anonymous", "observer")
        with refused("BadSecurityPolicyRejected"):
            await Client(front.url, timeout=30).connect()


async def test_allowing_unsecured_channels_does_not_let_in_anonymous_clients(data):
    async with serving(data, allow_insecure=True) as front:
        with refused("BadIdentityTokenRejected"):
            await Client(front.url, timeout=30).connect()


async def test_a_plain_client_simply_works_with_the_demo_settings(open_front):
    async with Client(open_front.url, timeout=30, watchdog_intervall=30) as client:
        assert await ask(client, "role") == "operator"


async def test_a_wrong_password_does_not_fall_back_to_anonymous(open_front):
    with refused("BadUserAccessDenied"):
        await (await client_for(open_front.url, None, "engineer", "wrong")).connect()


async def test_a_user_certificate_is_no_login(open_front):
    client = await client_for(open_front.url, application())
    client.user_certificate, client.user_private_key = application().certificate, application().key
    with refused("BadIdentityTokenRejected"):
        await client.connect()


async def test_a_password_is_encrypted_even_on_an_unsecured_channel(open_front, monkeypatch):
    sent = bytearray()
    async with channel(await client_for(open_front.url, None, "engineer")) as client:
        transport = client.uaclient.protocol.transport
        monkeypatch.setattr(transport, "write", lambda part, write=transport.write: (sent.extend(part), write(part)))
        await log_in(client)
        assert await ask(client, "role") == "engineer"
    assert b"engineer" in sent
    assert PASSWORD.encode() not in sent


async def test_a_password_sent_in_clear_is_refused_though_right(open_front):
    async with channel(await client_for(open_front.url, None, "engineer")) as client:
        await create_session(client)
        client._policy_ids = []
        with refused("BadIdentityTokenInvalid"):
            await activate(client)


async def test_a_password_encrypted_for_an_earlier_nonce_is_refused(open_front):
    async with channel(await client_for(open_front.url, None, "engineer")) as client:
        created = await create_session(client)
        await activate(client)
        client._server_nonce = created.ServerNonce
        with refused("BadIdentityTokenInvalid"):
            await activate(client)


async def test_guessing_is_throttled_for_its_address_alone(data):
    async with serving(data) as front:
        for _ in range(5):
            with refused("BadUserAccessDenied"):
                await (await client_for(front.url, application(), "operator", "guess")).connect()
        with refused("BadUserAccessDenied"):
            await (await client_for(front.url, application(), "operator")).connect()
        assert [(entry.detail[:14], entry.count) for entry in front.refusals()] == [
            ("wrong user nam", 5),
            ("too many faile", 1),
        ]
        async with from_address(front, "127.0.0.7") as url, await client_for(url, application(), "operator") as plc:
            assert (await ask(plc, "client")).startswith("127.0.0.7 ")


async def test_a_changed_role_holds_from_the_next_request(front):
    async with await client_for(front.url, application(), "engineer") as client:
        Users(front.data).change("engineer", role=Role.OBSERVER)
        assert await ask(client, "role") == "observer"


@pytest.mark.parametrize(
    "revoke",
    [lambda users: users.remove("operator"), lambda users: users.change("operator", password="another one")],
    ids=["removed", "new password"],
)
async def test_a_revoked_user_fails_at_the_very_next_request(data, monkeypatch, revoke):
    monkeypatch.setattr(listener, "ROUND_SECONDS", 3600)
    async with serving(data) as front, channel(await client_for(front.url, application(), "operator")) as client:
        await log_in(client)
        revoke(Users(data))
        with refused("BadSessionIdInvalid"):
            await ask(client, "user")
        with refused("BadUserAccessDenied"):
            await log_in(client)
        assert front.reads == 0


async def test_a_removed_user_who_only_listens_loses_the_session(front):
    async with channel(await client_for(front.url, application(), "operator")) as client:
        await log_in(client)
        Users(front.data).remove("operator")
        await until(lambda: not front.listener.sessions)


async def test_a_session_can_change_its_user_and_keeps_the_old_one_if_that_fails(front):
    async with channel(await client_for(front.url, application(), "operator")) as client:
        await log_in(client)
        with refused("BadUserAccessDenied"):
            await client.activate_session("engineer", "wrong")
        assert await ask(client, "role") == "operator"
        await client.activate_session("engineer", PASSWORD)
        assert await ask(client, "role") == "engineer"


async def test_a_client_is_known_again_after_reconnecting_and_told_from_others_on_its_host(open_front):
    async def known_as(app, user=None, url=open_front.url, **traits):
        client = await client_for(url, app, user)
        vars(client).update(traits)
        async with client:
            return await ask(client, "client")

    twin = application("plc", days=(-2, 365))
    credentials.trust(open_front.data, twin)
    first = await known_as(application(), "operator")
    assert await known_as(application(), "operator", description="a new session name") == first
    async with from_address(open_front, "127.0.0.7") as elsewhere:
        others = await asyncio.gather(
            known_as(application(), "operator", elsewhere),
            known_as(application(), "engineer"),
            known_as(twin, "operator"),
            known_as(None),
            known_as(None, application_uri="urn:another"),
            known_as(None, name="Another program"),
        )
    assert len({first, *others}) == 7


@pytest.mark.parametrize(
    ("claim", "status"),
    [
        (lambda asked: setattr(asked, "ClientCertificate", None), "BadSecurityChecksFailed"),
        (lambda asked: setattr(asked, "ClientCertificate", application("other").der), "BadSecurityChecksFailed"),
        (lambda asked: setattr(asked.ClientDescription, "ApplicationUri", "urn:other"), "BadCertificateUriInvalid"),
        (lambda asked: setattr(asked, "ClientNonce", b"short"), "BadNonceInvalid"),
    ],
    ids=["no certificate", "another certificate", "another URI", "short nonce"],
)
async def test_a_session_must_match_the_certificate_of_its_channel(front, claim, status):
    asked = ua.CreateSessionParameters(ClientCertificate=application().der, ClientNonce=bytes(32))
    asked.ClientDescription.ApplicationUri = application().uri
    async with channel(await client_for(front.url, application())) as client:
        await client.uaclient.create_session(asked)
        claim(asked)
        with refused(status):
            await client.uaclient.create_session(asked)


async def test_activation_needs_a_signature_over_the_servers_nonce(front):
    async with channel(await client_for(front.url, application(), "operator")) as client:
        await create_session(client)
        client._server_nonce = bytes(32)
        with refused("BadApplicationSignatureInvalid"):
            await activate(client)
