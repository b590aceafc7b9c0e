"""The Read service."""

import time
from collections import defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass

from asyncua import ua

from controller.opcua.internals import encoding
from controller.opcua.security import limits
from controller.opcua.security.request import Request
from controller.opcua.services import attributes
from controller.opcua.services.outcomes import failure_of
from controller.opcua.services.pacing import paced
from controller.opcua.space.address_space import AddressSpace
from controller.opcua.space.instances import Instance
from controller.opcua.space.members import Sample
from controller.opcua.space.nodes import Node

NODES_OF_ONE_MOMENT = 1000
"""A longer Read would hold up the devices, so it gives way between one unit, meter or recipe and the next."""

_NOT_TAKEN = Sample(None, ua.StatusCodes.BadInternalError)
_STATUS_ONLY = encoding.value_encoder(None, False, ua.TimestampsToReturn.Neither)


@dataclass(slots=True)
class _Operation:
    node: Node | None
    take: Callable[[], Sample]
    encode: encoding.Encoder
    sample: Sample = _NOT_TAKEN
    time: float = 0.0


_Moment = dict[Hashable, _Operation]
"""What is read at one moment. What a request names twice is there once."""


async def read(space: AddressSpace, request: Request) -> None:
    parameters = await request.decode_paced(ua.ReadParameters)
    limits.check_operations(parameters.NodesToRead, limits.OPERATIONS)
    attributes.check_timestamps(parameters.TimestampsToReturn)
    if not parameters.MaxAge >= 0:
        raise ua.UaStatusCodeError(ua.StatusCodes.BadMaxAgeInvalid)
    all_at_once = len(parameters.NodesToRead) <= NODES_OF_ONE_MOMENT
    moments: dict[Hashable, _Moment] = defaultdict(dict)

    def plan(wanted: ua.ReadValueId) -> _Operation:
        operation = _plan(space, request, wanted, parameters.TimestampsToReturn)
        if (node := operation.node) is None:
            return operation
        moment = moments[None if all_at_once else _owner(node)]
        return moment.setdefault((node.node_id, wanted.AttributeId, wanted.IndexRange), operation)

    operations = await paced(plan, parameters.NodesToRead)
    for operation in operations:
        if (node := operation.node) and node.member.prepare:
            await node.member.prepare(node.subject)
    await paced(_take_together, moments.values())
    results = await paced(lambda one: one.encode(*one.sample, one.time), operations)
    request.reply_results(ua.ObjectIds.ReadResponse_Encoding_DefaultBinary, results)


def _plan(
    space: AddressSpace, request: Request, wanted: ua.ReadValueId, timestamps: ua.TimestampsToReturn
) -> _Operation:
    try:
        if (node := space.find(wanted.NodeId)) is None:
            raise ua.UaStatusCodeError(ua.StatusCodes.BadNodeIdUnknown)
        take = attributes.reader(space, node, wanted, request.session)
    except ua.UaStatusCodeError as error:
        refusal = Sample(None, error.code)
        return _Operation(None, lambda: refusal, _STATUS_ONLY, refusal)
    return _Operation(node, take, attributes.encoder(space, node, wanted.AttributeId, timestamps))


def _owner(node: Node) -> Hashable:
    """The unit, meter or recipe that a node belongs to."""
    return tuple(node.path.split(".", 2)[:2]) if isinstance(node, Instance) else node


def _take_together(moment: _Moment) -> None:
    """Without giving way, so that ResultCount belongs to the Last beside it."""
    now = time.time()
    for operation in moment.values():
        operation.sample, operation.time = _sample(operation.take), now


def _sample(take: Callable[[], Sample]) -> Sample:
    try:
        return take()
    except Exception as error:
        return Sample(None, failure_of(error).status)
