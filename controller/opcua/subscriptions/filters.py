"""Which changes of a value a client wants to hear of."""

import math
from typing import Any

from asyncua import ua
from asyncua.ua.uaprotocol_auto import DataChangeFilter  # What the decoder makes; ua.DataChangeFilter is a subclass.

from controller.opcua.space import ids
from controller.opcua.space.address_space import AddressSpace
from controller.opcua.space.nodes import Node

Codes, Deadband = ua.StatusCodes, ua.DeadbandType

_NUMBER = ids.standard("Number")
_DEFAULT = DataChangeFilter(ua.DataChangeTrigger.StatusValue)


def is_absent(item_filter: Any) -> bool:
    return item_filter is None or (isinstance(item_filter, ua.ExtensionObject) and item_filter.TypeId.is_null())


def data_filter(space: AddressSpace, node: Node, attribute: int, given: Any) -> ua.DataChangeFilter:
    """Raises the status for a filter that does not suit the node."""
    if is_absent(given):
        return _DEFAULT
    if attribute != ua.AttributeIds.Value or isinstance(given, ua.EventFilter):
        raise ua.UaStatusCodeError(Codes.BadFilterNotAllowed)
    if not isinstance(given, DataChangeFilter):
        raise ua.UaStatusCodeError(Codes.BadMonitoredItemFilterUnsupported)
    if given.DeadbandType == Deadband.None_:
        return given
    if not space.is_subtype(node.traits.data_type, _NUMBER):
        raise ua.UaStatusCodeError(Codes.BadFilterNotAllowed)
    most = {Deadband.Absolute: math.inf, Deadband.Percent: 100}.get(given.DeadbandType)
    if most is None or not 0 <= given.DeadbandValue <= most:
        raise ua.UaStatusCodeError(Codes.BadDeadbandFilterInvalid)
    if given.DeadbandType == Deadband.Percent and node.child("EURange") is None:
        raise ua.UaStatusCodeError(Codes.BadDeadbandFilterInvalid)
    return given


def absolute_deadband(node: Node, item_filter: ua.DataChangeFilter) -> float:
    """While the range is unknown, a percent deadband holds nothing back."""
    if item_filter.DeadbandType != Deadband.Percent:
        return float(item_filter.DeadbandValue) if item_filter.DeadbandType else 0.0
    range_node = node.child("EURange")
    span = range_node.sample().value if range_node else None
    span = span.Value if isinstance(span, ua.Variant) else span
    return float(item_filter.DeadbandValue / 100 * abs(span.High - span.Low)) if span else 0.0


def beyond(deadband: float, value: Any, reported: Any) -> bool:
    """For an array, whether any element is. A number that turns into NaN, or back, always is."""
    if isinstance(value, list) and isinstance(reported, list):
        pairs = zip(value, reported, strict=False)
        return len(value) != len(reported) or any(beyond(deadband, new, old) for new, old in pairs)
    if not isinstance(value, int | float) or not isinstance(reported, int | float):
        return True
    return abs(value - reported) > deadband or math.isnan(value) != math.isnan(reported)
