"""Values as NodeSet2 XML writes them."""

import base64
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any
from xml.etree.ElementTree import Element

from asyncua import ua

_INTEGERS = {"SByte", "Byte", "Int16", "UInt16", "Int32", "UInt32", "Int64", "UInt64"}
_PLAIN: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(_INTEGERS, int),
    "Boolean": lambda text: text.strip() in ("true", "1"),
    "Float": float,
    "Double": float,
    "String": str,
    "DateTime": lambda text: datetime.fromisoformat(text.strip()),
    "ByteString": base64.b64decode,
}


@dataclass(frozen=True)
class Names:
    """Turns one file's NodeIds and browse names into the server's."""

    indexes: Sequence[int]
    known: dict[str, ua.NodeId]
    """The file's aliases, and each NodeId met so far."""

    def node_id(self, text: str) -> ua.NodeId:
        if (node_id := self.known.get(text)) is None:
            namespace, _, identifier = text[3:].partition(";") if text.startswith("ns=") else ("0", "", text)
            value = int(identifier[2:]) if identifier.startswith("i=") else identifier[2:]
            node_id = self.known[text] = ua.NodeId(value, self.indexes[int(namespace)])
        return node_id

    def browse_name(self, text: str) -> ua.QualifiedName:
        index, colon, name = text.partition(":")
        if colon and index.isdigit():
            return ua.QualifiedName(name, self.indexes[int(index)])
        return ua.QualifiedName(text, 0)


def local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def read_value(element: Element, names: Names) -> ua.Variant | None:
    """None for a kind of value that no model of ours relies on."""
    kind = local_name(element)
    is_array = kind.startswith("ListOf")
    kind = kind.removeprefix("ListOf")
    values = [_scalar(kind, item, names) for item in (element if is_array else [element])]
    if any(value is None for value in values):
        return None
    return ua.Variant(values if is_array else values[0], ua.VariantType[kind], is_array=is_array)


def _scalar(kind: str, element: Element, names: Names) -> Any:
    if kind in _PLAIN:
        return _PLAIN[kind](element.text or "") if element.text or kind == "String" else None
    if kind == "LocalizedText":
        return ua.LocalizedText(_text(element, "Text"))
    if kind == "QualifiedName":
        return names.browse_name(f"{_text(element, 'NamespaceIndex') or 0}:{_text(element, 'Name')}")
    if kind == "NodeId":
        return names.node_id(_text(element, "Identifier") or "i=0")
    body = element.find("{*}Body/*") if kind == "ExtensionObject" else None
    return None if body is None else _structure(body, names)


def _structure(body: Element, names: Names) -> Any:
    description = ua.LocalizedText(_text(body, "Description/{*}Text") or None)
    display_name = ua.LocalizedText(_text(body, "DisplayName/{*}Text"))
    match local_name(body):
        case "Argument":
            data_type = names.node_id(_text(body, "DataType/{*}Identifier"))
            dimensions = [int(size.text or 0) for size in body.iterfind("{*}ArrayDimensions/*")]
            rank = int(_text(body, "ValueRank") or -1)
            return ua.Argument(_text(body, "Name"), data_type, rank, dimensions, description)
        case "EnumValueType":
            return ua.EnumValueType(int(_text(body, "Value")), display_name, description)
        case "Range":
            return ua.Range(float(_text(body, "Low") or 0), float(_text(body, "High") or 0))
        case "EUInformation":
            unit_id = int(_text(body, "UnitId") or -1)
            return ua.EUInformation(_text(body, "NamespaceUri"), unit_id, display_name, description)
    return None


def _text(element: Element, path: str) -> str:
    return element.findtext("{*}" + path, "").strip()
