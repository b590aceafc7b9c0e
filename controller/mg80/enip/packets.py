"""Class-1 packets: checking those that arrive, and making heartbeats. No I/O happens here."""

import struct
from collections.abc import Callable
from typing import Literal

from controller.mg80.link import ImageSink
from controller.mg80.settings import UnitSettings
from controller.mg80.snapshot import IMAGE_SIZE

STANDARD_PORT = 2222
OUTPUT_SIZE = 34
ADDRESS_SIZE = 10
"""The bytes at the start of a packet that name its connection."""
_ADDRESS = struct.Struct("<HHHI")
_SEQUENCE_AND_DATA_ITEM = struct.Struct("<IHH")
_SEQUENCED_ADDRESS, _CONNECTED_DATA = 0x8002, 0x00B1
_DATA_AT = 20
_RUN = b"\x01\x00\x00\x00"
_SEQUENCE_MASK = 0xFFFF_FFFF


def has_header(settings: UnitSettings, direction: Literal["input", "output"]) -> bool:
    return settings.run_idle in (direction, "both")


def address_of(connection_id: int) -> bytes:
    return _ADDRESS.pack(2, _SEQUENCED_ADDRESS, 8, connection_id)


def heartbeat(connection_id: int, sequence: int, with_header: bool) -> bytes:
    data = struct.pack("<H", sequence & 0xFFFF) + _RUN * with_header + bytes(OUTPUT_SIZE)
    item = _SEQUENCE_AND_DATA_ITEM.pack(sequence & _SEQUENCE_MASK, _CONNECTED_DATA, len(data))
    return address_of(connection_id) + item + data


class Consumer:
    """The receiving end of one connection. It passes on each image that is whole and newer than the one before."""

    def __init__(self, host: str, settings: UnitSettings, sink: ImageSink) -> None:
        self.host, self.sink = host, sink
        self._heard = False
        self._silence, self._patience = 0.0, settings.stale_after
        self._on_silence: Callable[[], None] | None = None
        self._take_image = sink.take_image
        self._image_at = _DATA_AT + len(_RUN) * has_header(settings, "input")
        self._size = self._image_at + IMAGE_SIZE
        self._sequence: int | None = None

    @property
    def has_delivered(self) -> bool:
        return self._sequence is not None

    def watch(self, on_silence: Callable[[], None]) -> None:
        """Starts the watchdog."""
        self._silence, self._on_silence = 0.0, on_silence

    def age(self, elapsed: float) -> None:
        self._silence = 0.0 if self._heard else self._silence + elapsed
        self._heard = False
        if self._silence > self._patience and self._on_silence:
            self._on_silence()

    def take(self, packet: bytes, host: str, since: float) -> None:
        if host != self.host or len(packet) > self._size:
            self.sink.diagnostics.packets_foreign += 1
            return
        if len(packet) < self._size:
            self.sink.diagnostics.packets_short += 1
            return
        sequence, kind, size = _SEQUENCE_AND_DATA_ITEM.unpack_from(packet, ADDRESS_SIZE)
        if kind != _CONNECTED_DATA or size != self._size - _DATA_AT + 2:
            self.sink.diagnostics.packets_foreign += 1
        elif sequence - 1 == self._sequence or self._is_newer(sequence):
            self._sequence, self._heard = sequence, True
            self._take_image(packet[self._image_at :], since)

    def _is_newer(self, sequence: int) -> bool:
        step = 1 if self._sequence is None else (sequence - self._sequence) & _SEQUENCE_MASK
        if step == 0:
            self.sink.diagnostics.packets_duplicate += 1
            return False
        if step > _SEQUENCE_MASK // 2:
            self.sink.diagnostics.packets_old += 1
            return False
        self.sink.diagnostics.images_missed += step - 1
        return True
