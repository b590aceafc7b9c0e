"""A run owns its frames. This decides which runs and manual commands may go on beside it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from controller.mg80.commands import Command, Scope
from controller.mg80.unit import Unit
from controller.recipes.plan import Frame, Recipe


class Ownership:
    def __init__(self, units: Mapping[str, Unit]) -> None:
        self._units = units
        self._owners: dict[str, dict[str, tuple[Recipe, Frame]]] = defaultdict(dict)

    def take(self, recipe: Recipe) -> None:
        for frame in recipe.frames:
            self._owners[frame.unit][frame.letter] = recipe, frame

    def release(self, recipe: Recipe) -> None:
        for frame in recipe.frames:
            del self._owners[frame.unit][frame.letter]

    def is_owned(self, frame: Frame) -> bool:
        return frame.letter in self._owners[frame.unit]

    def obstacle_to_run(self, recipe: Recipe) -> str:
        """Empty if there is none."""
        for frame in recipe.frames:
            for owner, owned in self._owners[frame.unit].values():
                if owned.letter == frame.letter:
                    return f"a run of {owner.name} owns {frame}"
                for axis in set(frame.axes(self._units)).intersection(owned.axes(self._units)):
                    wanted, theirs = _demands(recipe, frame.unit, axis), _demands(owner, frame.unit, axis)
                    if wanted != theirs or self._masters_axis(recipe, frame) or self._masters_axis(owner, owned):
                        return f"a run of {owner.name} uses axis {axis} of {frame.unit}, and one of the two sets it"
        return ""

    def obstacle_to_command(self, unit: str, command: Command, arguments: Sequence[Any]) -> str:
        if command.is_get or command.scope is Scope.IO:
            return ""
        for owner, frame in self._owners[unit].values():
            concerned = frame.axes(self._units) if command.scope is Scope.AXIS else [frame.letter]
            if command.scope is Scope.UNIT or arguments[0] in concerned:
                return f"a run of {owner.name} owns {frame}. Wait until it ends, or abort it"
        return ""

    @staticmethod
    def _masters_axis(recipe: Recipe, frame: Frame) -> bool:
        return any(mastering.frame == frame and mastering.size is None for mastering in recipe.masterings)


def _demands(recipe: Recipe, unit: str, axis: int) -> object:
    """Two runs can share an axis if they want the same of it."""
    settings = (each for frame in recipe.frames if frame.unit == unit for each in frame.axis_settings)
    return next((each for each in settings if each.axis == axis), None)
