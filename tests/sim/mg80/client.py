"""A bare EtherNet/IP client, written from the specification, that can also misbehave."""

import asyncio
import socket
import struct
from contextlib import asynccontextmanager, closing

from controller.sim.mg80 import EthernetIpUnit

OK = b"OK000"
WRITE = bytes.fromhex("10 03 2004 2468 3003")
READ = bytes.fromhex("0e 03 2004 2469 3003")
IMAGE = bytes.fromhex("0e 03 2004 247c 3003")
TRIAD = bytes.fromhex("0100 0200 03000000")


def item(kind, data=b""):
    return struct.pack("<HH", kind, len(data)) + data


def little(number):
    return number.to_bytes(4, "little", signed=True)


class Client:
    def __init__(self, reader, writer):
        self.reader, self.writer = reader, writer
        self.session, self.inc, self.extra_items = 0, 0, b""

    def message(self, command, body=b""):
        return struct.pack("<HHII8sI", command, len(body), self.session, 0, b"context!", 0) + body

    def unconnected(self, request, *items):
        head = bytes(6) + struct.pack("<H", 2 + len(items))
        return self.message(0x6F, head + item(0) + item(0xB2, request) + b"".join(items))

    async def receive(self):
        """The encapsulation status and the body."""
        header = await asyncio.wait_for(self.reader.readexactly(24), 30)
        _, size, self.session, status = struct.unpack_from("<HHII", header)
        return status, await self.reader.readexactly(size)

    async def ask(self, message):
        self.writer.write(message)
        return await self.receive()

    async def cip(self, request, *items):
        """The general status, and what follows it."""
        _, body = await self.ask(self.unconnected(request, *items))
        end = 16 + int.from_bytes(body[14:16], "little")
        self.extra_items = body[end:]
        return body[18], body[20:end]

    def request(self, code, data=b""):
        self.inc = (self.inc + 1) % 256
        return WRITE + bytes([self.inc, code, 0, 0]) + data.ljust(12, b"\0")

    async def register(self):
        return (await self.cip(READ))[1]

    async def command(self, code, data=b""):
        """The reply's data, less trailing zeros."""
        await asyncio.sleep(0.003)
        assert await self.cip(self.request(code, data)) == (0, b"")
        await asyncio.sleep(0.201 if code in (0x08, 0x1B, 0x39, 0x3E) else 0.003)
        reply = (await self.register())[-16:]
        assert reply[:4] == bytes([self.inc, code, 0, 0])
        return reply[4:].rstrip(b"\0")

    async def do(self, *commands):
        for code, data in commands:
            assert await self.command(code, data) == OK

    async def image(self):
        await asyncio.sleep(0.005)
        return (await self.cip(IMAGE))[1]

    async def value(self, frame=0):
        return struct.unpack_from("<i", await self.image(), 4 * frame)[0]

    async def forward_open(self, udp, *, rpi=4000, sizes=(40, 204), path="2004 2401 2c6f 2c7c", **options):
        triad, multiplier = options.get("triad", TRIAD), options.get("multiplier", 7)
        request = bytes.fromhex("54 02 2006 2401 0a05 00000000 78563412") + triad
        request += struct.pack("<B3xIHIHB", multiplier, rpi, 0x4000 | sizes[0], rpi, 0x4000 | sizes[1], 1)
        request += bytes([len(bytes.fromhex(path)) // 2]) + bytes.fromhex(path)
        return await self.cip(request, item(0x8001, struct.pack(">HH12x", 2, udp.getsockname()[1])))

    async def forward_close(self, triad=TRIAD):
        path = bytes.fromhex("0400 2004 2401 2c6f 2c7c")
        return await self.cip(bytes.fromhex("4e 02 2006 2401 0a05") + triad + path)


@asynccontextmanager
async def connected(sim):
    client = Client(*await asyncio.open_connection(sim.host, sim.port))
    with closing(client.writer):
        await client.ask(client.message(0x65, b"\1\0\0\0"))
        yield client


@asynccontextmanager
async def bench(**model):
    async with EthernetIpUnit(**model) as sim, connected(sim) as client:
        yield sim, client


def udp_socket():
    udp = socket.socket(type=socket.SOCK_DGRAM)
    udp.bind(("127.0.0.1", 0))
    udp.setblocking(False)
    return udp


async def next_packet(udp):
    return await asyncio.wait_for(asyncio.get_running_loop().sock_recv(udp, 1000), 30)
