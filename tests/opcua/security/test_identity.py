import socket
import sys

import pytest

from controller.core.errors import StoreError
from controller.opcua.security.certificates import Certificate
from controller.opcua.security.identity import Identity, IdentityFiles
from tests.opcua.credentials import application, client_for
from tests.opcua.security.front import ask, serving


async def test_the_first_start_makes_a_certificate_and_later_ones_keep_it(tmp_path):
    offered = []
    for _ in range(2):
        IdentityFiles(tmp_path / "data").public.unlink(missing_ok=True)
        async with serving(tmp_path / "data", hostnames=["line-pc.example", "127.0.0.5"]) as front:
            endpoint, *_ = await (await client_for(front.url, None)).connect_and_get_server_endpoints()
            offered.append(endpoint.ServerCertificate)
    files, certificate = IdentityFiles(tmp_path / "data"), Certificate.from_der(offered[0])
    assert offered[0] == offered[1] == files.public.read_bytes()
    assert certificate.uris == (endpoint.Server.ApplicationUri,) == (f"urn:{socket.gethostname()}:gaugectl:line-1",)
    assert {"line-pc.example", "127.0.0.5", "127.0.0.1", socket.gethostname()} <= set(certificate.hosts)
    assert (certificate.key_bits, certificate.fault) == (2048, "")
    if sys.platform != "win32":
        assert (files.private.stat().st_mode & 0o777, files.private.parent.stat().st_mode & 0o777) == (0o600, 0o700)


async def test_a_certificate_from_the_plants_own_issuer_is_served_with_its_chain(data):
    own, issuer = application("line-pc", issuer="project"), application("project", own_key=True)
    IdentityFiles(data).save(Identity(own.key, (Certificate.from_der(own.der), Certificate.from_der(issuer.der))))
    async with serving(data) as front, await client_for(front.url, application(), "operator") as client:
        assert await ask(client, "user") == "operator"
        endpoint, *_ = await client.get_endpoints()
    assert (endpoint.ServerCertificate, endpoint.Server.ApplicationUri) == (own.der + issuer.der, own.uri)


async def test_a_certificate_that_no_longer_fits_is_kept_with_a_warning(data, caplog):
    own = application("line-pc", days=(-1, 10))
    IdentityFiles(data).save(Identity(own.key, (Certificate.from_der(own.der),)))
    async with serving(data, hostnames=["new-name"]) as front:
        assert front.listener.identity.certificate.der == own.der
    assert "is valid only until" in caplog.text
    assert "new-name; clients may object" in caplog.text


async def test_a_damaged_key_stops_the_start_and_is_not_replaced(data):
    file = IdentityFiles(data).private
    file.write_bytes(file.read_bytes()[:500])
    with pytest.raises(StoreError, match=r"server\.pem is damaged.*cert renew"):
        async with serving(data):
            pass
    assert len(file.read_bytes()) == 500
