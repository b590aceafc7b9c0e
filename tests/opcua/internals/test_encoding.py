from datetime import UTC, datetime

from asyncua import ua
from asyncua.common.utils import Buffer
from asyncua.ua.ua_binary import struct_from_binary
from hypothesis import given
from hypothesis import strategies as st

from controller.opcua.internals.encoding import value_encoder, with_status_bits

Type, Timestamps = ua.VariantType, ua.TimestampsToReturn
VALUES = {
    Type.Boolean: st.booleans(),
    Type.Byte: st.integers(0, 255),
    Type.Int32: st.integers(-(2**31), 2**31 - 1),
    Type.UInt32: st.integers(0, 2**32 - 1),
    Type.Double: st.floats(allow_nan=False),
    Type.String: st.text(),
}
typed_values = st.sampled_from(list(VALUES)).flatmap(lambda kind: st.tuples(st.just(kind), VALUES[kind]))
statuses = st.sampled_from([0, ua.StatusCodes.UncertainSubNormal, ua.StatusCodes.BadSensorFailure])
timestamps = st.sampled_from([Timestamps.Source, Timestamps.Server, Timestamps.Both, Timestamps.Neither])


def test_a_good_double_has_the_standards_bytes():
    encoded = value_encoder(Type.Double, True, Timestamps.Source)(1.0, 0, 1.0, 2.0)
    assert encoded.hex(" ") == "05 0b 00 00 00 00 00 00 f0 3f 80 16 d7 d5 de b1 9d 01"


@given(typed_values, statuses, timestamps, st.sampled_from([0, 0x480]))
def test_asyncua_decodes_what_is_packed(typed, status, timestamps, bits):
    kind, value = typed
    notification = b"\x07\0\0\0" + value_encoder(kind, True, timestamps)(value, status, 1000.5, 2000.25)
    buffer = Buffer(with_status_bits(notification, bits) if bits else notification)
    decoded = struct_from_binary(ua.MonitoredItemNotification, buffer)
    data = decoded.Value
    assert (decoded.ClientHandle, len(buffer), data.StatusCode.value) == (7, 0, status | bits)
    assert data.Value == (ua.Variant() if ua.StatusCode(status).is_bad() else ua.Variant(value, kind))
    source, server = (datetime.fromtimestamp(seconds, UTC) for seconds in (1000.5, 2000.25))
    assert data.SourceTimestamp == (source if timestamps.name in ("Source", "Both") else None)
    assert data.ServerTimestamp == (server if timestamps.name in ("Server", "Both") else None)
