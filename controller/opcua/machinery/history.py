"""The HistoryRead service, for each recipe's `Last.<measurement>`."""

from datetime import UTC, datetime
from typing import Any

from asyncua import ua

from controller.core.errors import GaugeError
from controller.opcua.internals import encoding
from controller.opcua.machinery.raw_values import Value, Walk
from controller.opcua.machinery.store_reader import StoreReader
from controller.opcua.machinery.tickets import Tickets
from controller.opcua.security import limits
from controller.opcua.security.request import Request
from controller.opcua.security.sessions import Session
from controller.opcua.services.outcomes import failure_of
from controller.opcua.space import ids
from controller.opcua.space.address_space import AddressSpace
from controller.opcua.space.members import Member
from controller.results.store import ResultStore
from controller.station.station import Station

VALUES_A_NODE = 1000
VALUES_A_REQUEST = 10_000

Codes, Timestamps = ua.StatusCodes, ua.TimestampsToReturn
_UNSTATED = datetime(1601, 1, 1, tzinfo=UTC)
_LATEST = datetime(9999, 1, 1, tzinfo=UTC)
"""Leaves room for a bound after it."""
_HISTORY_DATA = ids.standard("HistoryData_Encoding_DefaultBinary")
_BYTES_A_VALUE, _BYTES_A_NODE = 27, 128
_TICKET_BYTES = 4


class History:
    def __init__(self, space: AddressSpace, station: Station, reader: StoreReader) -> None:
        self._space, self._station, self._reader = space, station, reader
        self._continuations: Tickets[Walk] = Tickets(limits.HISTORY_CONTINUATION_POINTS)
        _publish_capabilities(space)

    async def read(self, request: Request) -> ua.HistoryReadResponse:
        asked = request.decode(ua.HistoryReadParameters)
        nodes, session = asked.NodesToRead, request.session
        limits.check_operations(nodes, limits.HISTORY_READS)
        if asked.TimestampsToReturn not in (Timestamps.Source, Timestamps.Server, Timestamps.Both):
            raise ua.UaStatusCodeError(Codes.BadTimestampsToReturnInvalid)
        room = (request.most_response_bytes // len(nodes) - _BYTES_A_NODE) // _BYTES_A_VALUE
        most = max(1, min(VALUES_A_NODE, VALUES_A_REQUEST // len(nodes), room))
        results = []
        for node in nodes:
            try:
                results.append(await self._read_node(session, asked, node, most))
            except (ua.UaStatusCodeError, GaugeError) as error:
                results.append(ua.HistoryReadResult(ua.StatusCode(failure_of(error).status)))
        return ua.HistoryReadResponse(Results=results)

    async def _read_node(
        self, session: Session, asked: ua.HistoryReadParameters, node: ua.HistoryReadValueId, most: int
    ) -> ua.HistoryReadResult:
        walk = self._resume(session, node.ContinuationPoint) if node.ContinuationPoint else None
        if asked.ReleaseContinuationPoints:
            return ua.HistoryReadResult()
        walk = walk or self._begin(node, asked.HistoryReadDetails)
        count, data, rest = await self._reader.read(_encoded_page, walk, most, asked.TimestampsToReturn)
        point = rest and self._continuations.issue(session, rest).to_bytes(_TICKET_BYTES)
        return ua.HistoryReadResult(ua.StatusCode(Codes.Good if count else Codes.GoodNoData), point, data)

    def _resume(self, session: Session, point: bytes) -> Walk:
        if (walk := self._continuations.redeem(session, int.from_bytes(point))) is None:
            raise ua.UaStatusCodeError(Codes.BadContinuationPointInvalid)
        return walk

    def _begin(self, wanted: ua.HistoryReadValueId, details: Any) -> Walk:
        if (node := self._space.find(wanted.NodeId)) is None:
            raise ua.UaStatusCodeError(Codes.BadNodeIdUnknown)
        if not node.member.history or not isinstance(details, ua.ReadRawModifiedDetails) or details.IsReadModified:
            raise ua.UaStatusCodeError(Codes.BadHistoryOperationUnsupported)
        if wanted.IndexRange or wanted.DataEncoding.Name:
            raise ua.UaStatusCodeError(Codes.BadIndexRangeNoData if wanted.IndexRange else Codes.BadDataEncodingInvalid)
        recipe, name = node.subject.recipe, node.subject.name
        unit = next(one.unit for one in self._station.recipes[recipe].measurements if one.name == name)
        times = [min(moment, _LATEST) for moment in (details.StartTime, details.EndTime) if moment > _UNSTATED]
        # The standard wants two of start, end and number. Client libraries' defaults state fewer, and mean no limit.
        if not times:
            return Walk(recipe, name, unit, _LATEST, None, True, False, details.NumValuesPerNode)
        end = times[1] if len(times) == 2 else None
        backwards = end < times[0] if end else details.EndTime > _UNSTATED
        return Walk(recipe, name, unit, times[0], end, backwards, details.ReturnBounds, details.NumValuesPerNode)


def _encoded_page(
    store: ResultStore, walk: Walk, most: int, timestamps: ua.TimestampsToReturn
) -> tuple[int, ua.ExtensionObject, Walk | None]:
    """Encoded here, off the event loop."""
    values, rest = walk.page(store, most)
    data = ua.HistoryData([_data_value(value, timestamps) for value in values])
    return len(values), ua.ExtensionObject(_HISTORY_DATA, encoding.structure(data)), rest


def _data_value(value: Value, timestamps: ua.TimestampsToReturn) -> ua.DataValue:
    return ua.DataValue(
        ua.Variant() if value.value is None else ua.Variant(value.value, ua.VariantType.Double),
        ua.StatusCode(value.status) if value.status else None,
        SourceTimestamp=None if timestamps == Timestamps.Server else value.time,
        ServerTimestamp=None if timestamps == Timestamps.Source else value.time,
    )


def _publish_capabilities(space: AddressSpace) -> None:
    """Whatever is not stated here is a Boolean, and false."""
    stated = {
        "AccessHistoryDataCapability": True,
        "ServerTimestampSupported": True,
        "MaxReturnDataValues": VALUES_A_NODE,
        "MaxReturnEventValues": 0,
    }
    capabilities = space.static[ids.standard("HistoryServerCapabilities")]
    space.bind(capabilities.node_id, Member())
    for node in space.children(capabilities):
        if node.traits.node_class == ua.NodeClass.Variable:
            space.bind(node.node_id, Member(read=lambda value: value), stated.get(node.name, False))
