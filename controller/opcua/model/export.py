"""The plant as one NodeSet2 file, types included, for tools that build a PLC's data blocks from it."""

import dataclasses
from collections.abc import Iterable, Iterator
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from asyncua import ua

from controller.core.resources import shipped
from controller.core.text import printable
from controller.opcua.services.attributes import access_level
from controller.opcua.space import ids
from controller.opcua.space.address_space import AddressSpace
from controller.opcua.space.instances import Instance

_FILE_INDEX = {0: 0, ids.TYPES: 1, ids.PLANT: 2}
_DECLARATION = '<?xml version="1.0" encoding="utf-8"?>\n'
_END = "</UANodeSet>"
_PLANT_MODEL = f"""  <Model ModelUri="{ids.PLANT_URI}" Version="1.0.0" PublicationDate="2026-12-20T00:00:00Z">
      <RequiredModel ModelUri="{ids.UA_URI}" Version="1.04" PublicationDate="2019-05-01T00:00:00Z" />
      <RequiredModel ModelUri="{ids.TYPES_URI}" Version="1.0.0" PublicationDate="2026-12-20T00:00:00Z" />
    </Model>
  """
_WITH_VALUE = ("InputArguments", "OutputArguments", "EngineeringUnits", "EURange", "EnumValues")
"""The properties that describe a node. Live values stay out of the file."""


def export_nodeset(space: AddressSpace, folders: Iterable[str]) -> Iterator[str]:
    """In pieces, since a large plant's file takes tens of megabytes."""
    types = (shipped("nodeset") / "gaugectl.NodeSet2.xml").read_text(encoding="utf-8")
    types = types.replace("</NamespaceUris>", f"  <Uri>{ids.PLANT_URI}</Uri>\n  </NamespaceUris>")
    types = types.replace("</Models>", _PLANT_MODEL + "</Models>")
    yield _DECLARATION + types[types.index("<UANodeSet") : types.index(_END)]
    for folder in folders:
        root = space.instance(folder)
        assert root is not None
        for node in _walk(root):
            element = _element(node)
            indent(element, level=1)
            yield f"  {tostring(element, encoding='unicode')}\n"
    yield _END + "\n"


def _walk(node: Instance) -> Iterator[Instance]:
    yield node
    for child in node.children():
        yield from _walk(child)


def _element(node: Instance) -> Element:
    traits = node.traits
    index = _FILE_INDEX[traits.browse_name.NamespaceIndex]
    element = Element(
        f"UA{traits.node_class.name}",
        NodeId=_node_id(node.node_id),
        BrowseName=f"{index}:{node.name}" if index else node.name,
        ParentNodeId=_node_id(node.parent.node_id),
    )
    SubElement(element, "DisplayName").text = traits.display_name
    if traits.description:
        SubElement(element, "Description").text = printable(" ".join(traits.description.split()))
    references = SubElement(element, "References")
    for type_id, target, forward in node.references():
        link = SubElement(references, "Reference", ReferenceType=_node_id(type_id))
        link.text = _node_id(target)
        if not forward:
            link.set("IsForward", "false")
    if traits.node_class == ua.NodeClass.Variable:
        _describe_variable(element, node)
    elif traits.node_class == ua.NodeClass.Method and node.declarations:
        element.set("MethodDeclarationId", _node_id(node.declarations[0].node_id))
    return element


def _describe_variable(element: Element, node: Instance) -> None:
    level = str(access_level(node))
    element.attrib.update(DataType=_node_id(node.traits.data_type), AccessLevel=level, UserAccessLevel=level)
    if node.dimensions is not None:
        element.attrib.update(
            ValueRank=str(node.traits.value_rank), ArrayDimensions=",".join(map(str, node.dimensions))
        )
    describes = node.name in _WITH_VALUE and node.traits.browse_name.NamespaceIndex == 0
    if describes and (value := node.sample().value):
        value = value.Value if isinstance(value, ua.Variant) else value
        holder = SubElement(element, "Value")
        if isinstance(value, list):
            holder = SubElement(holder, "uax:ListOfExtensionObject")
        for structure in value if isinstance(value, list) else [value]:
            _add_structure(SubElement(holder, "uax:ExtensionObject"), structure)


def _add_structure(element: Element, structure: Any) -> None:
    name = type(structure).__name__
    _add_field(element, "TypeId", ids.standard(f"{name}_Encoding_DefaultXml"))
    body = SubElement(SubElement(element, "uax:Body"), f"uax:{name}")
    for field in dataclasses.fields(structure):
        _add_field(body, field.name, getattr(structure, field.name))


def _add_field(parent: Element, name: str, value: Any) -> None:
    element = SubElement(parent, f"uax:{name}")
    if isinstance(value, ua.NodeId):
        _add_field(element, "Identifier", _node_id(value))
    elif isinstance(value, ua.LocalizedText):
        _add_field(element, "Text", value.Text or "")
    elif isinstance(value, list):
        for size in value:
            _add_field(element, "UInt32", size)
    else:
        element.text = printable(str(value))


def _node_id(node_id: ua.NodeId) -> str:
    index = _FILE_INDEX[node_id.NamespaceIndex]
    identifier = f"{'i' if isinstance(node_id.Identifier, int) else 's'}={node_id.Identifier}"
    return f"ns={index};{identifier}" if index else identifier
