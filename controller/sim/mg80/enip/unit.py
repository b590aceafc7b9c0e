"""A simulated MG80-EI on its own address and port."""

import asyncio
import contextlib
import ipaddress
import socket
from time import perf_counter
from typing import Any

from controller.sim.mg80.arrival import stamp_arrivals
from controller.sim.mg80.enip.connections import IO_PORT, ConnectionManager
from controller.sim.mg80.enip.cyclic import CyclicConnection
from controller.sim.mg80.enip.objects import Identity, Objects
from controller.sim.mg80.enip.session import Session
from controller.sim.mg80.faults import Stray
from controller.sim.mg80.unit import SimulatedUnit


class EthernetIpUnit(SimulatedUnit):
    """`async with EthernetIpUnit() as unit:` serves at `unit.host` and `unit.port`."""

    bus_byte_order = "little"
    connections: ConnectionManager

    def __init__(
        self,
        host: str = "127.0.0.1",
        port: int = 0,
        *,
        identity: Identity | None = None,
        idle_limit: float = 120.0,
        **model: Any,
    ) -> None:
        super().__init__(**model)
        self.host = host
        self.port = port
        self.sessions: set[Session] = set()
        self._identity = identity or Identity()
        self._idle_limit = idle_limit
        self._sockets = contextlib.ExitStack()

    async def start(self) -> None:
        """Raises OSError if the address is taken or is not this host's."""
        with contextlib.ExitStack() as sockets:
            listener = sockets.enter_context(socket.create_server((self.host, self.port)))
            address, self.port = listener.getsockname()
            stamp_arrivals(listener)
            io_socket = sockets.enter_context(socket.socket(type=socket.SOCK_DGRAM))
            _bind_io_socket(io_socket, address)
            self.connections = ConnectionManager(self, io_socket, self._identity.key)
            objects = Objects(self, self._identity, self.connections, address)
            server = await asyncio.get_running_loop().create_server(
                lambda: Session(self, objects, self.connections, self.sessions, self._idle_limit), sock=listener
            )
            sockets.callback(server.close)
            sockets.callback(self.drop_connections)
            self._sockets = sockets.pop_all()

    async def stop(self) -> None:
        # A connection that was accepted a moment ago becomes a session only over the next turns of the loop.
        for _ in range(3):
            await asyncio.sleep(0)
        self._sockets.close()
        await asyncio.sleep(0)

    @property
    def cyclic(self) -> CyclicConnection | None:
        """The class-1 connection, while there is one."""
        cyclic = self.connections.cyclic
        return cyclic if cyclic and cyclic.alive else None

    def drop_connections(self) -> None:
        self.connections.drop()
        self.close_sessions()

    def close_sessions(self) -> None:
        """Resets the TCP connections and leaves class 1 running."""
        for session in tuple(self.sessions):
            session.drop()

    def hold_connection(self, seconds: float) -> None:
        self.connections.held_until = perf_counter() + seconds

    def plug_in(self) -> None:
        super().plug_in()
        for session in tuple(self.sessions):
            if session.missed_data:
                session.drop()

    def send_stray(self, kind: Stray) -> None:
        if self.cyclic is None:
            raise RuntimeError("there is no class-1 connection to send a stray packet on")
        self.cyclic.send_stray(kind)


def _bind_io_socket(sock: socket.socket, address: str) -> None:
    """A PLC may insist on the standard port. On loopback it is left to the controller, which shares the host."""
    sock.setblocking(False)
    if not ipaddress.ip_address(address).is_loopback:
        with contextlib.suppress(OSError):
            sock.bind((address, IO_PORT))
            return
    sock.bind((address, 0))
