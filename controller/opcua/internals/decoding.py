"""Decoding what a client sends at a bounded cost.

asyncua's decoder believes the lengths that it reads. A negative one moves its buffer backwards, so that an array never
ends; five bytes declare two thousand million Null values; and a Variant's dimensions are padded out with a million
lists. Any of these, in the header of a request for discovery, would stop the controller.
"""

import dataclasses
import functools
import math
import typing
from typing import Any

from asyncua import ua
from asyncua.ua import ua_binary

from controller.opcua.security import limits
from controller.opcua.services.pacing import paced

_MOST_DIMENSIONS = 8
_FIELDS_AN_OPERATION = 40


class BoundedBuffer:
    """Stands in for asyncua's Buffer. It moves only forwards, and shares a budget of reads with its copies."""

    __slots__ = ("_budget", "_data", "_end", "cur_pos")

    def __init__(self, data: bytes) -> None:
        self._data, self.cur_pos, self._end = data, 0, len(data)
        self._budget = [limits.OPERATIONS * _FIELDS_AN_OPERATION]

    def __len__(self) -> int:
        return self._end - self.cur_pos

    def read(self, size: int) -> bytes:
        start, end = self.cur_pos, self.cur_pos + size
        if not start <= end <= self._end:
            raise ua.UaStatusCodeError(ua.StatusCodes.BadDecodingError)
        self._budget[0] -= 1
        if size > limits.STRING_BYTES or self._budget[0] < 0:
            raise ua.UaStatusCodeError(ua.StatusCodes.BadEncodingLimitsExceeded)
        self.cur_pos = end
        return self._data[start:end]

    def skip(self, size: int) -> None:
        if not 0 <= size <= len(self):
            raise ua.UaStatusCodeError(ua.StatusCodes.BadDecodingError)
        self.cur_pos += size

    def copy(self, size: int = -1) -> "BoundedBuffer":
        twin = BoundedBuffer(self._data)
        twin.cur_pos, twin._budget = self.cur_pos, self._budget
        twin._end = self._end if size < 0 else min(self._end, self.cur_pos + size)
        return twin

    def next_length(self) -> int:
        return int.from_bytes(self._data[self.cur_pos : self.cur_pos + 4], "little", signed=True)


def decode(kind: Any, buffer: BoundedBuffer) -> Any:
    """Raises UaStatusCodeError, whatever is wrong."""
    try:
        return ua_binary.from_binary(kind, buffer)
    except ua.UaStatusCodeError:
        raise
    except Exception:
        raise ua.UaStatusCodeError(ua.StatusCodes.BadDecodingError) from None


def decode_parameters(kind: Any, buffer: BoundedBuffer) -> Any:
    """As `decode`, but a list of too many operations is refused before any of them is decoded."""
    if not kind.__name__.endswith("Parameters"):
        return decode(kind, buffer)
    return kind(
        *(
            [decode(field_type, buffer) for _ in _operations(buffer)] if is_list else decode(field_type, buffer)
            for field_type, is_list in _fields(kind)
        )
    )


async def decode_parameters_paced(kind: Any, buffer: BoundedBuffer) -> Any:
    """As `decode_parameters`, giving way in between: the longest lists take most of a second."""
    values = []
    for field_type, is_list in _fields(kind):
        take = functools.partial(_decode_next, field_type, buffer)
        values.append(await paced(take, _operations(buffer)) if is_list else take(0))
    return kind(*values)


def _decode_next(kind: Any, buffer: BoundedBuffer, _index: int) -> Any:
    return decode(kind, buffer)


def _operations(buffer: BoundedBuffer) -> range:
    if (count := int.from_bytes(buffer.read(4), "little", signed=True)) > limits.OPERATIONS:
        raise ua.UaStatusCodeError(ua.StatusCodes.BadTooManyOperations)
    return range(count)


@functools.cache
def _fields(kind: Any) -> list[tuple[Any, bool]]:
    """Each field's type, or that of its elements, and whether it is a list."""
    hints = ua_binary.get_safe_type_hints(kind, {"ua": ua})
    types = [hints[field.name] for field in dataclasses.fields(kind)]
    return [(typing.get_args(one)[0], True) if typing.get_origin(one) is list else (one, False) for one in types]


def _unpack_bounded_array(variant_type: Any, buffer: Any) -> Any:
    if isinstance(buffer, BoundedBuffer):
        most = 0 if variant_type == ua.VariantType.Null else limits.ARRAY_LENGTH
        if buffer.next_length() > most:
            raise ua.UaStatusCodeError(ua.StatusCodes.BadEncodingLimitsExceeded)
    return _unpack_array(variant_type, buffer)


def _reshape_exactly(flat: list[Any], dimensions: list[int]) -> Any:
    if len(dimensions) > _MOST_DIMENSIONS or min(dimensions) < 0 or math.prod(dimensions) != len(flat):
        raise ua.UaStatusCodeError(ua.StatusCodes.BadDecodingError)
    return _reshape(flat, dimensions) if flat else flat


_unpack_array, ua_binary.unpack_uatype_array = ua_binary.unpack_uatype_array, _unpack_bounded_array
_reshape, ua_binary._reshape = ua_binary._reshape, _reshape_exactly
