"""A recipe as it is understood, in one spelling, for `gaugectl check --json`."""

from fractions import Fraction
from typing import Any

from controller.core.lengths import format_length
from controller.core.quantities import Quantity
from controller.core.times import format_duration
from controller.mg80.notation import format_formula
from controller.recipes import plan


def recipe_to_json(recipe: plan.Recipe) -> dict[str, Any]:
    requirement = recipe.requirement
    return _stated(
        name=recipe.name,
        description=recipe.description,
        frames={frame.name: _frame(frame) for frame in recipe.frames},
        steps=[_step(step) for step in recipe.steps],
        **{"finally": [_step(step) for step in recipe.final_steps]},
        timeout=format_duration(recipe.timeout),
        schedule=[schedule.model_dump(mode="json", exclude_none=True) for schedule in recipe.schedules],
        mastering=requirement
        and _stated(
            frames=[frame.name for frame in requirement.frames],
            max_age=requirement.max_age and format_duration(requirement.max_age),
            max_parts=requirement.max_parts,
        ),
        statistics=recipe.statistics.model_dump(mode="json"),
    )


def _stated(**values: Any) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}


def _length(counts: int | None) -> str | None:
    return None if counts is None else format_length(counts)


def _frame(frame: plan.Frame) -> dict[str, Any]:
    comparator = _stated(
        set=frame.selected_set,
        thresholds=None if frame.thresholds is None else list(map(format_length, frame.thresholds)),
        classes=list(frame.classes) or None,
    )
    axis_settings = {
        str(each.axis): _stated(
            resolution=_length(each.resolution),
            direction={None: None, False: "normal", True: "reversed"}[each.reversed],
            reference=each.reference,
        )
        for each in frame.axis_settings
    }
    return _stated(
        unit=frame.unit,
        frame=frame.letter,
        axes=frame.formula and format_formula(frame.formula),
        axis_settings=axis_settings or None,
        comparator=comparator or None,
    )


def _step(step: plan.Step) -> dict[str, Any]:
    match step:
        case plan.Act(action, frames):
            return {action.value: [frame.name for frame in frames]}
        case plan.Preset(lengths):
            return {"preset": {frame.name: format_length(length) for frame, length in lengths}}
        case plan.Wait(seconds):
            return {"wait": format_duration(seconds)}
        case plan.WaitUntil(condition, hold, timeout):
            times = {"for": format_duration(hold), "timeout": format_duration(timeout)}
            return {"wait_until": _condition(condition) | times}
        case plan.Measure(checks):
            return {"measure": {check.name: _check(check) for check in checks}}
        case plan.Master(masterings):
            return {"master": {mastering.correction.name: _mastering(mastering) for mastering in masterings}}
        case plan.SetPoints():
            return {"set": {str(point): f"{value} {unit}".rstrip() for point, (value, unit) in step.values}}


def _condition(condition: plan.InLimits | plan.InputIs | plan.ReferencePassed) -> dict[str, Any]:
    match condition:
        case plan.InLimits(check, settles):
            return _check(check) | _stated(settles=_length(settles))
        case plan.InputIs(unit, module, terminal, on):
            return {"input": f"{unit}.{module}.{terminal}", "is": on}
        case plan.ReferencePassed(frame):
            return {"reference": frame.name}


def _mastering(mastering: plan.Mastering) -> dict[str, Any]:
    return _stated(
        frame=mastering.frame.name,
        size=_length(mastering.size),
        master_presets=mastering.size is None or None,
        max_drift=_limit(mastering.correction.limits.max, mastering.correction),
    )


def _limit(limit: Fraction | None, check: plan.Check) -> str | None:
    return None if limit is None else str(Quantity(limit, check.unit or ""))


def _check(check: plan.Check) -> dict[str, Any]:
    match check.source:
        case plan.FrameValue(frame, mode):
            source = {"frame": frame.name, "mode": mode.label}
        case plan.PointValue():
            source = {"meter": str(check.source)}
        case plan.Derived(text):
            source = {"expression": text}
    limits = check.limits
    return source | _stated(
        **{key: _limit(getattr(limits, key), check) for key in ("nominal", "min", "max", "warn_min", "warn_max")},
        zones=limits.zones and list(limits.zones),
        samples=check.samples if check.samples > 1 else None,
        retries=check.retries or None,
        interval=format_duration(check.interval) if check.interval else None,
    )
