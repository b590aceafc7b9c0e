"""The fields that commands are made of, each with its coding on the wire."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, IntEnum
from typing import Any

FRAMES = "ABCDEFGHIJKLMNOP"
AXES = range(1, 17)
MODULES = (1, 2)
TERMINALS = range(8)
SETS = range(1, 9)
LEVELS = range(1, 5)
RESOLUTIONS = (0.1, 0.5, 1.0, 2.0, 5.0, 10.0)
"""In µm."""
MILLIMETRES = 0
"""The one length unit whose scale is known."""
NO_FUNCTION = "None"

_DIGITS = "0123456789ABCDEF"

Formula = tuple[int, int]
"""Two signed axis numbers. The second is 0 if the frame shows one axis."""


class Mode(IntEnum):
    CURRENT = 0
    MAXIMUM = 1
    MINIMUM = 2
    PEAK_TO_PEAK = 3

    @property
    def label(self) -> str:
        return self.name.lower().replace("_", "-")


class Kind(Enum):
    """The Python value that a field takes."""

    INTEGER = "integer"
    FLAG = "flag"
    LENGTH = "length"
    """An int, in counts of 0.1 µm."""
    MICROMETRES = "micrometres"
    """A float."""
    TEXT = "text"


@dataclass(frozen=True, eq=False)
class Field:
    name: str
    description: str
    kind: Kind
    allowed: str
    """The values that it takes, in words."""
    codes: Mapping[Any, str] = field(default_factory=dict)
    """The ASCII code of each value. A length has none: it is four binary bytes."""

    @property
    def size(self) -> int:
        return 4 if self.kind is Kind.LENGTH else len(next(iter(self.codes.values())))


def flag(name: str, description: str, codes: str = "01") -> Field:
    return Field(name, description, Kind.FLAG, "true or false", {False: codes[0], True: codes[1]})


def length(name: str, description: str) -> Field:
    return Field(name, description, Kind.LENGTH, "a length within ±9999.9999 mm")


def _coded(values: Any, codes: str) -> dict[Any, str]:
    return dict(zip(values, codes, strict=True))


_SIGNED_AXES = {sign * axis: mark + _DIGITS[axis - 1] for sign, mark in ((1, "+"), (-1, "-")) for axis in AXES}
_INPUTS = "Addr0 Addr1 Addr2 Addr3 Dreq Comp0 Comp1 Comp2 Reset Preset ResetOrg Mode0 Mode1 Start Pause None"
_OUTPUTS = "Drdy Comp_out0 Comp_out1 Comp_out2 Comp_out3 Comp_out4 Alarm Org_pass None"
INPUT_FUNCTIONS: Mapping[str, str] = _coded(_INPUTS.split(), "0123456789ABCDEX")
OUTPUT_FUNCTIONS: Mapping[str, str] = _coded(_OUTPUTS.split(), "01234567X")

AXIS = Field("Axis", "The axis, 1 to 16", Kind.INTEGER, "1 to 16", _coded(AXES, _DIGITS))
FRAME = Field("Frame", "The frame, A to P", Kind.TEXT, "a letter from A to P", _coded(FRAMES, _DIGITS))
MODULE = Field("Module", "The I/O module, 1 or 2", Kind.INTEGER, "1 or 2", _coded(MODULES, "01"))
SET = Field("Set", "The set of thresholds, 1 to 8", Kind.INTEGER, "1 to 8", _coded(SETS, "12345678"))
LEVEL = Field("Level", "The threshold within the set, 1 to 4", Kind.INTEGER, "1 to 4", _coded(LEVELS, "1234"))
LEVELS_IN_USE = Field(
    "Levels", "How many thresholds are in use: 0, 2 or 4", Kind.INTEGER, "0, 2 or 4", _coded((0, 2, 4), "024")
)
MODE = Field("Mode", "0 current, 1 maximum, 2 minimum, 3 peak-to-peak", Kind.INTEGER, "0 to 3", _coded(Mode, "0123"))
RESOLUTION = Field(
    "Micrometres",
    "The gauge's resolution in µm: 0.1, 0.5, 1, 2, 5 or 10",
    Kind.MICROMETRES,
    "0.1, 0.5, 1, 2, 5 or 10",
    _coded(RESOLUTIONS, "123456"),
)
REVERSED = flag("Reversed", "True if the axis counts down as the gauge is pushed in", "+-")
FIRST = Field("First", "An axis; negative to subtract it", Kind.INTEGER, "1 to 16 or -1 to -16", _SIGNED_AXES)
SECOND = Field(
    "Second", "A second axis; negative to subtract it, 0 for none", Kind.INTEGER, "-16 to 16", _SIGNED_AXES | {0: " 0"}
)
OUTPUT = flag("Output", "True for an output terminal, false for an input", "IO")
TERMINAL = Field("Terminal", "The terminal, 0 to 7", Kind.INTEGER, "0 to 7", _coded(TERMINALS, "01234567"))
FUNCTION = Field(
    "Function",
    f"For an input: {', '.join(INPUT_FUNCTIONS)}. For an output: {', '.join(OUTPUT_FUNCTIONS)}",
    Kind.TEXT,
    f"for an input one of {', '.join(INPUT_FUNCTIONS)}",
    INPUT_FUNCTIONS,
)
OUTPUT_FUNCTION = Field(
    "Function", FUNCTION.description, Kind.TEXT, f"for an output one of {', '.join(OUTPUT_FUNCTIONS)}", OUTPUT_FUNCTIONS
)
"""Stands in for FUNCTION where the terminal is an output."""
LENGTH_UNIT = Field("Unit", "0 for mm", Kind.INTEGER, "0, which is mm", {MILLIMETRES: "0"})
LENGTH_UNIT_HELD = Field("Unit", "0 for mm, 1 for the unit's other scale", Kind.INTEGER, "0 or 1", _coded((0, 1), "01"))
