"""What a unit can be told to hold, with the factory values. Axes and frames count from 0 here."""

from dataclasses import dataclass, field

CHANNELS = 16
FRAME_LETTERS = "ABCDEFGHIJKLMNOP"
NO_FUNCTION = "X"


@dataclass
class AxisParameters:
    direction: int = 1
    resolution: int = 1
    """Counts of 0.1 µm for each pulse of the gauge."""
    uses_reference: bool = False
    master_preset: int = 0


@dataclass
class FrameParameters:
    terms: tuple[tuple[int, int], ...]
    """The formula: one or two pairs of sign and axis."""
    mode: int = 0
    selected_set: int = 1
    levels: int = 0
    thresholds: dict[tuple[int, int], int] = field(default_factory=dict)
    """By set and level, both from 1. Those left out are 0."""
    preset: int = 0
    paused: bool = False


@dataclass
class Parameters:
    axes: list[AxisParameters] = field(default_factory=lambda: [AxisParameters() for _ in range(CHANNELS)])
    frames: list[FrameParameters] = field(
        default_factory=lambda: [FrameParameters(((1, axis),)) for axis in range(CHANNELS)]
    )
    functions: dict[tuple[int, str, int], str] = field(default_factory=dict)
    """The wire code of each terminal's function, by module, direction (I or O) and terminal."""
    other_length_unit: bool = False
