"""The DataTypeDefinition attribute, from which clients learn to decode structures and enumerations."""

from xml.etree.ElementTree import Element

from asyncua import ua

from controller.opcua.space import ids
from controller.opcua.space.address_space import AddressSpace
from controller.opcua.space.static import StaticNode


def definition_of(space: AddressSpace, node: StaticNode) -> ua.StructureDefinition | ua.EnumDefinition | None:
    if node.definition is None:
        return None
    if space.is_subtype(node.node_id, ids.STRUCTURE):
        return _structure(space, node, node.definition.get("IsUnion") == "true")
    return ua.EnumDefinition([_enum_field(field) for field in node.definition])


def _structure(space: AddressSpace, node: StaticNode, union: bool) -> ua.StructureDefinition:
    # A NodeSet lists only the fields that a subtype adds; the attribute lists them all.
    lineage = reversed(space.lineage(node.node_id))
    fields = [(field, owner) for owner in lineage if owner.definition is not None for field in owner.definition]
    kinds = ua.StructureType
    if any(field.get("AllowSubTypes") == "true" for field, _ in fields):
        # Here IsOptional means "subtypes allowed": the field travels as an ExtensionObject.
        kind, flag = kinds.UnionWithSubtypedValues if union else kinds.StructureWithSubtypedValues, "AllowSubTypes"
    elif any(field.get("IsOptional") == "true" for field, _ in fields):
        kind, flag = kinds.StructureWithOptionalFields, "IsOptional"
    else:
        kind, flag = kinds.Union if union else kinds.Structure, "IsOptional"
    encodings = (space.static.get(link.target) for link in node.links if link.type_id == ids.HAS_ENCODING)
    return ua.StructureDefinition(
        next((found.node_id for found in encodings if found and found.name == "Default Binary"), ua.NodeId()),
        node.target(ids.HAS_SUBTYPE, forward=False) or ua.NodeId(),
        kind,
        [_structure_field(field, owner, field.get(flag) == "true") for field, owner in fields],
    )


def _structure_field(field: Element, owner: StaticNode, optional: bool) -> ua.StructureField:
    return ua.StructureField(
        Name=field.attrib["Name"],
        Description=ua.LocalizedText(field.findtext("{*}Description")),
        DataType=owner.names.node_id(field.get("DataType", "i=24")),
        ValueRank=int(field.get("ValueRank", -1)),
        ArrayDimensions=[int(size) for size in field.get("ArrayDimensions", "").split(",") if size],
        MaxStringLength=int(field.get("MaxStringLength", 0)),
        IsOptional=optional,
    )


def _enum_field(field: Element) -> ua.EnumField:
    name = field.attrib["Name"]
    description = ua.LocalizedText(field.findtext("{*}Description"))
    return ua.EnumField(int(field.get("Value", -1)), ua.LocalizedText(name), description, name)
