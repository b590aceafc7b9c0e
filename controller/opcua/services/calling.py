"""The Call service. Each request is a task of its own, so a running method delays nothing else."""

from asyncua import ua

from controller.core.errors import OutOfRange
from controller.opcua.internals.encoding import to_variant
from controller.opcua.security import limits
from controller.opcua.security.request import Request
from controller.opcua.security.sessions import Session
from controller.opcua.services.arguments import check_arguments
from controller.opcua.services.attributes import permits
from controller.opcua.services.outcomes import Refused, diagnostics, failure_of, target_name
from controller.opcua.space.address_space import AddressSpace
from controller.opcua.space.nodes import Node
from controller.station.audit import REFUSED, AuditLog

Codes = ua.StatusCodes


async def call(space: AddressSpace, audit: AuditLog, request: Request) -> ua.CallResponse:
    calls = request.decode(ua.CallParameters).MethodsToCall
    limits.check_operations(calls, limits.CALLS)
    # One after the other: a client that sends SetPreset and CallPreset together means them in that order.
    outcomes = [await _call(space, audit, request.session, one) for one in calls]
    return ua.CallResponse(
        Results=[result for result, _ in outcomes],
        DiagnosticInfos=diagnostics(request.header, [reason for _, reason in outcomes]),
    )


def declared_arguments(method: Node, which: str) -> list[ua.Argument]:
    """`which` is InputArguments or OutputArguments."""
    node = method.child(which)
    value = node.sample().value if node else None
    return list((value.Value if isinstance(value, ua.Variant) else value) or ())


async def _call(
    space: AddressSpace, audit: AuditLog, session: Session, wanted: ua.CallMethodRequest
) -> tuple[ua.CallMethodResult, str]:
    given = wanted.InputArguments or []
    target = wanted.MethodId
    try:
        method = _find_method(space, wanted)
        target = method.node_id
        return ua.CallMethodResult(OutputArguments=await _invoke(space, session, method, given)), ""
    except OutOfRange as error:
        results = [Codes.BadOutOfRange if index == error.position else Codes.Good for index in range(len(given))]
        return _failed(Codes.BadInvalidArgument, results if any(results) else []), str(error)
    except Refused as error:
        audit.record(session.caller, "call", target_name(target), REFUSED, str(error))
        return _failed(error.status, list(error.arguments)), str(error)
    except Exception as error:
        status, reason = failure_of(error)
        return _failed(status, []), reason


def _find_method(space: AddressSpace, wanted: ua.CallMethodRequest) -> Node:
    if (owner := space.find(wanted.ObjectId)) is None:
        raise Refused(Codes.BadNodeIdUnknown, "there is no such object")
    if owner.traits.node_class not in (ua.NodeClass.Object, ua.NodeClass.ObjectType):
        raise Refused(Codes.BadNodeIdInvalid, "the ObjectId is not that of an object")
    named = space.find(wanted.MethodId)
    method = owner.child(named.name) if named and named.traits.node_class == ua.NodeClass.Method else None
    if method is None or not method.answers_to(wanted.MethodId):
        raise Refused(Codes.BadMethodInvalid, "the object has no such method")
    return method


async def _invoke(space: AddressSpace, session: Session, method: Node, given: list[ua.Variant]) -> list[ua.Variant]:
    if method.member.call is None:
        raise Refused(Codes.BadNotExecutable)
    if not permits(method, session):
        raise Refused(Codes.BadUserAccessDenied, f"it needs the role {method.member.role.label}")
    arguments = check_arguments(space, given, declared_arguments(method, "InputArguments"))
    declared = declared_arguments(method, "OutputArguments")
    outputs = await method.member.call(method.subject, session, *arguments) or ()
    pairs = zip(outputs, declared, strict=True)
    return [to_variant(value, space.variant_type(argument.DataType)) for value, argument in pairs]


def _failed(status: int, arguments: list[int]) -> ua.CallMethodResult:
    return ua.CallMethodResult(ua.StatusCode(status), [ua.StatusCode(result) for result in arguments])
