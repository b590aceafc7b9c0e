"""Discovery and configuration: a station's name and address."""

import struct
from collections.abc import Iterator
from dataclasses import dataclass

from controller.sim.mg80.profinet.device import MODEL, Device

IDENTIFY_REQUEST, GET_OR_SET = b"\xfe\xfe", b"\xfe\xfd"
_IDENTIFY_ANSWER = b"\xfe\xff"
_HEADER = struct.Struct(">2sBB4sHH")
_GET, _SET, _IDENTIFY = 3, 4, 5
_ADDRESS, _TYPE, _NAME, _IDS, _ROLE, _OPTIONS = b"\1\2", b"\2\1", b"\2\2", b"\2\3", b"\2\4", b"\2\5"
_CONTROL, _RESULT, _ALL = 5, b"\5\4", b"\xff\xff"
_OK, _UNSUPPORTED, _NOT_SET, _IN_OPERATION = 0, 2, 3, 6


@dataclass(frozen=True)
class Names:
    station: bytes
    suite: bytes
    """Address, netmask and gateway."""


class Dcp:
    def __init__(self, device: Device, names: Names) -> None:
        self._device = device
        self.stored = self.present = names

    def power_up(self) -> None:
        self.present = self.stored

    def answer(self, request: bytes, connected: bool) -> bytes | None:
        """`request` starts at the frame id. Raises struct.error if it is cut short."""
        frame_id, service, kind, xid, _, size = _HEADER.unpack_from(request)
        data, known = request[_HEADER.size : _HEADER.size + size], self._known()
        if kind != 0:
            return None
        if (frame_id, service) == (IDENTIFY_REQUEST, _IDENTIFY):
            if not all(option == _ALL or known.get(option, b"")[2:] == value for option, value in _blocks(data)):
                return None
            frame_id, blocks = _IDENTIFY_ANSWER, list(known.items())
        elif (frame_id, service) == (GET_OR_SET, _SET):
            blocks = [(_RESULT, option + bytes([self._set(option, it, connected)])) for option, it in _blocks(data)]
        elif (frame_id, service) == (GET_OR_SET, _GET):
            options = [data[at : at + 2] for at in range(0, len(data) - 1, 2)][:16]
            blocks = [(it, known[it]) if it in known else (_RESULT, it + bytes([_UNSUPPORTED])) for it in options]
        else:
            return None
        body = b"".join(option + struct.pack(">H", len(it)) + it + bytes(len(it) % 2) for option, it in blocks)
        return _HEADER.pack(frame_id, service, 1, xid, 0, len(body)) + body

    def _known(self) -> dict[bytes, bytes]:
        """Each value behind its two bytes of block information."""
        return {
            _NAME: b"\0\0" + self.present.station,
            _ADDRESS: bytes([0, any(self.present.suite[:4])]) + self.present.suite,
            _TYPE: b"\0\0" + MODEL,
            _IDS: struct.pack(">3H", 0, self._device.vendor_id, self._device.device_id),
            _ROLE: b"\0\0\1\0",
            _OPTIONS: b"\0\0" + _ADDRESS + _TYPE + _NAME + _IDS + _ROLE,
        }

    def _set(self, option: bytes, block: bytes, connected: bool) -> int:
        permanent, value = block[1:2] == b"\1", block[2:]
        if option[0] == _CONTROL:
            return _OK
        if option not in (_ADDRESS, _NAME):
            return _UNSUPPORTED
        if connected:
            return _IN_OPERATION
        if option == _NAME:
            self.present = Names(value, self.present.suite)
            self.stored = Names(value if permanent else b"", self.stored.suite)
        elif len(value) == 12:
            # As the standard has it, a temporary value also clears the stored one.
            self.present = Names(self.present.station, value)
            self.stored = Names(self.stored.station, value if permanent else bytes(12))
        else:
            return _NOT_SET
        return _OK


def _blocks(data: bytes) -> Iterator[tuple[bytes, bytes]]:
    at = 0
    while at < len(data):
        option, size = struct.unpack_from(">2sH", data, at)
        yield option, data[at + 4 : at + 4 + size]
        at += 4 + size + size % 2
