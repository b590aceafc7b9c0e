"""OPC 40001-101 Result Transfer: the methods of ResultManagement, and the event for each stored result."""

from enum import IntEnum
from typing import Any

from controller.opcua.alarms.events import STATION, Event
from controller.opcua.machinery.result_form import EVENT_FIELDS, result_data
from controller.opcua.machinery.result_search import RESULT_EVENT_TYPE, Search, TooBroad
from controller.opcua.machinery.store_reader import StoreReader
from controller.opcua.machinery.tickets import Tickets
from controller.opcua.security.sessions import Session
from controller.opcua.space.address_space import AddressSpace
from controller.opcua.space.members import Member
from controller.results.model import Result
from controller.results.store import ResultStore

RESULT_MANAGEMENT = f"{STATION}.ResultManagement"
MOST_HANDLES = 1000
_NO_HANDLE = 0


class Error(IntEnum):
    """The methods' last output. The standard leaves negative numbers to the application."""

    NONE = 0
    NO_SUCH_RESULT = -1
    NO_SUCH_HANDLE = -2
    TOO_BROAD = -3


class ResultTransfer:
    """Results come from the store, so a handle holds nothing and the Timeout hint has nothing to steer."""

    def __init__(self, space: AddressSpace, lookups: StoreReader, searches: StoreReader) -> None:
        self._space, self._lookups, self._searches = space, lookups, searches
        self._handles: Tickets[bool] = Tickets(MOST_HANDLES)
        self.members = {
            "GetLatestResult": Member(call=self._latest),
            "GetResultById": Member(call=self._by_id),
            "GetResultIdListFiltered": Member(call=self._filtered),
            "ReleaseResultHandle": Member(call=self._release),
        }

    async def _latest(self, _: object, session: Session, _timeout: int) -> tuple[Any, ...]:
        return self._answer(session, await self._lookups.read(lambda store: store.latest(include_skipped=False)))

    async def _by_id(self, _: object, session: Session, result_id: str | None, _timeout: int) -> tuple[Any, ...]:
        return self._answer(session, await self._lookups.read(ResultStore.get, (result_id or "").strip()))

    async def _filtered(
        self, _: object, session: Session, written: Any, ordered_by: list[Any] | None, most: int, _timeout: int
    ) -> tuple[Any, ...]:
        search = Search(self._space, written, ordered_by or (), most)
        try:
            result_ids = await self._searches.read(search.run)
        except TooBroad:
            return _NO_HANDLE, [], Error.TOO_BROAD
        return self._handles.issue(session, True), result_ids, Error.NONE

    async def _release(self, _: object, session: Session, handle: int) -> tuple[Error]:
        return (Error.NONE if self._handles.redeem(session, handle) else Error.NO_SUCH_HANDLE,)

    def _answer(self, session: Session, result: Result | None) -> tuple[Any, ...]:
        if result is None:
            return _NO_HANDLE, None, Error.NO_SUCH_RESULT
        return self._handles.issue(session, True), result_data(result), Error.NONE


def result_ready(result: Result) -> Event:
    message = f"{' '.join(filter(None, (result.recipe, result.part)))}: {result.verdict.label}"
    return Event(
        RESULT_EVENT_TYPE, RESULT_MANAGEMENT, message, time=result.finished, subject=result, fields=EVENT_FIELDS
    )
