"""The listener with a few small services behind it, and ways to talk to it below a client's conveniences."""

import asyncio
import struct
from contextlib import asynccontextmanager, closing, suppress

import pytest
from asyncua import ua
from asyncua.ua.ua_binary import struct_from_binary

from controller.opcua.security.listener import Listener
from controller.station.audit import AuditLog
from controller.station.settings.opcua import OpcUaSettings
from controller.station.throttle import Throttle
from controller.station.users import Users


class Front:
    """Reading the node `s=user`, `s=role` or `s=client` tells the caller, and `i=N` gives N bytes."""

    def __init__(self, data, audit, **settings):
        self.data, self.audit, self.reads = data, audit, 0
        self.services = {ua.ObjectIds.ReadRequest_Encoding_DefaultBinary: self._read}
        self.settings = OpcUaSettings(**{"endpoint": "opc.tcp://127.0.0.1:0", **settings})
        users = Users(data, Throttle(clock=lambda: 0.0))
        self.listener = Listener("line-1", self.settings, data, users, audit, self.services)

    @property
    def url(self):
        return self.listener.url

    @property
    def port(self):
        return int(self.url.rpartition(":")[2])

    def refusals(self):
        return [entry for entry in self.audit.entries() if entry.outcome == "refused"]

    def _read(self, request):
        self.reads += 1
        caller, names = request.session.caller, [node.NodeId.Identifier for node in _nodes(request)]
        values = [getattr(caller, name) if isinstance(name, str) else bytes(name) for name in names]
        return ua.ReadResponse(Results=[ua.DataValue(ua.Variant(getattr(one, "label", one))) for one in values])


def _nodes(request):
    return request.decode(ua.ReadParameters).NodesToRead


@asynccontextmanager
async def serving(data, **settings):
    with closing(AuditLog(data)) as audit:
        front = Front(data, audit, **settings)
        await front.listener.start()
        try:
            yield front
        finally:
            await front.listener.stop()


async def ask(client, name):
    return await client.get_node(ua.NodeId(name)).read_value()


def refused(status):
    return pytest.raises(getattr(ua.uaerrors, status))


@asynccontextmanager
async def channel(client):
    """A secure channel with no session, which is dropped at the end without a goodbye."""
    await client.connect_socket()
    try:
        await client.send_hello()
        await client.open_secure_channel()
        yield client
    finally:
        drop(client)


async def log_in(client):
    """As `connect`, but with nothing running in the background."""
    await create_session(client)
    await activate(client)


async def create_session(client):
    created = await client.create_session()
    if client._renew_channel_task:
        client._renew_channel_task.cancel()
    return created


async def activate(client):
    return await client.activate_session(client._username, client._password)


def drop(client):
    if client.uaclient.has_transport:
        client.uaclient.disconnect_socket()


def borrow_session(client, owner):
    """Makes `client` speak for the session of `owner`, as it does itself after a reconnection."""
    client.uaclient.protocol.authentication_token = owner.uaclient.protocol.authentication_token
    client._server_nonce, client._policy_ids = owner._server_nonce, owner._policy_ids


async def send(client, request, response_type):
    return struct_from_binary(response_type, await client.uaclient.protocol.send_request(request, 30))


class Wire:
    """An unsecured connection whose bytes are written out here, from OPC 10000-6."""

    NONE = b"http://opcfoundation.org/UA/SecurityPolicy#None"

    def __init__(self, reader, writer):
        self.reader, self.writer = reader, writer
        self.sequence, self.ids, self.token = 0, struct.pack("<II", 0, 0), b"\0\0"

    def write(self, kind, content):
        self.writer.write(kind + struct.pack("<I", 8 + len(content)) + content)

    async def read(self):
        async with asyncio.timeout(30):
            start = await self.reader.readexactly(8)
            return start[:4], await self.reader.readexactly(int.from_bytes(start[4:], "little") - 8)

    async def error(self):
        """The name of the status with which the server ends the connection."""
        kind, content = await self.read()
        assert kind == b"ERRF"
        return ua.StatusCode(int.from_bytes(content[:4], "little")).name

    async def hello(self, receives=8192, sends=8192, message=0, chunks=0):
        self.write(b"HELF", struct.pack("<5Ii", 0, receives, sends, message, chunks, -1))
        return await self.read()

    def ask_to_open(self, policy=NONE, renew=0, mode=1):
        self.sequence += 1
        security = self.ids[:4] + struct.pack("<i", len(policy)) + policy + struct.pack("<ii", -1, -1)
        request = self.request(446, struct.pack("<IIIiI", 0, renew, mode, -1, 600_000))
        self.write(b"OPNF", security + struct.pack("<II", self.sequence, 1) + request)

    async def open(self, **sizes):
        await self.hello(**sizes)
        self.ask_to_open()
        _, content = await self.read()
        self.ids = content[-24:-16]

    def request(self, service, parameters=b""):
        header = self.token + struct.pack("<qIIiI", 0, 7, 0, -1, 0) + b"\0\0\0"
        return struct.pack("<BBH", 1, 0, service) + header + parameters

    def send(self, message, part=b"F"):
        self.sequence += 1
        self.write(b"MSG" + part, self.ids + struct.pack("<II", self.sequence, 5) + message)

    async def chunks(self):
        found = [await self.read()]
        while found[-1][0] == b"MSGC":
            found.append(await self.read())
        assert found[-1][0] == b"MSGF"
        return [content[16:] for _, content in found]

    async def call(self, service, parameters=b""):
        """The status of the answer, and what follows its header."""
        message = self.request(service, parameters)
        for start in range(0, len(message), 8000):
            self.send(message[start : start + 8000], b"C" if start + 8000 < len(message) else b"F")
        answer = b"".join(await self.chunks())
        return ua.StatusCode(int.from_bytes(answer[16:20], "little")).name, answer[28:]

    async def log_in(self):
        nothing = struct.pack("<i", -1)
        description = nothing * 2 + b"\0" + struct.pack("<I", 1) + nothing * 3
        _, created = await self.call(461, description + nothing * 5 + struct.pack("<dI", 60_000, 0))
        self.token = created[19:58]
        status, _ = await self.call(467, nothing * 4 + b"\0\0\0" + nothing * 2)
        assert status == "Good"

    @staticmethod
    def read_of(*sizes):
        node = struct.Struct("<BHIIiHi")
        return struct.pack("<dIi", 0, 0, len(sizes)) + b"".join(node.pack(2, 0, size, 13, -1, 0, -1) for size in sizes)


@asynccontextmanager
async def wire(front, source="127.0.0.1"):
    reader, writer = await asyncio.open_connection("127.0.0.1", front.port, local_addr=(source, 0))
    try:
        yield Wire(reader, writer)
    finally:
        writer.transport.abort()
        with suppress(OSError):
            await writer.wait_closed()


@asynccontextmanager
async def from_address(front, source):
    """A URL by which a client reaches the server from another loopback address."""
    relays = []

    async def pour(reader, writer):
        with closing(writer), suppress(OSError):
            while chunk := await reader.read(65536):
                writer.write(chunk)

    async def relay(reader, writer):
        relays.append(asyncio.current_task())
        far_reader, far_writer = await asyncio.open_connection("127.0.0.1", front.port, local_addr=(source, 0))
        await asyncio.gather(pour(reader, far_writer), pour(far_reader, writer))

    async with await asyncio.start_server(relay, "127.0.0.1", 0) as server:
        yield f"opc.tcp://127.0.0.1:{server.sockets[0].getsockname()[1]}"
        await asyncio.gather(*relays)
