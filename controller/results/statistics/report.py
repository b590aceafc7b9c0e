"""A recipe's figures, from its latest results. The work depends on the window and not on the size of the store."""

import heapq
import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import islice, takewhile
from statistics import fmean

from controller.results.json_form import finite
from controller.results.model import Measurement, Result, Verdict
from controller.results.statistics import charts
from controller.results.statistics.capability import indices
from controller.results.statistics.charts import FEWEST_SUBGROUPS, FEWEST_VALUES, Chart, Histogram, Point
from controller.results.statistics.nelson import RULES
from controller.results.statistics.settings import StatisticsSettings
from controller.results.store import Query, ResultStore

_COMPLETED = (Verdict.PASS, Verdict.FAIL, Verdict.NONE)


@dataclass(frozen=True)
class Yield:
    passed: int
    failed: int
    errors: int
    aborted: int

    @property
    def ratio(self) -> float | None:
        """The share of judged runs that passed, from 0 to 1."""
        return self.passed / (self.passed + self.failed) if self.passed or self.failed else None


@dataclass(frozen=True)
class LimitChange:
    """The figures start afresh here, since the earlier values were judged by other limits or in another unit."""

    time: datetime
    sequence: int
    """Of the first result after the change."""
    old_unit: str
    old_min: float | None
    old_max: float | None
    left_out: int
    """The runs in the window that came before it."""


@dataclass(frozen=True)
class MeasurementReport:
    name: str
    unit: str
    min: float | None
    max: float | None
    nominal: float | None
    count: int
    mean: float | None
    sigma: float | None
    """Overall: the sample standard deviation, behind Pp and Ppk."""
    sigma_within: float | None
    """From ranges, behind Cp and Cpk."""
    cp: float | None
    cpk: float | None
    pp: float | None
    ppk: float | None
    note: str
    """Why an index is missing, or empty."""
    change: LimitChange | None
    individuals: Chart
    xbar: Chart | None
    range: Chart | None
    histogram: Histogram


@dataclass(frozen=True)
class Report:
    recipe: str
    settings: StatisticsSettings
    count: int
    """The completed runs in the window."""
    first: datetime | None
    last: datetime | None
    sequence: int
    """Of the newest completed run, or 0."""
    recent: Yield
    """Within the window. Errors and aborts are counted from its start on, and enter no figure."""
    total: Yield
    """Since the store was made."""
    measurements: tuple[MeasurementReport, ...]


def recipe_report(
    store: ResultStore,
    recipe: str,
    settings: StatisticsSettings | None = None,
    *,
    since: datetime | None = None,
    until: datetime | None = None,
) -> Report:
    """Blocks. The measurements and their limits are those of the newest completed run."""
    settings = settings or StatisticsSettings()
    counts = store.counts(recipe)
    query = Query(recipe, since=since, until=until, before=store.last_sequence() + 1)
    results = _window(store, query, settings.window, counts)
    # Counting subgroups from the recipe's first run keeps each one together while the window slides over it.
    slides = since is None and until is None and len(results) == settings.window
    earlier = sum(counts[verdict] for verdict in _COMPLETED) - len(results) if slides else 0
    by_name = [{measurement.name: measurement for measurement in result.measurements} for result in results]
    measurements = tuple(
        _measurement_report(results, [found.get(name) for found in by_name], newest, settings.subgroup, earlier)
        for name, newest in (by_name[-1].items() if results else ())
    )
    first, last = (results[0].finished, results[-1].finished) if results else (None, None)
    recent = _recent_yield(store, query, results, settings.window)
    sequence = results[-1].sequence if results else 0
    return Report(recipe, settings, len(results), first, last, sequence, recent, _as_yield(counts), measurements)


def drift(report: Report, after: int) -> dict[int, str]:
    """What the runs after a sequence number signal on the individuals charts under the recipe's `alarm` rules.

    It is by sequence number, oldest first, and leaves out the runs that signal nothing.
    """
    signals: dict[int, list[str]] = defaultdict(list)
    for measurement in report.measurements:
        for point in takewhile(lambda point: point.sequence > after, reversed(measurement.individuals.points)):
            for rule in point.rules:
                if rule in report.settings.alarm:
                    signals[point.sequence].append(f"{measurement.name}: {RULES[rule]} (Nelson rule {rule})")
    return {sequence: "; ".join(signals[sequence]) for sequence in sorted(signals)}


