"""What the parts of one recipe may refer to while it is compiled, and the faults found so far."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

from controller.core.errors import Problem
from controller.core.files import Source
from controller.core.text import quoted, suggest
from controller.core.yaml_tree import Place
from controller.meters.meter import Meter
from controller.meters.points import Point
from controller.recipes.plan import Frame, PointValue


class Devices(NamedTuple):
    """The plant's devices. None where a fault in the plant file leaves them unknown."""

    units: Collection[str] | None
    meters: Mapping[str, Meter] | None


class AlreadyReported(Exception):
    """This part rests on another whose fault has been reported, so there is nothing to add."""


@dataclass
class Scope:
    source: Source
    devices: Devices
    problems: list[Problem]
    warnings: list[Problem] = field(default_factory=list)
    frames: dict[str, Frame | None] = field(default_factory=dict)
    """None for one that is faulty."""
    units: set[str] = field(default_factory=set)
    meters: set[str] = field(default_factory=set)
    complete: bool = True
    """False once any part has been left out."""

    @contextmanager
    def at(self, *place: str | int) -> Iterator[None]:
        """Reports a ValueError, worded 'cause. Remedy', at this place, and lets compiling go on."""
        try:
            yield
        except AlreadyReported:
            self.complete = False
        except ValueError as error:
            self.complete = False
            self.problems.append(self.source.explained(place, error))

    def warn(self, place: Place, cause: str, remedy: str) -> None:
        if (warning := self.source.problem(place, cause, remedy)) not in self.warnings:
            self.warnings.append(warning)

    def frame(self, name: str) -> Frame:
        if name not in self.frames:
            remedy = suggest(name, self.frames) if self.frames else "Add it there."
            raise ValueError(f"{quoted(name)} is not named under 'frames'. {remedy}")
        if (frame := self.frames[name]) is None:
            raise AlreadyReported
        return frame

    def unit(self, name: str) -> str:
        if self.devices.units is not None and name not in self.devices.units:
            raise ValueError(f"the plant has no unit {quoted(name)}. {suggest(name, self.devices.units)}")
        self.units.add(name)
        return name

    def point(self, written: str) -> tuple[PointValue, Point]:
        meter, _, name = written.partition(".")
        if (meters := self.devices.meters) is None:
            raise AlreadyReported
        if meter not in meters:
            raise ValueError(f"the plant has no meter {quoted(meter)}. {suggest(meter, meters)}")
        if name not in meters[meter].points:
            raise ValueError(f"the meter {meter} has no point {quoted(name)}. {suggest(name, meters[meter].points)}")
        self.meters.add(meter)
        return PointValue(meter, name), meters[meter].points[name]
