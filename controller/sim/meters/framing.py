"""A meter's end of each protocol. Shinko commands are turned into the Modbus requests that mean the same."""

import re
from collections.abc import Callable
from typing import NamedTuple

_SHINKO_COMMAND = re.compile(rb"\x02([ -\x7f]) ([ -~])([0-9A-F]{4})([0-9A-F]{4})?([0-9A-F]{2})\x03")
_ASCII_REQUEST = re.compile(rb":((?:[0-9A-F]{2}){3,255})\r\n")
_SHINKO_ERRORS = {0x03: b"3", 0x11: b"4", 0x12: b"5"}
_LONGEST = 520


class Asked(NamedTuple):
    address: int
    request: bytes
    """A Modbus function code and its data."""
    transaction: bytes = b""


class Framing(NamedTuple):
    split: Callable[[bytes], tuple[Asked | None, bytes]]
    """The first sound request in some bytes, and what is left of them."""
    wrap: Callable[[Asked, bytes], bytes]
    broadcast: int | None


def _complement(data: bytes) -> int:
    return (256 - sum(data)) % 256


def _crc(data: bytes) -> bytes:
    crc = 0xFFFF
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0xA001 if crc & 1 else 0)
    return crc.to_bytes(2, "little")


def _split_shinko(data: bytes) -> tuple[Asked | None, bytes]:
    for match in _SHINKO_COMMAND.finditer(data):
        address, kind, item, value, checksum = match.groups()
        if _complement(match[0][1:-3]) == int(checksum, 16):
            function = 3 if kind == b" " and not value else 6 if kind == b"P" and value else 0
            request = bytes([function]) + bytes.fromhex((item + (value or b"0001")).decode())
            return Asked(address[0] - 0x20, request), data[match.end() :]
    return None, data[-_LONGEST:]


def _wrap_shinko(asked: Asked, answer: bytes) -> bytes:
    head, text = b"\x06", bytes([asked.address + 0x20])
    if answer[0] & 0x80:
        head, text = b"\x15", text + _SHINKO_ERRORS.get(answer[1], b"1")
    elif answer[0] == 3:
        text += b"  " + (asked.request[1:3] + answer[2:]).hex().upper().encode()
    return head + text + b"%02X\x03" % _complement(text)


def _split_ascii(data: bytes) -> tuple[Asked | None, bytes]:
    for match in _ASCII_REQUEST.finditer(data):
        message = bytes.fromhex(match[1].decode())
        if _complement(message[:-1]) == message[-1]:
            return Asked(message[0], message[1:-1]), data[match.end() :]
    return None, data[-_LONGEST:]


def _wrap_ascii(asked: Asked, answer: bytes) -> bytes:
    message = bytes([asked.address]) + answer
    return b":%s%02X\r\n" % (message.hex().upper().encode(), _complement(message))


def _rtu_size(data: bytes) -> int:
    """Sockets and ptys do not keep the pauses that end a frame on a wire, so its function must tell its length."""
    counted_at = {15: 6, 16: 6, 23: 10}.get(data[1])
    if counted_at is not None:
        return counted_at + 3 + data[counted_at] if len(data) > counted_at else _LONGEST
    return {7: 4, 11: 4, 12: 4, 17: 4, 22: 10, 24: 6, 43: 7}.get(data[1], 8)


def _split_rtu(data: bytes) -> tuple[Asked | None, bytes]:
    for start in range(len(data) - 3):
        end = start + _rtu_size(data[start : start + 11])
        if end <= len(data) and _crc(data[start : end - 2]) == data[end - 2 : end]:
            return Asked(data[start], data[start + 1 : end - 2]), data[end:]
    return None, data[-_LONGEST:]


def _wrap_rtu(asked: Asked, answer: bytes) -> bytes:
    message = bytes([asked.address]) + answer
    return message + _crc(message)


def _split_tcp(data: bytes) -> tuple[Asked | None, bytes]:
    if len(data) < 8:
        return None, data
    end = 6 + int.from_bytes(data[4:6])
    if not 8 <= end <= 260:
        return None, b""
    return (Asked(data[6], data[7:end], data[:4]), data[end:]) if len(data) >= end else (None, data)


def _wrap_tcp(asked: Asked, answer: bytes) -> bytes:
    return asked.transaction + (len(answer) + 1).to_bytes(2) + bytes([asked.address]) + answer


FRAMINGS = {
    "shinko": Framing(_split_shinko, _wrap_shinko, 95),
    "modbus-ascii": Framing(_split_ascii, _wrap_ascii, 0),
    "modbus-rtu": Framing(_split_rtu, _wrap_rtu, 0),
    "modbus-tcp": Framing(_split_tcp, _wrap_tcp, None),
}
