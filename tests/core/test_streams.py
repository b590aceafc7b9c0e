import asyncio
import re
import socket
import tracemalloc
from contextlib import asynccontextmanager
from pathlib import Path

import controller
from controller.core.streams import Receiver
from tests.waiting import until


class Collector(Receiver):
    def __init__(self):
        super().__init__()
        self.pieces = []

    def data_received(self, data):
        self.pieces.append(data)


@asynccontextmanager
async def connected():
    near, far = socket.socketpair()
    far.setblocking(False)
    with far:
        transport, collector = await asyncio.get_running_loop().create_connection(Collector, sock=near)
        try:
            yield far, collector
        finally:
            transport.abort()
            await asyncio.sleep(0)


async def test_more_than_the_buffer_holds_arrives_whole_and_stays_as_it_came():
    sent = b"".join(number.to_bytes(4, "big") for number in range(100_000))
    async with connected() as (far, collector):
        await asyncio.get_running_loop().sock_sendall(far, sent)
        await until(lambda: sum(map(len, collector.pieces)) == len(sent))
    assert b"".join(collector.pieces) == sent


async def test_a_short_read_takes_no_large_block():
    async with connected() as (far, collector):
        tracemalloc.start()
        try:
            far.send(b"ping")
            await until(lambda: collector.pieces)
            _, peak = tracemalloc.get_traced_memory()
        finally:
            tracemalloc.stop()
    assert peak < 128 * 1024


def test_the_controller_reads_every_stream_through_it():
    plain = re.compile(r"\(asyncio\.Protocol\)|asyncio\.(open_connection|start_server)")
    package = Path(controller.__file__).parent
    sources = [file for file in package.rglob("*.py") if package / "sim" not in file.parents]
    assert [file for file in sources if plain.search(file.read_text(encoding="utf-8"))] == []
