"""What is valid in a recipe, but may not be what was meant."""

from collections.abc import Collection, Iterator

from controller.core.errors import Problem
from controller.core.text import quoted
from controller.recipes.plan import Frame, FrameValue, Recipe


def doubts_about(recipe: Recipe, plant_recipes: Collection[Recipe]) -> Iterator[Problem]:
    """Its own warnings, and those that only the plant's other recipes reveal."""
    yield from recipe.warnings
    for frame in recipe.requirement.frames if recipe.requirement else ():
        if not any(_same(frame, mastering.frame) for other in plant_recipes for mastering in other.masterings):
            yield Problem(f"no recipe masters {frame}, so nothing can pass", "Add a 'master' step.", recipe.file)
    for frame in _judged_by_unstated_thresholds(recipe):
        setters = (other for other in plant_recipes if any(_sets_comparator(frame, each) for each in other.frames))
        if setter := next(setters, None):
            cause = f"the zone of {quoted(frame.name)} depends on the comparator that {setter.name} leaves behind"
            yield Problem(cause, "State its thresholds.", recipe.file)


def _judged_by_unstated_thresholds(recipe: Recipe) -> Iterator[Frame]:
    sources = (check.source for check in recipe.checks if check.limits.zones is not None)
    frames = dict.fromkeys(source.frame for source in sources if isinstance(source, FrameValue))
    return (frame for frame in frames if frame.thresholds is None)


def _sets_comparator(frame: Frame, other: Frame) -> bool:
    """The number of thresholds belongs to the frame, so those of another set count too."""
    selects = frame.selected_set is None and other.selected_set is not None
    return _same(frame, other) and (selects or other.thresholds is not None)


def _same(frame: Frame, other: Frame) -> bool:
    return (frame.unit, frame.letter) == (other.unit, other.letter)
