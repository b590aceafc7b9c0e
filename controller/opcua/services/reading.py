"""The Read service."""

import time
from collections.abc import Callable

from asyncua import ua

from controller.opcua.internals import encoding
from controller.opcua.security import limits
from controller.opcua.security.request import Request
from controller.opcua.services import attributes
from controller.opcua.services.outcomes import failure_of
from controller.opcua.services.pacing import paced
from controller.opcua.space.address_space import AddressSpace
from controller.opcua.space.members import Sample
from controller.opcua.space.nodes import Node

_STATUS_ONLY = encoding.value_encoder(None, False, ua.TimestampsToReturn.Neither)

_Plan = tuple[Node | None, Callable[[], Sample], encoding.Encoder]


async def read(space: AddressSpace, request: Request) -> None:
    parameters = await request.decode_paced(ua.ReadParameters)
    limits.check_operations(parameters.NodesToRead, limits.OPERATIONS)
    attributes.check_timestamps(parameters.TimestampsToReturn)
    if not parameters.MaxAge >= 0:
        raise ua.UaStatusCodeError(ua.StatusCodes.BadMaxAgeInvalid)
    plans = await paced(lambda one: _plan(space, request, one, parameters.TimestampsToReturn), parameters.NodesToRead)
    for node, _, _ in plans:
        if node and node.member.prepare:
            await node.member.prepare(node.subject)
    # No await in between: all values of one request are of one moment, so ResultCount belongs to the Last beside it.
    now = time.time()
    samples = [(encode, _sample(take)) for _, take, encode in plans]
    results = await paced(lambda pair: pair[0](*pair[1], now), samples)
    body = encoding.array(results) + encoding.EMPTY_ARRAY
    request.reply_encoded(ua.ObjectIds.ReadResponse_Encoding_DefaultBinary, body)


def _plan(space: AddressSpace, request: Request, wanted: ua.ReadValueId, timestamps: ua.TimestampsToReturn) -> _Plan:
    try:
        if (node := space.find(wanted.NodeId)) is None:
            raise ua.UaStatusCodeError(ua.StatusCodes.BadNodeIdUnknown)
        take = attributes.reader(space, node, wanted, request.session)
    except ua.UaStatusCodeError as error:
        refusal = Sample(None, error.code)
        return None, lambda: refusal, _STATUS_ONLY
    return node, take, attributes.encoder(space, node, wanted.AttributeId, timestamps)


def _sample(take: Callable[[], Sample]) -> Sample:
    try:
        return take()
    except Exception as error:
        return Sample(None, failure_of(error).status)
