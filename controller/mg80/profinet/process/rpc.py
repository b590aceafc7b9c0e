"""profinet-py's RPC connection, made safe for commands and for several units at once."""

import contextlib
import select
import socket
import threading
import time
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Any, ClassVar

from profinet.blocks import parse_module_diff_block
from profinet.exceptions import PNIOError
from profinet.protocol import PNRPCHeader
from profinet.rpc import RPC_PORT, RPCCon

from controller.core.times import format_duration
from controller.mg80.link import LinkError, clock
from controller.mg80.profinet.process.discovery import Station
from controller.mg80.profinet.process.inbox import Inbox

_NO_FREE_RELATION = (b"\xdb\x81\x40\x04", b"\xdb\x81\x40\x06")
_RELATION_ID = slice(108, 124)
_BLOCKS_START, _MODULE_DIFFERENCES = 20, b"\x81\x04"
_ABSENT_OR_WRONG = (0, 1)
_LARGEST = 4096


class Refused(LinkError):
    """The unit answered with an error status."""


class Connection(RPCCon):
    _ccontrol_socket: Any

    def __init__(self, station: Station, interface: str, timeout: float, requests: socket.socket) -> None:
        """`requests` becomes readable during a call only when the controller hangs up, and that ends the wait."""
        super().__init__(station, timeout)
        if self._ccontrol_socket is not None:
            self._ccontrol_socket.close()
        self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, interface.encode())
        self._requests = requests.fileno()
        self._waiting = select.poll()
        self._waiting.register(self._socket, select.POLLIN)
        self._waiting.register(requests, select.POLLIN)

    @contextlib.contextmanager
    def expecting_ready(self, own_address: str) -> Iterator[None]:
        """Receives this unit's ApplicationReady, where the library would take any unit's."""
        with _ReadyPort.inbox(own_address, self.ar_uuid) as self._ccontrol_socket:
            yield

    def _check_timeout(self) -> None:
        """The library would connect anew after 10 idle seconds, although the cyclic frames keep the relation alive."""

    def _send_receive(self, request: Any) -> Any:
        """Unlike the library's, it matches the answer to the request, and reads a status in either byte order.

        A request is never repeated, because the unit might carry it out again.
        """
        if self._requests in dict(self._waiting.poll(0)):
            raise LinkError("the connection is closed")
        self._socket.sendto(bytes(request), self.peer)
        # From here on the unit may hold the relation, answered or not, and closing must release it.
        self.live = datetime.now(UTC)
        deadline = clock() + self.timeout
        while ready := dict(self._waiting.poll(max(0.0, deadline - clock()) * 1000)):
            if self._socket.fileno() not in ready:
                raise LinkError("the connection is closed")
            answer, (sender, _) = self._socket.recvfrom(_LARGEST)
            header = self._parse_rpc_header(answer) or {}
            ours = sender == self.peer[0] and header.get("sequence_number") == request.sequence_number
            if ours and header["packet_type"] != PNRPCHeader.WORKING:
                _check(header)
                if request.operation_number == PNRPCHeader.CONNECT:
                    _check_modules(header["payload"][_BLOCKS_START:])
                return PNRPCHeader(answer)
            if clock() > deadline:
                break
        raise LinkError(f"{self.peer[0]} does not answer within {format_duration(self.timeout)}")


def _check(header: dict[str, Any]) -> None:
    body = header["payload"]
    if header["packet_type"] != PNRPCHeader.RESPONSE:
        raise Refused("the unit rejects the call. Check that the GSDML file is this unit's")
    if len(body) < max(_BLOCKS_START, header["length_of_body"]):
        raise LinkError("the unit's answer is cut short")
    status = body[3::-1] if header["is_little_endian"] else body[:4]
    if status in _NO_FREE_RELATION:
        raise Refused(
            "the unit still holds an earlier connection, or another controller has it. "
            "Waiting for that connection to expire"
        )
    if any(status):
        raise Refused(f"the unit refuses with status {status.hex().upper()}: {PNIOError.from_bytes(status)}")


def _check_modules(blocks: bytes) -> None:
    """A unit accepts a connection to modules that it does not have, and only remarks on it."""
    while blocks:
        end = 4 + int.from_bytes(blocks[2:4], "big")
        if blocks[:2] == _MODULE_DIFFERENCES:
            modules = parse_module_diff_block(blocks[:end]).modules
            if wrong := [str(module.slot_number) for module in modules if module.module_state in _ABSENT_OR_WRONG]:
                raise Refused(
                    f"the unit has other modules than the GSDML file describes, in slot {', '.join(wrong)}. "
                    "Use the file for this unit's firmware"
                )
        blocks = blocks[end:]


class _ReadyPort:
    """Units call the controller on one well-known port. It is held only while a unit is connecting."""

    _lock = threading.Lock()
    _open: ClassVar[dict[str, "_ReadyPort"]] = {}

    def __init__(self, address: str) -> None:
        self._inboxes: dict[bytes, Inbox] = {}
        self._address = address
        self._socket = socket.socket(type=socket.SOCK_DGRAM)
        self._socket.settimeout(0.1)
        self._bind()
        threading.Thread(target=self._sort, daemon=True).start()

    @classmethod
    @contextlib.contextmanager
    def inbox(cls, address: str, relation_id: bytes) -> Iterator[Inbox]:
        with cls._lock:
            port = cls._open[address] = cls._open.get(address) or cls(address)
            inbox = port._inboxes[relation_id] = Inbox(port._socket.sendto, 0)
        try:
            yield inbox
        finally:
            del port._inboxes[relation_id]

    def _bind(self) -> None:
        for _ in range(20):
            with contextlib.suppress(OSError):
                return self._socket.bind((self._address, RPC_PORT))
            time.sleep(0.05)
        self._socket.close()
        raise LinkError(f"UDP port {RPC_PORT} is in use. Stop the other PROFINET program on this host")

    def _sort(self) -> None:
        while True:
            with contextlib.suppress(OSError):
                call, sender = self._socket.recvfrom(_LARGEST)
                if inbox := self._inboxes.get(call[_RELATION_ID]):
                    inbox.put((call, sender))
            with self._lock:
                if not self._inboxes:
                    del self._open[self._address]
                    self._socket.close()
                    return
