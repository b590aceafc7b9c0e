"""Finding a station by its name, and giving it its address.

profinet-py's own DCP calls wait in steps of 2 s and sleep 2 s after a set, longer than a reconnection may take.
"""

import fcntl
import os
import socket
import struct
from collections.abc import Iterator
from typing import Any

from profinet.dcp import DCP_BLOCK_ERROR_NAMES, DCP_MULTICAST_MAC, DCPDeviceDescription
from profinet.protocol import PNDCPBlock, PNDCPHeader
from profinet.util import s2mac

from controller.core.text import quoted
from controller.mg80.link import LinkError, clock
from controller.mg80.profinet.messages import Order
from controller.mg80.profinet.process.inbox import Inbox
from controller.mg80.profinet.process.wire import Wire

_IDENTIFY_FRAME, _SET_FRAME = 0xFEFE, 0xFEFD
_TEMPORARY = b"\0\0"
_IN_OPERATION = 6
_NO_ADDRESS = "0.0.0.0"
_SEARCH, _ASK_AGAIN, _STRAGGLERS = 1.0, 0.25, 0.03
_SIOCGIFNETMASK = 0x891B
_MOST_LISTED = 8
Station = Any
"""profinet-py's DCPDeviceDescription."""


def find_station(wire: Wire, order: Order) -> Station:
    """The one station of that name, if it is what the GSDML file describes."""
    found = _identify(wire, PNDCPBlock.NAME_OF_STATION, order.station.encode(), _SEARCH)
    if not found:
        raise LinkError(f"no station {quoted(order.station)} answers on {wire.interface}. {_hint(wire, order)}")
    if len(found) > 1:
        macs = " and ".join(sorted(station.mac for station in found))
        raise LinkError(f"the name {quoted(order.station)} is in use by {macs}. Give each unit its own")
    station = found[0]
    if (station.vendor_id, station.device_id) != (order.vendor_id, order.device_id):
        raise LinkError(
            f"the station is vendor 0x{station.vendor_id:04X}, device 0x{station.device_id:04X}, but the GSDML file "
            f"is for vendor 0x{order.vendor_id:04X}, device 0x{order.device_id:04X}. Check 'station' and 'gsdml'"
        )
    return station


def give_address(wire: Wire, order: Order, station: Station) -> str:
    """Sets the address if it differs, until the unit's next power-up. Returns this host's address on that network."""
    address = order.address or station.ip
    if address == _NO_ADDRESS:
        raise LinkError("the station has no IP address. Give it one with 'address' in the plant file")
    own_address = _own_address_beside(address, wire.interface)
    if address != station.ip or (order.netmask and order.netmask != station.netmask):
        netmask = socket.inet_aton(order.netmask) if order.netmask else _netmask_of(wire.interface)
        suite = _TEMPORARY + socket.inet_aton(address) + netmask + bytes(4)
        request = _Request(wire, s2mac(station.mac), _SET_FRAME, PNDCPHeader.SET, PNDCPBlock.IP_ADDRESS, suite)
        answers = request.answers(order.timeout, again=order.timeout)
        if not answers:
            raise LinkError(f"the station does not confirm the address {address}")
        if error := answers.popitem()[1][6:7].strip(b"\0"):
            held = "another controller is connected to it" if error[0] == _IN_OPERATION else None
            raise LinkError(f"the station refuses {address}: {held or DCP_BLOCK_ERROR_NAMES.get(error[0], error[0])}")
        station.ip = address
    return own_address


class _Request:
    def __init__(self, wire: Wire, to: bytes, frame_id: int, service: int, option: tuple[int, int], data: bytes):
        self._wire = wire
        self._xid = os.urandom(4)
        block = struct.pack(">BBH", *option, len(data)) + data + bytes(len(data) % 2)
        at_once = int(service == PNDCPHeader.IDENTIFY)
        header = struct.pack(">HHBB4sHH", PNDCPHeader.ETHER_TYPE, frame_id, service, 0, self._xid, at_once, len(block))
        self._frame = to + wire.mac + header + block

    def answers(self, seconds: float, again: float = _ASK_AGAIN) -> dict[bytes, bytes]:
        """The blocks of each station that answers, by its MAC address."""
        inbox = self._wire.searches[self._xid] = Inbox(self._wire.send, min(again, seconds))
        answers: dict[bytes, bytes] = {}
        deadline = clock() + seconds
        try:
            while not answers and clock() < deadline:
                inbox.send(self._frame)
                for mac, answer in _until_quiet(inbox):
                    if answer[3:4] == bytes([PNDCPHeader.RESPONSE]):
                        answers[mac] = answer[12 : 12 + int.from_bytes(answer[10:12], "big")]
        finally:
            del self._wire.searches[self._xid]
        return answers


def _until_quiet(inbox: Inbox) -> Iterator[tuple[bytes, bytes]]:
    try:
        for _ in range(1000):
            yield inbox.recv()
            inbox.settimeout(_STRAGGLERS)
    except TimeoutError:
        return


def _identify(wire: Wire, option: tuple[int, int], value: bytes, seconds: float) -> list[Station]:
    request = _Request(wire, s2mac(DCP_MULTICAST_MAC), _IDENTIFY_FRAME, PNDCPHeader.IDENTIFY, option, value)
    return [DCPDeviceDescription(mac, _blocks(answer)) for mac, answer in request.answers(seconds).items()]


def _blocks(answer: bytes) -> dict[tuple[int, int], bytes]:
    blocks, at = {}, 0
    while at + 6 <= len(answer):
        option, suboption, size = struct.unpack_from(">BBH", answer, at)
        blocks[option, suboption] = answer[at + 6 : at + 4 + size]
        at += 4 + size + size % 2
    return blocks


def _hint(wire: Wire, order: Order) -> str:
    others = [station for station in _identify(wire, PNDCPBlock.ALL, b"", 0.1) if station.name != order.station]
    names = sorted(quoted(station.name) if station.name else f"{station.mac} (no name)" for station in others)
    present = f". These answer: {', '.join(names[:_MOST_LISTED])}" if names else ""
    return f"Check its power, its cable and its name{present}"


def _own_address_beside(address: str, interface: str) -> str:
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        # Connecting sends nothing, and without routing it fails unless the address is on a network of this host's.
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_DONTROUTE, 1)
        try:
            probe.connect((address, 9))
        except OSError:
            raise LinkError(
                f"{address} is on no network of {interface}. Give {interface} an address in the unit's subnet, "
                "or the unit an 'address' in that of the interface"
            ) from None
        own_address: str = probe.getsockname()[0]
    if own_address == address:
        raise LinkError(f"{address} is this host's own address. Give the unit another 'address'")
    return own_address


def _netmask_of(interface: str) -> bytes:
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        try:
            return fcntl.ioctl(probe, _SIOCGIFNETMASK, struct.pack("40s", interface.encode()))[20:24]
        except OSError:
            raise LinkError(f"{interface} has no IPv4 address. Give it one in the unit's subnet") from None
