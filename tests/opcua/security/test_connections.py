"""Buffers, sizes and malformed input, in bytes."""

import asyncio
import struct
from contextlib import AsyncExitStack
from dataclasses import replace

import pytest
from asyncua import ua
from asyncua.client import ua_client

from controller.core.errors import GaugeError
from controller.opcua.security import limits
from tests.opcua.credentials import application, client_for
from tests.opcua.security.front import ask, refused, serving, wire
from tests.waiting import until

READ, GET_ENDPOINTS = 631, 428


async def test_each_direction_gets_its_own_buffer_size(front):
    async with wire(front) as link:
        kind, sizes = await link.hello(receives=8192, sends=1_000_000, message=20_000, chunks=2)
    assert (kind, struct.unpack("<5I", sizes)) == (b"ACKF", (0, 65536, 8192, 4 * 2**20, 128))


async def test_a_plc_with_8192_byte_buffers_reads_every_frame_and_axis_at_once(open_front):
    async with wire(open_front) as link:
        await link.open()
        await link.log_in()
        status, values = await link.call(READ, link.read_of(*[1] * 8160))
        assert (status, values[:4]) == ("Good", struct.pack("<i", 8160))
        link.send(link.request(READ, link.read_of(30_000)))
        assert [len(chunk) + 24 for chunk in await link.chunks()][:-1] == [8192] * 3


@pytest.mark.parametrize("sizes", [{"message": 20_000}, {"chunks": 3}])
async def test_an_answer_too_large_for_the_client_is_a_fault_and_does_not_limit_requests(open_front, sizes):
    async with wire(open_front) as link:
        await link.open(**sizes)
        await link.log_in()
        assert (await link.call(READ, link.read_of(30_000)))[0] == "BadResponseTooLarge"
        assert (await link.call(READ, link.read_of(*[0] * 1400)))[0] == "Good"


async def test_too_many_operations_are_refused_before_any_is_decoded(open_front):
    async with wire(open_front) as link:
        await link.open()
        await link.log_in()
        assert (await link.call(READ, struct.pack("<dIi", 0, 0, 20_001)))[0] == "BadTooManyOperations"
        assert (await link.call(READ, struct.pack("<dIi", 0, 0, 20_000)))[0] == "BadDecodingError"


