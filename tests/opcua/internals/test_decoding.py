import asyncio
import dataclasses
import re
import struct
from contextlib import suppress

import pytest
from asyncua import ua
from asyncua.ua.ua_binary import struct_to_binary
from hypothesis import given
from hypothesis import strategies as st

from controller.opcua.internals.decoding import BoundedBuffer, decode, decode_parameters, decode_parameters_paced

STRINGS, NULLS, VARIANTS, MATRIX_OF_BYTES = b"\x8c", b"\x80", b"\x98", b"\xc3"


def int32(*numbers):
    return struct.pack(f"<{len(numbers)}i", *numbers)


@pytest.mark.parametrize(
    ("variant", "status"),
    [
        (STRINGS + int32(1000, -4), "BadDecodingError"),
        (NULLS + int32(1000), "BadEncodingLimitsExceeded"),
        (MATRIX_OF_BYTES + int32(0, 2, 1000, 1000), "BadDecodingError"),
        (MATRIX_OF_BYTES + int32(1) + b"x" + int32(2, -1, -1), "BadDecodingError"),
        (b"\x83" + int32(65_536) + bytes(65_536), "BadEncodingLimitsExceeded"),
        (b"\x0c" + int32(65_536) + bytes(65_536), "BadEncodingLimitsExceeded"),
        ((VARIANTS + int32(1)) * 5000, "BadDecodingError"),
    ],
    ids=["backwards", "nulls", "padded matrix", "negative sides", "long array", "long string", "deep"],
)
def test_a_length_is_not_believed(variant, status):
    with pytest.raises(getattr(ua.uaerrors, status)):
        decode(ua.Variant, BoundedBuffer(variant))


def test_values_up_to_the_limits_decode():
    assert decode(ua.Variant, BoundedBuffer(b"\x83" + int32(65_535) + bytes(65_535))).Value == [0] * 65_535
    matrix = MATRIX_OF_BYTES + int32(4) + b"\1\2\3\4" + int32(2, 2, 2)
    assert decode(ua.Variant, BoundedBuffer(matrix)).Value == [[1, 2], [3, 4]]


def test_the_budget_covers_what_is_nested_in_extension_objects(monkeypatch):
    request = ua.CallMethodRequest(InputArguments=[ua.Variant(ua.Argument(ArrayDimensions=[], Name="x"))] * 5)
    assert decode(ua.CallMethodRequest, BoundedBuffer(struct_to_binary(request))).InputArguments[4].Value.Name == "x"
    monkeypatch.setattr("controller.opcua.security.limits.OPERATIONS", 1)
    with pytest.raises(ua.uaerrors.BadEncodingLimitsExceeded):
        decode(ua.CallMethodRequest, BoundedBuffer(struct_to_binary(request)))


async def test_the_largest_request_to_monitor_is_within_the_budget_and_gives_way():
    item = ua.MonitoredItemCreateRequest(ua.ReadValueId(ua.NodeId("Units.G255.Frames.P.Value", 3), IndexRange="1"))
    item.RequestedParameters.Filter = ua.DataChangeFilter()
    body = bytes(8) + int32(20_000) + struct_to_binary(item) * 20_000
    decoding = asyncio.create_task(decode_parameters_paced(ua.CreateMonitoredItemsParameters, BoundedBuffer(body)))
    await asyncio.sleep(0)
    assert not decoding.done()
    assert struct_to_binary(await decoding) == body


def test_no_structure_holds_a_list_of_things_that_take_no_bytes():
    # Such a list could be any length without drawing on the budget.
    declared = " ".join(
        str(field.type)
        for structure in ua.extension_objects_by_typeid.values()
        for field in dataclasses.fields(structure)
    )
    listed = {getattr(ua, name, None) for name in re.findall(r"list\[(?:\w+\.)*(\w+)\]", declared)}
    assert len(listed) > 50
    assert [kind for kind in listed if dataclasses.is_dataclass(kind) and not dataclasses.fields(kind)] == []


@given(st.binary(max_size=60), st.sampled_from([ua.Variant, ua.RequestHeader, ua.WriteParameters, ua.DataValue]))
def test_any_bytes_decode_or_raise_a_status(content, kind):
    buffer = BoundedBuffer(content)
    with suppress(ua.UaStatusCodeError):
        decode_parameters(kind, buffer)
    assert 0 <= buffer.cur_pos <= len(content)
