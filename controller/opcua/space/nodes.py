"""What static nodes and instances have in common."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from asyncua import ua

from controller.opcua.space.members import INERT, Member, Reference, Sample


@dataclass(slots=True)
class Traits:
    """The attributes that an instance shares with its declaration."""

    node_class: ua.NodeClass
    browse_name: ua.QualifiedName
    display_name: str
    description: str = ""
    data_type: ua.NodeId | None = None
    value_rank: int = -1
    dimensions: list[int] | None = None
    abstract: bool = False
    symmetric: bool = False
    inverse_name: str = ""
    notifier: bool = False


class Node:
    __slots__ = ("member", "node_id", "subject", "traits", "type_id")

    def __init__(self, node_id: ua.NodeId, traits: Traits, type_id: ua.NodeId | None = None) -> None:
        self.node_id = node_id
        self.traits = traits
        self.type_id = type_id
        self.member: Member = INERT
        self.subject: Any = None

    @property
    def name(self) -> str:
        return str(self.traits.browse_name.Name)

    @property
    def notifier(self) -> bool:
        return self.traits.notifier or self.member.notifier

    @property
    def dimensions(self) -> list[int] | None:
        return self.member.dimensions(self.subject) if self.member.dimensions else self.traits.dimensions

    def sample(self) -> Sample:
        read = self.member.read
        value = read(self.subject) if read else self.declared_value()
        return value if type(value) is Sample else Sample(value)

    def declared_value(self) -> Any:
        """The value that the NodeSet gives, or None."""
        raise NotImplementedError

    def references(self) -> Iterator[Reference]:
        raise NotImplementedError

    def child(self, name: str) -> "Node | None":
        raise NotImplementedError

    def answers_to(self, node_id: ua.NodeId) -> bool:
        """Whether a client may use that MethodId for this method."""
        return bool(node_id == self.node_id)
