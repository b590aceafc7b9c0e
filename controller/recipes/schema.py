"""A recipe file as its author writes it. `compiler` checks it against the plant and makes it runnable."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from controller.core.fields import (
    Duration,
    Flag,
    Integer,
    Length,
    Name,
    Named,
    Part,
    Version,
    duration_within,
    keyword,
)
from controller.core.lengths import format_length
from controller.core.text import fold, narrow
from controller.mg80.notation import parse_resolution
from controller.recipes.cron import parse_cron
from controller.recipes.keys import Formula, Letter, RecipeModel, Several, TimeLimit
from controller.recipes.step_schema import StepKeys
from controller.results.statistics import StatisticsSettings

Direction = Literal["normal", "reversed"]
_YEAR = 366 * 86_400


def _check_thresholds(thresholds: list[int]) -> list[int]:
    if len(thresholds) not in (0, 2, 4):
        raise ValueError(f"there are {len(thresholds)}, and a comparator takes two or four. Add or remove one")
    for lower, upper in pairwise(thresholds):
        if lower >= upper:
            raise ValueError(f"{format_length(upper)} follows {format_length(lower)}. Put them in rising order")
    return thresholds


def _check_resolution(counts: int) -> int:
    parse_resolution(format_length(counts))
    return counts


def _check_cron(line: str) -> str:
    parse_cron(line)
    return " ".join(narrow(line).casefold().split())


class ComparatorKeys(RecipeModel):
    set: Annotated[Integer, Field(ge=1, le=8)] | None = None
    """The set of thresholds to select. Default: 1 if `thresholds` are given."""
    thresholds: Annotated[list[Length], AfterValidator(_check_thresholds)] | None = None
    """Two or four lengths in rising order, or [] to turn the comparator off."""
    classes: list[Name] = []
    """A name for each zone, from zone 0 up."""

    @model_validator(mode="after")
    def _check_classes(self) -> Self:
        counts = (len(self.thresholds) + 1,) if self.thresholds is not None else (3, 5)
        if self.classes and len(self.classes) not in counts:
            zones = " or ".join(map(str, counts))
            raise ValueError(f"there are {len(self.classes)} classes for {zones} zones. Name each zone, from zone 0 up")
        if any(name.isdigit() for name in self.classes):
            raise ValueError("a class named by digits alone would be taken for a zone's number. Add a letter")
        return self


class AxisKeys(RecipeModel):
    resolution: Annotated[Length, AfterValidator(_check_resolution)] | None = None
    """The gauge's resolution: 0.1, 0.5, 1, 2, 5 or 10 um."""
    direction: Annotated[Direction, keyword(Direction)] | None = None
    """The counting direction."""
    reference: Flag | None = None
    """Whether the axis uses its gauge's reference mark."""


class FrameKeys(RecipeModel):
    unit: Name
    """A unit of the plant file."""
    frame: Letter
    """The unit's frame."""
    axes: Formula | None = None
    """The formula: one axis, or the sum or difference of two."""
    axis_settings: dict[Integer, AxisKeys] = {}
    """Settings for the formula's axes, by axis number."""
    comparator: ComparatorKeys | None = None
    """The frame's comparator."""

    @model_validator(mode="after")
    def _check_axes(self) -> Self:
        for axis in self.axis_settings:
            if axis <= 0 or axis not in map(abs, self.axes or ()):
                raise ValueError(f"axis {axis} has settings but is not in the frame's 'axes'. Add it, or remove them")
        return self


class ScheduleKeys(RecipeModel):
    every: Annotated[Duration, duration_within(0.1, _YEAR)] | None = None
    """The time from one run's start to the next."""
    cron: Annotated[str, AfterValidator(_check_cron)] | None = None
    """Minute, hour, day, month and weekday, in the plant's time zone."""

    @model_validator(mode="after")
    def _check_kind(self) -> Self:
        self.only_one("every", "cron")
        return self


class MasteringKeys(RecipeModel):
    frames: Several[Name] | None = None
    """The frames that must be mastered. Default: those measured in any mode but peak-to-peak."""
    max_age: Annotated[Duration, duration_within(0.1, _YEAR)] | None = None
    """How long a mastering holds."""
    max_parts: Annotated[Integer, Field(ge=1, le=10**9)] | None = None
    """For how many runs a mastering holds."""


class RecipeFile(RecipeModel):
    """A gaugectl recipe."""

    version: Version
    """The version of the file format."""
    name: Name
    """The recipe's name in results and in OPC UA."""
    description: Annotated[str, Field(max_length=1000)] = ""
    """What the recipe is for."""
    frames: Named[Part[FrameKeys]] = {}
    """The frames that a run owns, each under a name. What is stated is applied to the unit."""
    steps: Annotated[list[Part[StepKeys]], Field(min_length=1)]
    """What a run does, in order."""
    finally_: list[Part[StepKeys]] = Field(default=[], alias="finally")
    """Steps that run once at the end, however the run ends."""
    timeout: Part[TimeLimit] = None
    """The time limit for the steps. Default: 60 s more than their waits and time-outs."""
    schedule: Annotated[Several[Part[ScheduleKeys]], Field(max_length=20)] = []
    """When the recipe runs by itself: one schedule, or a list."""
    mastering: Part[MasteringKeys] = None
    """Nothing passes unless the frames have a mastering this recent."""
    statistics: Part[StatisticsSettings] = None
    """How the recipe's results are charted, and which rules raise an alarm."""

    @model_validator(mode="before")
    @classmethod
    def _drop_harmless_blanks(cls, written: Any) -> Any:
        if not isinstance(written, dict):
            return written
        optional = ("description", "frames", "finally")
        return {key: value for key, value in written.items() if value is not None or fold(key) not in optional}
