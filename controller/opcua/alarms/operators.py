"""The operators of an OPC UA content filter, on plain values. None is the filter's NULL, which means "unknown"."""

import operator
import re
from collections.abc import Callable
from datetime import datetime
from functools import lru_cache
from typing import Any, NamedTuple

from asyncua import ua

_NUMBER = (bool, int, float)
_INTEGER_TYPES = range(ua.ObjectIds.SByte, ua.ObjectIds.UInt64 + 1)
_PATTERN_PART = re.compile(r"\\.|\[[^]]+]|.", re.DOTALL)


class Operator(NamedTuple):
    apply: Callable[..., Any]
    least_operands: int
    most_operands: int


def plain(variant: ua.Variant) -> Any:
    """The value in the form in which it is compared."""
    value = variant.Value
    if isinstance(value, ua.LocalizedText):
        return value.Text or ""
    if isinstance(value, ua.QualifiedName):
        return value.Name
    if isinstance(value, ua.StatusCode):
        return value.value
    return value


def _convert(text: str, like: object) -> Any:
    """Text gives way to the type that it is compared with. None if it does not spell such a value."""
    try:
        if isinstance(like, bool):
            return {"true": True, "1": True, "false": False, "0": False}.get(text.lower())
        if isinstance(like, _NUMBER):
            return float(text)
        if isinstance(like, ua.NodeId):
            return ua.NodeId.from_string(text)
    except (ValueError, ua.UaError):
        pass
    return None


def _comparison(compare: Callable[[Any, Any], Any]) -> Callable[[Any, Any], bool | None]:
    def apply(left: Any, right: Any) -> bool | None:
        if left is None or right is None:
            return None
        if isinstance(left, str) and not isinstance(right, str):
            left = _convert(left, right)
        elif isinstance(right, str) and not isinstance(left, str):
            right = _convert(right, left)
        if compare is operator.eq:
            return bool(left == right)
        ordered = any(isinstance(left, kind) and isinstance(right, kind) for kind in (_NUMBER, str, datetime))
        return ordered and bool(compare(left, right))

    return apply


_equals = _comparison(operator.eq)
_at_least = _comparison(operator.ge)
_at_most = _comparison(operator.le)


def _truth(value: Any) -> bool | None:
    return value if isinstance(value, bool) else None


def _not(value: Any) -> bool | None:
    return None if _truth(value) is None else not value


def _and(left: Any, right: Any) -> bool | None:
    truths = (_truth(left), _truth(right))
    return False if False in truths else None if None in truths else True


def _or(left: Any, right: Any) -> bool | None:
    return _not(_and(_not(left), _not(right)))


def _between(value: Any, low: Any, high: Any) -> bool | None:
    return _and(_at_least(value, low), _at_most(value, high))


def _in_list(value: Any, *choices: Any) -> bool | None:
    return None if value is None else any(_equals(value, choice) for choice in choices)


def _bitwise(combine: Callable[[int, int], int]) -> Callable[[Any, Any], int | None]:
    return lambda left, right: combine(left, right) if isinstance(left, int) and isinstance(right, int) else None


def _cast(value: Any, data_type: Any) -> Any:
    if value is None or not isinstance(data_type, ua.NodeId) or data_type.NamespaceIndex:
        return None
    if data_type.Identifier == ua.ObjectIds.String:
        return value.to_string() if isinstance(value, ua.NodeId) else str(value)
    if data_type.Identifier == ua.ObjectIds.Boolean:
        return bool(value) if isinstance(value, _NUMBER) else _convert(str(value), like=True)
    try:
        if data_type.Identifier in _INTEGER_TYPES:
            return int((float(value) + 0.5) // 1)
        return float(value) if data_type.Identifier in (ua.ObjectIds.Float, ua.ObjectIds.Double) else None
    except (TypeError, ValueError, OverflowError):
        return None


def _one_of(listed: str) -> str:
    negated = listed.startswith("^")
    ranges = [(low, high or low) for low, high in re.findall(r"(.)(?:-(.))?", listed[negated:], re.DOTALL)]
    signs = "".join(f"{re.escape(low)}-{re.escape(high)}" for low, high in ranges if low <= high)
    return f"[{'^' * negated}{signs}]" if signs else "." if negated else "(?!)"


@lru_cache(maxsize=256)
def _expression(pattern: str) -> re.Pattern[str]:
    pieces = [""]
    for part in _PATTERN_PART.findall(pattern):
        if part == "%":
            pieces.append("")
        else:
            is_list = part.startswith("[") and len(part) > 1
            pieces[-1] += "." if part == "_" else _one_of(part[1:-1]) if is_list else re.escape(part[-1])
    # Atomic groups, so that a pattern with many % does not take ages to fail.
    middle = "".join(f"(?>.*?{piece})" for piece in pieces[1:-1])
    return re.compile(pieces[0] + (f"{middle}.*{pieces[-1]}" if len(pieces) > 1 else ""), re.DOTALL)


def _like(text: Any, pattern: Any) -> bool | None:
    if text is None or pattern is None:
        return None
    return isinstance(text, str) and isinstance(pattern, str) and bool(_expression(pattern).fullmatch(text))


OPERATORS = {
    ua.FilterOperator.Equals: Operator(_equals, 2, 2),
    ua.FilterOperator.IsNull: Operator(lambda value: value is None, 1, 1),
    ua.FilterOperator.GreaterThan: Operator(_comparison(operator.gt), 2, 2),
    ua.FilterOperator.LessThan: Operator(_comparison(operator.lt), 2, 2),
    ua.FilterOperator.GreaterThanOrEqual: Operator(_at_least, 2, 2),
    ua.FilterOperator.LessThanOrEqual: Operator(_at_most, 2, 2),
    ua.FilterOperator.Like: Operator(_like, 2, 2),
    ua.FilterOperator.Not: Operator(_not, 1, 1),
    ua.FilterOperator.Between: Operator(_between, 3, 3),
    ua.FilterOperator.InList: Operator(_in_list, 2, 256),
    ua.FilterOperator.And: Operator(_and, 2, 2),
    ua.FilterOperator.Or: Operator(_or, 2, 2),
    ua.FilterOperator.Cast: Operator(_cast, 2, 2),
    ua.FilterOperator.BitwiseAnd: Operator(_bitwise(operator.and_), 2, 2),
    ua.FilterOperator.BitwiseOr: Operator(_bitwise(operator.or_), 2, 2),
}
