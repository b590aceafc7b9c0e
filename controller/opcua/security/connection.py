"""One client's TCP connection: framing, buffer sizes and back-pressure (OPC 10000-6, 7.1)."""

import asyncio
import socket
import struct
import time
from contextlib import suppress
from typing import Protocol, cast

from asyncua import ua

from controller.core.streams import Receiver
from controller.opcua.internals.secure_channel import SecureChannel
from controller.opcua.security import limits
from controller.opcua.security.refusals import Refusal

_HEADER = struct.Struct("<3scI")
_SIZES = struct.Struct("<5I")
_CONGESTED_ABOVE = 256 * 1024
_TURN_SECONDS = 0.002
# A client that lost power sends no goodbye. Not every system has each of these options.
_KEEPALIVE = {"TCP_KEEPIDLE": 15, "TCP_KEEPINTVL": 5, "TCP_KEEPCNT": 3, "TCP_USER_TIMEOUT": 60_000}


class Host(Protocol):
    def connected(self, connection: "Connection") -> None: ...
    def received(self, connection: "Connection", request_id: int, message: bytes) -> None: ...
    def failed(self, connection: "Connection", error: Exception) -> None: ...
    def disconnected(self, connection: "Connection") -> None: ...


class Connection(Receiver):
    _transport: asyncio.Transport

    def __init__(self, host: Host, channel: SecureChannel) -> None:
        super().__init__()
        self.channel = channel
        self.address = ""
        self.is_open = False
        self.congested_since: float | None = None
        """Set while the client is not reading what it was sent."""
        self.last_in_session = time.monotonic()
        """When it last carried a session that was logged in, or else when it was made."""
        self.most_request_bytes = limits.REQUEST_BYTES_BEFORE_LOGIN
        self._host = host
        self._unread = bytearray()
        self._waiting_for_turn = False
        self._greeted = False
        self._chunk_bytes_in = self._chunk_bytes_out = limits.SMALLEST_CHUNK
        self._client_message_bytes = self._client_chunks = 0
        self._message = bytearray()
        self._message_id: int | None = None

    @property
    def most_response_bytes(self) -> int:
        in_chunks = self._client_chunks and self._client_chunks * self.channel.content_bytes(self._chunk_bytes_out)
        return min(limit for limit in (limits.RESPONSE_BYTES, self._client_message_bytes, in_chunks) if limit)

    def send(self, request_id: int, message: bytes) -> None:
        if self.is_open and not self._transport.is_closing():
            self._transport.write(self.channel.send(request_id, message, self._chunk_bytes_out))
            if self._transport.get_write_buffer_size() > limits.UNSENT_BYTES:
                self._host.failed(self, Refusal("BadTcpNotEnoughResources", "the client does not read its answers"))

    def close(self, refusal: Refusal | None = None) -> None:
        if not self.is_open:
            return
        self.is_open = False
        if refusal and not self._transport.is_closing():
            reason = str(refusal).encode(errors="replace")[:4000]
            self._write_plain(b"ERR", struct.pack("<Ii", refusal.code, len(reason)) + reason)
        # A gentle close would wait for ever on a client that does not read.
        if self._transport.get_write_buffer_size():
            self._transport.abort()
        else:
            self._transport.close()
        self._unread, self._message = bytearray(), bytearray()
        self._host.disconnected(self)

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport, self.is_open = cast(asyncio.Transport, transport), True
        self._transport.set_write_buffer_limits(_CONGESTED_ABOVE)
        self.address = (transport.get_extra_info("peername") or ("unknown",))[0]
        _keep_alive(transport.get_extra_info("socket"))
        self._host.connected(self)

    def connection_lost(self, exc: Exception | None) -> None:
        if self.is_open:
            self.is_open, self._unread, self._message = False, bytearray(), bytearray()
            self._host.disconnected(self)

    def pause_writing(self) -> None:
        self.congested_since = time.monotonic()
        self._transport.pause_reading()

    def resume_writing(self) -> None:
        self.congested_since = None
        self._wait_for_turn()

    def data_received(self, data: bytes) -> None:
        self._unread += data
        if not self._waiting_for_turn:
            self._take_turn()

    def _take_turn(self) -> None:
        """Handles what has arrived, but gives way to other clients and the devices if that takes long."""
        self._waiting_for_turn = False
        deadline = time.monotonic() + _TURN_SECONDS
        try:
            while self.is_open and self.congested_since is None:
                if (packet := self._next_packet()) is None:
                    self._transport.resume_reading()
                    return
                self._handle(packet)
                if self._unread and time.monotonic() > deadline:
                    self._wait_for_turn()
                    return
        except Exception as error:
            self._host.failed(self, error)

    def _wait_for_turn(self) -> None:
        if self.is_open and not self._waiting_for_turn:
            self._waiting_for_turn = True
            self._transport.pause_reading()
            asyncio.get_running_loop().call_soon(self._take_turn)

    def _next_packet(self) -> bytes | None:
        if len(self._unread) < _HEADER.size:
            return None
        kind, part, size = _HEADER.unpack_from(self._unread)
        if kind not in ((b"MSG", b"OPN", b"CLO") if self._greeted else (b"HEL",)) or part not in b"FCA":
            raise Refusal("BadTcpMessageTypeInvalid", "this is not the OPC UA message that was due")
        if not _HEADER.size < size <= self._chunk_bytes_in:
            raise Refusal("BadTcpMessageTooLarge", f"a chunk may have up to {self._chunk_bytes_in} bytes")
        if len(self._unread) < size:
            return None
        packet = bytes(self._unread[:size])
        del self._unread[:size]
        return packet

    def _handle(self, packet: bytes) -> None:
        match packet[:3]:
            case b"MSG":
                self._assemble(packet[3:4], *self.channel.receive(packet))
            case b"HEL":
                self._greet(packet[_HEADER.size :])
            case b"OPN":
                self._transport.write(self.channel.open(packet))
            case b"CLO":
                self.close()

    def _greet(self, hello: bytes) -> None:
        if len(hello) < _SIZES.size:
            raise ua.UaStatusCodeError(ua.StatusCodes.BadDecodingError)
        _, receives, sends, self._client_message_bytes, self._client_chunks = _SIZES.unpack_from(hello)
        if min(receives, sends) < limits.SMALLEST_CHUNK:
            raise Refusal("BadConnectionRejected", f"buffers must hold at least {limits.SMALLEST_CHUNK} bytes")
        self._chunk_bytes_in = min(sends, limits.LARGEST_CHUNK)
        self._chunk_bytes_out = min(receives, limits.LARGEST_CHUNK)
        self._greeted = True
        most_chunks = 2 * limits.REQUEST_BYTES // self._chunk_bytes_in
        sizes = _SIZES.pack(0, self._chunk_bytes_in, self._chunk_bytes_out, limits.REQUEST_BYTES, most_chunks)
        self._write_plain(b"ACK", sizes)

    def _assemble(self, part: bytes, request_id: int, content: bytes) -> None:
        if self._message_id not in (None, request_id):
            raise Refusal("BadTcpMessageTypeInvalid", "the chunks of two requests are mixed")
        if len(self._message) + len(content) > self.most_request_bytes:
            raise Refusal("BadRequestTooLarge", f"a request may have up to {self.most_request_bytes} bytes")
        self._message += content
        self._message_id = request_id
        if part != b"C":
            message, self._message, self._message_id = bytes(self._message), bytearray(), None
            if part == b"F":
                self._host.received(self, request_id, message)

    def _write_plain(self, kind: bytes, content: bytes) -> None:
        self._transport.write(_HEADER.pack(kind, b"F", _HEADER.size + len(content)) + content)


def _keep_alive(link: socket.socket) -> None:
    with suppress(OSError):
        link.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
        for name, value in _KEEPALIVE.items():
            if hasattr(socket, name):
                link.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)
