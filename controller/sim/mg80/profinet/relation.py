"""An application relation while it lasts: cyclic frames, the watchdog and alarms."""

import struct
from collections.abc import Callable

from controller.sim.mg80.faults import Stray, spoil
from controller.sim.mg80.pacer import pace
from controller.sim.mg80.profinet.connect import ALARM_REFERENCE, OUTPUT_FRAME_ID, TICKS_A_SECOND, Terms
from controller.sim.mg80.profinet.device import Device
from controller.sim.mg80.profinet.network import PROFINET
from controller.sim.mg80.profinet.rpc import block
from controller.sim.mg80.unit import SimulatedUnit

WATCHDOG_EXPIRED, BY_THE_UNIT = 5, 13
RUNNING, STOPPED = 0x35, 0x25
_PRIORITY = b"\x81\x00\xc0\x00"
_OUTPUTS, _LOW_ALARM = OUTPUT_FRAME_ID.to_bytes(2, "big"), b"\xfe\x01"
_DATA, _ACK, _ABORT = 0x11, 0x13, 0x14
_GOOD = 0x80
_FIRST_TIMEOUT = 10.0


class Relation:
    def __init__(self, unit: SimulatedUnit, device: Device, terms: Terms, mac: bytes, send: Callable[[bytes], None]):
        self.terms = terms
        self.alive = True
        self.released = False
        self.parameterised = False
        self.ready = False
        self.outputs_received = 0
        self.alarms_acknowledged = 0
        self.data_status = RUNNING
        self.provider_good = not terms.mismatches
        self.period = terms.inputs.ticks / TICKS_A_SECOND
        self._unit = unit
        self._device = device
        self._send = send
        self._start = terms.controller_mac + mac + _PRIORITY + PROFINET
        self._counter = 0
        self._timeout = terms.outputs.hold_factor * terms.outputs.ticks / TICKS_A_SECOND
        self._patience = _FIRST_TIMEOUT
        self._alarm_sent = self._alarm_received = 0xFFFE
        pace(self.period, self._beat)

    def take(self, frame: bytes) -> None:
        """`frame` starts at the frame id."""
        if frame[:2] == _OUTPUTS and len(frame) == 2 + self.terms.outputs.size + 4:
            self.outputs_received += 1
            self._patience = self._timeout
        elif frame[:2] == _LOW_ALARM and frame[6:7] == bytes([_DATA]):
            self._alarm_received = int.from_bytes(frame[8:10], "big")
            self.alarms_acknowledged += frame[14:16] == b"\x80\x02"
            self._send_alarm(_ACK, b"")

    def abort(self, reason: int) -> None:
        if self.alive:
            self.alive = False
            self._send_alarm(_ABORT, bytes([0xCF, 0x81, 0xFD, reason]))

    def raise_alarm(self) -> None:
        """A process alarm, which the controller must acknowledge."""
        submodule = next(submodule for submodule in self._device.submodules if submodule.input_size)
        self._alarm_sent = 0xFFFF if self._alarm_sent == 0xFFFE else (self._alarm_sent + 1) & 0x7FFF
        self._send_alarm(_DATA, block(0x0002, struct.pack(">HIHHIIH", 2, 0, *submodule[:4], 0)))

    def send_stray(self, kind: Stray) -> None:
        counter = self._counter + {"old": -1, "duplicate": 0}.get(kind, 1) * self.terms.inputs.ticks
        frame = self._frame(self.terms.inputs.frame_id + 8 * (kind == "foreign"), counter, spoil(self._unit.image()))
        self._send(frame[:100] if kind == "short" else frame)

    def _beat(self, making_up: bool) -> bool:
        # Silence is counted in beats, so time for which the simulator itself stood still is held against nobody.
        if not self._unit.reachable:
            self._patience = min(self._patience, self._timeout)
        self._patience -= 0 if making_up else self.period
        if self._patience < 0:
            self.abort(WATCHDOG_EXPIRED)
        self._counter += self.terms.inputs.ticks
        if self.alive and self._unit.reachable and not self._unit.faults.images_stopped:
            self._send(self._frame(self.terms.inputs.frame_id, self._counter, self._unit.image()))
        return self.alive

    def _frame(self, frame_id: int, counter: int, image: bytes) -> bytes:
        inputs = self.terms.inputs
        data = bytearray(inputs.size)
        if self.parameterised and not self.terms.mismatches:
            for slot, subslot, _, _, size, _ in self._device.submodules:
                share, image = image[:size], image[size:]
                if (offset := inputs.data.get((slot, subslot))) is not None:
                    data[offset : offset + size + 1] = share + bytes([_GOOD * self.provider_good])
            for offset in inputs.consumer_statuses.values():
                data[offset] = _GOOD
        trailer = struct.pack(">HBB", counter & 0xFFFF, self.data_status, 0)
        return self._start + struct.pack(">H", frame_id & 0xFFFF) + data + trailer

    def _send_alarm(self, kind: int, content: bytes) -> None:
        flags = 0x11 if kind == _DATA else 0x01
        header = struct.pack(">HBBHH", ALARM_REFERENCE, kind, flags, self._alarm_sent, self._alarm_received)
        size = struct.pack(">H", len(content))
        self._send(self._start + _LOW_ALARM + self.terms.alarm_reference + header + size + content)
