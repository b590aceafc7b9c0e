"""The raw socket that the simulated units on one interface share."""

import asyncio
import contextlib
import socket
import sys
from collections.abc import Callable
from time import perf_counter

from controller.sim.mg80.arrival import NOTES_SIZE, arrival_in, stamp_arrivals

Receiver = Callable[[bytes, float], None]
"""Takes a frame without its VLAN tag, and the time of its arrival."""
_EVERY_PROTOCOL = 3
_VLAN = b"\x81\x00"
_MOST_IN_A_ROW = 256
_segments: dict[str, "Segment"] = {}


class Segment:
    def __init__(self, interface: str) -> None:
        if sys.platform != "linux":
            raise OSError("a simulated PROFINET unit needs Linux")
        self._interface = interface
        self._receivers: dict[bytes, Receiver] = {}
        self._socket = socket.socket(socket.AF_PACKET, socket.SOCK_RAW)
        try:
            self._socket.bind((interface, _EVERY_PROTOCOL))
        except OSError:
            self._socket.close()
            raise
        self._socket.setblocking(False)
        self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 21)
        stamp_arrivals(self._socket)
        asyncio.get_running_loop().add_reader(self._socket, self._receive)

    @classmethod
    def join(cls, interface: str, mac: bytes, receiver: Receiver) -> "Segment":
        segment = _segments[interface] = _segments.get(interface) or cls(interface)
        segment._receivers[mac] = receiver
        return segment

    def leave(self, mac: bytes) -> None:
        del self._receivers[mac]
        if not self._receivers:
            del _segments[self._interface]
            asyncio.get_running_loop().remove_reader(self._socket)
            self._socket.close()

    def send(self, frame: bytes) -> None:
        with contextlib.suppress(OSError):
            self._socket.send(frame.ljust(60, b"\0"))

    def _receive(self) -> None:
        for _ in range(_MOST_IN_A_ROW):
            try:
                frame, notes, _, _ = self._socket.recvmsg(2048, NOTES_SIZE)
            except OSError:
                return
            if frame[12:14] == _VLAN:
                frame = frame[:12] + frame[16:]
            arrived = arrival_in(notes) or perf_counter()
            if frame[0] & 1:
                for receiver in tuple(self._receivers.values()):
                    receiver(frame, arrived)
            elif frame[:6] in self._receivers:
                self._receivers[frame[:6]](frame, arrived)
