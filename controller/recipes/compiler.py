"""From a recipe's text to a runnable recipe, with every fault reported at once."""

from collections.abc import Sequence

from controller.core.errors import InputError
from controller.core.files import Source
from controller.core.text import quoted
from controller.core.times import format_duration
from controller.mg80.commands import Mode
from controller.recipes.plan import AxisSettings, Frame, FrameValue, Measure, Recipe, Requirement, Step, Wait, WaitUntil
from controller.recipes.schema import FrameKeys, MasteringKeys, RecipeFile
from controller.recipes.scope import Devices, Scope
from controller.recipes.step_compiler import StepCompiler
from controller.results.statistics import StatisticsSettings

SPARE_TIME = 60.0
FINAL_SPARE_TIME = 5.0


def compile_recipe(source: Source, devices: Devices) -> Recipe:
    file, problems = source.salvage(RecipeFile)
    scope = Scope(source, devices, problems, complete=not problems)
    for name, keys in file.frames.items():
        scope.frames[name] = None
        if keys is not None:
            with scope.at("frames", name):
                scope.frames[name] = _frame(scope, name, keys)
    compiler = StepCompiler(scope)
    steps = compiler.compile(file.steps, ("steps",))
    final_steps = compiler.compile(file.finally_, ("finally",))
    requirement = None
    if file.mastering is not None:
        with scope.at("mastering"):
            requirement = _requirement(scope, file.mastering, compiler)
    _refuse_shifts(scope, compiler, requirement)
    with scope.at("timeout"):
        if file.timeout is not None and file.timeout <= (waits := _certain_time(steps)):
            raise ValueError(f"the steps' waits alone take {format_duration(waits)}. Raise the time limit")
    if scope.problems or not scope.complete:
        raise InputError(sorted(scope.problems, key=lambda problem: problem.line or 0))
    return Recipe(
        name=file.name,
        description=file.description,
        frames=tuple(filter(None, scope.frames.values())),
        steps=tuple(steps),
        final_steps=tuple(final_steps),
        timeout=file.timeout or SPARE_TIME + _possible_time(steps),
        final_timeout=FINAL_SPARE_TIME + _possible_time(final_steps),
        schedules=tuple(filter(None, file.schedule)),
        requirement=requirement,
        statistics=file.statistics or StatisticsSettings(),
        checks=tuple(compiler.checks.checks.values()),
        masterings=tuple(compiler.masterings),
        units=tuple(sorted(scope.units)),
        meters=tuple(sorted(scope.meters)),
        warnings=tuple(scope.warnings),
        file=source.file,
        text=source.text,
    )


def _frame(scope: Scope, name: str, keys: FrameKeys) -> Frame:
    comparator = keys.comparator
    thresholds = None if comparator is None or comparator.thresholds is None else tuple(comparator.thresholds)
    frame = Frame(
        name,
        scope.unit(keys.unit),
        keys.frame,
        keys.axes,
        tuple(
            AxisSettings(axis, each.resolution, each.direction and each.direction == "reversed", each.reference)
            for axis, each in keys.axis_settings.items()
        ),
        (comparator.set if comparator else None) or (1 if thresholds else None),
        thresholds,
        tuple(comparator.classes) if comparator else (),
    )
    for other in filter(None, scope.frames.values()):
        if other.unit == frame.unit:
            _require_compatible(frame, other)
    return frame


def _require_compatible(frame: Frame, other: Frame) -> None:
    if other.letter == frame.letter:
        raise ValueError(f"{frame} is already named {quoted(other.name)}. Use that name, or another letter")
    theirs = {settings.axis: settings for settings in other.axis_settings}
    for settings in frame.axis_settings:
        if theirs.get(settings.axis, settings) != settings:
            raise ValueError(f"axis {settings.axis} has other settings under {quoted(other.name)}. Make them the same")


def _requirement(scope: Scope, keys: MasteringKeys, compiler: StepCompiler) -> Requirement:
    if compiler.masterings:
        raise ValueError("a recipe that masters cannot also require a mastering. Move its inspection to another recipe")
    if keys.frames is not None:
        frames = [scope.frame(name) for name in keys.frames]
    else:
        sources = [check.source for check in compiler.checks.checks.values()]
        frames = [each.frame for each in sources if isinstance(each, FrameValue) and each.mode is not Mode.PEAK_TO_PEAK]
    if not frames and scope.complete:
        raise ValueError("the recipe measures no frame that depends on a datum. Name the 'frames' to be mastered")
    return Requirement(tuple(dict.fromkeys(frames)), keys.max_age, keys.max_parts)


def _refuse_shifts(scope: Scope, compiler: StepCompiler, requirement: Requirement | None) -> None:
    mastered = {mastering.frame for mastering in compiler.masterings}.union(requirement.frames if requirement else ())
    for frame, place in compiler.shifted.items():
        with scope.at(*place):
            if frame in mastered:
                raise ValueError(f"this would undo the mastering of {quoted(frame.name)}. Leave that frame out")


def _certain_time(steps: Sequence[Step]) -> float:
    return sum(step.seconds for step in steps if isinstance(step, Wait))


def _possible_time(steps: Sequence[Step]) -> float:
    seconds = _certain_time(steps)
    for step in steps:
        if isinstance(step, WaitUntil):
            seconds += step.timeout
        elif isinstance(step, Measure):
            checks = step.checks
            rests = max(check.samples for check in checks) * (1 + max(check.retries for check in checks)) - 1
            seconds += rests * max(check.interval for check in checks)
    return seconds