@pytest.mark.parametrize(("logged_in", "most"), [(False, 64 * 2**10), (True, 4 * 2**20)])
async def test_a_request_past_the_size_limit_ends_the_connection(open_front, logged_in, most):
    async with wire(open_front) as link:
        await link.open(sends=65536)
        if logged_in:
            await link.log_in()
        for last in (b"A", b"C"):
            for _ in range(most // 2**15):
                link.send(bytes(2**15), b"C")
            link.send(b"" if last == b"A" else b"x", last)
            if last == b"A":
                assert (await link.call(GET_ENDPOINTS, b"\xff" * 12))[0] == "Good"
        assert await link.error() == "BadRequestTooLarge"


@pytest.mark.parametrize(
    ("sent", "status"),
    [
        (b"GET / HTTP/1.1\r\n\r\n", "BadTcpMessageTypeInvalid"),
        (b"MSGF\x20\0\0\0", "BadTcpMessageTypeInvalid"),
        (b"HELF\xff\xff\xff\xff", "BadTcpMessageTooLarge"),
        (b"HELF\0\0\0\0", "BadTcpMessageTooLarge"),
        (b"HELF\x0c\0\0\0\0\0\0\0", "BadDecodingError"),
        (b"HELF\x20\0\0\0" + struct.pack("<5Ii", 0, 0, 0, 0, 0, -1), "BadConnectionRejected"),
    ],
)
async def test_what_is_not_a_proper_greeting_is_refused_at_once(front, sent, status):
    async with wire(front) as link:
        link.writer.write(sent)
        assert await link.error() == status


async def test_a_greeting_may_arrive_byte_by_byte(front):
    async with wire(front) as link:
        for byte in b"HELF\x20\0\0\0" + struct.pack("<5Ii", 0, 8192, 8192, 0, 0, -1):
            link.writer.write(bytes([byte]))
            await asyncio.sleep(0.001)
        assert (await link.read())[0] == b"ACKF"


async def test_a_malformed_request_gets_a_fault_and_the_connection_goes_on(front):
    async with wire(front) as link:
        await link.open()
        assert (await link.call(GET_ENDPOINTS, struct.pack("<iii", -1, 1000, -4)))[0] == "BadDecodingError"
        assert (await link.call(GET_ENDPOINTS, b"\xff" * 12))[0] == "Good"


async def test_a_client_that_stops_reading_is_not_served_until_it_reads_again(open_front):
    async with wire(open_front) as link:
        await link.open(receives=65536)
        await link.log_in()
        for _ in range(100):
            link.send(link.request(READ, link.read_of(500_000)))
        (connection,) = open_front.listener.connections
        await until(lambda: connection.congested_since)
        async with await client_for(open_front.url, None) as other:
            assert await ask(other, "user") == "anonymous"
        assert open_front.reads < 60
        for _ in range(100):
            assert sum(map(len, await link.chunks())) > 500_000


@pytest.mark.parametrize(("limit", "value"), [("TIME_TO_RESUME_READING", 0.1), ("UNSENT_BYTES", 2**20)])
async def test_a_client_that_never_reads_is_dropped(open_front, monkeypatch, limit, value):
    monkeypatch.setattr(limits, limit, value)
    async with wire(open_front) as link:
        await link.open(receives=65536)
        await link.log_in()
        for _ in range(5):
            link.send(link.request(READ, link.read_of(12_000_000)))
        await until(lambda: not open_front.listener.connections)
    assert "does not read" in open_front.refusals()[0].detail


async def test_a_connection_that_never_logs_in_is_closed_and_one_that_did_stays(open_front, monkeypatch):
    async with wire(open_front) as user, wire(open_front) as idler:
        await user.open()
        await user.log_in()
        monkeypatch.setattr(limits, "TIME_TO_LOG_IN", 1)
        assert await idler.error() == "BadTimeout"
        assert (await user.call(READ, user.read_of(1)))[0] == "Good"


async def test_idle_connections_from_one_address_cannot_keep_a_plc_out(open_front, monkeypatch):
    monkeypatch.setattr(limits, "CONNECTIONS", 5)
    async with wire(open_front) as plc, AsyncExitStack() as crowd:
        await plc.open()
        for _ in range(12):
            await (await crowd.enter_async_context(wire(open_front, "127.0.0.9"))).hello()
        await plc.log_in()
        async with await client_for(open_front.url, None) as late:
            assert await ask(late, "user") == "anonymous"
            assert len(open_front.listener.connections) == 5


async def test_a_flood_of_refusals_leaves_few_lines_in_either_log(front, caplog):
    async with wire(front) as link:
        await link.open()
        for _ in range(500):
            assert (await link.call(READ))[0] == "BadSecurityPolicyRejected"
    assert sum(entry.count for entry in front.refusals()) == 500
    assert len(front.refusals()) <= 2
    assert 1 <= caplog.text.count("refused") <= 2


async def test_an_encrypted_client_with_8192_byte_buffers_sends_and_gets_long_messages(front, monkeypatch):
    def with_small_buffers(kind, hello, encode=ua_client.uatcp_to_binary):
        return encode(kind, replace(hello, ReceiveBufferSize=8192, SendBufferSize=8192))

    monkeypatch.setattr(ua_client, "uatcp_to_binary", with_small_buffers)
    async with await client_for(front.url, application(), "operator") as client:
        assert client.uaclient.protocol._connection._limits.max_recv_buffer == 8192
        nodes = [client.get_node(ua.NodeId(10))] * 2000
        assert await client.read_values(nodes) == [bytes(10)] * 2000
        with refused("BadResponseTooLarge"):
            await ask(client, 17 * 2**20)


async def test_a_port_in_use_is_explained(front):
    with pytest.raises(GaugeError, match=r"cannot listen on opc\.tcp://127\.0\.0\.1:\d+: .*in use.*opcua\.endpoint"):
        async with serving(front.data, endpoint=front.url):
            pass
