"""Just enough ARP, IPv4 and UDP. With a stack of its own, a unit takes an address by DCP and loses it at power-off."""

import struct
from typing import NamedTuple

PROFINET, IPV4, ARP = b"\x88\x92", b"\x08\x00", b"\x08\x06"
BROADCAST = b"\xff" * 6
RPC_PORT = 34964
_UDP = 17
_ARP_START = b"\0\1\x08\0\6\4"
_IPV4_HEADER = struct.Struct(">BxH4xBBH4s4s")


class Endpoint(NamedTuple):
    mac: bytes
    address: bytes
    port: int = RPC_PORT


def answer_arp(frame: bytes, own: Endpoint) -> bytes | None:
    if frame[14:22] != _ARP_START + b"\0\1" or frame[38:42] != own.address:
        return None
    return frame[6:12] + own.mac + ARP + _ARP_START + b"\0\2" + own.mac + own.address + frame[22:32]


def announce(own: Endpoint) -> bytes:
    return BROADCAST + own.mac + ARP + _ARP_START + b"\0\1" + own.mac + own.address + bytes(6) + own.address


def parse_datagram(frame: bytes, own: Endpoint) -> tuple[Endpoint, bytes] | None:
    """The sender and the data of a UDP datagram for `own`. Raises struct.error if the frame is cut short."""
    version_and_size, _, _, protocol, _, source, destination = _IPV4_HEADER.unpack_from(frame, 14)
    start = 14 + 4 * (version_and_size & 0x0F)
    source_port, port, size = struct.unpack_from(">3H", frame, start)
    if (protocol, destination, port) != (_UDP, own.address, own.port):
        return None
    return Endpoint(frame[6:12], source, source_port), frame[start + 8 : start + size]


def build_datagram(own: Endpoint, peer: Endpoint, data: bytes) -> bytes:
    udp = struct.pack(">4H", own.port, peer.port, 8 + len(data), 0) + data
    fields = (0x45, _IPV4_HEADER.size + len(udp), 64, _UDP)
    checksum = -int.from_bytes(_IPV4_HEADER.pack(*fields, 0, own.address, peer.address), "big") % 0xFFFF
    return peer.mac + own.mac + IPV4 + _IPV4_HEADER.pack(*fields, checksum, own.address, peer.address) + udp
