import asyncio
import errno
import os

import pytest
from asyncua import ua
from asyncua.crypto import security_policies as offered

from controller.opcua.security import limits, listener, trust
from controller.opcua.security.certificates import Certificate
from controller.opcua.security.trust import TrustList
from tests.opcua import credentials
from tests.opcua.credentials import Application, application, client_for
from tests.opcua.security.front import ask, channel, create_session, log_in, refused, serving, wire
from tests.waiting import until

POLICIES = [
    offered.SecurityPolicyBasic256Sha256,
    offered.SecurityPolicyAes128Sha256RsaOaep,
    offered.SecurityPolicyAes256Sha256RsaPss,
]


async def test_by_default_only_encrypted_endpoints_with_passwords_are_offered(front):
    endpoints = await (await client_for(front.url, None)).connect_and_get_server_endpoints()
    assert sorted(endpoint.SecurityPolicyUri for endpoint in endpoints) == sorted(policy.URI for policy in POLICIES)
    assert {endpoint.SecurityMode for endpoint in endpoints} == {ua.MessageSecurityMode.SignAndEncrypt}
    assert {way.TokenType for endpoint in endpoints for way in endpoint.UserIdentityTokens} == {1}


@pytest.mark.parametrize("policy", POLICIES)
async def test_each_policy_carries_long_answers_across_renewals(front, policy):
    async with await client_for(front.url, application(), "operator", policy=policy) as client:
        for renewals in (0, 1, 2):
            for _ in range(renewals):
                await client.open_secure_channel(renew=True)
                client.uaclient.revolve_security_token()
            assert await ask(client, 200_000) == bytes(200_000)


async def test_a_client_with_the_largest_key_and_an_issuer_is_trusted_by_its_own_certificate(front):
    app = application("s7", bits=4096, issuer="project")
    credentials.trust(front.data, app)
    chain = [application("project", own_key=True).certificate]
    async with await client_for(front.url, app, "operator", issuers=chain) as client:
        assert await ask(client, "role") == "operator"


async def test_trusting_an_issuer_does_not_let_in_what_it_signs(front):
    credentials.trust(front.data, application("project", own_key=True))
    with refused("BadSecurityChecksFailed"):
        await (await client_for(front.url, application("other", issuer="project"), "operator")).connect()


async def test_an_unsecured_channel_gets_discovery_and_nothing_else(front):
    async with channel(await client_for(front.url, None, "engineer")) as client:
        assert [server.ApplicationUri for server in await client.find_servers()] == [front.listener.application_uri]
        assert await client.find_servers(["urn:another"]) == []
        with refused("BadSecurityPolicyRejected"):
            await create_session(client)
        with refused("BadSecurityPolicyRejected"):
            await ask(client, "user")
    assert (len(front.listener.sessions), front.reads) == (0, 0)
    assert [(entry.action, entry.client) for entry in front.refusals()] == [
        ("login", "127.0.0.1"),
        ("request", "127.0.0.1"),
    ]


async def test_endpoints_name_the_host_and_port_that_the_client_dialled(front):
    async with channel(await client_for(front.url, None)) as client:
        for dialled, told in (("opc.tcp://line-pc:14840/x", "opc.tcp://line-pc:14840"), ("opc.tcp://[", front.url)):
            endpoints = await client.uaclient.get_endpoints(ua.GetEndpointsParameters(EndpointUrl=dialled))
            assert {endpoint.EndpointUrl for endpoint in endpoints} == {told}


@pytest.mark.parametrize(
    ("policy", "mode", "status"),
    [
        (offered.SecurityPolicyBasic256, ua.MessageSecurityMode.SignAndEncrypt, "BadSecurityPolicyRejected"),
        (offered.SecurityPolicyBasic128Rsa15, ua.MessageSecurityMode.SignAndEncrypt, "BadSecurityPolicyRejected"),
        (offered.SecurityPolicyBasic256Sha256, ua.MessageSecurityMode.Sign, "BadSecurityModeRejected"),
    ],
)
async def test_old_policies_and_signing_alone_are_refused(open_front, policy, mode, status):
    own = open_front.listener.identity.certificate.der
    client = await client_for(open_front.url, application(), "operator", policy=policy, mode=mode, server=own)
    with refused(status):
        await client.connect()


async def test_an_unknown_certificate_is_listed_as_rejected_and_works_once_trusted(front):
    app, lists = application("newcomer"), TrustList(front.data)
    with refused("BadSecurityChecksFailed"):
        await (await client_for(front.url, app, "operator")).connect()
    (rejected,) = lists.rejected.certificates().values()
    assert rejected.der == app.der
    assert f"gaugectl cert trust PLANT {app.thumbprint}" in front.refusals()[0].detail

    lists.trust(rejected)
    async with await client_for(front.url, app, "operator") as client:
        assert await ask(client, "user") == "operator"
    assert not lists.rejected.certificates()


