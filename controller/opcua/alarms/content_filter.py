"""A client's content filter, checked once and then tried on many events or results."""

from collections.abc import Callable, Iterator
from typing import Any, Generic, Protocol, TypeVar

from asyncua import ua

from controller.opcua.alarms.operators import OPERATORS, plain

MOST_ELEMENTS = 64
MOST_OPERANDS = 512
LONGEST_TEXT = 256

T = TypeVar("T")
T_contra = TypeVar("T_contra", contravariant=True)
_Step = Callable[[T, list[Any]], Any]
"""Gives a value from the subject and the values of the later elements."""


class Vocabulary(Protocol[T_contra]):
    """What a filter can ask about its subject. Both raise UaStatusCodeError for a question that makes no sense."""

    def field(self, operand: ua.SimpleAttributeOperand) -> Callable[[T_contra], ua.Variant]: ...

    def of_type(self, type_id: ua.NodeId) -> Callable[[T_contra], bool]: ...


class FilterRefused(Exception):
    def __init__(self, status: int, elements: list[ua.ContentFilterElementResult]) -> None:
        faults = (
            f"element {index} is {next(filter(ua.StatusCode.is_bad, one.OperandStatusCodes), one.StatusCode).name}"
            for index, one in enumerate(elements)
            if one.StatusCode.is_bad()
        )
        super().__init__(", ".join(faults) or f"more than {MOST_ELEMENTS} elements or {MOST_OPERANDS} operands")
        self.status = status
        self.result = ua.ContentFilterResult(ElementResults=elements)


class _ElementRefused(Exception):
    def __init__(self, status: int, operands: list[int] | None = None) -> None:
        self.result = ua.ContentFilterElementResult(ua.StatusCode(status), [*map(ua.StatusCode, operands or ())])


class ContentFilter(Generic[T]):
    def __init__(self, written: ua.ContentFilter | None, vocabulary: Vocabulary[T]) -> None:
        self._elements = list(written.Elements or ()) if written else []
        self._vocabulary = vocabulary
        operands = sum(len(element.FilterOperands or ()) for element in self._elements)
        if len(self._elements) > MOST_ELEMENTS or operands > MOST_OPERANDS:
            raise FilterRefused(ua.StatusCodes.BadTooManyOperations, [])
        self._steps: list[_Step[T]] = []
        results = []
        for index, element in enumerate(self._elements):
            try:
                self._steps.append(self._element(index, element))
                results.append(ua.ContentFilterElementResult())
            except _ElementRefused as refused:
                results.append(refused.result)
        if len(self._steps) < len(self._elements):
            raise FilterRefused(ua.StatusCodes.BadContentFilterInvalid, results)

    def passes(self, subject: T) -> bool:
        # An element refers only to later ones, so working backwards evaluates each of them once.
        values: list[Any] = [None] * len(self._steps)
        for index in reversed(range(len(values))):
            values[index] = self._steps[index](subject, values)
        return not values or values[0] is True

    def required(self) -> Iterator[ua.ContentFilterElement]:
        """The elements that hold for every subject that passes, from which a search can pick an index."""
        needed = {0}
        for index, element in enumerate(self._elements):
            if index in needed and element.FilterOperator == ua.FilterOperator.And:
                needed.update(part.Index for part in element.FilterOperands if isinstance(part, ua.ElementOperand))
            elif index in needed:
                yield element

    def _element(self, index: int, element: ua.ContentFilterElement) -> _Step[T]:
        operands: list[Any] = element.FilterOperands or []
        if element.FilterOperator == ua.FilterOperator.OfType:
            return self._of_type(operands)
        if (operator := OPERATORS.get(element.FilterOperator)) is None:
            raise _ElementRefused(ua.StatusCodes.BadFilterOperatorUnsupported)
        if not operator.least_operands <= len(operands) <= operator.most_operands:
            raise _ElementRefused(ua.StatusCodes.BadFilterOperandCountMismatch)
        steps, statuses = [], []
        for operand in operands:
            try:
                steps.append(self._operand(index, operand))
                statuses.append(ua.StatusCodes.Good)
            except ua.UaStatusCodeError as error:
                statuses.append(error.code)
        if len(steps) < len(operands):
            raise _ElementRefused(ua.StatusCodes.BadFilterOperandInvalid, statuses)
        return lambda subject, values: operator.apply(*(step(subject, values) for step in steps))

    def _of_type(self, operands: list[Any]) -> _Step[T]:
        if len(operands) != 1:
            raise _ElementRefused(ua.StatusCodes.BadFilterOperandCountMismatch)
        try:
            if not isinstance(operands[0], ua.LiteralOperand) or not isinstance(operands[0].Value.Value, ua.NodeId):
                raise ua.UaStatusCodeError(ua.StatusCodes.BadFilterLiteralInvalid)
            test = self._vocabulary.of_type(operands[0].Value.Value)
        except ua.UaStatusCodeError as error:
            raise _ElementRefused(ua.StatusCodes.BadFilterOperandInvalid, [error.code]) from None
        return lambda subject, _: test(subject)

    def _operand(self, index: int, operand: object) -> _Step[T]:
        if isinstance(operand, ua.LiteralOperand):
            literal = plain(operand.Value)
            if isinstance(literal, str | bytes | list) and len(literal) > LONGEST_TEXT:
                raise ua.UaStatusCodeError(ua.StatusCodes.BadFilterLiteralInvalid)
            return lambda _subject, _values: literal
        if isinstance(operand, ua.ElementOperand):
            if not index < operand.Index < len(self._elements):
                raise ua.UaStatusCodeError(ua.StatusCodes.BadFilterElementInvalid)
            return lambda _, values: values[operand.Index]
        if isinstance(operand, ua.SimpleAttributeOperand):
            field = self._vocabulary.field(operand)
            return lambda subject, _: plain(field(subject))
        raise ua.UaStatusCodeError(ua.StatusCodes.BadFilterOperandInvalid)
