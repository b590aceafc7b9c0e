"""How the plant is put behind nodes. A type says which nodes there are; members say what each one does."""

from collections.abc import Awaitable, Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

from asyncua import ua

from controller.core.roles import Role
from controller.core.signals import Signal
from controller.opcua.space.ids import HAS_COMPONENT, PLANT

FASTEST_POLLING = 50.0
"""The shortest sampling interval, in ms, for a variable whose source offers no shorter one."""


class Sample(NamedTuple):
    value: Any
    """A Python value of the node's data type, or a Variant. None if the status is Bad."""
    status: int = 0
    time: float = 0.0
    """The source timestamp in seconds since the epoch; 0 if the value is simply true now."""


def known(value: Any, time: float = 0.0) -> Sample:
    """Bad where there is no value, so that no client takes a zero for one."""
    return Sample(value, ua.StatusCodes.BadNoDataAvailable if value is None else 0, time)


def constant(value: Any) -> Callable[[Any], Any]:
    """For a member's function that needs no subject."""
    return lambda _: value


class Reference(NamedTuple):
    type_id: ua.NodeId
    target: ua.NodeId
    forward: bool = True


class Source(Protocol):
    """Something that many variables read, and that can tell cheaply which of them may have changed."""

    @property
    def fastest(self) -> float:
        """The shortest useful sampling interval in ms; 0 if `changed` tells of every change."""

    @property
    def changed(self) -> Signal[Any] | None: ...

    def changes(self, since: Any) -> tuple[object, Iterable[Hashable] | None]:
        """The present state, and the keys that may differ from the state `since`. None stands for all."""


@dataclass(frozen=True, slots=True)
class Member:
    """What one node does. Each function takes the subject first: the unit, recipe or whatever the node shows."""

    read: Callable[[Any], Any] | None = None
    """Returns a Sample, or just the value if it is Good."""
    prepare: Callable[[Any], Awaitable[object]] | None = None
    """Awaited before a Read, for a value that takes time to work out."""
    write: Callable[[Any, Any, Any], Awaitable[object]] | None = None
    """Takes the subject, the session and the value."""
    write_refused: Callable[[Any, Any, str], None] | None = None
    """Takes the subject, the session and why the value, from a user who may write, could not be passed on."""
    call: Callable[..., Awaitable[Sequence[Any] | None]] | None = None
    """Takes the subject, the session and the checked arguments, and returns the outputs."""
    role: Role = Role.OBSERVER
    """The least role that may write or call."""
    watch: Callable[[Any], tuple[Source, Hashable]] | None = None
    """The variable's source and its key there. Without one, it is read at every sampling interval."""
    read_state: Callable[[Any, Any], tuple[Any, int, float]] | None = None
    """A quicker `read` for sampling, from the state that the source's `changes` has just given."""
    announces: bool = False
    """It tells that other variables of its source are in place, so it is written and reported after them."""
    dimensions: Callable[[Any], list[int]] | None = None
    children: Callable[[Any], Iterable["Child"]] | None = None
    """Those beyond what the type declares."""
    references: Callable[[Any], Iterable[Reference]] | None = None
    notifier: bool = False
    history: bool = False


INERT = Member()


@dataclass(frozen=True, slots=True)
class Child:
    """An instance, from which a node is made when a client asks for it."""

    name: str
    type_id: ua.NodeId | None
    """An object type or a variable type; None for a method."""
    subject: Any = None
    members: Mapping[str, Member] = field(default_factory=dict)
    """By path from this instance, such as "Value.EURange"; "" is the instance itself.

    A child that the type declares as optional exists only if it is named here."""
    reference: ua.NodeId = field(default_factory=lambda: HAS_COMPONENT)
    namespace: int = PLANT
    """That of the browse name."""
    description: str = ""
    data_type: ua.NodeId | None = None
    value_rank: int = -1
