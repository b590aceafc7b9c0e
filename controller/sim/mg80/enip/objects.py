"""The unit's CIP objects, and the router that hands requests to them."""

import socket
import struct
from dataclasses import dataclass

from controller.sim.mg80 import mailbox
from controller.sim.mg80.enip import cip
from controller.sim.mg80.enip.cip import CipError, Exchange, Status
from controller.sim.mg80.enip.connections import INPUT_ASSEMBLY, OUTPUT_ASSEMBLY, ConnectionManager
from controller.sim.mg80.image import OUTPUT_SIZE
from controller.sim.mg80.unit import SimulatedUnit

_IDENTITY, _ASSEMBLY, _CONNECTION_MANAGER, _BUS_CONTROLLER, _IO_MODULE, _TCP_IP, _LINK = 1, 4, 6, 0x64, 0x65, 0xF5, 0xF6
_REVISIONS = {
    _IDENTITY: 1,
    _ASSEMBLY: 2,
    _CONNECTION_MANAGER: 1,
    _BUS_CONTROLLER: 1,
    _IO_MODULE: 1,
    _TCP_IP: 4,
    _LINK: 4,
}
_REQUEST_ASSEMBLY, _REPLY_ASSEMBLY, _DATA = 104, 105, 3
_FORWARD_CLOSE, _UNCONNECTED_SEND, _FORWARD_OPEN = 0x4E, 0x52, 0x54
_UINT, _UDINT = struct.Struct("<H").pack, struct.Struct("<I").pack


@dataclass(frozen=True)
class Identity:
    vendor: int = 1594
    device_type: int = 12
    product_code: int = 2456
    name: str = "MGS Interface module MG80-EI"

    @property
    def key(self) -> bytes:
        return struct.pack("<3H", self.vendor, self.device_type, self.product_code)


class Objects:
    def __init__(self, unit: SimulatedUnit, identity: Identity, connections: ConnectionManager, address: str) -> None:
        self._unit = unit
        self._connections = connections
        serial, name = (0x5100_0001 + unit.seed) & 0xFFFFFFFF, identity.name.encode("ascii")
        network = socket.inet_aton(address)[::-1] + _UDINT(0xFFFFFF00) + bytes(14)
        self._attributes = {
            _IDENTITY: {
                1: _UINT(identity.vendor),
                2: _UINT(identity.device_type),
                3: _UINT(identity.product_code),
                4: b"\1\1",
                5: _UINT(0),
                6: _UDINT(serial),
                7: bytes([len(name)]) + name,
                8: b"\3",
            },
            _BUS_CONTROLLER: {1: _UDINT(0), 0x20: _UINT(unit.measuring.axis_count)},
            _TCP_IP: {
                1: _UDINT(2),
                2: _UDINT(0x60),
                3: _UDINT(0),
                4: bytes.fromhex("0200 20f6 2401"),
                5: network,
                6: _UINT(0),
                13: _UINT(120),
            },
            _LINK: {1: _UDINT(100), 2: _UDINT(0x0F), 3: b"\2\0" + _UDINT(serial)},
        }

    @property
    def identity(self) -> bytes:
        return b"".join(self._attributes[_IDENTITY].values())

    def answer(self, request: bytes, exchange: Exchange) -> bytes:
        service = request[0] if request else 0
        try:
            target, data = _split(request)
            if service == _UNCONNECTED_SEND and target.get(cip.CLASS) == _CONNECTION_MANAGER:
                request = _unwrap(data)
                target, data = _split(request)
                service = request[0]
            return bytes([service | 0x80, 0, 0, 0]) + self._serve(service, target, data, exchange)
        except CipError as error:
            return bytes([service | 0x80, 0, error.status, len(error.extended) // 2]) + error.extended + error.data

    def _serve(self, service: int, target: dict[int, int], data: bytes, exchange: Exchange) -> bytes:
        kind, instance, attribute = target.get(cip.CLASS, 0), target.get(cip.INSTANCE), target.get(cip.ATTRIBUTE)
        if kind not in _REVISIONS:
            raise CipError(Status.PATH_UNKNOWN)
        if instance == 0:
            return _read({1: _UINT(_REVISIONS[kind])}, service, attribute)
        if kind == _ASSEMBLY:
            return self._serve_assembly(service, instance, attribute, data, exchange)
        if instance != 1:
            raise CipError(Status.PATH_UNKNOWN)
        if kind == _CONNECTION_MANAGER and service == _FORWARD_OPEN:
            return self._connections.open(data, exchange)
        if kind == _CONNECTION_MANAGER and service == _FORWARD_CLOSE:
            return self._connections.close(data)
        return _read(self._attributes.get(kind, {}), service, attribute)

    def _serve_assembly(
        self, service: int, instance: int | None, attribute: int | None, data: bytes, exchange: Exchange
    ) -> bytes:
        unit = self._unit
        if instance not in (_REQUEST_ASSEMBLY, _REPLY_ASSEMBLY, OUTPUT_ASSEMBLY, INPUT_ASSEMBLY):
            raise CipError(Status.PATH_UNKNOWN)
        if service not in (cip.GET_SINGLE, cip.SET_SINGLE):
            raise CipError(Status.SERVICE_NOT_SUPPORTED)
        if attribute != _DATA:
            raise CipError(Status.ATTRIBUTE_NOT_SUPPORTED)
        if service == cip.SET_SINGLE:
            if instance != _REQUEST_ASSEMBLY:
                raise CipError(Status.NOT_SETTABLE)
            if len(data) != mailbox.SIZE:
                raise CipError(Status.NOT_ENOUGH_DATA if len(data) < mailbox.SIZE else Status.TOO_MUCH_DATA)
            unit.mailbox.write(data, exchange.arrived)
            return b""
        if instance == _REPLY_ASSEMBLY:
            reply, exchange.delay = unit.read_reply(exchange.arrived)
            return reply
        if instance == INPUT_ASSEMBLY:
            if not unit.variant.image_answers_get:
                raise CipError(Status.SERVICE_NOT_SUPPORTED)
            return unit.image()
        return unit.mailbox.request if instance == _REQUEST_ASSEMBLY else bytes(OUTPUT_SIZE)


def _split(request: bytes) -> tuple[dict[int, int], bytes]:
    if len(request) < 2 or len(request) < (end := 2 + 2 * request[1]):
        raise CipError(Status.PATH_SEGMENT_ERROR)
    return dict(cip.parse_path(request[2:end])), request[end:]


def _unwrap(data: bytes) -> bytes:
    """The request inside an Unconnected_Send. The unit has no backplane, so a route leads nowhere."""
    size = int.from_bytes(data[2:4], "little")
    if len(data) < 4 + size:
        raise CipError(Status.NOT_ENOUGH_DATA)
    if any(data[4 + size + size % 2 :][:1]):
        raise CipError(Status.CONNECTION_FAILURE, 0x0311, b"\1\0")
    return data[4 : 4 + size]


def _read(attributes: dict[int, bytes], service: int, attribute: int | None) -> bytes:
    if service == cip.GET_ALL:
        return b"".join(attributes.values())
    if service not in (cip.GET_SINGLE, cip.SET_SINGLE):
        raise CipError(Status.SERVICE_NOT_SUPPORTED)
    if attribute is None or attribute not in attributes:
        raise CipError(Status.ATTRIBUTE_NOT_SUPPORTED)
    if service == cip.SET_SINGLE:
        raise CipError(Status.NOT_SETTABLE)
    return attributes[attribute]
