"""A result as a person reads it in a terminal."""

from collections.abc import Iterator

from controller.cli.results import aligned
from controller.core.text import printable
from controller.results.model import Measurement, Result, Verdict


def describe_result(result: Result) -> Iterator[str]:
    yield headline(result)
    yield from (f"  {line}" for line in aligned(map(_row, result.measurements)))


def headline(result: Result) -> str:
    verdict = "DONE, nothing was judged" if result.verdict is Verdict.NONE else result.verdict.name
    notes = [*(["marginal"] if result.marginal else []), *filter(None, [result.error])]
    return printable(f"{result.recipe} {result.part}".rstrip() + f": {verdict}" + "".join(f" ({n})" for n in notes))


def value_text(measurement: Measurement) -> str:
    if measurement.value is None:
        return "-"
    number = f"{measurement.value:.4f}" if measurement.unit == "mm" else f"{measurement.value:.6g}"
    return " ".join(filter(None, (number, measurement.unit, measurement.zone_class)))


def _row(measurement: Measurement) -> tuple[str, ...]:
    verdict = "" if measurement.verdict is Verdict.NONE else measurement.verdict.label
    return (
        measurement.name,
        value_text(measurement),
        _limits(measurement),
        "marginal" if measurement.marginal else verdict,
    )


def _limits(measurement: Measurement) -> str:
    bounds = (("min", measurement.min), ("max", measurement.max))
    parts = [f"{word} {limit:.10g}" for word, limit in bounds if limit is not None]
    if measurement.zones is not None:
        parts.append(f"zones {' '.join(map(str, measurement.zones))}")
    return ", ".join(parts)
