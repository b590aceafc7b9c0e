"""One TCP connection: the EtherNet/IP encapsulation, and the faults that strike it."""

import asyncio
import itertools
import socket
import struct
from collections import deque
from time import perf_counter
from typing import cast

from controller.sim.mg80.arrival import next_arrival
from controller.sim.mg80.enip import cip
from controller.sim.mg80.enip.connections import ConnectionManager
from controller.sim.mg80.enip.objects import Objects
from controller.sim.mg80.faults import Mishap
from controller.sim.mg80.mailbox import Dropped
from controller.sim.mg80.unit import SimulatedUnit

_HEADER = struct.Struct("<HHII8sI")
_NOP, _LIST_SERVICES, _LIST_IDENTITY, _LIST_INTERFACES = 0x00, 0x04, 0x63, 0x64
_REGISTER, _UNREGISTER, _SEND_RR_DATA, _SEND_UNIT_DATA = 0x65, 0x66, 0x6F, 0x70
_UNKNOWN_COMMAND, _BAD_DATA, _BAD_SESSION, _BAD_LENGTH, _BAD_VERSION = 0x01, 0x03, 0x64, 0x65, 0x69
_VERSION = b"\1\0\0\0"
_handles = itertools.count(0x1001)


class _Rejected(Exception):
    """Carries the encapsulation status."""


class Session(asyncio.BufferedProtocol):
    def __init__(
        self,
        unit: SimulatedUnit,
        objects: Objects,
        connections: ConnectionManager,
        sessions: set["Session"],
        idle_limit: float,
    ) -> None:
        self._unit = unit
        self._objects = objects
        self._connections = connections
        self._sessions = sessions
        self._idle_limit = idle_limit
        self._loop = asyncio.get_running_loop()
        self._handle = 0
        self._chunk = bytearray(4096)
        self._received = b""
        self._arrived: float | None = None
        self._last_read = perf_counter()
        self._held_back: deque[bytes] = deque()
        self.missed_data = False

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        self._socket = transport.get_extra_info("socket")
        self._peer = (transport.get_extra_info("peername") or ("",))[0]
        self._sessions.add(self)
        self._idle_timer = self._loop.call_later(self._idle_limit, self._close_if_idle)
        if not self._unit.plugged_in:
            self.drop()

    def connection_lost(self, exc: Exception | None) -> None:
        self._idle_timer.cancel()
        self._sessions.discard(self)

    def drop(self) -> None:
        self._transport.abort()

    def pause_writing(self) -> None:
        # A client that asks without ever reading would fill the memory.
        self.drop()

    def get_buffer(self, sizehint: int) -> bytearray:
        # This is the last moment before the transport reads, and takes the time of arrival with it.
        self._arrived = next_arrival(self._socket.fileno())
        return self._chunk

    def buffer_updated(self, nbytes: int) -> None:
        previous_read, self._last_read = self._last_read, perf_counter()
        if not self._unit.reachable:
            self.missed_data = True
            return
        self._received += self._chunk[:nbytes]
        messages = self._whole_messages()
        # Of messages that were read together, nothing tells when the earlier ones came.
        arrived = self._arrived if self._arrived and len(messages) == 1 and not self._received else previous_read
        for message in messages:
            if not self._transport.is_closing():
                self._handle_message(message, arrived)
        self._unit.prepare_image()

    def _whole_messages(self) -> list[bytes]:
        messages = []
        while len(self._received) >= (size := _HEADER.size + int.from_bytes(self._received[2:4], "little")):
            messages.append(self._received[:size])
            self._received = self._received[size:]
        return messages

    def _handle_message(self, message: bytes, arrived: float) -> None:
        command, _, handle, _, context, _ = _HEADER.unpack_from(message)
        exchange, status = cip.Exchange(self._peer, arrived, {}), 0
        if command == _NOP:
            return
        try:
            body = self._answer(command, handle, message[_HEADER.size :], exchange)
        except Dropped:
            self._transport.close()
            return
        except _Rejected as rejected:
            body, status = b"", rejected.args[0]
        except (struct.error, KeyError):
            body, status = b"", _BAD_DATA
        answer = _HEADER.pack(command, len(body), self._handle or handle, status, context, 0) + body
        delay = exchange.delay + self._unit.faults.delay
        if delay or self._held_back:
            self._held_back.append(answer)
            if len(self._held_back) == 1:
                self._loop.call_later(delay, self._release)
        else:
            self._send(answer)

    def _release(self) -> None:
        while self._held_back:
            self._send(self._held_back.popleft())

    def _send(self, answer: bytes) -> None:
        if self._transport.is_closing():
            return
        if self._unit.faults.strikes(Mishap.CUT_FRAME):
            self._transport.write(answer[: max(_HEADER.size + 1, len(answer) // 2)][: len(answer) - 1])
            self._transport.close()
        else:
            self._transport.write(answer)

    def _answer(self, command: int, handle: int, body: bytes, exchange: cip.Exchange) -> bytes:
        if command in (_SEND_RR_DATA, _SEND_UNIT_DATA):
            if not self._handle or handle != self._handle:
                raise _Rejected(_BAD_SESSION)
            exchange.items = cip.parse_items(body[6:])
            route = self._unconnected if command == _SEND_RR_DATA else self._connected
            return bytes(6) + cip.pack_items(route(exchange))
        if command == _REGISTER:
            return self._register(body)
        if command == _UNREGISTER:
            raise Dropped
        if command == _LIST_IDENTITY:
            host, port = self._transport.get_extra_info("sockname")
            address = cip.socket_address(port, socket.inet_aton(host))
            return cip.pack_items({0x000C: b"\1\0" + address + self._objects.identity})
        if command == _LIST_SERVICES:
            return cip.pack_items({0x0100: struct.pack("<HH16s", 1, 0x0120, b"Communications")})
        if command == _LIST_INTERFACES:
            return cip.pack_items({})
        raise _Rejected(_UNKNOWN_COMMAND)

    def _register(self, body: bytes) -> bytes:
        if len(body) != len(_VERSION):
            raise _Rejected(_BAD_LENGTH)
        if body != _VERSION:
            raise _Rejected(_BAD_VERSION)
        if self._handle:
            raise _Rejected(_UNKNOWN_COMMAND)
        self._handle = next(_handles)
        return _VERSION

    def _unconnected(self, exchange: cip.Exchange) -> dict[int, bytes]:
        answer = self._objects.answer(exchange.items[cip.UNCONNECTED_DATA], exchange)
        return {cip.NULL_ADDRESS: b"", cip.UNCONNECTED_DATA: answer, **exchange.reply_items}

    def _connected(self, exchange: cip.Exchange) -> dict[int, bytes]:
        reply_id = self._connections.reply_id(int.from_bytes(exchange.items[cip.CONNECTED_ADDRESS], "little"))
        if reply_id is None:
            raise _Rejected(_BAD_DATA)
        data = exchange.items[cip.CONNECTED_DATA]
        answer = data[:2] + self._objects.answer(data[2:], exchange)
        return {cip.CONNECTED_ADDRESS: reply_id.to_bytes(4, "little"), cip.CONNECTED_DATA: answer}

    def _close_if_idle(self) -> None:
        left = self._last_read + self._idle_limit - perf_counter()
        if left > 0:
            self._idle_timer = self._loop.call_later(left, self._close_if_idle)
        else:
            self._transport.close()
