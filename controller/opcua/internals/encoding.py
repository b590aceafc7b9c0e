"""OPC UA Binary for values, read results and notifications, packed directly.

asyncua's codec builds several objects and walks their fields for each value, which costs more than all the rest of a
change's way from the unit to the client. The tests decode these bytes with that codec.
"""

import struct
from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from typing import Any

from asyncua import ua
from asyncua.ua.ua_binary import extensionobject_to_binary, struct_to_binary, variant_to_binary

Encoder = Callable[[Any, int, float, float], bytes]
"""Makes a DataValue of a value, its status, its source time and the server's time."""

UINT32 = struct.Struct("<I")
EMPTY_ARRAY = UINT32.pack(0)

_HAS_VALUE, _HAS_STATUS, _HAS_SOURCE_TIME, _HAS_SERVER_TIME = 1, 2, 4, 8
_TICKS_A_MICROSECOND = 10
_TICKS_AT_EPOCH = 116_444_736_000_000_000
_NULL = UINT32.pack(0xFFFFFFFF)
_TIME = struct.Struct("<q")
_NUMBERS = {ua.VariantType.Boolean: "?", ua.VariantType.Byte: "B", ua.VariantType.Int32: "i"}
_NUMBERS |= {ua.VariantType.UInt32: "I", ua.VariantType.Double: "d"}


def to_variant(value: Any, variant_type: ua.VariantType | None) -> ua.Variant:
    if isinstance(value, ua.Variant):
        return value
    if variant_type == ua.VariantType.LocalizedText and isinstance(value, str):
        value = ua.LocalizedText(value)
    return ua.Variant() if value is None else ua.Variant(value, variant_type)


@cache
def value_encoder(variant_type: ua.VariantType | None, scalar: bool, timestamps: ua.TimestampsToReturn) -> Encoder:
    with_source = timestamps in (ua.TimestampsToReturn.Source, ua.TimestampsToReturn.Both)
    with_server = timestamps in (ua.TimestampsToReturn.Server, ua.TimestampsToReturn.Both)
    times = _HAS_SOURCE_TIME * with_source | _HAS_SERVER_TIME * with_server

    @lru_cache(maxsize=1)  # The frames of one image share both times.
    def stamps(source: float, server: float) -> bytes:
        return _TIME.pack(_ticks(source or server)) * with_source + _TIME.pack(_ticks(server)) * with_server

    def encode_any(value: Any, status: int, source: float, server: float) -> bytes:
        has_value = value is not None and not is_bad(status)
        mask = bytes([times | _HAS_VALUE * has_value | _HAS_STATUS * bool(status)])
        variant: bytes = variant_to_binary(to_variant(value, variant_type)) if has_value else b""
        return mask + variant + (UINT32.pack(status) if status else b"") + stamps(source, server)

    if variant_type is None or variant_type not in _NUMBERS or not scalar:
        return encode_any
    pack, good, type_number = struct.Struct(f"<BB{_NUMBERS[variant_type]}").pack, times | _HAS_VALUE, variant_type.value

    def encode_number(value: Any, status: int, source: float, server: float) -> bytes:
        if status or not isinstance(value, (float, int)):
            return encode_any(value, status, source, server)
        return pack(good, type_number, value) + stamps(source, server)

    return encode_number


def is_bad(status: int) -> bool:
    return status >= 0x80000000


def with_status_bits(notification: bytes, bits: int) -> bytes:
    """An item's notification (client handle, then DataValue) with more bits set in its status."""
    mask = notification[4]
    end = len(notification) - _TIME.size * (bool(mask & _HAS_SOURCE_TIME) + bool(mask & _HAS_SERVER_TIME))
    start = end - UINT32.size * bool(mask & _HAS_STATUS)
    status = int.from_bytes(notification[start:end], "little") | bits
    head = notification[:4] + bytes([mask | _HAS_STATUS])
    return head + notification[5:start] + UINT32.pack(status) + notification[end:]


def array(encoded: Sequence[bytes]) -> bytes:
    return UINT32.pack(len(encoded)) + b"".join(encoded)


def byte_string(value: bytes | None) -> bytes:
    return _NULL if value is None else UINT32.pack(len(value)) + value


def numbers(values: Sequence[int]) -> bytes:
    return struct.pack(f"<I{len(values)}I", len(values), *values)


def event_fields(fields: Sequence[ua.Variant]) -> bytes:
    return array([variant_to_binary(field) for field in fields])


def data_changes(notifications: Sequence[bytes]) -> bytes:
    body = array(notifications) + EMPTY_ARRAY
    return _extension_object(ua.ObjectIds.DataChangeNotification_Encoding_DefaultBinary, body)


def event_list(notifications: Sequence[bytes]) -> bytes:
    return _extension_object(ua.ObjectIds.EventNotificationList_Encoding_DefaultBinary, array(notifications))


def status_change(status: int) -> bytes:
    return bytes(extensionobject_to_binary(ua.StatusChangeNotification(ua.StatusCode(status))))


def notification_message(sequence: int, time: float, notifications: Sequence[bytes]) -> bytes:
    return UINT32.pack(sequence) + _TIME.pack(_ticks(time)) + array(notifications)


def structure(value: Any) -> bytes:
    return bytes(struct_to_binary(value))


def _extension_object(encoding_id: int, body: bytes) -> bytes:
    four_byte_node_id, binary_body = 1, 1
    return struct.pack("<BBHBI", four_byte_node_id, 0, encoding_id, binary_body, len(body)) + body


def _ticks(seconds: float) -> int:
    """A float holds today's time to the microsecond, and no finer."""
    return round(seconds * 1e6) * _TICKS_A_MICROSECOND + _TICKS_AT_EPOCH
