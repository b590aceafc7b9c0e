"""Shewhart control charts and the histogram."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from controller.results.statistics.nelson import broken_rules

FEWEST_VALUES = 25
"""With fewer, there are neither control limits nor indices."""
FEWEST_SUBGROUPS = 4
LARGEST_SUBGROUP = 25

# The mean (d2) and standard deviation (d3) of the range of 2, 3, ... normal values, in sigmas.
# fmt: off
D2 = dict(enumerate((
    1.128, 1.693, 2.059, 2.326, 2.534, 2.704, 2.847, 2.970, 3.078, 3.173, 3.258, 3.336,
    3.407, 3.472, 3.532, 3.588, 3.640, 3.689, 3.735, 3.778, 3.819, 3.858, 3.895, 3.931), 2))
D3 = dict(enumerate((
    0.8525, 0.8884, 0.8798, 0.8641, 0.8480, 0.8332, 0.8198, 0.8078, 0.7971, 0.7873, 0.7785, 0.7704,
    0.7630, 0.7562, 0.7499, 0.7441, 0.7386, 0.7335, 0.7287, 0.7242, 0.7199, 0.7159, 0.7121, 0.7084), 2))
# fmt: on


class Point(NamedTuple):
    """A subgroup's point carries the sequence number, part and time of its last run."""

    value: float
    sequence: int
    part: str
    time: datetime
    rules: tuple[int, ...] = ()
    """The Nelson rules that it breaks."""


@dataclass(frozen=True)
class Chart:
    points: tuple[Point, ...]
    centre: float | None = None
    lcl: float | None = None
    ucl: float | None = None
    sigma: float | None = None
    """Of the process, as estimated from this chart's ranges. None, like the limits, if it cannot be."""


@dataclass(frozen=True)
class Histogram:
    edges: tuple[float, ...]
    """One more than there are counts. A value on an edge belongs to the bin above it."""
    counts: tuple[int, ...]


def individuals_chart(points: Sequence[Point]) -> Chart:
    values = [point.value for point in points]
    moving_range = fmean(abs(b - a) for a, b in pairwise(values)) if len(values) >= FEWEST_VALUES else 0
    return _location_chart(points, moving_range / D2[2], 1)


def subgroup_charts(points: Sequence[Point], size: int, skip: int = 0) -> tuple[Chart, Chart]:
    """The X-bar and R charts, of the complete subgroups that follow the first `skip` points."""
    means, ranges = [], []
    for end in range(skip + size, len(points) + 1, size):
        values = [point.value for point in points[end - size : end]]
        means.append(points[end - 1]._replace(value=fmean(values)))
        ranges.append(points[end - 1]._replace(value=max(values) - min(values)))
    enough = len(points) >= FEWEST_VALUES and len(ranges) >= FEWEST_SUBGROUPS
    sigma = fmean(point.value for point in ranges) / D2[size] if enough else 0
    return _location_chart(means, sigma, size), _range_chart(ranges, sigma, size)


def _location_chart(points: Sequence[Point], sigma: float, size: int) -> Chart:
    values = [point.value for point in points]
    centre = fmean(values) if values else None
    if centre is None or not sigma:
        return Chart(tuple(points), centre)
    spread = sigma / math.sqrt(size)
    broken = broken_rules(values, centre, spread)
    marked = (point._replace(rules=rules) if rules else point for point, rules in zip(points, broken, strict=True))
    return Chart(tuple(marked), centre, centre - 3 * spread, centre + 3 * spread, sigma)


def _range_chart(points: Sequence[Point], sigma: float, size: int) -> Chart:
    centre = fmean(point.value for point in points) if points else None
    if centre is None or not sigma:
        return Chart(tuple(points), centre)
    lcl, ucl = max(0.0, centre - 3 * D3[size] * sigma), centre + 3 * D3[size] * sigma
    # Ranges are skewed, so only the first rule keeps its meaning for them.
    marked = (point if lcl <= point.value <= ucl else point._replace(rules=(1,)) for point in points)
    return Chart(tuple(marked), centre, lcl, ucl, sigma)


def histogram(values: Sequence[float]) -> Histogram:
    """Bins of a round width, no finer than the values' own steps, so that a gauge's resolution leaves no false gaps."""
    if not values:
        return Histogram((), ())
    distinct = sorted(set(values))
    low, high = distinct[0], distinct[-1]
    step = min((b - a for a, b in pairwise(distinct)), default=abs(low) / 10_000 or 1)
    if len(distinct) == 2:
        step /= 2
    least = max((high - low) / min(40, 1.5 * math.sqrt(len(values))), step * 0.999, max(-low, high) * 1e-9, 1e-30)
    decade = 10.0 ** math.floor(math.log10(least))
    width = next(decade * factor for factor in (1, 2, 5, 10) if decade * factor >= least)
    bins = [math.floor(round(value / width, 6)) for value in values]
    first = min(bins)
    counts = [0] * (max(bins) - first + 1)
    for index in bins:
        counts[index - first] += 1
    return Histogram(tuple(float(f"{(first + n) * width:.12g}") for n in range(len(counts) + 1)), tuple(counts))