def _window(store: ResultStore, query: Query, size: int, counts: dict[Verdict, int]) -> list[Result]:
    # One search for each verdict, so that a night of errors neither empties the window nor has to be read.
    newest = replace(query, limit=size, newest_first=True, include_skipped=False)
    streams = [store.find(replace(newest, verdict=verdict)) for verdict in _COMPLETED if counts[verdict]]
    return list(islice(heapq.merge(*streams, key=lambda result: -result.sequence), size))[::-1]


def _recent_yield(store: ResultStore, query: Query, results: Collection[Result], size: int) -> Yield:
    verdicts = [result.verdict for result in results]
    start = min(result.sequence for result in results) if len(results) == size else None
    errors, aborted = (
        store.count_found(replace(query, verdict=verdict, after=start)) for verdict in (Verdict.ERROR, Verdict.ABORTED)
    )
    return Yield(verdicts.count(Verdict.PASS), verdicts.count(Verdict.FAIL), errors, aborted)


def _as_yield(counts: dict[Verdict, int]) -> Yield:
    return Yield(counts[Verdict.PASS], counts[Verdict.FAIL], counts[Verdict.ERROR], counts[Verdict.ABORTED])


def _measurement_report(
    results: Sequence[Result], series: Sequence[Measurement | None], newest: Measurement, subgroup: int, earlier: int
) -> MeasurementReport:
    change = _latest_change(results, series, newest)
    start = change.left_out if change else 0
    points = [
        Point(value, result.sequence, result.part, result.finished)
        for result, measurement in zip(results[start:], series[start:], strict=True)
        if measurement and measurement.verdict in _COMPLETED and (value := finite(measurement.value)) is not None
    ]
    values = [point.value for point in points]
    mean, sigma = fmean(values) if values else None, _standard_deviation(values)
    individuals = charts.individuals_chart(points)
    skip = -earlier % subgroup if len(points) == len(results) else 0
    xbar, ranges = charts.subgroup_charts(points, subgroup, skip) if subgroup > 1 else (None, None)
    within = (xbar or individuals).sigma
    cp = cpk = pp = ppk = None
    if mean is not None and len(values) >= FEWEST_VALUES:
        cp, cpk = indices(mean, within, newest.min, newest.max)
        pp, ppk = indices(mean, sigma, newest.min, newest.max)
    return MeasurementReport(
        name=newest.name,
        unit=newest.unit,
        min=newest.min,
        max=newest.max,
        nominal=newest.nominal,
        count=len(values),
        mean=mean,
        sigma=sigma,
        sigma_within=within,
        cp=cp,
        cpk=cpk,
        pp=pp,
        ppk=ppk,
        note=_why_missing(newest, len(values), sigma, xbar),
        change=change,
        individuals=individuals,
        xbar=xbar,
        range=ranges,
        histogram=charts.histogram(values),
    )


def _latest_change(
    results: Sequence[Result], series: Sequence[Measurement | None], newest: Measurement
) -> LimitChange | None:
    for index in reversed(range(len(series))):
        old = series[index]
        if old and (old.unit, old.min, old.max) != (newest.unit, newest.min, newest.max):
            after = results[index + 1]
            return LimitChange(after.finished, after.sequence, old.unit, old.min, old.max, index + 1)
    return None


def _standard_deviation(values: Sequence[float]) -> float | None:
    if len(values) < 2:
        return None
    # Measured from the first value, equal values give exactly 0 and not a rounding error with a Cpk of 10^12.
    offsets = [value - values[0] for value in values]
    mean = fmean(offsets)
    return math.hypot(*(offset - mean for offset in offsets)) / math.sqrt(len(values) - 1)


def _why_missing(newest: Measurement, count: int, sigma: float | None, xbar: Chart | None) -> str:
    if newest.min is None and newest.max is None:
        return "it has neither a min nor a max"
    if count < FEWEST_VALUES:
        return f"too few values: {count} of {FEWEST_VALUES}"
    if not sigma:
        return "all values are equal, so the spread is below the resolution"
    if xbar and len(xbar.points) < FEWEST_SUBGROUPS:
        return f"too few subgroups for Cp and Cpk: {len(xbar.points)} of {FEWEST_SUBGROUPS}"
    if xbar and not xbar.sigma:
        return "values within each subgroup are equal, so there is no Cp or Cpk"
    return "Cp and Pp need two limits" if newest.min is None or newest.max is None else ""
