"""Forward_Open and Forward_Close: one exclusive class-1 connection, and class-3 connections for explicit messages."""

import itertools
import random
import socket
import struct
from time import perf_counter
from typing import NamedTuple

from controller.sim.mg80.enip import cip
from controller.sim.mg80.enip.cip import CipError, Exchange, Status
from controller.sim.mg80.enip.cyclic import CyclicConnection
from controller.sim.mg80.image import INPUT_SIZE, OUTPUT_SIZE
from controller.sim.mg80.unit import SimulatedUnit

IO_PORT = 2222
OUTPUT_ASSEMBLY, INPUT_ASSEMBLY = 111, 124
_SHORTEST_RPI = 2000
_POINT_TO_POINT = 2
_MOST_EXPLICIT = 16
_OPEN = struct.Struct("<2xII8sB3xIHIHBB")
_IN_USE, _BAD_TRANSPORT, _OWNED, _NOT_FOUND, _BAD_RPI, _WRONG_PRODUCT = 0x100, 0x103, 0x106, 0x107, 0x111, 0x114
_BAD_OUTPUT_TYPE, _BAD_INPUT_TYPE, _BAD_OUTPUT_SIZE, _BAD_INPUT_SIZE = 0x123, 0x124, 0x127, 0x128
_BAD_CONFIGURATION, _BAD_OUTPUT_PATH, _BAD_INPUT_PATH, _BAD_SEGMENT = 0x129, 0x12A, 0x12B, 0x315


class _Open(NamedTuple):
    output_id: int
    input_id: int
    triad: bytes
    multiplier: int
    output_rpi: int
    output_parameters: int
    input_rpi: int
    input_parameters: int
    transport: int
    path_words: int


class ConnectionManager:
    def __init__(self, unit: SimulatedUnit, sock: socket.socket, key: bytes) -> None:
        self._unit = unit
        self._socket = sock
        self._key = key
        self._ids = itertools.count(random.randrange(1, 1 << 30))
        self._explicit: dict[int, _Open] = {}
        self._owner = b""
        self.cyclic: CyclicConnection | None = None
        self.held_until = 0.0
        self.opened = 0
        self.conflicts = 0

    def drop(self) -> None:
        if self.cyclic:
            self.cyclic.alive = False
        self.held_until = 0.0
        self._explicit.clear()

    def reply_id(self, connection_id: int) -> int | None:
        """The id under which a class-3 connection is answered."""
        request = self._explicit.get(connection_id)
        return request.input_id if request else None

    def open(self, data: bytes, exchange: Exchange) -> bytes:
        if len(data) < _OPEN.size:
            raise CipError(Status.NOT_ENOUGH_DATA)
        request = _Open(*_OPEN.unpack_from(data))._replace(output_id=next(self._ids))
        path = data[_OPEN.size :]
        if len(path) != 2 * request.path_words:
            raise CipError(Status.NOT_ENOUGH_DATA if len(path) < 2 * request.path_words else Status.TOO_MUCH_DATA)
        if request.transport & 0x0F == 3:
            self._explicit[request.output_id] = request
            if len(self._explicit) > _MOST_EXPLICIT:
                del self._explicit[next(iter(self._explicit))]
        elif refusal := self._check_path(path) or self._check_parameters(request) or self._check_owner(request):
            raise CipError(Status.CONNECTION_FAILURE, refusal, request.triad + b"\0\0")
        else:
            self._open_cyclic(request, exchange)
        ids, rpis = (request.output_id, request.input_id), (request.output_rpi, request.input_rpi)
        return struct.pack("<II8sII2x", *ids, request.triad, *rpis)

    def close(self, data: bytes) -> bytes:
        if len(data) < 12:
            raise CipError(Status.NOT_ENOUGH_DATA)
        triad = data[2:10]
        explicit = [number for number, request in self._explicit.items() if request.triad == triad]
        if self.cyclic and self.cyclic.alive and triad == self._owner:
            self.cyclic.alive = False
        elif explicit:
            del self._explicit[explicit[0]]
        else:
            raise CipError(Status.CONNECTION_FAILURE, _NOT_FOUND, triad + b"\0\0")
        return triad + b"\0\0"

    def _open_cyclic(self, request: _Open, exchange: Exchange) -> None:
        port = int.from_bytes(exchange.items.get(cip.INPUT_SOCKET, b"")[2:4], "big") or IO_PORT
        self._owner = request.triad
        self.opened += 1
        self.cyclic = CyclicConnection(
            self._unit,
            self._socket,
            (exchange.peer, port),
            ids=(request.output_id, request.input_id),
            period=request.input_rpi / 1e6,
            timeout=request.output_rpi / 1e6 * (4 << min(request.multiplier, 7)),
        )
        exchange.reply_items[cip.OUTPUT_SOCKET] = cip.socket_address(self._socket.getsockname()[1])

    def _check_path(self, path: bytes) -> int | None:
        try:
            segments = cip.parse_path(path)
        except CipError:
            return _BAD_SEGMENT
        if segments and segments[0][0] == cip.KEY:
            key = segments.pop(0)[1]
            if key not in (0, int.from_bytes(self._key, "little")):
                return _WRONG_PRODUCT
        if len(segments) != 4 or segments[0] != (cip.CLASS, 4):
            return _BAD_SEGMENT
        wanted = {
            _BAD_CONFIGURATION: self._unit.variant.configuration_instance,
            _BAD_OUTPUT_PATH: OUTPUT_ASSEMBLY,
            _BAD_INPUT_PATH: INPUT_ASSEMBLY,
        }
        asked = zip(wanted.items(), segments[1:], strict=True)
        return next((refusal for (refusal, instance), (_, number) in asked if number != instance), None)

    def _check_parameters(self, request: _Open) -> int | None:
        variant = self._unit.variant
        checks = {
            _BAD_TRANSPORT: request.transport == 1,
            _BAD_RPI: min(request.output_rpi, request.input_rpi) >= _SHORTEST_RPI,
            _BAD_OUTPUT_TYPE: request.output_parameters >> 13 & 3 == _POINT_TO_POINT,
            _BAD_INPUT_TYPE: request.input_parameters >> 13 & 3 == _POINT_TO_POINT,
            _BAD_OUTPUT_SIZE: request.output_parameters & 0x1FF == 2 + 4 * variant.output_run_idle + OUTPUT_SIZE,
            _BAD_INPUT_SIZE: request.input_parameters & 0x1FF == 2 + 4 * variant.input_run_idle + INPUT_SIZE,
        }
        return next((refusal for refusal, holds in checks.items() if not holds), None)

    def _check_owner(self, request: _Open) -> int | None:
        alive = self.cyclic is not None and self.cyclic.alive
        if alive and request.triad == self._owner:
            return _IN_USE
        if alive or perf_counter() < self.held_until:
            self.conflicts += 1
            return _OWNED
        return None
