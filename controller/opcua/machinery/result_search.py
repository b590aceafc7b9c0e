"""GetResultIdListFiltered: a client's filter and order, tried on stored results."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import islice
from typing import Any

from asyncua import ua

from controller.opcua.alarms.content_filter import ContentFilter, FilterRefused
from controller.opcua.alarms.operators import plain
from controller.opcua.internals.decoding import BoundedBuffer, decode
from controller.opcua.machinery.models import RESULT_DATA_TYPE, RESULT_TYPE
from controller.opcua.machinery.result_form import EVALUATIONS, EVENT_FIELDS
from controller.opcua.services.outcomes import Refused
from controller.opcua.space import ids
from controller.opcua.space.address_space import AddressSpace
from controller.results.model import Result, Verdict
from controller.results.store import Query, ResultStore

MOST_IDS = 10_000
MOST_EXAMINED = 50_000
LONGEST_SEARCH = 10.0
RESULT_EVENT_TYPE = ids.type_id("RunResultEventType")

Codes, Operator = ua.StatusCodes, ua.FilterOperator
_META = "Result.ResultMetaData."
_STRUCTURES = {"Result", "Result.ResultContent", "Result.ResultMetaData", f"{_META}ProcessingTimes"}
_FINISHED = {f"{_META}CreationTime", f"{_META}ProcessingTimes.EndTime"}
_VERDICTS: dict[str, dict[Any, Verdict]] = {
    f"{_META}ResultEvaluation": {evaluation: verdict for verdict, evaluation in EVALUATIONS.items()},
    f"{_META}ResultEvaluationCode": {verdict: verdict for verdict in Verdict},
}
_TEXT_KEYS = {f"{_META}PartId": "part", f"{_META}ExternalRecipeId": "recipe"}
_FROM = {Operator.Equals, Operator.Between, Operator.GreaterThan, Operator.GreaterThanOrEqual}
_UP_TO = {Operator.Equals, Operator.Between, Operator.LessThan, Operator.LessThanOrEqual}
_RELATIVE_PATH = ids.standard("RelativePath_Encoding_DefaultBinary")
_MOST_ORDERS = 8
_BETWEEN_PAUSES, _PAUSE = 50, 0.0005


class TooBroad(Exception):
    """The whole answer cannot be had within the limits, and a part of it would pass for the whole."""


class Search:
    def __init__(self, space: AddressSpace, written: Any, ordered_by: Sequence[Any], most: int) -> None:
        self._filter = _read_filter(space, written)
        self._order = _read_order(ordered_by)
        self._most = most or None

    def run(self, store: ResultStore) -> list[str]:
        """The ids, newest first where the order leaves it open. Blocks."""
        found = ((self._key(result), result.id) for result in self._examine(store) if self._filter.passes(result))
        ordered = sorted(found, key=lambda pair: pair[0]) if self._order else found
        result_ids = [result_id for _, result_id in islice(ordered, min(self._most or MOST_IDS + 1, MOST_IDS + 1))]
        if len(result_ids) > MOST_IDS:
            raise TooBroad
        return result_ids

    def _key(self, result: Result) -> list[tuple[bool, Any]]:
        """A result that lacks a field comes after those that have it."""
        values = (plain(EVENT_FIELDS[path](result)) for path in self._order)
        return [(value is None, value) for value in values]

    def _examine(self, store: ResultStore) -> Iterator[Result]:
        deadline = time.monotonic() + LONGEST_SEARCH
        for count, result in enumerate(self._candidates(store), 1):
            if count > MOST_EXAMINED or time.monotonic() > deadline:
                raise TooBroad
            if count % _BETWEEN_PAUSES == 0:
                time.sleep(_PAUSE)  # Otherwise the event loop waits 5 ms for the interpreter at each of its turns.
            yield result

    def _candidates(self, store: ResultStore) -> Iterator[Result]:
        """As few results as the store's indexes allow, among which are all that pass."""
        query = Query(newest_first=True)
        for element in self._filter.required():
            field, *others = element.FilterOperands
            if isinstance(field, ua.SimpleAttributeOperand) and all(isinstance(o, ua.LiteralOperand) for o in others):
                path, values = _path(field.BrowsePath), [plain(other.Value) for other in others]
                if element.FilterOperator == Operator.Equals and path == f"{_META}ResultId":
                    return filter(None, [store.get(str(values[0]))])
                query = _narrow(query, element.FilterOperator, path, values)
        return store.find(query)


