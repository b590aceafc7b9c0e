"""A TCP connection to a meter or to a serial device server."""

import asyncio
import contextlib
import socket

from controller.core.streams import Receiver
from controller.meters.port import Port


class _Connection(Receiver):
    def __init__(self) -> None:
        super().__init__()
        self.port: Port | None = None
        self.lost = False

    def data_received(self, data: bytes) -> None:
        if self.port:
            self.port.arrived(data)

    def connection_lost(self, exc: Exception | None) -> None:
        self.lost = True
        if self.port:
            self.port.failed(OSError("the other end closed the connection"))


class TcpPort(Port):
    def __init__(self, host: str, port: int) -> None:
        super().__init__(f"{host}:{port}")
        self._host, self._port = host, port
        self._open: tuple[asyncio.Transport, _Connection] | None = None

    async def open(self, seconds: float) -> None:
        await self.close()
        try:
            async with asyncio.timeout(seconds):
                self._open = await self._connect(await self._prepare(self._look_up))
        except TimeoutError:
            raise OSError("no name server answers" if self._opening else "it does not take the connection") from None
        except ConnectionRefusedError:
            raise OSError("the connection was refused") from None
        if self._open[1].lost:
            raise OSError("the other end closed the connection at once; it may have too many")
        self._open[1].port = self
        self._opened()

    def _look_up(self) -> list[str]:
        # Written out by the system, so that a link-local IPv6 address keeps its interface.
        found = socket.getaddrinfo(self._host, None, type=socket.SOCK_STREAM)
        return [socket.getnameinfo(place, socket.NI_NUMERICHOST | socket.NI_NUMERICSERV)[0] for *_, place in found]

    async def _connect(self, addresses: list[str]) -> tuple[asyncio.Transport, _Connection]:
        connect = asyncio.get_running_loop().create_connection
        for address in addresses[:-1]:
            with contextlib.suppress(OSError):
                return await connect(_Connection, address, self._port)
        return await connect(_Connection, addresses[-1], self._port)

    async def send(self, data: bytes) -> None:
        if self._open:
            self._open[0].write(data)

    async def close(self) -> None:
        self.failed(OSError("it is closed"))
        if self._open:
            (transport, connection), self._open = self._open, None
            connection.port = None
            transport.abort()
            # The socket itself closes on the next turn of the loop; a recorder must not see two at once.
            await asyncio.sleep(0)
