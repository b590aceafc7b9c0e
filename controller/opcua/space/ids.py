"""The namespaces, and the standard nodes that the address space itself relies on."""

from asyncua import ua

UA_URI = "http://opcfoundation.org/UA/"
TYPES_URI = "urn:gaugectl:types"
PLANT_URI = "urn:gaugectl:plant"
TYPES, PLANT = 2, 3
"""Their indexes. Index 1 is the server's own URI."""


def standard(name: str) -> ua.NodeId:
    return ua.NodeId(getattr(ua.ObjectIds, name))


def type_id(path: str) -> ua.NodeId:
    return ua.NodeId(path, TYPES)


def plant_id(path: str) -> ua.NodeId:
    return ua.NodeId(path, PLANT)


OBJECTS = standard("ObjectsFolder")
SERVER = standard("Server")

HIERARCHICAL = standard("HierarchicalReferences")
AGGREGATES = standard("Aggregates")
ORGANIZES = standard("Organizes")
HAS_COMPONENT = standard("HasComponent")
HAS_PROPERTY = standard("HasProperty")
HAS_SUBTYPE = standard("HasSubtype")
HAS_ENCODING = standard("HasEncoding")
HAS_TYPE_DEFINITION = standard("HasTypeDefinition")
HAS_MODELLING_RULE = standard("HasModellingRule")

MANDATORY = standard("ModellingRule_Mandatory")
OPTIONAL = standard("ModellingRule_Optional")

PROPERTY_TYPE = standard("PropertyType")
BASE_DATA_TYPE = standard("BaseDataType")
ENUMERATION = standard("Enumeration")
STRUCTURE = standard("Structure")
