"""Making sure that the device at an address is an MG80-EI before anything is written to it."""

import struct

from controller.core.text import printable, quoted
from controller.mg80.enip.session import Refusal, Session
from controller.mg80.fields import AXES
from controller.mg80.link import Identity, LinkError

_GET_ATTRIBUTES_ALL = 0x01
_IDENTITY, _AXIS_COUNT = (0x01, 1), (0x64, 1, 0x20)
_MG80_EI = (1594, 12, 2456)
"""Vendor, device type and product code."""
_LAYOUT = struct.Struct("<HHHBB2xIB")


def identify(session: Session) -> Identity:
    raw = session.ask(_GET_ATTRIBUTES_ALL, _IDENTITY).data.ljust(_LAYOUT.size, b"\0")
    vendor, device_type, product, major, minor, serial, name_size = _LAYOUT.unpack_from(raw)
    name = raw[_LAYOUT.size :][:name_size].decode("latin-1")
    if (vendor, device_type, product) != _MG80_EI:
        found = f"{quoted(name)} (vendor {vendor}, product {product})"
        raise LinkError(f"the device at {session.unit_address} is {found}, not an MG80-EI. Check 'host'")
    return Identity(printable(name), f"{serial:08X}", f"{major}.{minor}", axis_count=_count_axes(session))


def _count_axes(session: Session) -> int | None:
    try:
        count = int.from_bytes(session.get(_AXIS_COUNT), "little")
    except Refusal:
        return None
    if count not in AXES:
        raise LinkError(f"the unit reports {count} counter modules. Check that 1 to 16 are fitted and pushed together")
    return count
