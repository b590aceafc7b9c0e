"""Setting up the application relation with one unit, and its records."""

import contextlib
import math
import socket
from typing import Any

from profinet.exceptions import RPCTimeoutError
from profinet.rpc import IOCRSetup, IOSlot
from profinet.rt import build_iocr_configs
from profinet.util import s2mac

from controller.mg80.link import LinkError
from controller.mg80.profinet.messages import COMMAND_RECORD, Order
from controller.mg80.profinet.process.cyclic import Cyclic
from controller.mg80.profinet.process.discovery import find_station, give_address
from controller.mg80.profinet.process.inbox import Inbox
from controller.mg80.profinet.process.rpc import Connection, Refused
from controller.mg80.profinet.process.wire import Wire

_ONE_MS = 32
_LONGEST_HOLD_MS, _HOLD_FACTORS = 1920, (3, 255)
"""The limits that every PROFINET device accepts."""
_READY_LIMIT = 5.0


class Relation:
    def __init__(
        self, wire: Wire, order: Order, requests: socket.socket, images: socket.socket, cleanup: contextlib.ExitStack
    ) -> None:
        """Connects. `cleanup` undoes as much as was done, also after a failure."""
        station = find_station(wire, order)
        own_address = give_address(wire, order, station)
        self._order, self._model = order, station.device_type
        self._record = next((it.api, it.slot, it.subslot, COMMAND_RECORD) for it in order.submodules if it.input_size)
        self._rpc: Any = Connection(station, wire.interface, order.timeout, requests)
        cleanup.callback(self._rpc.close)
        with self._rpc.expecting_ready(own_address):
            setup = _setup(order)
            granted: Any = self._rpc.connect(wire.mac, iocr_setup=setup)
            if not (granted.input_frame_id and granted.output_frame_id):
                raise LinkError("the unit grants no cyclic data. Check that the GSDML file is this unit's")
            inputs, outputs = build_iocr_configs(
                setup.slots, granted.input_frame_id, granted.output_frame_id, _ONE_MS, order.cycle_ms
            )
            mac = s2mac(station.mac)
            cyclic = Cyclic(mac + wire.mac, inputs, outputs, images, self._acknowledge_alarms(wire, cleanup))
            wire.peers[mac] = cyclic
            cleanup.callback(lambda: wire.peers.get(mac) is cyclic and wire.peers.pop(mac))
            self._parameterise()
        cyclic.forwarding = True

    def identity(self) -> dict[str, str]:
        access_point = self._order.submodules[0]
        try:
            plate = self._rpc.read_im0(access_point.slot, access_point.subslot)
        except (Refused, ValueError):
            return {"model": self._model}
        version = plate.im_sw_revision_functional_enhancement, plate.im_sw_revision_bug_fix
        return {
            "model": self._model or _text(plate.order_id),
            "serial_number": _text(plate.im_serial_number),
            "revision": "{}.{}".format(*version),
        }

    def write(self, request: bytes) -> bytes:
        self._rpc.write(*self._record, request)
        return b""

    def read(self) -> bytes:
        record = self._rpc.read(*self._record)
        return bytes(record.payload[: record.length])

    def _parameterise(self) -> None:
        for submodule in self._order.submodules:
            for index, data in submodule.records:
                self._rpc.write(submodule.api, submodule.slot, submodule.subslot, index, bytes.fromhex(data))
        self._rpc.prm_end()
        try:
            self._rpc.application_ready(max(_READY_LIMIT, self._order.timeout))
        except RPCTimeoutError:
            raise LinkError("the unit does not report ready. Open UDP port 34964 in this host's firewall") from None

    def _acknowledge_alarms(self, wire: Wire, cleanup: contextlib.ExitStack) -> Inbox:
        """The image tells of every fault, but a unit ends the relation if its alarms go unanswered."""
        inbox = Inbox(wire.send, 0.5)
        if listener := self._rpc.create_alarm_listener(wire.interface):
            listener._create_socket = lambda: inbox
            listener.start()
            cleanup.callback(listener.stop)
        return inbox


def _setup(order: Order) -> Any:
    slots = [
        IOSlot(it.slot, it.subslot, it.input_size, it.output_size, it.module_ident, it.submodule_ident, it.api)
        for it in order.submodules
    ]
    # The unit bears with a silent controller for as long as the controller bears with a silent unit.
    factor = math.floor(min(order.timeout * 1000, _LONGEST_HOLD_MS) / order.cycle_ms)
    factor = max(_HOLD_FACTORS[0], min(factor, _HOLD_FACTORS[1]))
    return IOCRSetup(slots, _ONE_MS, order.cycle_ms, watchdog_factor=factor, data_hold_factor=factor)


def _text(field: bytes | str) -> str:
    return (field.decode("ascii", "replace") if isinstance(field, bytes) else field).strip(" \0")
