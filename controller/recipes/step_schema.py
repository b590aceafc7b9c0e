"""The steps of a recipe file."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from controller.core.fields import Flag, Integer, Length, Name, Named, Part, keyword
from controller.recipes.keys import PointName, RecipeModel, Scalar, Several, Span, TimeLimit

MOST_REPEATS = 250
ModeName = Literal["current", "maximum", "minimum", "peak-to-peak"]
LIMIT_KEYS = ("min", "max", "nominal", "tolerance", "zones")


class LimitKeys(RecipeModel):
    frame: Name | None = None
    """A frame that the recipe names under `frames`."""
    meter: PointName | None = None
    """A meter's point, such as Rinse.Resistivity."""
    mode: Annotated[ModeName, keyword(ModeName)] = "current"
    """Which of a frame's values to take."""
    unit: str | None = None
    """The unit of a meter's or an expression's value and its limits. A reading in another unit is converted."""
    min: Scalar | None = None
    """The lowest value that passes."""
    max: Scalar | None = None
    """The highest value that passes."""
    nominal: Scalar | None = None
    """The size on the drawing."""
    tolerance: Several[Scalar] | None = None
    """Around `nominal`: 10 um for plus and minus, or two signed deviations, [-5 um, +10 um]."""
    zones: Several[Scalar] | None = None
    """The comparator zones that pass, by number or by class name."""

    def refuse(self, keys: tuple[str, ...], beside: str) -> None:
        if stated := self.stated(*keys):
            raise ValueError(f"{stated[0].rstrip('_')} has no meaning beside {beside}. Remove it")


class MeasurementKeys(LimitKeys):
    expression: Scalar | None = None
    """Arithmetic on earlier measurements, such as abs(Left - Right)."""
    warn_min: Scalar | None = None
    """A value that passes below this is marginal."""
    warn_max: Scalar | None = None
    """A value that passes above this is marginal."""
    warn_tolerance: Several[Scalar] | None = None
    """Warning limits around `nominal`, written like `tolerance`."""
    samples: Annotated[Integer, Field(ge=1, le=1000)] = 1
    """How many readings to average."""
    retries: Annotated[Integer, Field(ge=0, le=10)] = 0
    """How often to measure again after a value that fails or cannot be trusted."""
    interval: Span = 0
    """The wait between samples, and before a retry."""

    @model_validator(mode="after")
    def _check_source(self) -> Self:
        source = self.only_one("frame", "meter", "expression")
        unusable = {
            "frame": ("unit",),
            "meter": ("mode", "zones"),
            "expression": ("mode", "zones", "samples", "retries", "interval"),
        }
        self.refuse(unusable[source], source)
        if self.zones and self.samples > 1:
            raise ValueError("zones cannot be averaged. Remove 'samples', or use min and max")
        return self


class WaitUntilKeys(LimitKeys):
    settles: Length | None = None
    """With `frame`: the value stays within a band this wide for the time under `for`."""
    reference: Name | None = None
    """A frame whose axes must all have passed their reference mark."""
    input: Scalar | None = None
    """An input terminal as unit, I/O module and terminal, such as G1.1.0."""
    is_: Flag = Field(default=True, alias="is")
    """With `input`: on or off."""
    for_: Span | None = Field(default=None, alias="for")
    """How long the condition must hold. Default: 200 ms with `settles`, otherwise no time."""
    timeout: TimeLimit
    """When this is over, the run ends as an error."""

    @model_validator(mode="after")
    def _check_condition(self) -> Self:
        source = self.only_one("frame", "meter", "input", "reference")
        unusable = {
            "frame": ("unit", "is_"),
            "meter": ("mode", "zones", "settles", "is_"),
            "input": ("mode", "unit", "settles", *LIMIT_KEYS),
            "reference": ("mode", "unit", "settles", "is_", *LIMIT_KEYS),
        }
        self.refuse(unusable[source], source)
        if source in ("frame", "meter") and not self.stated("settles", "min", "max", "tolerance", "zones"):
            raise ValueError("there is nothing to wait for. Add min or max, or for a frame settles or zones")
        if self.settles is not None and (self.settles < 0 or self.for_ == 0):
            raise ValueError("settling needs a band that is not negative, and some time. Change 'settles' or 'for'")
        if self.hold >= self.timeout:
            raise ValueError("the condition must hold for longer than the time-out allows. Raise 'timeout'")
        return self

    @property
    def hold(self) -> float:
        return self.for_ if self.for_ is not None else 0.0 if self.settles is None else 0.2


class MasterKeys(RecipeModel):
    frame: Name
    """The frame to master."""
    size: Length | None = None
    """The master's size, to which the frame is preset."""
    master_presets: Flag = False
    """Call the master presets of the frame's axes instead."""
    max_drift: Length | None = None
    """The largest correction to accept while the frame still has the datum of its last mastering."""

    @model_validator(mode="after")
    def _check_method(self) -> Self:
        if (self.size is not None) == self.master_presets:
            raise ValueError("this does not say how to master. Give either 'size' or 'master_presets: true'")
        if self.max_drift is not None and self.max_drift < 0:
            raise ValueError("max_drift is negative. Leave out the sign: it holds in both directions")
        return self


class RepeatKeys(RecipeModel):
    times: Annotated[Integer, Field(ge=1, le=MOST_REPEATS)]
    """How often to run the steps. Their measurements get the names Name_1, Name_2 and so on."""
    steps: Annotated[list[Part["StepKeys"]], Field(min_length=1)]
    """The steps to repeat."""


class StepKeys(RecipeModel):
    start: Several[Name] | None = None
    """Starts peak hold afresh on these frames."""
    pause: Several[Name] | None = None
    """Freezes these frames' values, peaks and zones."""
    resume: Several[Name] | None = None
    """Ends the pause of these frames."""
    reset: Several[Name] | None = None
    """Makes these frames show zero."""
    preset: Annotated[Named[Length], Field(min_length=1)] | None = None
    """Makes each frame show a length."""
    wait: Span | None = None
    """Waits for a time."""
    wait_until: WaitUntilKeys | None = None
    """Waits for a condition."""
    measure: Annotated[Named[Part[MeasurementKeys]], Field(min_length=1)] | None = None
    """Takes and judges measurements, each under its name."""
    master: Annotated[Named[Part[MasterKeys]], Field(min_length=1)] | None = None
    """Masters frames. Each correction is recorded as a measurement under its name."""
    set: Annotated[dict[PointName, Scalar], Field(min_length=1)] | None = None
    """Gives writable meter points a value."""
    repeat: RepeatKeys | None = None
    """Runs steps several times."""

    @model_validator(mode="before")
    @classmethod
    def _explain_bare_word(cls, written: Any) -> Any:
        if isinstance(written, str):
            raise ValueError("a step needs a colon and a space after its name. Write it like 'wait: 500 ms'")
        return written

    @model_validator(mode="after")
    def _check_single(self) -> Self:
        if len(self.model_fields_set) > 1:
            raise ValueError(
                f"{' and '.join(sorted(self.model_fields_set))} share one step. Start each with its own '-'"
            )
        self.only_one(*type(self).model_fields)
        return self
