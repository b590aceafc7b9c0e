"""The cyclic frames of one unit.

profinet-py lays the frames out. Its own cyclic controller is not used: it takes two threads a unit, each of which reads
every unit's frames, and it passes on old and duplicate frames and those of a provider that has stopped.
"""

import contextlib
import socket
import struct
from typing import Any

from profinet import rt

from controller.mg80.link import clock
from controller.mg80.profinet.messages import IMAGE_HEAD, Kind
from controller.mg80.profinet.process.inbox import Inbox

_TRAILER = struct.Struct(">HBB")
_USABLE = rt.DATA_STATUS_VALID | rt.DATA_STATUS_PROVIDER_RUN | rt.DATA_STATUS_STATE
_ALARM_FRAME_IDS = (rt.FRAME_ID_ALARM_HIGH, rt.FRAME_ID_ALARM_LOW)
_ABORT = 4


class Cyclic:
    def __init__(self, macs: bytes, inputs: Any, outputs: Any, images: socket.socket, alarms: Inbox) -> None:
        """`macs` are the unit's and this host's. `inputs` and `outputs` are profinet-py's IOCRConfig."""
        self.due = clock()
        self.forwarding = False
        self._images = images
        self._alarms = alarms
        self._input_id, self._input_size = inputs.frame_id, inputs.data_length
        self._spans = [(item.frame_offset, item.iops_offset) for item in inputs.objects if item.data_length]
        self._period = outputs.cycle_time_us / 1e6
        self._step, self._counter = outputs.send_clock_factor * outputs.reduction_ratio, 0
        zeros = rt.CyclicDataBuilder(outputs)
        zeros.set_all_iops(rt.IOXS_GOOD)
        zeros.set_all_iocs(rt.IOXS_GOOD)
        zeros.swap()
        self._output: bytes = (
            macs + rt.VLAN_TAG_RT + struct.pack(">HH", rt.ETHERTYPE_PROFINET, outputs.frame_id) + zeros.build()
        )

    def next_frame(self, now: float) -> bytes:
        self.due = max(self.due + self._period, now + self._period / 2)
        self._counter = (self._counter + self._step) & 0xFFFF
        return self._output + _TRAILER.pack(self._counter, _USABLE | rt.DATA_STATUS_STATION_OK, 0)

    def take(self, frame: bytes, start: int, since: float) -> None:
        frame_id, data = int.from_bytes(frame[start : start + 2], "big"), frame[start + 2 :]
        if frame_id not in _ALARM_FRAME_IDS:
            if self.forwarding:
                self._forward(self._judge(data, since) if frame_id == self._input_id else Kind.FOREIGN)
        elif len(data) >= 16 and data[4] & 0x0F == _ABORT:
            self._forward(Kind.FAILED + f"the unit ended the connection (status {data[12:16].hex().upper()})".encode())
        else:
            self._alarms.put(frame)

    def _judge(self, data: bytes, since: float) -> bytes:
        if len(data) < self._input_size + _TRAILER.size:
            return Kind.SHORT
        counter, status, transfer_status = _TRAILER.unpack_from(data, self._input_size)
        if status & _USABLE != _USABLE or transfer_status:
            return Kind.INVALID
        if not all(data[provider_status] & rt.IOXS_GOOD for _, provider_status in self._spans):
            return Kind.INVALID
        return IMAGE_HEAD.pack(Kind.IMAGE, since, counter) + b"".join(data[first:end] for first, end in self._spans)

    def _forward(self, packet: bytes) -> None:
        # A controller that is too busy to read misses images, and the cycle goes on.
        with contextlib.suppress(OSError):
            self._images.send(packet)
