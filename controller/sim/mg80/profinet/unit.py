"""A simulated MG80-PN on a network interface, with its own MAC address."""

import contextlib
import hashlib
import socket
import struct
from time import perf_counter
from typing import Any

from controller.sim.mg80.faults import Stray
from controller.sim.mg80.profinet import dcp, network
from controller.sim.mg80.profinet.device import Device
from controller.sim.mg80.profinet.relation import Relation
from controller.sim.mg80.profinet.rpc import decode_call
from controller.sim.mg80.profinet.segment import Segment
from controller.sim.mg80.profinet.services import Services
from controller.sim.mg80.unit import SimulatedUnit


class ProfinetUnit(SimulatedUnit):
    """`interface` is the unit's end of the cable, such as the far end of the controller's veth pair."""

    bus_byte_order = "big"

    def __init__(
        self,
        interface: str,
        station: str,
        *,
        address: str = "0.0.0.0",
        netmask: str = "255.255.255.0",
        device: Device | None = None,
        **model: Any,
    ) -> None:
        super().__init__(**model)
        self.interface = interface
        self.station = station
        self.mac = b"\2" + hashlib.sha256(f"{station} {self.seed}".encode()).digest()[:5]
        device = device or Device()
        suite = socket.inet_aton(address) + socket.inet_aton(netmask) + bytes(4)
        self.dcp = dcp.Dcp(device, dcp.Names(station.encode(), suite))
        self.connections = Services(self, device, self._endpoint, self._send)
        self._segment: Segment | None = None

    async def start(self) -> None:
        """Raises OSError without the interface or the privilege."""
        self._segment = Segment.join(self.interface, self.mac, self._receive)
        self._announce()

    async def stop(self) -> None:
        segment, self._segment = self._segment, None
        self.connections.abort()
        if segment:
            segment.leave(self.mac)

    @property
    def address(self) -> str:
        return socket.inet_ntoa(self._endpoint().address)

    @property
    def cyclic(self) -> Relation | None:
        """The application relation, while there is one."""
        return self.connections.relation

    def drop_connections(self) -> None:
        self.connections.held_until = 0.0
        self.connections.abort()

    def hold_connection(self, seconds: float) -> None:
        self.connections.held_until = perf_counter() + seconds

    def plug_in(self) -> None:
        super().plug_in()
        self._announce()

    def power_cycle(self) -> None:
        super().power_cycle()
        self.dcp.power_up()

    def send_stray(self, kind: Stray) -> None:
        if self.cyclic is None:
            raise RuntimeError("there is no relation to send a stray frame on")
        self.cyclic.send_stray(kind)

    def _endpoint(self) -> network.Endpoint:
        return network.Endpoint(self.mac, self.dcp.present.suite[:4])

    def _announce(self) -> None:
        if any(self._endpoint().address):
            self._send(network.announce(self._endpoint()))

    def _send(self, frame: bytes | None) -> None:
        if frame and self._segment and self.reachable:
            self._segment.send(frame)

    def _receive(self, frame: bytes, arrived: float) -> None:
        if not self.reachable:
            return
        protocol = frame[12:14]
        with contextlib.suppress(struct.error):
            if protocol == network.PROFINET:
                self._receive_profinet(frame[6:12], frame[14:])
            elif not any((own := self._endpoint()).address):
                return
            elif protocol == network.ARP:
                self._send(network.answer_arp(frame, own))
            elif protocol == network.IPV4 and (datagram := network.parse_datagram(frame, own)):
                self.connections.take(decode_call(datagram[1]), datagram[0], arrived)

    def _receive_profinet(self, sender: bytes, frame: bytes) -> None:
        if frame[:2] in (dcp.IDENTIFY_REQUEST, dcp.GET_OR_SET):
            before = self.dcp.present
            if answer := self.dcp.answer(frame, connected=self.cyclic is not None):
                self._send(sender + self.mac + network.PROFINET + answer)
            if self.dcp.present != before:
                self._announce()
        elif self.cyclic and sender == self.cyclic.terms.controller_mac:
            self.cyclic.take(frame)
