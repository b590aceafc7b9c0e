"""An axis that uses its reference mark counts from anywhere until it has passed the mark, and then jumps."""

from controller.mg80 import commands
from controller.mg80.snapshot import Snapshot
from controller.mg80.unit import Unit


async def missing_mark(unit: Unit, axes: list[int], *images: Snapshot, even_if_unused: bool = False) -> str:
    """Why a value that rests on these images has no datum. Empty if it has."""
    for axis in axes:
        if all((state := image.axis(axis).value) and state.reference_passed for image in images):
            continue
        if even_if_unused or await unit.held(commands.GET_REFERENCE_USE, axis) == (True,):
            return f"axis {axis} of {unit.name} has not passed its reference mark. Stroke the gauge"
    return ""
