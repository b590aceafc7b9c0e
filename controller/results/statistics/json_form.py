"""A report as JSON. A figure that cannot be given is null."""

from typing import Any

from controller.core.times import format_moment
from controller.results.statistics.charts import Chart
from controller.results.statistics.report import LimitChange, MeasurementReport, Report, Yield

JSON_VERSION = 1
_FIGURES = (
    *("name", "unit", "min", "max", "nominal", "count", "mean", "sigma", "sigma_within"),
    *("cp", "cpk", "pp", "ppk", "note"),
)


def report_to_json(report: Report) -> dict[str, Any]:
    return {
        "version": JSON_VERSION,
        "recipe": report.recipe,
        "window": report.settings.window,
        "subgroup": report.settings.subgroup,
        "count": report.count,
        "first": report.first and format_moment(report.first),
        "last": report.last and format_moment(report.last),
        **_yield(report.recent),
        "total": _yield(report.total),
        "measurements": [_measurement(measurement) for measurement in report.measurements],
    }


def _yield(runs: Yield) -> dict[str, Any]:
    return {
        "yield": runs.ratio,
        "pass": runs.passed,
        "fail": runs.failed,
        "error": runs.errors,
        "aborted": runs.aborted,
    }


def _measurement(report: MeasurementReport) -> dict[str, Any]:
    return {
        **{figure: getattr(report, figure) for figure in _FIGURES},
        "change": report.change and _change(report.change),
        "individuals": _chart(report.individuals),
        "xbar": report.xbar and _chart(report.xbar),
        "range": report.range and _chart(report.range),
        "histogram": {"edges": list(report.histogram.edges), "counts": list(report.histogram.counts)},
    }


def _change(change: LimitChange) -> dict[str, Any]:
    return vars(change) | {"time": format_moment(change.time)}


def _chart(chart: Chart) -> dict[str, Any]:
    points = [
        point._asdict() | {"time": format_moment(point.time), "rules": list(point.rules)} for point in chart.points
    ]
    return {"centre": chart.centre, "lcl": chart.lcl, "ucl": chart.ucl, "points": points}
