"""Opening and closing a class-1 connection."""

import contextlib
import secrets
import struct
from typing import NamedTuple

from controller.mg80.enip.packets import OUTPUT_SIZE, STANDARD_PORT, has_header
from controller.mg80.enip.session import Refusal, Session
from controller.mg80.link import LinkError
from controller.mg80.settings import UnitSettings
from controller.mg80.snapshot import IMAGE_SIZE

OUTPUT_ASSEMBLY, INPUT_ASSEMBLY = 111, 124
_CONNECTION_MANAGER = (0x06, 1)
_FORWARD_OPEN, _FORWARD_CLOSE = 0x54, 0x4E
_OUTPUT_SOCKET, _INPUT_SOCKET = 0x8000, 0x8001
_SOCKET_ADDRESS = struct.Struct(">HH12x")
_INTERNET = 2
_REQUEST_TIME_OUT = b"\x0a\x05"
_POINT_TO_POINT_SCHEDULED = 0x4800
_CLASS_1_CYCLIC = 0x01
_PYCOMM3_VENDOR = 0x1009
_LEAST_PATIENCE = 2.0
"""Seconds without a heartbeat that the unit is asked to put up with."""

OWNED = (0x0100, 0x0106)
WRONG_SIZE = (0x0109, 0x0127, 0x0128)
WRONG_RATE = (0x0111, 0x0112)
WRONG_PATH = (0x0117, 0x0118, 0x0129, 0x0315)
_WAITING = "Waiting for that connection to expire; if it does not, another controller or PLC is using the unit"
_SIZE = "the size of the images does not fit. Run 'gaugectl unit verify' to find 'run_idle'"
_RATE = "it cannot keep the rate. Raise 'interval', or set 'heartbeat' to the same time"
_PATH = "it does not know the connection path. Run 'gaugectl unit verify' to find 'config_instance'"
_REASONS = {
    0x0100: f"it still holds an earlier connection. {_WAITING}",
    0x0106: f"it is owned by another connection. {_WAITING}",
    0x0113: "it has no connection free. Close other programs' connections",
    **dict.fromkeys(WRONG_SIZE, _SIZE),
    **dict.fromkeys(WRONG_RATE, _RATE),
    **dict.fromkeys(WRONG_PATH, _PATH),
}


class OpenRefused(LinkError):
    def __init__(self, refusal: Refusal) -> None:
        reason = _REASONS.get(refusal.extended or 0, "the reason is not known. Try 'io: polled'")
        super().__init__(f"the unit refuses cyclic I/O with {refusal.code}: {reason}")
        self.extended = refusal.extended


class Grant(NamedTuple):
    output_id: int
    input_id: int
    heartbeat: float
    output_port: int


def new_triad() -> bytes:
    """Names a connection: its serial number, and the vendor and serial number of its originator."""
    return struct.pack("<HHI", secrets.randbits(16), _PYCOMM3_VENDOR, secrets.randbits(32))


def forward_open(session: Session, settings: UnitSettings, triad: bytes, input_id: int, own_port: int) -> Grant:
    # A unit that knows only the standard port never sees the item, as long as that port is ours.
    items = {} if own_port == STANDARD_PORT else {_INPUT_SOCKET: _SOCKET_ADDRESS.pack(_INTERNET, own_port)}
    try:
        answer = session.ask(_FORWARD_OPEN, _CONNECTION_MANAGER, encode_open(settings, triad, input_id), items)
    except Refusal as refusal:
        raise OpenRefused(refusal) from None
    try:
        output_id, input_id, microseconds = struct.unpack_from("<II8xI", answer.data)
        port = _SOCKET_ADDRESS.unpack(answer.items.get(_OUTPUT_SOCKET, bytes(16)))[1]
    except struct.error:
        raise LinkError("the unit's reply to Forward_Open is cut short") from None
    heartbeat = min(max(microseconds / 1e6, 0.002), settings.heartbeat)
    return Grant(output_id, input_id, heartbeat, port or STANDARD_PORT)


def forward_close(session: Session, settings: UnitSettings, triad: bytes) -> None:
    path = _connection_path(settings)
    with contextlib.suppress(Refusal):  # The connection has expired already.
        session.ask(_FORWARD_CLOSE, _CONNECTION_MANAGER, _REQUEST_TIME_OUT + triad + bytes((len(path) // 2, 0)) + path)


def encode_open(settings: UnitSettings, triad: bytes, input_id: int) -> bytes:
    patience = max(_LEAST_PATIENCE, settings.timeout)
    multiplier = next((n for n in range(7) if settings.heartbeat * (4 << n) >= patience), 7)
    output_size = 2 + 4 * has_header(settings, "output") + OUTPUT_SIZE
    input_size = 2 + 4 * has_header(settings, "input") + IMAGE_SIZE
    path = _connection_path(settings)
    return b"".join(
        (
            _REQUEST_TIME_OUT,
            struct.pack("<II8sB3x", 0, input_id, triad, multiplier),
            struct.pack("<IH", round(settings.heartbeat * 1e6), _POINT_TO_POINT_SCHEDULED | output_size),
            struct.pack("<IH", round(settings.interval * 1e6), _POINT_TO_POINT_SCHEDULED | input_size),
            bytes((_CLASS_1_CYCLIC, len(path) // 2)),
            path,
        )
    )


def _connection_path(settings: UnitSettings) -> bytes:
    return bytes((0x20, 0x04, 0x24, settings.config_instance, 0x2C, OUTPUT_ASSEMBLY, 0x2C, INPUT_ASSEMBLY))
