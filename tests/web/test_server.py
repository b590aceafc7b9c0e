import asyncio
import logging
import socket
import ssl
import subprocess
import sys
from contextlib import suppress

import aiohttp
import pytest
from cryptography.hazmat.primitives import serialization

from controller.core.errors import InputError
from controller.web import limits
from tests.opcua.credentials import application
from tests.waiting import until
from tests.web.line import HELD_SHAFT, PASSWORD, line

TLS = {"tls": {"certificate": "page.crt", "key": "page.key"}}
HEALTH = b"GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n"


def write_certificate(folder):
    page = application("page")
    (folder / "page.crt").write_bytes(page.pem)
    (folder / "page.key").write_bytes(page.key_bytes())
    return page


async def first_line(shop, request):
    """What the server answers, or nothing if it closes the connection."""
    reader, writer = await asyncio.open_connection("127.0.0.1", shop.port)
    try:
        writer.write(request)
        with suppress(ConnectionError):
            return await reader.readline()
        return b""
    finally:
        writer.close()


async def test_the_page_is_served_from_memory_and_only_its_own_files(tmp_path):
    async with line(tmp_path, {}, units=0, web={}) as shop:
        visitor = await shop.visitor()
        async with visitor.http.get("/page/main.js") as script:
            assert (script.status, script.content_type) == (200, "text/javascript")
        async with visitor.http.get("/page/main.js", headers={"If-None-Match": script.headers["ETag"]}) as again:
            assert again.status == 304
        for path in (b"/page/../server.py", b"/page/..%2fserver.py"):
            assert b" 404 " in await first_line(shop, HEALTH.replace(b"/healthz", path))


async def test_tls_is_served_with_the_given_certificate_and_a_secure_cookie(tmp_path, caplog):
    trust = ssl.create_default_context(cadata=write_certificate(tmp_path).pem.decode())
    trust.check_hostname = False
    async with line(tmp_path, {}, units=0, web=TLS) as shop:
        assert shop.server.url == f"https://127.0.0.1:{shop.port}/"
        visitor = await shop.visitor(connector=aiohttp.TCPConnector(ssl=trust))
        async with visitor.http.post("/api/sign-in", json={"user": "observer", "password": PASSWORD}) as response:
            assert [cookie["secure"] for cookie in response.cookies.values()] == [True]
        assert (await visitor.view("overview"))["station"]["user"] == "observer"
        assert b"HTTP" not in await first_line(shop, HEALTH)
    assert [line.message for line in caplog.records if line.levelname == "ERROR"] == []


@pytest.mark.parametrize("fault", ["cannot be read", "not a key in PEM form", "protected by a password", "its own key"])
async def test_a_key_that_cannot_be_used_is_explained(tmp_path, fault):
    page, key = write_certificate(tmp_path), tmp_path / "page.key"
    if fault == "cannot be read":
        key.unlink()
    elif fault == "not a key in PEM form":
        key.write_bytes(page.pem)
    elif fault == "protected by a password":
        locked = serialization.BestAvailableEncryption(b"secret")
        key.write_bytes(page.key.private_bytes(serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, locked))
    else:
        key.write_bytes(application("other", own_key=True).key_bytes())
    with pytest.raises(InputError, match=fault):
        async with line(tmp_path, {}, units=0, web=TLS):
            pass


async def test_a_port_in_use_is_explained(tmp_path):
    with (
        socket.create_server(("127.0.0.1", 0)) as taken,
        pytest.raises(InputError, match=r"cannot listen on .* web\.listen"),
    ):
        async with line(tmp_path, {}, units=0, web={"listen": f"127.0.0.1:{taken.getsockname()[1]}"}):
            pass


async def test_connections_past_the_limit_are_closed_until_there_is_room(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "CONNECTIONS", 2)
    monkeypatch.setattr(limits, "RECEIVE_SECONDS", 100)
    async with line(tmp_path, {}, units=0) as shop:
        visitors = [await shop.visitor() for _ in range(2)]
        for visitor in visitors:
            await visitor.get("/healthz")
        assert await first_line(shop, HEALTH) == b""
        await visitors[0].http.close()
        assert b" 200 " in await until(lambda: first_line(shop, HEALTH))


async def test_a_request_that_never_ends_is_not_waited_for(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "RECEIVE_SECONDS", 0.2)
    no_body = (
        b"POST /api/sign-in HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\nContent-Length: 9\r\n\r\n"
    )
    async with line(tmp_path, {}, units=0) as shop:
        assert await first_line(shop, b"") == await first_line(shop, HEALTH[:-2]) == b""
        assert b" 408 " in await until(lambda: first_line(shop, no_body))


async def test_a_malformed_request_leaves_no_traceback_in_the_log(tmp_path, caplog):
    async with line(tmp_path, {}, units=0) as shop:
        for request in (b"\x16\x03\x01\x02\x00\r\n\r\n", HEALTH.replace(b"healthz", b"x" * 10_000)):
            assert b" 400 " in await first_line(shop, request)
    assert [record for record in caplog.records if record.levelno >= logging.ERROR] == []


async def test_stopping_does_not_wait_for_a_run(tmp_path):
    async with line(tmp_path, {"shaft": HELD_SHAFT}) as shop:
        waiting = asyncio.create_task((await shop.visitor()).post("/api/recipes/shaft/run"))
        await until(lambda: shop.station.recipes["shaft"].busy)
        await shop.server.stop()
        assert shop.station.recipes["shaft"].busy
        with pytest.raises(aiohttp.ClientError):
            await waiting


def test_a_controller_without_a_page_never_imports_aiohttp():
    probe = "import sys, controller.cli.main, controller.cli.serve; print('aiohttp' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", probe], capture_output=True, text=True, check=True).stdout == "False\n"
