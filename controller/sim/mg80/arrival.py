"""When data reached a socket, which may be well before a busy simulator reads it."""

import contextlib
import socket
import struct
import sys
import time

_SO_TIMESTAMPNS = 35
_TIMESPEC = struct.Struct("@ll")


def stamp_arrivals(sock: socket.socket) -> None:
    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            sock.setsockopt(socket.SOL_SOCKET, _SO_TIMESTAMPNS, 1)


def next_arrival(sock: socket.socket) -> float | None:
    """When the data that waits in the socket arrived, on `perf_counter`, if the system can tell."""
    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            _, notes, _, _ = sock.recvmsg(1, 64, socket.MSG_PEEK | socket.MSG_DONTWAIT)
            for _, kind, note in notes:
                if kind == _SO_TIMESTAMPNS and len(note) == _TIMESPEC.size:
                    seconds, nanoseconds = _TIMESPEC.unpack(note)
                    now = time.perf_counter()
                    age = time.clock_gettime_ns(time.CLOCK_REALTIME) - seconds * 10**9 - nanoseconds
                    return now - max(age, 0) / 1e9
    return None
