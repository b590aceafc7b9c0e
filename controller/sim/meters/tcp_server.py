"""A bus on a TCP port: a Modbus TCP meter, or a serial device server in front of a line."""

import asyncio
from typing import cast

from controller.sim.meters.bus import Bus, Conversation
from controller.sim.meters.server import Server

_MOST_UNSENT = 1 << 20


class TcpServer(Server):
    def __init__(self, bus: Bus, host: str = "127.0.0.1", port: int = 0) -> None:
        self.bus, self.host, self.port = bus, host, port
        self.connections: set[_Connection] = set()
        self.most_at_once = 0
        self._server: asyncio.Server | None = None

    @property
    def url(self) -> str:
        return f"socket://{self.host}:{self.port}"

    async def plug_in(self) -> None:
        self._server = await asyncio.get_running_loop().create_server(lambda: _Connection(self), self.host, self.port)
        self.port = self._server.sockets[0].getsockname()[1]

    async def unplug(self) -> None:
        """Drops every connection, and refuses new ones."""
        if self._server:
            self._server.close()
            self._server = None
        # Connections that were just accepted take two turns of the loop to appear.
        for _ in range(3):
            await asyncio.sleep(0)
            for connection in tuple(self.connections):
                connection.transport.abort()


class _Connection(asyncio.Protocol):
    def __init__(self, server: TcpServer) -> None:
        self._server = server

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self.transport = cast(asyncio.Transport, transport)
        self._conversation = Conversation(self._server.bus, self._send, self.transport.close)
        if len(self._server.connections) == self._server.bus.most_connections:
            self.transport.abort()
            return
        self._server.connections.add(self)
        self._server.most_at_once = max(self._server.most_at_once, len(self._server.connections))

    def data_received(self, data: bytes) -> None:
        self._conversation.hear(data)

    def connection_lost(self, exc: Exception | None) -> None:
        self._server.connections.discard(self)
        self._conversation.end()

    def _send(self, data: bytes) -> None:
        if self.transport.get_write_buffer_size() > _MOST_UNSENT:
            self.transport.abort()
        elif not self.transport.is_closing():
            self.transport.write(data)
