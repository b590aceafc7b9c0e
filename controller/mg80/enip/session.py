"""An EtherNet/IP session on pycomm3, with the library's traps closed. Everything here blocks."""

import contextlib
import functools
import logging
import socket
import struct
import sys
import threading
from typing import Any, NamedTuple

from pycomm3 import CIPDriver, CommError
from pycomm3.cip import SERVICE_STATUS
from pycomm3.packets.ethernetip import SendRRDataRequestPacket
from pycomm3.packets.util import request_path

from controller.mg80.link import LinkError, clock

GET_ATTRIBUTE, SET_ATTRIBUTE = 0x0E, 0x10
Path = tuple[int, ...]
"""Class, instance and, where there is one, attribute."""
Items = dict[int, bytes]
"""Items of the common packet format, by type."""

_HEADER_SIZE = 24
_ITEM_COUNT_AT = 30
_UNCONNECTED_DATA = 0x00B2
_CONTEXT = b"gaugectl"
_HEADS_KEPT = 1024
_LONGEST_CONNECT = 1.0
"""A new attempt finds a returning unit sooner than the system's ever slower retries would."""
_RESET_ON_CLOSE = struct.pack("HH" if sys.platform == "win32" else "ii", 1, 0)

# pycomm3 logs as errors, with tracebacks, what we raise and report ourselves.
logging.getLogger("pycomm3").setLevel(logging.CRITICAL)


class Refusal(LinkError):
    """The unit answered with a CIP error."""

    def __init__(self, status: int, extended: int | None) -> None:
        code = f"{status:#04x}" + (f"/{extended:#06x}" if extended is not None else "")
        super().__init__(f"the unit refused a request with CIP status {code} ({SERVICE_STATUS.get(status, 'unknown')})")
        self.status, self.extended, self.code = status, extended, code


class Answer(NamedTuple):
    data: bytes
    items: Items


class _Socket:
    """Replaces pycomm3's, which spins for ever if the peer closes in mid-frame and has no limit on a whole reply."""

    def __init__(self, timeout: float) -> None:
        self.raw = socket.socket(socket.AF_INET, socket.SOCK_STREAM)
        self.raw.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._timeout = timeout

    def connect(self, host: str, port: int) -> None:
        self.raw.settimeout(min(self._timeout, _LONGEST_CONNECT))
        self.raw.connect((host, port))
        # The system keeps the time limit. Python's own would take two calls for each send and receive.
        self.raw.settimeout(None)
        seconds, microseconds = divmod(round(self._timeout * 1e6), 10**6)
        limit = struct.pack("ll", seconds, microseconds)
        if sys.platform == "win32":
            limit = struct.pack("L", round(self._timeout * 1000))
        for option in (socket.SO_RCVTIMEO, socket.SO_SNDTIMEO):
            self.raw.setsockopt(socket.SOL_SOCKET, option, limit)

    def send(self, message: bytes) -> None:
        self.raw.sendall(message)

    def receive(self) -> bytes:
        frame, deadline = b"", clock() + self._timeout
        while len(frame) < _HEADER_SIZE + int.from_bytes(frame[2:4], "little"):
            if frame and clock() > deadline:
                raise TimeoutError
            if not (piece := self.raw.recv(1024)):
                raise ConnectionResetError
            frame += piece
        return frame

    def close(self) -> None:
        self.raw.close()


class _Request(SendRRDataRequestPacket):
    """An unconnected message with no route path, which the unit would take for data, and with optional extra items."""

    def __init__(self, service: int, path: Path, data: bytes, items: Items) -> None:
        super().__init__()  # type: ignore[no-untyped-call]
        self.add(bytes((service,)), request_path(*path), data)
        self._items = items

    def _build_common_packet_format(self, message: bytes, addr_data: Any = None) -> bytes:
        packet = bytearray(super()._build_common_packet_format(message))
        packet[_ITEM_COUNT_AT - _HEADER_SIZE] += len(self._items)
        return bytes(packet) + b"".join(struct.pack("<HH", kind, len(it)) + it for kind, it in self._items.items())


def _frame(session: int, service: int, path: Path, data: bytes, items: Items) -> bytes:
    """pycomm3 takes longer to build a request than a unit takes to answer it, so plain ones are built once."""
    if items:
        return _build(session, service, path, data, items)
    return _head(session, service, path, len(data)) + data


