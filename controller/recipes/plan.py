"""A recipe as the runner sees it: checked against the plant, with its repeats written out."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from fractions import Fraction
from pathlib import Path

from controller.core.errors import Problem
from controller.mg80.commands import Mode
from controller.mg80.unit import Unit
from controller.recipes.expressions import Expression
from controller.recipes.limits import Limits
from controller.recipes.schema import ScheduleKeys
from controller.recipes.setting import Setting
from controller.results.model import Measurement, Verdict
from controller.results.statistics import StatisticsSettings


@dataclass(frozen=True)
class AxisSettings:
    axis: int
    resolution: int | None
    reversed: bool | None
    reference: bool | None


@dataclass(frozen=True)
class Frame:
    """What is None is left as the unit has it."""

    name: str
    unit: str
    letter: str
    formula: tuple[int, int] | None = None
    axis_settings: tuple[AxisSettings, ...] = ()
    selected_set: int | None = None
    thresholds: tuple[int, ...] | None = None
    classes: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"frame {self.letter} of {self.unit}"

    def signed_axes(self, units: Mapping[str, Unit]) -> list[int]:
        """Of its own formula, or else of the unit's."""
        return [axis for axis in self.formula or units[self.unit].formula(self.letter) or () if axis]

    def axes(self, units: Mapping[str, Unit]) -> list[int]:
        return [abs(axis) for axis in self.signed_axes(units)]


@dataclass(frozen=True)
class FrameValue:
    frame: Frame
    mode: Mode = Mode.CURRENT


@dataclass(frozen=True)
class PointValue:
    meter: str
    point: str

    def __str__(self) -> str:
        return f"{self.meter}.{self.point}"


@dataclass(frozen=True)
class Derived:
    text: str
    expression: Expression = field(repr=False)


@dataclass(frozen=True)
class Check:
    """One measurement that a run takes."""

    name: str
    source: FrameValue | PointValue | Derived
    unit: str | None
    """None if it is whatever the meter shows."""
    limits: Limits
    samples: int = 1
    retries: int = 0
    interval: float = 0

    @property
    def unmeasured(self) -> Measurement:
        def outward(limit: Fraction | None) -> float | None:
            return None if limit is None else float(limit)

        limits = self.limits
        return Measurement(
            self.name,
            None,
            self.unit or "",
            Verdict.NONE,
            min=outward(limits.min),
            max=outward(limits.max),
            nominal=outward(limits.nominal),
            warn_min=outward(limits.warn_min),
            warn_max=outward(limits.warn_max),
            zones=limits.zones,
            samples=self.samples,
        )


class Action(StrEnum):
    START = "start"
    PAUSE = "pause"
    RESUME = "resume"
    RESET = "reset"


@dataclass(frozen=True)
class Act:
    action: Action
    frames: tuple[Frame, ...]
    modes: dict[Frame, Mode] = field(default_factory=dict, repr=False)
    """For a pause: the mode in which each frame's zone is going to be read."""


@dataclass(frozen=True)
class Preset:
    lengths: tuple[tuple[Frame, int], ...]


@dataclass(frozen=True)
class Wait:
    seconds: float


@dataclass(frozen=True)
class InLimits:
    check: Check
    settles: int | None = None


@dataclass(frozen=True)
class InputIs:
    unit: str
    module: int
    terminal: int
    on: bool


@dataclass(frozen=True)
class ReferencePassed:
    frame: Frame


@dataclass(frozen=True)
class WaitUntil:
    condition: InLimits | InputIs | ReferencePassed
    hold: float
    timeout: float


@dataclass(frozen=True)
class Measure:
    checks: tuple[Check, ...]


@dataclass(frozen=True)
class Mastering:
    frame: Frame
    size: int | None
    """None calls the master presets of the frame's axes."""
    correction: Check


@dataclass(frozen=True)
class Master:
    masterings: tuple[Mastering, ...]


@dataclass(frozen=True)
class SetPoints:
    values: tuple[tuple[PointValue, Setting], ...]


Step = Act | Preset | Wait | WaitUntil | Measure | Master | SetPoints


@dataclass(frozen=True)
class Requirement:
    """The mastering that an inspection relies on."""

    frames: tuple[Frame, ...]
    max_age: float | None
    max_parts: int | None


@dataclass(frozen=True)
class Recipe:
    name: str
    description: str
    frames: tuple[Frame, ...]
    steps: tuple[Step, ...]
    final_steps: tuple[Step, ...]
    timeout: float
    final_timeout: float
    schedules: tuple[ScheduleKeys, ...]
    requirement: Requirement | None
    statistics: StatisticsSettings
    checks: tuple[Check, ...] = field(repr=False)
    """Every measurement, in the order of the result."""
    masterings: tuple[Mastering, ...] = field(repr=False)
    units: tuple[str, ...] = field(repr=False)
    meters: tuple[str, ...] = field(repr=False)
    warnings: tuple[Problem, ...] = field(repr=False)
    file: Path = field(repr=False)
    text: str = field(repr=False)
