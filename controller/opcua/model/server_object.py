"""The standard Server object: what this server has of it is filled in, and the rest is taken away."""

from collections.abc import Callable
from dataclasses import fields
from datetime import UTC, datetime
from typing import Any

from asyncua import ua

from controller import __version__
from controller.opcua.security.listener import Listener
from controller.opcua.space import ids
from controller.opcua.space.address_space import AddressSpace
from controller.opcua.space.members import INERT, Member, Sample
from controller.opcua.space.nodes import Node
from controller.opcua.space.static import StaticNode
from controller.opcua.subscriptions.item_service import ItemService
from controller.opcua.subscriptions.service import Subscriptions

_FASTEST_SAMPLING = 0.0
_FULL_SERVICE = 255
_NOT_SET = datetime(1601, 1, 1, tzinfo=UTC)
_SUMMARY = "ServerDiagnostics_ServerDiagnosticsSummary"
_NOT_OFFERED = Sample(None, ua.StatusCodes.BadNotReadable)
_OPTIONAL_BUT_KEPT = ("OperationLimits", "Namespaces")
_KEPT_WHOLE = ("Namespaces",)
_NOT_STATED = ("DefaultRolePermissions", "DefaultUserRolePermissions", "DefaultAccessRestrictions")
"""Optional properties of a namespace, which the NodeSets declare without a value."""


def fill_server_object(space: AddressSpace, listener: Listener, subscriptions: Subscriptions) -> None:
    values = {_node(name): value for name, value in _values(space, subscriptions).items()}
    values |= {ua.NodeId(number): value for number, value in listener.server_values().items()}
    for node_id, value in values.items():
        space.bind(node_id, Member(read=lambda value: value()), value)
    items = ItemService(subscriptions)
    space.bind(_node("GetMonitoredItems"), Member(call=ItemService.list_items), items)
    space.bind(_node("ResendData"), Member(call=ItemService.resend), items)
    for folder in ("Aliases", "Locations"):
        space.remove(ids.standard(folder))
    _prune(space, space.static[ids.SERVER], ())
    for namespace in space.children(space.static[_node("Namespaces")]):
        for name in _NOT_STATED:
            if unstated := namespace.child(name):
                space.remove(unstated.node_id)


def _node(name: str) -> ua.NodeId:
    return ids.standard(f"Server_{name}")


def _values(space: AddressSpace, subscriptions: Subscriptions) -> dict[str, Callable[[], Any]]:
    started = datetime.now(UTC)
    build = ua.BuildInfo("urn:gaugectl", "gaugectl", "gaugectl", __version__, __version__, _NOT_SET)

    def status() -> ua.ServerStatusDataType:
        return ua.ServerStatusDataType(started, datetime.now(UTC), ua.ServerState.Running, build, 0, ua.LocalizedText())

    def field(take: Callable[[], Any], name: str) -> Callable[[], Any]:
        return lambda: getattr(take(), name)

    return {
        "ServerArray": lambda: space.namespaces[1:2],
        "NamespaceArray": lambda: list(space.namespaces),
        "ServiceLevel": lambda: _FULL_SERVICE,
        "Auditing": lambda: False,  # It means audit events. The audit log is stored instead.
        "ServerStatus": status,
        **{f"ServerStatus_{one.name}": field(status, one.name) for one in fields(ua.ServerStatusDataType)},
        **{f"ServerStatus_BuildInfo_{one.name}": field(lambda: build, one.name) for one in fields(build)},
        "ServerCapabilities_ServerProfileArray": list,
        "ServerCapabilities_SoftwareCertificates": list,
        "ServerCapabilities_LocaleIdArray": lambda: ["en"],
        "ServerCapabilities_MinSupportedSampleRate": lambda: _FASTEST_SAMPLING,
        "ServerCapabilities_MaxQueryContinuationPoints": lambda: 0,
        "ServerDiagnostics_EnabledFlag": lambda: False,
        f"{_SUMMARY}_CurrentSubscriptionCount": lambda: len(subscriptions),
        "ServerRedundancy_RedundancySupport": lambda: ua.RedundancySupport.None_,
    }


def _prune(space: AddressSpace, node: Node, declarations: tuple[StaticNode, ...]) -> None:
    """The standard's NodeSet gives the Server every optional part. Those with nothing behind them go."""
    declared = space.declared_children(declarations, node.type_id)
    for child in list(space.children(node)):
        rule = declared.get(child.name)
        if child.node_id.NamespaceIndex != 0 or child.member is not INERT:
            continue
        if not (rule and (rule.mandatory or child.name in _OPTIONAL_BUT_KEPT)):
            space.remove(child.node_id)
        elif child.name not in _KEPT_WHOLE:
            if child.traits.node_class == ua.NodeClass.Variable:
                space.bind(child.node_id, Member(read=lambda _: _NOT_OFFERED))
            _prune(space, child, rule.declarations)
