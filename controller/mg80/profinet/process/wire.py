"""The interface's raw socket, and the one thread that sends and receives the cyclic frames of all its units."""

import contextlib
import errno
import os
import select
import socket
import struct
import threading
import time
import traceback
from typing import Protocol

from profinet.exceptions import PermissionDeniedError
from profinet.rt import ETHERTYPE_PROFINET
from profinet.util import ethernet_socket, get_mac, skip_vlan_tags

from controller.core.text import quoted
from controller.mg80.link import LinkError, clock
from controller.mg80.profinet.process.inbox import Inbox

_DCP_FRAME_IDS = (b"\xfe\xfd", b"\xfe\xff")
_SO_TIMESTAMPNS = 35
_TIMESPEC = struct.Struct("@ll")
_IDLE_WAIT = 0.02
_MOST_IN_A_ROW = 64
_SHORTEST_FRAME = 60


class Peer(Protocol):
    due: float

    def next_frame(self, now: float) -> bytes: ...

    def take(self, frame: bytes, start: int, since: float) -> None:
        """`start` is where the frame id stands."""


class Wire:
    def __init__(self, interface: str) -> None:
        self.interface = interface
        try:
            self._socket: socket.socket = ethernet_socket(interface, ETHERTYPE_PROFINET)
        except PermissionDeniedError:
            raise LinkError(
                "PROFINET needs the capability CAP_NET_RAW. "
                "Give the service AmbientCapabilities=CAP_NET_RAW, or the container --cap-add NET_RAW"
            ) from None
        self._socket.setsockopt(socket.SOL_SOCKET, _SO_TIMESTAMPNS, 1)
        self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 21)
        self._socket.setblocking(False)
        self.mac: bytes = get_mac(interface)
        self.peers: dict[bytes, Peer] = {}
        """By MAC address."""
        self.searches: dict[bytes, Inbox] = {}
        """By DCP transaction id."""
        self._seen_empty = clock()
        threading.Thread(target=self._run, daemon=True).start()

    def send(self, frame: bytes) -> None:
        try:
            self._socket.send(frame.ljust(_SHORTEST_FRAME, b"\0"))
        except OSError as error:
            if error.errno in (errno.ENETDOWN, errno.ENXIO):
                raise LinkError(f"the interface {quoted(self.interface)} is down. Bring it up") from None
            # Any other failure loses one frame, as a bad cable would.

    def _run(self) -> None:
        try:
            while True:
                due = self._send_what_is_due()
                select.select([self._socket], [], [], max(0.0, due - clock()))
                self._receive()
        except Exception:
            # Without this thread the process would take orders and serve none. The controller starts another.
            traceback.print_exc()
            os._exit(1)

    def _send_what_is_due(self) -> float:
        now = clock()
        due = now + _IDLE_WAIT
        for peer in list(self.peers.values()):
            if peer.due <= now:
                with contextlib.suppress(LinkError):
                    self.send(peer.next_frame(now))
            due = min(due, peer.due)
        return due

    def _receive(self) -> None:
        for _ in range(_MOST_IN_A_ROW):
            before = clock()
            try:
                frame, notes, _, _ = self._socket.recvmsg(2048, 64)
            except BlockingIOError:
                self._seen_empty = before
                return
            except OSError:
                return
            if frame[:6] != self.mac:
                continue
            start = skip_vlan_tags(frame) + 2
            if frame[start : start + 2] in _DCP_FRAME_IDS:
                if search := self.searches.get(frame[start + 4 : start + 8]):
                    search.put((frame[6:12], frame[start:]))
            elif peer := self.peers.get(frame[6:12]):
                peer.take(frame, start, self._arrival(notes, before))

    def _arrival(self, notes: list[tuple[int, int, bytes]], before: float) -> float:
        """The kernel's stamp is on the wall clock, which may have been stepped, so it only refines a safe bound."""
        for _, kind, note in notes:
            if kind == _SO_TIMESTAMPNS and len(note) == _TIMESPEC.size:
                seconds, nanoseconds = _TIMESPEC.unpack(note)
                age = (time.time_ns() - seconds * 10**9 - nanoseconds) / 1e9
                if age >= 0:
                    return max(self._seen_empty, before - age)
        return self._seen_empty
