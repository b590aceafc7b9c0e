"""IndexRange: a part of an array or a string, written "2" or "2:5"."""

import re
from typing import Any

from asyncua import ua

from controller.opcua.space.members import Sample

_PART = re.compile(r"([0-9]{1,10})(?::([0-9]{1,10}))?")


def parse_range(text: str | None) -> tuple[slice, ...]:
    """One slice for each dimension; none if the whole value is meant."""
    slices = []
    for part in text.split(",") if text else ():
        match = _PART.fullmatch(part)
        if not match or (match[2] and int(match[2]) <= int(match[1])):
            raise ua.UaStatusCodeError(ua.StatusCodes.BadIndexRangeInvalid)
        slices.append(slice(int(match[1]), int(match[2] or match[1]) + 1))
    return tuple(slices)


def part_of(sample: Sample, slices: tuple[slice, ...]) -> Sample:
    value = sample.value
    if not slices or (value is None and sample.status):
        return sample
    is_variant = isinstance(value, ua.Variant)
    part = _cut(value.Value if is_variant else value, slices)
    if part is None:
        return Sample(None, ua.StatusCodes.BadIndexRangeNoData, sample.time)
    return sample._replace(value=ua.Variant(part, value.VariantType) if is_variant else part)


def _cut(value: Any, slices: tuple[slice, ...]) -> Any:
    if not isinstance(value, list | tuple | str | bytes) or not (part := value[slices[0]]):
        return None
    if len(slices) == 1:
        return part
    parts = [_cut(element, slices[1:]) for element in part] if isinstance(part, list | tuple) else [None]
    return None if None in parts else parts
