"""Reading and writing records: the commands, the name plate and the start-up parameters."""

import struct

from controller.sim.mg80 import mailbox
from controller.sim.mg80.profinet.device import MODEL, Device
from controller.sim.mg80.profinet.relation import Relation
from controller.sim.mg80.profinet.rpc import Rejection, block
from controller.sim.mg80.unit import SimulatedUnit

_COMMANDS, _NAME_PLATE = 16, 0xAFF0
_READ_ANSWER, _WRITE_ANSWER = 0x8009, 0x8008
_HEADER = struct.Struct(">6x22xHH2xHI24x")
_PNIORW, _BAD_INDEX, _BAD_LENGTH, _BAD_SLOT, _STATE_CONFLICT = 0x80, 0xB0, 0xB1, 0xB2, 0xB5


class Records:
    def __init__(self, unit: SimulatedUnit, device: Device) -> None:
        self._unit = unit
        self._device = device
        self.start_up: dict[tuple[int, int, int], bytes] = {}
        """What the controller has written, by slot, subslot and index."""

    def read(self, request: bytes, relation: Relation | None, arrived: float) -> tuple[bytes, float]:
        """The answer, and the seconds for which to hold it back."""
        slot, subslot, index, _ = _HEADER.unpack_from(request)
        if index == _NAME_PLATE:
            data, delay = self._name_plate(), 0.0
        else:
            self._check_command_access(slot, subslot, index, relation)
            data, delay = self._unit.read_reply(arrived)
        return _answer(_READ_ANSWER, request, len(data)) + data, delay

    def write(self, request: bytes, relation: Relation, arrived: float) -> bytes:
        slot, subslot, index, size = _HEADER.unpack_from(request)
        data = request[_HEADER.size :][:size]
        if index in self._device.start_up_records and not relation.parameterised:
            self.start_up[slot, subslot, index] = data
        else:
            self._check_command_access(slot, subslot, index, relation)
            if len(data) != mailbox.SIZE:
                raise Rejection(_PNIORW, _BAD_LENGTH, 0)
            self._unit.mailbox.write(data, arrived)
        return _answer(_WRITE_ANSWER, request, size)

    def _check_command_access(self, slot: int, subslot: int, index: int, relation: Relation | None) -> None:
        if index != _COMMANDS:
            raise Rejection(_PNIORW, _BAD_INDEX, 0)
        if (slot, subslot) != self._device.command_place:
            raise Rejection(_PNIORW, _BAD_SLOT, 0)
        if not (relation and relation.parameterised):
            raise Rejection(_PNIORW, _STATE_CONFLICT, 0)

    def _name_plate(self) -> bytes:
        serial = f"SIM{self._unit.seed + 1:05d}".encode()
        fields = (self._device.vendor_id, MODEL.ljust(20), serial.ljust(16), 1, b"V\1\1\0", 0, 0, 0, 0x0101, 0)
        return block(0x0020, struct.pack(">H20s16sH4s5H", *fields))


def _answer(kind: int, request: bytes, size: int) -> bytes:
    """It repeats the request's sequence number, relation and address."""
    return block(kind, request[6:36] + struct.pack(">I24x", size))
