"""The plant's nodes. Each is made from its type when asked for, and holds no value."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from asyncua import ua

from controller.opcua.space import ids
from controller.opcua.space.members import INERT, Child, Member, Reference
from controller.opcua.space.nodes import Node, Traits
from controller.opcua.space.static import StaticNode

if TYPE_CHECKING:
    from controller.opcua.space.address_space import AddressSpace


class Declared(NamedTuple):
    """A child that a type gives its instances."""

    reference: ua.NodeId
    mandatory: bool
    declarations: tuple[StaticNode, ...]
    """The most specific one first, then those that it overrides."""


class Instance(Node):
    __slots__ = ("_added", "_members", "_place", "_space", "declarations", "parent", "path", "reference")

    def __init__(self, space: "AddressSpace", parent: Node, origin: Child | Declared) -> None:
        self._space = space
        self.parent = parent
        self.reference = origin.reference
        self._added: dict[str, Child] | None = None
        self.declarations = origin.declarations if isinstance(origin, Declared) else ()
        model = self.declarations[0] if isinstance(origin, Declared) else None
        traits = _traits(space, origin) if isinstance(origin, Child) else origin.declarations[0].traits
        name = traits.browse_name.Name
        self.path: str = f"{parent.path}.{name}" if isinstance(parent, Instance) else name
        super().__init__(ids.plant_id(self.path), traits, model.type_id if model else None)
        self._members: Mapping[str, Member]
        if isinstance(origin, Child):
            self.type_id, self.subject, self._members, self._place = origin.type_id, origin.subject, origin.members, ""
        else:
            assert isinstance(parent, Instance)
            self.subject, self._members, self._place = parent.subject, parent._members, parent._place_of(name)
        self.member = self._members.get(self._place, INERT)

    @property
    def notifier(self) -> bool:
        return self.traits.notifier or any(member.notifier for member in self._all_members())

    def declared_value(self) -> Any:
        values = (declaration.declared_value() for declaration in self.declarations)
        return next((value for value in values if value is not None), None)

    def answers_to(self, node_id: ua.NodeId) -> bool:
        return node_id == self.node_id or any(node_id == declaration.node_id for declaration in self.declarations)

    def references(self) -> Iterator[Reference]:
        yield Reference(self.reference, self.parent.node_id, forward=False)
        if self.type_id is not None:
            yield Reference(ids.HAS_TYPE_DEFINITION, self.type_id)
        for name, origin in self._origins().items():
            yield Reference(origin.reference, ids.plant_id(f"{self.path}.{name}"))
        for member in self._all_members():
            if member.references:
                yield from member.references(self.subject)

    def child(self, name: str) -> "Instance | None":
        origin = self._added_children().get(name) or self._declared_child(name)
        return None if origin is None else Instance(self._space, self, origin)

    def children(self) -> Iterator["Instance"]:
        return (Instance(self._space, self, origin) for origin in self._origins().values())

    def _origins(self) -> dict[str, Child | Declared]:
        names = self._space.declared_children(self.declarations, self.type_id)
        return {**{name: found for name in names if (found := self._declared_child(name))}, **self._added_children()}

    def _declared_child(self, name: str) -> Declared | None:
        declared = self._space.declared_children(self.declarations, self.type_id).get(name)
        return declared if declared and (declared.mandatory or self._place_of(name) in self._members) else None

    def _added_children(self) -> dict[str, Child]:
        if self._added is not None:
            return self._added
        makers = [member.children for member in self._all_members() if member.children]
        added = {child.name: child for make in makers for child in make(self.subject)}
        if makers:
            self._added = added
        return added

    def _all_members(self) -> tuple[Member, ...]:
        return (self.member, *self._space.extensions.get(self.type_id, ()))

    def _place_of(self, name: str) -> str:
        return f"{self._place}.{name}" if self._place else name


def _traits(space: "AddressSpace", child: Child) -> Traits:
    browse_name = ua.QualifiedName(child.name, child.namespace)
    if child.type_id is None:
        return Traits(ua.NodeClass.Method, browse_name, child.name, child.description)
    kind = space.static[child.type_id].traits
    if kind.node_class == ua.NodeClass.ObjectType:
        return Traits(ua.NodeClass.Object, browse_name, child.name, child.description)
    data_type = child.data_type or kind.data_type
    return Traits(ua.NodeClass.Variable, browse_name, child.name, child.description, data_type, child.value_rank)
