"""The Write service."""

from asyncua import ua

from controller.opcua.security import limits
from controller.opcua.security.request import Request
from controller.opcua.security.sessions import Session
from controller.opcua.services.arguments import check_value
from controller.opcua.services.attributes import has_attribute, permits
from controller.opcua.services.index_range import parse_range
from controller.opcua.services.outcomes import Failure, Refused, diagnostics, failure_of, target_name
from controller.opcua.space.address_space import AddressSpace
from controller.opcua.space.nodes import Node
from controller.station.audit import REFUSED, AuditLog

Codes = ua.StatusCodes


async def write(space: AddressSpace, audit: AuditLog, request: Request) -> ua.WriteResponse:
    # A small request never gives way, so a trigger that is lowered and raised at once keeps its order.
    small = len(request.body) <= limits.SMALLEST_CHUNK
    parameters = request.decode(ua.WriteParameters) if small else await request.decode_paced(ua.WriteParameters)
    writes = parameters.NodesToWrite
    limits.check_operations(writes, limits.WRITES)
    nodes = [space.find(one.NodeId) for one in writes]
    outcomes = [Failure(Codes.Good, "")] * len(writes)
    # A PLC may list Trigger before PartId in one request.
    for index, node in sorted(enumerate(nodes), key=lambda pair: bool(pair[1] and pair[1].member.announces)):
        try:
            await _write(space, request.session, node, writes[index])
        except Exception as error:
            outcomes[index] = failure_of(error)
            if isinstance(error, Refused):
                audit.record(request.session.caller, "write", target_name(writes[index].NodeId), REFUSED, str(error))
    return ua.WriteResponse(
        Results=[ua.StatusCode(outcome.status) for outcome in outcomes],
        DiagnosticInfos=diagnostics(request.header, [outcome.reason for outcome in outcomes]),
    )


async def _write(space: AddressSpace, session: Session, node: Node | None, wanted: ua.WriteValue) -> None:
    if node is None:
        raise Refused(Codes.BadNodeIdUnknown)
    if not has_attribute(node, wanted.AttributeId):
        raise Refused(Codes.BadAttributeIdInvalid)
    if wanted.AttributeId != ua.AttributeIds.Value or node.member.write is None:
        raise Refused(Codes.BadNotWritable, "it is read only")
    if not permits(node, session):
        raise Refused(Codes.BadUserAccessDenied, f"it needs the role {node.member.role.label}")
    try:
        _check_written(space, node, wanted)
    except (Refused, ua.UaStatusCodeError) as refusal:
        if node.member.write_refused:
            node.member.write_refused(node.subject, session, str(refusal))
        raise
    await node.member.write(node.subject, session, wanted.Value.Value.Value)


def _check_written(space: AddressSpace, node: Node, wanted: ua.WriteValue) -> None:
    if parse_range(wanted.IndexRange):
        raise Refused(Codes.BadWriteNotSupported, "only a whole value can be written")
    # Timestamps are let through and ignored, since many clients always send them.
    if wanted.Value.StatusCode is not None and wanted.Value.StatusCode.value:
        raise Refused(Codes.BadWriteNotSupported, "a status cannot be written")
    if status := check_value(space, wanted.Value.Value, node.traits.data_type, node.traits.value_rank):
        raise Refused(status, f"the value must be of type {space.static[node.traits.data_type].name}")
