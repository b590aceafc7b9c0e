"""A result as OPC 40001-101 defines it.

The structures are packed here, because asyncua writes ResultMetaData inline where the standard wants an
ExtensionObject, and only a client that shares the mistake could read that.
"""

import math
import struct
from collections.abc import Callable
from enum import IntEnum
from typing import Any

from asyncua import ua
from asyncua.ua.ua_binary import pack_uatype, variant_to_binary

from controller.opcua.alarms.events import Fields, typed
from controller.opcua.internals.encoding import UINT32, array
from controller.opcua.machinery.models import RESULT
from controller.opcua.space import ids
from controller.results.model import Measurement, Result, Verdict

_RESULT_ENCODING, _META_DATA_ENCODING = ua.NodeId(5008, RESULT), ua.NodeId(5005, RESULT)
_TIMES_ENCODING, _MEASUREMENT_ENCODING = ua.NodeId(5003, RESULT), ua.NodeId(5002, ids.TYPES)
_NO_ZONE = -1


class Evaluation(IntEnum):
    UNDEFINED = 0
    OK = 1
    NOT_OK = 2


class ResultState(IntEnum):
    SKIPPED = -1
    """Ours: the standard leaves negative numbers to the application."""
    COMPLETED = 1
    ABORTED = 3
    FAILED = 4


EVALUATIONS = {Verdict.PASS: Evaluation.OK, Verdict.FAIL: Evaluation.NOT_OK}
"""Any other verdict says nothing about the part."""
_UNFINISHED = {Verdict.ERROR: ResultState.FAILED, Verdict.ABORTED: ResultState.ABORTED}


def _state(result: Result) -> ResultState:
    if result.verdict is Verdict.NONE and result.error:
        return ResultState.SKIPPED
    return _UNFINISHED.get(result.verdict, ResultState.COMPLETED)


def _details(result: Result) -> str | None:
    if result.error:
        return result.error
    if failed := [one.name for one in result.measurements if one.verdict is Verdict.FAIL]:
        return f"Out of tolerance: {', '.join(failed)}"
    marginal = [one.name for one in result.measurements if one.marginal]
    return f"Marginal: {', '.join(marginal)}" if marginal else None


def _pack(kind: str, *values: Any) -> bytes:
    return b"".join(pack_uatype(ua.VariantType[kind], value) for value in values)


def _times(result: Result) -> ua.ExtensionObject:
    no_optional_fields = UINT32.pack(0)
    return ua.ExtensionObject(_TIMES_ENCODING, no_optional_fields + _pack("DateTime", result.started, result.finished))


def _absent(_: Result) -> ua.Variant:
    return ua.Variant()


# In the standard's order. All but the first are optional.
META_DATA: Fields = {
    "ResultId": typed("String", lambda result: result.id),
    "HasTransferableDataOnFile": typed("Boolean", lambda _: False),
    "IsPartial": typed("Boolean", lambda _: False),
    "IsSimulated": _absent,
    "ResultState": typed("Int32", _state),
    "StepId": _absent,
    "PartId": typed("String", lambda result: result.part or None),
    "ExternalRecipeId": typed("String", lambda result: result.recipe),
    "InternalRecipeId": typed("String", lambda result: result.recipe_sha256),
    "ProductId": _absent,
    "ExternalConfigurationId": _absent,
    "InternalConfigurationId": _absent,
    "JobId": _absent,
    "CreationTime": typed("DateTime", lambda result: result.finished),
    "ProcessingTimes": typed("ExtensionObject", _times),
    "ResultUri": _absent,
    "ResultEvaluation": typed("Int32", lambda result: EVALUATIONS.get(result.verdict, Evaluation.UNDEFINED)),
    "ResultEvaluationCode": typed("Int64", lambda result: result.verdict),
    "ResultEvaluationDetails": typed("LocalizedText", _details),
    "FileFormat": _absent,
}


def _inline(field: ua.Variant) -> bytes:
    is_structure = field.VariantType == ua.VariantType.ExtensionObject
    return bytes(field.Value.Body if is_structure else pack_uatype(field.VariantType, field.Value))


def _meta_data(result: Result) -> ua.ExtensionObject:
    result_id, *optional = (take(result) for take in META_DATA.values())
    present = {bit: field for bit, field in enumerate(optional) if field.Value is not None}
    mask = UINT32.pack(sum(1 << bit for bit in present))
    return ua.ExtensionObject(_META_DATA_ENCODING, mask + b"".join(map(_inline, (result_id, *present.values()))))


def _measurement(one: Measurement) -> ua.Variant:
    # NaN rather than optional fields, for which many clients hand their users a zero.
    numbers = (one.value, one.min, one.max, one.nominal)
    body = (
        _pack("String", one.name, one.unit)
        + _pack("Double", *(math.nan if number is None else number for number in numbers))
        + struct.pack("<i?i", one.verdict, one.marginal, _NO_ZONE if one.zone is None else one.zone)
        + _pack("String", one.zone_class or "", one.error or "")
    )
    return ua.Variant(ua.ExtensionObject(_MEASUREMENT_ENCODING, body), ua.VariantType.ExtensionObject)


def _content(result: Result) -> list[ua.Variant]:
    return [_measurement(one) for one in result.measurements]


def result_data(result: Result) -> ua.ExtensionObject:
    content = array([variant_to_binary(one) for one in _content(result)])
    return ua.ExtensionObject(_RESULT_ENCODING, _pack("ExtensionObject", _meta_data(result)) + content)


_PARTS: dict[str, Callable[[Result], ua.Variant]] = {
    "ResultMetaData": typed("ExtensionObject", _meta_data),
    **{f"ResultMetaData.{name}": take for name, take in META_DATA.items()},
    "ResultMetaData.ProcessingTimes.StartTime": typed("DateTime", lambda result: result.started),
    "ResultMetaData.ProcessingTimes.EndTime": typed("DateTime", lambda result: result.finished),
    "ResultContent": lambda result: ua.Variant(_content(result), ua.VariantType.Variant, is_array=True),
}
EVENT_FIELDS: Fields = {
    "Result": typed("ExtensionObject", result_data),
    **{f"Result.{path}": take for path, take in _PARTS.items()},
    "Sequence": typed("UInt64", lambda result: result.sequence),
}