def _narrow(query: Query, operator: ua.FilterOperator, path: str | None, values: list[Any]) -> Query:
    if path in _FINISHED and all(isinstance(value, datetime) for value in values):
        if operator in _FROM:
            query = replace(query, since=max(values[0], query.since or values[0]))
        if operator in _UP_TO:
            until = values[-1] + timedelta(microseconds=1)
            query = replace(query, until=min(until, query.until or until))
    elif path == "Sequence" and all(isinstance(value, int) for value in values):
        if operator in _FROM:
            query = replace(query, after=max(values[0] - 1, query.after or 0))
        if operator in _UP_TO:
            before = values[-1] + 1
            query = replace(query, before=before if query.before is None else min(before, query.before))
    elif operator == Operator.Equals and path in _TEXT_KEYS and isinstance(values[0], str):
        query = replace(query, **{_TEXT_KEYS[path]: values[0]})  # type: ignore[arg-type]
    elif operator == Operator.Equals and path in _VERDICTS and isinstance(values[0], int):
        query = replace(query, verdict=_VERDICTS[path].get(values[0], query.verdict))
    return query


def _path(names: Sequence[ua.QualifiedName] | None) -> str | None:
    """The standard lets a path start at the event, at the result or at its metadata."""
    written = ".".join(str(name.Name) for name in names or ())
    return next((start + written for start in ("", "Result.", _META) if start + written in EVENT_FIELDS), None)


class _ResultVocabulary:
    def __init__(self, space: AddressSpace) -> None:
        self._space = space

    def field(self, operand: ua.SimpleAttributeOperand) -> Callable[[Result], ua.Variant]:
        if (path := _path(operand.BrowsePath)) is None:
            raise ua.UaStatusCodeError(Codes.BadBrowseNameInvalid)
        if operand.IndexRange:
            raise ua.UaStatusCodeError(Codes.BadIndexRangeInvalid)
        return EVENT_FIELDS[path]

    def of_type(self, type_id: ua.NodeId) -> Callable[[Result], bool]:
        fits = any(self._space.is_subtype(kind, type_id) for kind in (RESULT_EVENT_TYPE, RESULT_TYPE, RESULT_DATA_TYPE))
        return lambda _: fits


def _read_filter(space: AddressSpace, written: Any) -> ContentFilter[Result]:
    is_null = written is None or (isinstance(written, ua.ExtensionObject) and written.TypeId.is_null())
    if not is_null and not isinstance(written, ua.ContentFilter):
        raise Refused(Codes.BadInvalidArgument, "Filter must be a ContentFilter", [Codes.BadTypeMismatch, 0, 0, 0])
    try:
        return ContentFilter(None if is_null else written, _ResultVocabulary(space))
    except FilterRefused as refused:
        raise Refused(Codes.BadInvalidArgument, f"Filter: {refused}", [refused.status, 0, 0, 0]) from None


def _read_order(ordered_by: Sequence[Any]) -> list[str]:
    paths = [path for path in map(_ordering_path, ordered_by[:_MOST_ORDERS]) if path and path not in _STRUCTURES]
    if len(paths) < len(ordered_by):
        reason = f"OrderedBy takes up to {_MOST_ORDERS} paths to simple fields, such as ResultMetaData/CreationTime"
        raise Refused(Codes.BadInvalidArgument, reason, [0, Codes.BadBrowseNameInvalid, 0, 0])
    return paths


def _ordering_path(given: Any) -> str | None:
    # asyncua does not know RelativePath by its encoding, and leaves it undecoded.
    if isinstance(given, ua.ExtensionObject) and given.TypeId == _RELATIVE_PATH:
        given = decode(ua.RelativePath, BoundedBuffer(given.Body or b""))
    return _path([step.TargetName for step in given.Elements]) if isinstance(given, ua.RelativePath) else None