async def test_a_pem_file_dropped_into_the_trusted_folder_counts(front):
    folder = front.data / "certificates" / "trusted"
    (folder / "notes.txt").write_text("not a certificate", encoding="utf-8")
    (folder / "HMI 1.crt").write_bytes(application("hmi").pem)
    async with await client_for(front.url, application("hmi"), "operator") as client:
        assert await ask(client, "user") == "operator"


async def test_the_rejected_list_keeps_only_the_newest(front, monkeypatch):
    monkeypatch.setattr(trust, "MOST_REJECTED", 3)
    for number in range(6):
        with refused("BadSecurityChecksFailed"):
            await (await client_for(front.url, application(f"stranger-{number}"))).connect()
    names = [certificate.name for certificate in TrustList(front.data).rejected.certificates().values()]
    assert len(names) == 3
    assert "stranger-5" in names


@pytest.mark.parametrize(
    ("traits", "status"),
    [
        ({"days": (-10, -1)}, "BadCertificateTimeInvalid"),
        ({"days": (2, 10)}, "BadCertificateTimeInvalid"),
        ({"bits": 1024}, "BadCertificatePolicyCheckFailed"),
    ],
)
async def test_an_unfit_certificate_is_refused_though_trusted(front, traits, status):
    app = application("unfit", **traits)
    credentials.trust(front.data, app)
    with refused(status):
        await (await client_for(front.url, app, "operator")).connect()


async def test_a_trusted_certificate_is_no_use_without_its_key(front):
    copied = Application(application().uri, application("other", own_key=True).key, application().certificate)
    with refused("BadSecurityChecksFailed"):
        await (await client_for(front.url, copied, "operator")).connect()


async def test_a_client_that_holds_another_certificate_for_the_server_is_told(front):
    client = await client_for(front.url, application(), "operator", server=application("old").der)
    with refused("BadCertificateInvalid"):
        await client.connect()


async def test_a_removed_certificate_fails_at_its_very_next_request(data, monkeypatch):
    monkeypatch.setattr(listener, "ROUND_SECONDS", 3600)
    async with serving(data) as front, channel(await client_for(front.url, application(), "operator")) as client:
        await log_in(client)
        os.utime(data / "certificates" / "trusted", (0, 0))
        assert await ask(client, "user") == "operator"
        TrustList(data).remove(Certificate.from_der(application().der))
        with refused("BadSecurityChecksFailed"):
            await ask(client, "user")
        assert (front.reads, len(front.listener.sessions)) == (1, 0)


async def test_a_removed_certificate_ends_a_session_that_only_listens(front):
    async with channel(await client_for(front.url, application(), "operator")) as client:
        await log_in(client)
        TrustList(front.data).remove(Certificate.from_der(application().der))
        await until(lambda: not front.listener.sessions and not front.listener.connections)
    assert "no longer trusted" in front.refusals()[0].detail


def test_trust_outlasts_a_moment_without_descriptors(data, monkeypatch):
    def fail(path):
        raise OSError(errno.EMFILE, "Too many open files")

    lists = TrustList(data)
    certificate = lists.admit(application().der)
    with monkeypatch.context() as patch:
        patch.setattr(os, "scandir", fail)
        lists.refresh()
    assert lists.holds(certificate)


@pytest.mark.parametrize(
    ("spoil", "status"),
    [
        (lambda packet: packet[:-1] + bytes([packet[-1] ^ 1]), "BadSecurityChecksFailed"),
        (lambda packet: packet[:12] + bytes(4) + packet[16:], "BadSecureChannelTokenUnknown"),
        (lambda packet: packet + packet, "BadSequenceNumberInvalid"),
    ],
    ids=["altered", "other keys", "repeated"],
)
async def test_a_spoilt_message_ends_the_connection(front, monkeypatch, spoil, status):
    async with channel(await client_for(front.url, application(), "operator")) as client:
        await log_in(client)
        transport = client.uaclient.protocol.transport
        monkeypatch.setattr(transport, "write", lambda packet, write=transport.write: write(spoil(packet)))
        await asyncio.gather(ask(client, "user"), return_exceptions=True)
        await until(lambda: not front.listener.connections)
    assert front.reads == (status == "BadSequenceNumberInvalid")
    assert status in front.refusals()[0].detail


async def test_a_channel_whose_keys_are_not_renewed_is_closed(front, monkeypatch):
    monkeypatch.setattr(limits, "LONGEST_KEY_LIFETIME", 0.1)
    async with wire(front) as link:
        await link.open()
        assert await link.error() == "BadSecureChannelClosed"


async def test_nothing_is_served_before_a_channel_is_open(open_front):
    async with wire(open_front) as link:
        await link.hello()
        link.send(link.request(428, b"\xff" * 12))
        assert await link.error() == "BadTcpSecureChannelUnknown"


async def test_a_channel_cannot_be_opened_twice(front):
    async with wire(front) as link:
        await link.open()
        link.ask_to_open()
        assert await link.error() == "BadRequestTypeInvalid"


async def test_a_secure_policy_needs_a_certificate(front):
    async with wire(front) as link:
        await link.hello()
        link.ask_to_open(POLICIES[0].URI.encode(), mode=3)
        assert await link.error() == "BadSecurityChecksFailed"
