"""What lies under the gauges. Lengths are counts of 0.1 µm, and axes count from 0."""

import math
from dataclasses import dataclass, replace
from random import Random
from typing import Protocol

SHAFT, PLATE, PIN = (0, 1, 2, 6, 7), (3, 4), (5,)
FIXTURES = (SHAFT, PLATE, PIN)
"""The axes that touch one workpiece."""
_RUNOUT_AXIS = 2
_FREE_AXES = range(8, 16)
_TURN = [(1 - math.cos(2 * math.pi * step / 10)) / 2 for step in range(10)]


@dataclass(frozen=True)
class Part:
    """The true sizes. As it is made, it is the master."""

    diameter: int = 120_000
    far_diameter: int = 120_000
    runout: int = 0
    thickness: int = 30_000
    pin: int = 80_000

    def positions(self) -> dict[int, int]:
        positions = {_RUNOUT_AXIS: 0, 5: self.pin}
        for first, size in ((0, self.diameter), (3, self.thickness), (6, self.far_diameter)):
            positions[first], positions[first + 1] = size // 2, size - size // 2
        return positions

    def with_workpiece_of(self, other: "Part", fixture: tuple[int, ...]) -> "Part":
        if fixture == SHAFT:
            return replace(other, thickness=self.thickness, pin=self.pin)
        return replace(self, thickness=other.thickness) if fixture == PLATE else replace(self, pin=other.pin)


MASTER = Part()


def make_part(random: Random) -> Part:
    """About one shaft in ten is beyond ±10 µm in diameter or 15 µm in runout."""
    diameter = round(random.gauss(MASTER.diameter, 40))
    return Part(
        diameter=diameter,
        far_diameter=diameter - round(random.gauss(15, 12)),
        runout=round(93 * random.lognormvariate(0, 0.35)),
        thickness=round(random.gauss(MASTER.thickness, 80)),
        pin=round(random.gauss(MASTER.pin, 60)),
    )


class Motion(Protocol):
    """Movement as a function of time, so that it costs nothing while nobody looks."""

    step: float
    """Seconds from one position to the next."""
    cycle: int
    """After this many steps, peak hold has seen all there is to see."""

    def positions(self, step: int) -> dict[int, int]: ...


class Turning:
    """The shaft turns five times a second, and the gauges that touch nothing wander by 2 µm."""

    step = 0.02
    cycle = len(_TURN)

    def __init__(self, runout: int) -> None:
        self._runout = runout

    def positions(self, step: int) -> dict[int, int]:
        turns = step // self.cycle
        positions = {axis: round(20 * math.sin(turns / (axis + 2) + axis)) for axis in _FREE_AXES}
        positions[_RUNOUT_AXIS] = round(self._runout * _TURN[step % self.cycle]) - self._runout // 2
        return positions


class Counting:
    """Every gauge advances by one count at each step, so a client can tell whether it has missed a change."""

    cycle = 1

    def __init__(self, step: float) -> None:
        self.step = step

    def positions(self, step: int) -> dict[int, int]:
        return dict.fromkeys(range(16), step)
