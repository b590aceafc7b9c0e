"""The value of each attribute of a node, as one session sees it."""

from collections.abc import Callable
from typing import Any

from asyncua import ua

from controller.opcua.internals.encoding import Encoder, value_encoder
from controller.opcua.security.sessions import Session
from controller.opcua.services.index_range import parse_range, part_of
from controller.opcua.space.address_space import AddressSpace
from controller.opcua.space.definitions import definition_of
from controller.opcua.space.members import FASTEST_POLLING, Sample
from controller.opcua.space.nodes import Node
from controller.opcua.space.static import StaticNode

Attribute, Class, Type = ua.AttributeIds, ua.NodeClass, ua.VariantType

_READ, _WRITE, _HISTORY = 1, 2, 4
_TYPES = Class.ObjectType | Class.VariableType | Class.ReferenceType | Class.DataType
_VALUED = Class.Variable | Class.VariableType
_EVERY = _TYPES | Class.Object | Class.Variable | Class.Method | Class.View


def permits(node: Node, session: Session) -> bool:
    return session.caller.role >= node.member.role


def access_level(node: Node, writable: bool = True) -> int:
    return _READ | _WRITE * (writable and node.member.write is not None) | _HISTORY * node.member.history


def fastest_sampling(node: Node) -> float:
    return node.member.watch(node.subject)[0].fastest if node.member.watch else FASTEST_POLLING


_ATTRIBUTES: dict[int, tuple[int, ua.VariantType, Callable[[Node, Session], Any]]] = {
    Attribute.NodeId: (_EVERY, Type.NodeId, lambda node, _: node.node_id),
    Attribute.NodeClass: (_EVERY, Type.Int32, lambda node, _: node.traits.node_class),
    Attribute.BrowseName: (_EVERY, Type.QualifiedName, lambda node, _: node.traits.browse_name),
    Attribute.DisplayName: (_EVERY, Type.LocalizedText, lambda node, _: node.traits.display_name),
    Attribute.Description: (_EVERY, Type.LocalizedText, lambda node, _: node.traits.description),
    Attribute.WriteMask: (_EVERY, Type.UInt32, lambda node, _: 0),
    Attribute.UserWriteMask: (_EVERY, Type.UInt32, lambda node, _: 0),
    Attribute.IsAbstract: (_TYPES, Type.Boolean, lambda node, _: node.traits.abstract),
    Attribute.Symmetric: (Class.ReferenceType, Type.Boolean, lambda node, _: node.traits.symmetric),
    Attribute.InverseName: (Class.ReferenceType, Type.LocalizedText, lambda node, _: node.traits.inverse_name),
    Attribute.EventNotifier: (Class.Object, Type.Byte, lambda node, _: int(node.notifier)),
    Attribute.DataType: (_VALUED, Type.NodeId, lambda node, _: node.traits.data_type),
    Attribute.ValueRank: (_VALUED, Type.Int32, lambda node, _: node.traits.value_rank),
    Attribute.ArrayDimensions: (_VALUED, Type.UInt32, lambda node, _: node.dimensions),
    Attribute.AccessLevel: (Class.Variable, Type.Byte, lambda node, _: access_level(node)),
    Attribute.AccessLevelEx: (Class.Variable, Type.UInt32, lambda node, _: access_level(node)),
    Attribute.UserAccessLevel: (Class.Variable, Type.Byte, lambda node, who: access_level(node, permits(node, who))),
    Attribute.MinimumSamplingInterval: (Class.Variable, Type.Double, lambda node, _: fastest_sampling(node)),
    Attribute.Historizing: (Class.Variable, Type.Boolean, lambda node, _: node.member.history),
    Attribute.Executable: (Class.Method, Type.Boolean, lambda node, _: node.member.call is not None),
    Attribute.UserExecutable: (
        Class.Method,
        Type.Boolean,
        lambda node, who: node.member.call is not None and permits(node, who),
    ),
}
_WITHOUT_SOURCE_TIME = {
    ua.TimestampsToReturn.Both: ua.TimestampsToReturn.Server,
    ua.TimestampsToReturn.Source: ua.TimestampsToReturn.Neither,
}


def has_attribute(node: Node, attribute: int) -> bool:
    if attribute == Attribute.DataTypeDefinition:
        return isinstance(node, StaticNode) and node.definition is not None
    classes = _VALUED if attribute == Attribute.Value else _ATTRIBUTES.get(attribute, (0,))[0]
    return bool(node.traits.node_class & classes)


def reader(space: AddressSpace, node: Node, wanted: ua.ReadValueId, session: Session) -> Callable[[], Sample]:
    """Raises the status for a request that can never be answered."""
    attribute = wanted.AttributeId
    if not has_attribute(node, attribute):
        raise ua.UaStatusCodeError(ua.StatusCodes.BadAttributeIdInvalid)
    if wanted.DataEncoding.Name:
        if attribute != Attribute.Value or space.variant_type(node.traits.data_type) != Type.ExtensionObject:
            raise ua.UaStatusCodeError(ua.StatusCodes.BadDataEncodingInvalid)
        if wanted.DataEncoding.Name != "Default Binary":
            raise ua.UaStatusCodeError(ua.StatusCodes.BadDataEncodingUnsupported)

    def other_attribute() -> Sample:
        if attribute == Attribute.DataTypeDefinition and isinstance(node, StaticNode):
            return Sample(definition_of(space, node))
        return Sample(_ATTRIBUTES[attribute][2](node, session))

    whole = node.sample if attribute == Attribute.Value else other_attribute
    slices = parse_range(wanted.IndexRange)
    return (lambda: part_of(whole(), slices)) if slices else whole


def encoder(space: AddressSpace, node: Node, attribute: int, timestamps: ua.TimestampsToReturn) -> Encoder:
    if attribute == Attribute.Value:
        return value_encoder(space.variant_type(node.traits.data_type), node.traits.value_rank == -1, timestamps)
    variant_type = _ATTRIBUTES[attribute][1] if attribute in _ATTRIBUTES else Type.ExtensionObject
    return value_encoder(variant_type, False, _WITHOUT_SOURCE_TIME.get(timestamps, timestamps))


def check_timestamps(timestamps: ua.TimestampsToReturn) -> None:
    if timestamps == ua.TimestampsToReturn.Invalid:
        raise ua.UaStatusCodeError(ua.StatusCodes.BadTimestampsToReturnInvalid)
