"""Checking what a client sends against a declared type."""

from collections.abc import Sequence
from typing import Any

from asyncua import ua

from controller.opcua.services.outcomes import Refused
from controller.opcua.space.address_space import AddressSpace

Codes = ua.StatusCodes

_SCALAR, _ANY_RANK, _SCALAR_OR_ARRAY = -1, -2, -3


def check_value(space: AddressSpace, given: ua.Variant, data_type: ua.NodeId, rank: int) -> int:
    expected = space.variant_type(data_type)
    if given.VariantType == ua.VariantType.Null:
        # Many clients send an empty array or structure as Null.
        return int(
            Codes.Good if rank != _SCALAR or expected == ua.VariantType.ExtensionObject else Codes.BadTypeMismatch
        )
    fits = (
        given.VariantType == expected if expected else space.is_subtype(ua.NodeId(given.VariantType.value), data_type)
    )
    if not fits or (rank not in (_ANY_RANK, _SCALAR_OR_ARRAY) and given.is_array == (rank == _SCALAR)):
        return int(Codes.BadTypeMismatch)
    return int(Codes.Good if _is_unicode(given.Value) else Codes.BadOutOfRange)


def check_arguments(space: AddressSpace, given: Sequence[ua.Variant], declared: Sequence[ua.Argument]) -> list[Any]:
    if len(given) != len(declared):
        status = Codes.BadArgumentsMissing if len(given) < len(declared) else Codes.BadTooManyArguments
        raise Refused(status, f"the method takes {len(declared)} arguments, not {len(given)}")
    pairs = list(zip(given, declared, strict=True))
    results = [check_value(space, value, argument.DataType, argument.ValueRank) for value, argument in pairs]
    if any(results):
        faults = [
            f"{argument.Name} must be of type {space.static[argument.DataType].name}"
            for argument, result in zip(declared, results, strict=True)
            if result
        ]
        raise Refused(Codes.BadInvalidArgument, "; ".join(faults), results)
    return [value.Value for value in given]


def _is_unicode(value: Any) -> bool:
    """asyncua passes bytes that are not UTF-8 on as surrogates, which could be neither stored nor shown."""
    try:
        if isinstance(value, str):
            value.encode()
    except UnicodeEncodeError:
        return False
    return True
