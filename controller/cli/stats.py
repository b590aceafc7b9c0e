"""`gaugectl stats`: a recipe's yield, capability and control limits."""

import argparse
import json
import math
import sys
from collections.abc import Iterator
from datetime import datetime, tzinfo

from pydantic import ValidationError

from controller.cli.results import aligned, open_store, period
from controller.core.errors import InputError, NotFound, Problem
from controller.core.files import read_source
from controller.core.text import narrow, printable, quoted, suggest
from controller.recipes.folder import recipe_files
from controller.recipes.schema import RecipeFile
from controller.results.statistics import (
    MeasurementReport,
    Report,
    StatisticsSettings,
    Yield,
    recipe_report,
    report_to_json,
)
from controller.results.statistics.nelson import RULES
from controller.results.statistics.settings import LONGEST_WINDOW
from controller.station.settings.plant import Plant, load_plant


def stats(args: argparse.Namespace) -> int:
    plant, name = load_plant(args.plant), narrow(args.recipe)
    since, until = period(args, plant.timezone)
    written, unreadable = _written_settings(plant)
    with open_store(plant) as store:
        if name not in (known := {*written, *store.recipes()}):
            raise NotFound(f"there is no recipe {quoted(name)}. {suggest(name, sorted(known))}")
        if name not in written:
            faults = f" These have faults: {', '.join(unreadable)}." if unreadable else ""
            print(f"No sound recipe file is named {quoted(name)}, so the defaults apply.{faults}", file=sys.stderr)
        settings = _overridden(written.get(name, StatisticsSettings()), args, for_a_period=bool(since or until))
        report = recipe_report(store, name, settings, since=since, until=until)
    print(json.dumps(report_to_json(report)) if args.json else "\n".join(_lines(report, plant.timezone)))
    return 0


def _written_settings(plant: Plant) -> tuple[dict[str, StatisticsSettings], list[str]]:
    """Each recipe's settings, and the files that could not be read. Another recipe's fault is no reason to stop."""
    settings, unreadable = {}, []
    for file in recipe_files(plant.recipes):
        try:
            recipe = read_source(file).validate(RecipeFile)
            settings[recipe.name] = recipe.statistics or StatisticsSettings()
        except InputError:
            unreadable.append(printable(file.name))
    return settings, unreadable


def _overridden(settings: StatisticsSettings, args: argparse.Namespace, *, for_a_period: bool) -> StatisticsSettings:
    flags = {key: value for key in ("window", "subgroup") if (value := getattr(args, key)) is not None}
    try:
        return StatisticsSettings(
            **settings.model_dump() | ({"window": LONGEST_WINDOW} if for_a_period else {}) | flags
        )
    except ValidationError as error:
        raise InputError(
            Problem(f"--{(fault['loc'] or ['window'])[0]}: {fault['msg'].removeprefix('Value error, ')}.")
            for fault in error.errors()
        ) from None


def _lines(report: Report, timezone: tzinfo) -> Iterator[str]:
    if report.first and report.last:
        runs = "the latest" if report.count == report.settings.window else "all"
        span = f"{_local(report.first, timezone)} to {_local(report.last, timezone)}"
        yield f"{report.recipe}: {runs} {report.count} completed runs, {span}"
    else:
        yield f"{report.recipe}: no completed runs"
    yield f"Yield {_yield(report.recent)}"
    if report.total != report.recent:
        yield f"In total {_yield(report.total)}"
    for measurement in report.measurements:
        yield ""
        yield printable(f"{measurement.name}: {_limits(measurement.min, measurement.max, measurement.unit)}")
        yield from (f"  {line}" for line in aligned(_figures(measurement, report.settings.subgroup, timezone)))


def _figures(report: MeasurementReport, subgroup: int, timezone: tzinfo) -> Iterator[tuple[str, str]]:
    if change := report.change:
        old = printable(_limits(change.old_min, change.old_max, change.old_unit))
        yield "Changed", f"{_local(change.time, timezone)}, from {old}; earlier runs left out: {change.left_out}"
    # Three digits of sigma, and as many decimals for everything in the same unit.
    decimals = max(0, 2 - math.floor(math.log10(report.sigma))) if report.sigma else 4
    spread = {"mean": report.mean, "sigma": report.sigma, "sigma within": report.sigma_within}
    yield "Values", f"{report.count}  {_named(spread, decimals)}"
    indices = _named({"Cp": report.cp, "Cpk": report.cpk, "Pp": report.pp, "Ppk": report.ppk}, 2)
    yield "Capability", f"{indices or 'none'}  ({report.note})" if report.note else indices
    for title, chart in (
        ("Individuals", report.individuals),
        (f"X-bar of {subgroup}", report.xbar),
        ("R", report.range),
    ):
        if chart and chart.ucl is not None:
            yield title, _named({"LCL": chart.lcl, "centre": chart.centre, "UCL": chart.ucl}, decimals)
            for rule, pattern in RULES.items():
                if hits := [point.sequence for point in chart.points if rule in point.rules]:
                    earlier = f" and {len(hits) - 1} earlier" if len(hits) > 1 else ""
                    yield "", f"rule {rule} at result {hits[-1]}{earlier}: {pattern}"


def _named(figures: dict[str, float | None], decimals: int) -> str:
    return "  ".join(f"{name} {value:.{decimals}f}" for name, value in figures.items() if value is not None)


def _yield(runs: Yield) -> str:
    # Rounded down, so that one bad part in a million does not read as 100 %.
    share = "-" if runs.ratio is None else f"{1000 * runs.passed // (runs.passed + runs.failed) / 10} %"
    return f"{share} ({runs.passed} pass, {runs.failed} fail; not counted: {runs.errors} error, {runs.aborted} aborted)"


def _limits(low: float | None, high: float | None, unit: str) -> str:
    stated = [
        f"{name} {limit:.10g} {unit}".rstrip() for name, limit in (("min", low), ("max", high)) if limit is not None
    ]
    return ", ".join(stated) or (f"no limits, in {unit}" if unit else "no limits")


def _local(moment: datetime, timezone: tzinfo) -> str:
    return f"{moment.astimezone(timezone):%Y-%m-%d %H:%M}"
