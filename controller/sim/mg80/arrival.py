"""When data reached a socket, which may be well before a busy simulator reads it."""

import contextlib
import socket
import struct
import sys
import time

NOTES_SIZE = 64
_SO_TIMESTAMPNS = 35
_TIMESPEC = struct.Struct("@ll")


def stamp_arrivals(sock: socket.socket) -> None:
    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            sock.setsockopt(socket.SOL_SOCKET, _SO_TIMESTAMPNS, 1)


def next_arrival(descriptor: int) -> float | None:
    """When the data that waits in a TCP socket arrived. Only Linux can tell; elsewhere it counts as arriving now."""
    if sys.platform != "linux":
        return time.perf_counter()
    borrowed = socket.socket(socket.AF_INET, socket.SOCK_STREAM, 0, descriptor)
    try:
        return arrival_in(borrowed.recvmsg(1, NOTES_SIZE, socket.MSG_PEEK | socket.MSG_DONTWAIT)[1])
    except OSError:
        return None
    finally:
        borrowed.detach()


def arrival_in(notes: list[tuple[int, int, bytes]]) -> float | None:
    """The time of arrival in the ancillary data of `recvmsg`, on `perf_counter`."""
    for _, kind, note in notes:
        if kind == _SO_TIMESTAMPNS and len(note) == _TIMESPEC.size:
            seconds, nanoseconds = _TIMESPEC.unpack(note)
            now = time.perf_counter()
            return now - max(time.time_ns() - seconds * 10**9 - nanoseconds, 0) / 1e9
    return None
