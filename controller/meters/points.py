"""What one meter offers: its profile and its entry in the plant file, worked out."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from functools import cached_property
from typing import Literal, NamedTuple

from controller.core.readings import Status
from controller.meters.registers import Format, Span

Value = Decimal | float | int | bool | str
ConditionKind = Literal["gas", "fault"]


class Kind(StrEnum):
    NUMBER = "number"
    """A Decimal, or a float where the meter's register is one."""
    INTEGER = "integer"
    BOOLEAN = "boolean"
    TEXT = "text"
    CHOICE = "choice"
    """An int, one of the keys of the point's `choices`."""


class Purpose(StrEnum):
    MAIN = "main"
    """What the meter is there to measure. Read at each interval."""
    STATUS = "status"
    """Of less interest, but also read at each interval."""
    SETTING = "setting"
    """Read rarely."""


class Scale(NamedTuple):
    """value = raw × factor + offset. The limits are in the value's unit."""

    factor: Decimal = Decimal(1)
    offset: Decimal = Decimal(0)
    unit: str = ""
    low: Decimal | None = None
    high: Decimal | None = None


@dataclass(frozen=True)
class Point:
    name: str
    description: str
    kind: Kind
    purpose: Purpose
    writable: bool
    """For this meter: false for a protected point unless the plant file opts in."""
    choices: Mapping[int, str]
    units: tuple[str, ...]
    """Every unit that a reading can come in; empty for a point without one."""
    span: Span
    format: Format
    scale: Scale = field(default_factory=Scale)
    write_span: Span | None = None
    coding: Callable[..., Scale] | None = None
    """Gives the scale from the present values of the points in `uses`."""
    uses: tuple[str, ...] = ()
    sign: str | None = None
    invalid_when: Mapping[str, Status] = field(default_factory=dict)
    fault_codes: frozenset[Decimal] = frozenset()
    confirmed: bool = True
    lacking: str = ""
    """What the plant file must still say before this point can be understood."""

    @property
    def main(self) -> bool:
        return self.purpose is Purpose.MAIN

    @property
    def setting(self) -> bool:
        return self.purpose is Purpose.SETTING

    @cached_property
    def needs(self) -> tuple[str, ...]:
        """The points without which this one's registers mean nothing."""
        return (*self.uses, *([self.sign] if self.sign else []), *self.invalid_when)


class Argument(NamedTuple):
    """A whole number that an action takes."""

    name: str
    description: str
    low: int
    high: int


@dataclass(frozen=True)
class Action:
    name: str
    description: str
    arguments: tuple[Argument, ...]
    allowed: bool
    """False for a protected action unless the plant file opts in."""
    span: Span
    words: tuple[int | str, ...]
    """What is written: numbers, and names of arguments."""


class Condition(NamedTuple):
    kind: ConditionKind
    active: bool | None
    """None while it cannot be known."""
    message: str


class Identity(NamedTuple):
    manufacturer: str
    model: str


class RequestLimits(NamedTuple):
    registers: int = 125
    bits: int = 2000
    gap: int = 0
    single_writes: bool = True


@dataclass(frozen=True)
class Layout:
    identity: Identity
    points: Mapping[str, Point]
    actions: Mapping[str, Action]
    conditions: Mapping[str, Condition]
    """By the name of the point that raises each."""
    limits: RequestLimits
    exceptions: Mapping[int, str]
