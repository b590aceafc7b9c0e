"""A client's request, and the ways to answer it."""

import struct
import time
from collections.abc import Callable, Sequence
from typing import Any

from asyncua import ua
from asyncua.ua.ua_binary import struct_to_binary

from controller.opcua.internals import encoding
from controller.opcua.internals.decoding import BoundedBuffer, decode_parameters, decode_parameters_paced
from controller.opcua.security.connection import Connection
from controller.opcua.security.sessions import Session

# The response's type as a four-byte NodeId, then a ResponseHeader without diagnostics.
_RESPONSE_START = struct.Struct("<BBHqIIxixxx")
_TICKS_BEFORE_1970 = 116_444_736_000_000_000


class Request:
    session: Session
    """Set before any service but those for discovery and sessions sees the request."""

    def __init__(self, connection: Connection, request_id: int, header: Any, body: BoundedBuffer) -> None:
        self.connection = connection
        self.header = header
        self.body = body
        """What follows the header."""
        self._id = request_id
        self._answered = False

    @property
    def in_session(self) -> bool:
        return hasattr(self, "session")

    @property
    def alive(self) -> bool:
        """False once it is answered, its connection is gone, or its session has moved to another."""
        moved = self.in_session and self.session.connection not in (self.connection, None)
        return self.connection.is_open and not self._answered and not moved

    @property
    def congested(self) -> bool:
        return self.connection.congested_since is not None

    @property
    def most_response_bytes(self) -> int:
        most = self.connection.most_response_bytes
        return min(most, self.session.most_response_bytes or most) if self.in_session else most

    def decode(self, kind: Any) -> Any:
        """The next thing in the body, such as `ua.ReadParameters`. Raises UaStatusCodeError."""
        return decode_parameters(kind, self.body)

    async def decode_paced(self, kind: Any) -> Any:
        """For parameters that may list thousands of operations."""
        return await decode_parameters_paced(kind, self.body)

    def reply(self, response: Any) -> None:
        response.ResponseHeader.RequestHandle = self.header.RequestHandle
        self._send_within_limit(struct_to_binary(response))

    def reply_encoded(self, encoding_id: int, fields: bytes) -> None:
        """`fields` are those that follow the response's header."""
        self._send_within_limit(self._start(encoding_id, ua.StatusCodes.Good) + fields)

    def reply_results(self, encoding_id: int, results: Sequence[bytes]) -> None:
        """For a response of one encoded result an operation, and no diagnostics."""
        self.reply_encoded(encoding_id, encoding.array(results) + encoding.EMPTY_ARRAY)

    def fail(self, status: Any) -> None:
        """`status` is a StatusCode or its number."""
        self._send(self._start(ua.ObjectIds.ServiceFault_Encoding_DefaultBinary, getattr(status, "value", status)))

    def _start(self, encoding_id: int, status: int) -> bytes:
        now = time.time_ns() // 100 + _TICKS_BEFORE_1970
        return _RESPONSE_START.pack(1, 0, encoding_id, now, self.header.RequestHandle, status, 0)

    def _send_within_limit(self, message: bytes) -> None:
        if len(message) > self.most_response_bytes:
            self.fail(ua.StatusCodes.BadResponseTooLarge)
        else:
            self._send(message)

    def _send(self, message: bytes) -> None:
        if not self._answered:
            self._answered = True
            self.connection.send(self._id, message)


Handler = Callable[[Request], Any]
"""Returns the response, or an awaitable of it, or None if it answers by itself. May raise UaStatusCodeError."""