@functools.lru_cache(maxsize=_HEADS_KEPT)
def _head(session: int, service: int, path: Path, size: int) -> bytes:
    frame = _build(session, service, path, bytes(size), {})
    return frame[: len(frame) - size]


def _build(session: int, service: int, path: Path, data: bytes, items: Items) -> bytes:
    return bytes(_Request(service, path, data, items).build_request(b"", session, _CONTEXT, 0))


class Session:
    """Used once, and by any thread. After a failure it stays broken: the next reply might be the late one."""

    def __init__(self, host: str, port: int, timeout: float) -> None:
        self.broken = ""
        self.own_address = self.unit_address = ""
        self._place, self._timeout = f"{host}:{port}", timeout
        self._lock = threading.Lock()
        self._socket: _Socket | None = None
        self._driver: Any = CIPDriver(host)
        self._driver._cfg["port"] = port

    def open(self) -> None:
        with self._lock:
            self._require_sound()
            try:
                self._socket = self._driver._sock = _Socket(self._timeout)
                registered = self._driver.open()
                self.own_address = self._socket.raw.getsockname()[0]
                self.unit_address = self._socket.raw.getpeername()[0]
            except (CommError, OSError) as error:
                remedy = "Check its power, cable and address"
                raise self._break(f"cannot connect to {self._place}: {self._explain(error)}. {remedy}") from None
            if not registered:
                raise self._break(f"{self._place} refuses an EtherNet/IP session. Check that the device is an MG80-EI")

    def get(self, path: Path) -> bytes:
        return self.ask(GET_ATTRIBUTE, path).data

    def ask(self, service: int, path: Path, data: bytes = b"", items: Items | None = None) -> Answer:
        with self._lock:
            self._require_sound()
            try:
                self._driver._send(_frame(self._driver._session, service, path, data, items or {}))
                answer = self._driver._receive()
            except CommError as error:
                raise self._break(f"the link to {self._place} failed: {self._explain(error)}") from None
            try:
                return parse_answer(service, answer)
            except ValueError as error:
                raise self._break(f"{self._place} sent a reply that cannot be used: {error}") from None

    def interrupt(self) -> None:
        """Ends a wait in another thread. Does not block."""
        self.broken = self.broken or "the link was closed"
        if self._socket:
            with contextlib.suppress(OSError):
                self._socket.raw.shutdown(socket.SHUT_RD)

    def close(self) -> None:
        with self._lock:
            if self._socket is None:
                return
            with contextlib.suppress(CommError, OSError):
                if self.broken:
                    # An orderly close would go on sending an unacknowledged request, to arrive when the cable is back.
                    self._socket.raw.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, _RESET_ON_CLOSE)
                else:
                    self._driver.close()
            self._socket.close()
            self._break("the link was closed")

    def _require_sound(self) -> None:
        if self.broken:
            raise LinkError(self.broken)

    def _break(self, reason: str) -> LinkError:
        self.broken = self.broken or reason
        return LinkError(self.broken)

    def _explain(self, error: BaseException) -> str:
        while error.__cause__:
            error = error.__cause__
        if isinstance(error, TimeoutError | BlockingIOError):
            return "no answer in time"
        if isinstance(error, ConnectionResetError | ConnectionAbortedError | BrokenPipeError):
            return "the unit closed the connection"
        text = getattr(error, "strerror", None) or str(error)
        return text[:1].lower() + text[1:]


def parse_answer(service: int, frame: bytes) -> Answer:
    """Raises Refusal or ValueError. pycomm3's own parser takes items after the data for a part of it."""
    try:
        if status := struct.unpack_from("<I", frame, 8)[0]:
            raise ValueError(f"encapsulation status {status:#06x}")
        items, offset = {}, _ITEM_COUNT_AT + 2
        for _ in range(struct.unpack_from("<H", frame, _ITEM_COUNT_AT)[0]):
            kind, size = struct.unpack_from("<HH", frame, offset)
            (items[kind],) = struct.unpack_from(f"{size}s", frame, offset + 4)
            offset += 4 + size
        message = items.pop(_UNCONNECTED_DATA, b"")
        answered, status, words = struct.unpack_from("<BxBB", message)
        extended = struct.unpack_from(f"<{words}H", message, 4)
    except struct.error:
        raise ValueError("it is cut short") from None
    if answered != service | 0x80 or offset != len(frame):
        raise ValueError("it does not answer the request")
    if status:
        raise Refusal(status, extended[0] if extended else None)
    return Answer(message[4 + 2 * words :], items)
