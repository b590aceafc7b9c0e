"""A class-1 connection: images out at the RPI, heartbeats in, and the time-out."""

import contextlib
import socket
import struct

from controller.sim.mg80.enip import cip
from controller.sim.mg80.faults import Stray, spoil
from controller.sim.mg80.image import OUTPUT_SIZE
from controller.sim.mg80.pacer import pace
from controller.sim.mg80.unit import SimulatedUnit

_HEAD = struct.Struct("<HHHIIHHH")
_RUN = b"\1\0\0\0"
_FIRST_TIMEOUT = 10.0
_MOST_PACKETS_READ = 1000


class CyclicConnection:
    def __init__(
        self,
        unit: SimulatedUnit,
        sock: socket.socket,
        peer: tuple[str, int],
        *,
        ids: tuple[int, int],
        period: float,
        timeout: float,
    ) -> None:
        self.alive = True
        self.timed_out = False
        self.heartbeats = 0
        self.period = period
        self._unit = unit
        self._socket = sock
        self._peer = peer
        output_id, self._input_id = ids
        self._heartbeat_start = struct.pack("<HHHI", 2, cip.SEQUENCED_ADDRESS, 8, output_id)
        self._heartbeat_size = _HEAD.size + 4 * unit.variant.output_run_idle + OUTPUT_SIZE
        self._run_idle = _RUN if unit.variant.input_run_idle else b""
        self._sequence = 0
        self._timeout = timeout
        self._patience = max(timeout, _FIRST_TIMEOUT)
        self._listen_every = min(timeout / 4, 0.25)
        self._unheard = 0.0
        pace(period, self._beat)

    def send_stray(self, kind: Stray) -> None:
        image = spoil(self._unit.image())
        sequence = self._sequence + {"old": -5, "duplicate": 0}.get(kind, 1)
        packet = self._packet(self._input_id ^ (0x5A5A5A5A if kind == "foreign" else 0), sequence, image)
        self._socket.sendto(packet[:100] if kind == "short" else packet, self._peer)

    def _beat(self, making_up: bool) -> bool:
        # Silence is counted in beats, so time for which the simulator itself stood still is held against nobody.
        if self.alive and not making_up:
            self._unheard += self.period
            if self._unheard >= self._listen_every:
                self._listen()
        unit = self._unit
        if self.alive and unit.reachable and not unit.faults.images_stopped:
            self._sequence += 1
            with contextlib.suppress(OSError):
                self._socket.sendto(self._packet(self._input_id, self._sequence, unit.image()), self._peer)
        return self.alive

    def _packet(self, connection_id: int, sequence: int, image: bytes) -> bytes:
        data = self._run_idle + image
        address = (cip.SEQUENCED_ADDRESS, 8, connection_id, sequence & 0xFFFFFFFF)
        return _HEAD.pack(2, *address, cip.CONNECTED_DATA, 2 + len(data), sequence & 0xFFFF) + data

    def _listen(self) -> None:
        heard = 0
        with contextlib.suppress(OSError):
            for _ in range(_MOST_PACKETS_READ):
                packet = self._socket.recv(600)
                heard += len(packet) == self._heartbeat_size and packet.startswith(self._heartbeat_start)
        if heard and self._unit.reachable:
            self.heartbeats += heard
            self._patience = self._timeout
        elif self.heartbeats or self._unit.reachable:
            self._patience -= self._unheard
        else:
            # A fault that strikes before the first heartbeat gets no longer a time-out than one that strikes after it.
            self._patience = min(self._patience, self._timeout) - self._unheard
        self._unheard = 0.0
        if self._patience <= 0:
            self.alive, self.timed_out = False, True
