"""How one write or call ends, whatever goes wrong in it."""

import logging
from collections.abc import Sequence
from typing import NamedTuple

from asyncua import ua

from controller.core.errors import GaugeError
from controller.opcua.space.ids import PLANT
from controller.opcua.statuses import status_of

log = logging.getLogger(__name__)

_OPERATION_DIAGNOSTICS = 0x3E0
_LONGEST_TARGET = 254


class Failure(NamedTuple):
    status: int
    reason: str


class Refused(Exception):
    """The request was at fault, and never reached the station."""

    def __init__(self, status: int, reason: str = "", arguments: Sequence[int] = ()) -> None:
        super().__init__(reason or ua.StatusCode(status).name)
        self.status = status
        self.arguments = arguments


def failure_of(error: Exception) -> Failure:
    if isinstance(error, Refused):
        return Failure(error.status, str(error))
    if isinstance(error, GaugeError):
        return Failure(status_of(error), str(error))
    if isinstance(error, ua.UaStatusCodeError):
        return Failure(error.code, ua.StatusCode(error.code).name)
    log.error("an OPC UA operation failed", exc_info=error)
    return Failure(ua.StatusCodes.BadInternalError, "see the controller's log")


def diagnostics(header: ua.RequestHeader, reasons: Sequence[str]) -> list[ua.DiagnosticInfo]:
    """The reasons in words, for a client that asked for them."""
    if not header.ReturnDiagnostics & _OPERATION_DIAGNOSTICS or not any(reasons):
        return []
    return [ua.DiagnosticInfo(AdditionalInfo=reason or None) for reason in reasons]


def target_name(node_id: ua.NodeId) -> str:
    """What the audit log calls a node."""
    name = str(node_id.Identifier if node_id.NamespaceIndex == PLANT else node_id.to_string())
    return name[:_LONGEST_TARGET]
