"""Which events a client wants, and which of their fields."""

from collections.abc import Callable

from asyncua import ua

from controller.opcua.alarms.content_filter import ContentFilter, FilterRefused
from controller.opcua.alarms.events import Event
from controller.opcua.services.index_range import parse_range, part_of
from controller.opcua.space import ids
from controller.opcua.space.address_space import AddressSpace
from controller.opcua.space.members import Sample

MOST_SELECTED = 512

Codes = ua.StatusCodes
_BASE_EVENT = ids.standard("BaseEventType")
_ATTRIBUTES = frozenset(ua.AttributeIds)


class EventFilterRefused(Exception):
    def __init__(self, result: ua.EventFilterResult | None = None) -> None:
        self.result = result


class EventFilter:
    def __init__(self, written: ua.EventFilter, space: AddressSpace) -> None:
        """A faulty select clause gives Null in every event, and `faults` says why. Raises EventFilterRefused."""
        clauses = written.SelectClauses or []
        if not 0 < len(clauses) <= MOST_SELECTED:
            raise EventFilterRefused
        vocabulary = _EventVocabulary(space)
        self._selected: list[Callable[[Event], ua.Variant]] = []
        statuses = [ua.StatusCode(self._select(vocabulary, clause)) for clause in clauses]
        try:
            self._where = ContentFilter(written.WhereClause, vocabulary)
        except FilterRefused as refused:
            raise EventFilterRefused(ua.EventFilterResult(statuses, [], refused.result)) from None
        sound = [status.is_good() for status in statuses]
        self.faults = None if all(sound) else ua.EventFilterResult(statuses)
        if not any(sound):
            raise EventFilterRefused(self.faults)

    def passes(self, event: Event) -> bool:
        return self._where.passes(event)

    def fields(self, event: Event) -> list[ua.Variant]:
        return [take(event) for take in self._selected]

    def _select(self, vocabulary: "_EventVocabulary", clause: ua.SimpleAttributeOperand) -> int:
        try:
            self._selected.append(vocabulary.field(clause))
        except ua.UaStatusCodeError as error:
            self._selected.append(lambda _: ua.Variant())
            return int(error.code)
        return int(Codes.Good)


class _EventVocabulary:
    def __init__(self, space: AddressSpace) -> None:
        self._space = space

    def of_type(self, type_id: ua.NodeId) -> Callable[[Event], bool]:
        if not self._space.is_subtype(type_id, _BASE_EVENT):
            known = self._space.find(type_id) is not None
            raise ua.UaStatusCodeError(Codes.BadTypeDefinitionInvalid if known else Codes.BadNodeIdUnknown)
        return lambda event: self._space.is_subtype(event.type_id, type_id)

    def field(self, operand: ua.SimpleAttributeOperand) -> Callable[[Event], ua.Variant]:
        has_field = self.of_type(_BASE_EVENT if operand.TypeDefinitionId.is_null() else operand.TypeDefinitionId)
        names = [name.Name for name in operand.BrowsePath or ()]
        if not all(names):
            raise ua.UaStatusCodeError(Codes.BadBrowseNameInvalid)
        if operand.AttributeId not in _ATTRIBUTES:
            raise ua.UaStatusCodeError(Codes.BadAttributeIdInvalid)
        path, slices = ".".join(names), parse_range(operand.IndexRange)

        def value(event: Event) -> ua.Variant:
            whole = event.value(path) if has_field(event) else ua.Variant()
            return (part_of(Sample(whole), slices).value or ua.Variant()) if slices else whole

        if operand.AttributeId == ua.AttributeIds.NodeId and not names:
            return lambda event: ua.Variant(event.condition_id if has_field(event) else None)
        return value if operand.AttributeId == ua.AttributeIds.Value else lambda _: ua.Variant()
