"""Finds any node by its NodeId, in bounded memory however many nodes the plant has."""

from collections import OrderedDict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from typing import Any, Literal, NamedTuple

from asyncua import ua

from controller.core.resources import shipped
from controller.core.signals import Signal
from controller.opcua.space import ids
from controller.opcua.space.instances import Declared, Instance
from controller.opcua.space.members import Child, Member, Reference
from controller.opcua.space.nodes import Node
from controller.opcua.space.static import StaticNode, companion, read_nodeset

CACHED_INSTANCES = 4096
_DEEPEST_PATH = 16
_BUILT_IN = range(1, 26)
_ONE_WAY = {ids.HAS_TYPE_DEFINITION, ids.HAS_MODELLING_RULE}


class ModelChange(NamedTuple):
    node_id: ua.NodeId
    type_id: ua.NodeId
    verb: Literal["added", "changed", "removed"]


class AddressSpace:
    def __init__(self, application_uri: str = "") -> None:
        self.namespaces = [ids.UA_URI, application_uri, ids.TYPES_URI, ids.PLANT_URI]
        self.static: dict[ua.NodeId, StaticNode] = {}
        self.extensions: dict[ua.NodeId | None, list[Member]] = {}
        self.changed: Signal[ModelChange] = Signal()
        self._roots: dict[str, tuple[StaticNode, Child]] = {}
        self._instances: OrderedDict[str, Instance] = OrderedDict()
        self._lineages: dict[ua.NodeId, tuple[StaticNode, ...]] = {}
        self._declared: dict[tuple[Sequence[StaticNode], ua.NodeId | None], dict[str, Declared]] = {}
        self._adopt(node.twin() for node in _standard_nodes())
        self.load(*(file.read_bytes() for file in sorted(shipped("nodeset").glob("*.xml"))))

    def load(self, *nodesets: bytes) -> None:
        """Adds the nodes of NodeSet2 files. The models that they require must be there already."""
        nodes = [node for xml in nodesets for node in read_nodeset(xml, self.namespace_index)]
        self._adopt(nodes)
        _add_inverse_links(nodes, self.static)
        self._declared.clear()

    def _adopt(self, nodes: Iterable[StaticNode]) -> None:
        for node in nodes:
            node.space, self.static[node.node_id] = self, node

    def namespace_index(self, uri: str) -> int:
        if uri not in self.namespaces:
            self.namespaces.append(uri)
        return self.namespaces.index(uri)

    def remove(self, node_id: ua.NodeId) -> None:
        """Takes away a static node that this server does not implement, with its parts."""
        if (node := self.static.pop(node_id, None)) is None:
            return
        for link in node.links:
            if other := self.static.get(link.target):
                other.links = [kept for kept in other.links if kept.target != node_id]
                if link.forward and self.is_subtype(link.type_id, ids.AGGREGATES):
                    self.remove(link.target)

    def bind(self, node_id: ua.NodeId, member: Member, subject: Any = None) -> None:
        """Gives a static node its behaviour."""
        node = self.static[node_id]
        node.member, node.subject = member, subject

    def mount(self, parent_id: ua.NodeId, child: Child) -> None:
        """Hangs a tree of instances on a static node. The paths in the tree begin with the child's name."""
        parent = self.static[parent_id]
        self._roots[child.name] = parent, child
        parent.links.append(Reference(child.reference, ids.plant_id(child.name)))

    def extend(self, type_id: ua.NodeId, member: Member) -> None:
        """Adds the member's children, references and notifier to each instance of exactly that type."""
        self.extensions.setdefault(type_id, []).append(member)
        self._instances.clear()

    def announce(self, change: ModelChange) -> None:
        """To be called when an instance came, went or changed its shape."""
        self._instances.clear()
        self.changed.emit(change)

    def forget(self, path: str) -> None:
        """To be called when an instance's children changed, and no monitored item need be looked up again."""
        self._instances.pop(path, None)

    def find(self, node_id: ua.NodeId) -> Node | None:
        if node_id.NamespaceIndex != ids.PLANT:
            return self.static.get(node_id)
        path = node_id.Identifier
        return self.instance(path) if isinstance(path, str) and path.count(".") < _DEEPEST_PATH else None

    def instance(self, path: str) -> Instance | None:
        if node := self._instances.get(path):
            self._instances.move_to_end(path)
            return node
        parent_path, dot, name = path.rpartition(".")
        if not dot:
            node = Instance(self, *self._roots[name]) if name in self._roots else None
        elif parent := self.instance(parent_path):
            node = parent.child(name)
        if node:
            self._instances[path] = node
            if len(self._instances) > CACHED_INSTANCES:
                self._instances.popitem(last=False)
        return node

    def children(self, node: Node) -> Iterator[Node]:
        for type_id, target, forward in node.references():
            if forward and self.is_subtype(type_id, ids.HIERARCHICAL) and (child := self.find(target)):
                yield child

    def lineage(self, type_id: ua.NodeId) -> tuple[StaticNode, ...]:
        """A type and its supertypes, the type itself first."""
        if (lineage := self._lineages.get(type_id)) is None:
            if (node := self.static.get(type_id)) is None:
                return ()
            supertype = node.target(ids.HAS_SUBTYPE, forward=False)
            lineage = self._lineages[type_id] = (node, *(self.lineage(supertype) if supertype else ()))
        return lineage

    def is_subtype(self, type_id: ua.NodeId, of: ua.NodeId) -> bool:
        """A type counts as its own subtype."""
        return self.static.get(of) in self.lineage(type_id)

    def variant_type(self, data_type: ua.NodeId | None) -> ua.VariantType | None:
        """How values of a data type travel; None if the type is too abstract to say."""
        for node in self.lineage(data_type):
            if node.node_id == ids.ENUMERATION:
                return ua.VariantType.Int32
            if node.node_id.NamespaceIndex == 0 and node.node_id.Identifier in _BUILT_IN:
                return None if node.node_id == ids.BASE_DATA_TYPE else ua.VariantType(node.node_id.Identifier)
        return None

    def declared_children(self, declarations: Sequence[StaticNode], type_id: ua.NodeId | None) -> dict[str, Declared]:
        """What an instance inherits from its declarations, its type and that type's supertypes."""
        if (children := self._declared.get((declarations, type_id))) is None:
            children = self._declared[declarations, type_id] = {}
            for owner in (*declarations, *self.lineage(type_id)):
                for found in self._declared_by(owner):
                    name = found.declarations[0].name
                    first = children.setdefault(name, found._replace(declarations=()))
                    children[name] = first._replace(declarations=first.declarations + found.declarations)
        return children

    def _declared_by(self, owner: StaticNode) -> Iterator[Declared]:
        for type_id, target, forward in owner.links:
            node = self.static.get(target)
            rule = node.target(ids.HAS_MODELLING_RULE) if node and forward else None
            if node and rule in (ids.MANDATORY, ids.OPTIONAL) and self.is_subtype(type_id, ids.HIERARCHICAL):
                yield Declared(type_id, rule == ids.MANDATORY, (node,))


@cache
def _standard_nodes() -> list[StaticNode]:
    """Read once, since that takes most of a server's start. An address space changes only its twins of them."""
    nodes = list(read_nodeset(companion("ns0"), [ids.UA_URI].index))
    _add_inverse_links(nodes, {node.node_id: node for node in nodes})
    return nodes


def _add_inverse_links(nodes: Iterable[StaticNode], static: Mapping[ua.NodeId, StaticNode]) -> None:
    inverses: dict[StaticNode, list[Reference]] = {}
    for node in nodes:
        for type_id, target, forward in node.links:
            # Nobody browses from a type or a modelling rule to its thousands of users.
            if not (forward and type_id in _ONE_WAY) and (other := static.get(target)):
                inverses.setdefault(other, []).append(Reference(type_id, node.node_id, not forward))
    for node, links in inverses.items():
        node.links = list(dict.fromkeys(node.links + links))
