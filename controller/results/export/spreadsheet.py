"""CSV for Excel: a row for each result, and a group of columns for each measurement."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator
from datetime import tzinfo

from controller.core.text import narrow, printable
from controller.results.json_form import finite
from controller.results.model import Measurement, Result
from controller.results.store import Query, ResultStore

_BEFORE = ("finished", "recipe", "part", "verdict", "marginal")
_AFTER = ("error", "started", "utc_offset", "via", "user", "id", "sequence", "masterings", "recipe_sha256")
_DETAILS: dict[str, Callable[[Measurement], str | float | None]] = {
    "min": lambda measurement: measurement.min,
    "max": lambda measurement: measurement.max,
    "zone": lambda measurement: measurement.zone,
    "class": lambda measurement: measurement.zone_class,
    "verdict": lambda measurement: measurement.verdict.label,
}
_MONTHS = "jan|feb|mar|mär|mrz|apr|may|mai|jun|jul|aug|sep|oct|okt|nov|dec|dez|ene|abr|ago|dic|fév|avr|jui|aoû|déc"
_READ_AS_A_VALUE = re.compile(
    rf"(true|false|wahr|falsch|vrai|faux)$|({_MONTHS})[^\W\d]*[-/., ]*\d"
    r"|[MTSHR]\d+[-/.]\d+[-/.]\d|(明治|大正|昭和|平成|令和)\w+年",  # dates by Japanese era
    re.I,
)
# An Excel that expects the other separator starts a cell here.
_FORMULA_AFTER_A_SEPARATOR = re.compile(r'(?<=[,;])(?=[\s"]*[-=+@＝＋－＠])')
_PIECE = 120
"""A text within a formula holds up to 255 UTF-16 units."""


class _Echo:
    """Makes `writerow` return the line."""

    def write(self, line: str) -> str:
        return line


def csv_lines(
    store: ResultStore, query: Query, timezone: tzinfo, *, separator: str = ",", decimal: str = "."
) -> Iterator[str]:
    columns = _measurement_columns(store.find(query))
    writer = csv.writer(_Echo(), delimiter=separator, lineterminator="\r\n")
    titles = [
        title
        for (name, unit), details in columns.items()
        for title in (f"{name} [{unit}]" if unit else name, *(f"{name} {detail}" for detail in details))
    ]
    # Without the mark, Excel reads the file in the PC's own code page.
    yield "\ufeff" + writer.writerow([*_BEFORE, *map(as_text, titles), *_AFTER])
    for result in store.find(query):
        before, after = _own_cells(result, timezone)
        yield writer.writerow([*before, *(_cell(value, decimal) for value in _measured(result, columns)), *after])


def as_text(text: str) -> str:
    """Text that Excel would take for a number, a date or a formula becomes a formula that yields that text."""
    text = printable(text)
    pieces = _FORMULA_AFTER_A_SEPARATOR.split(text)
    if not text or (text[0].isalpha() and len(pieces) == 1 and not _READ_AS_A_VALUE.match(narrow(text))):
        return text
    short = (piece[start : start + _PIECE] for piece in pieces for start in range(0, len(piece), _PIECE))
    return "=" + "&".join('"' + piece.replace('"', '""') + '"' for piece in short)


def _measurement_columns(results: Iterable[Result]) -> dict[tuple[str, str], list[str]]:
    """For each name and unit, the details that some result states."""
    unseen: dict[tuple[str, str], set[str]] = {}
    for result in results:
        for measurement in result.measurements:
            key = measurement.name, measurement.unit
            unseen[key] = {detail for detail in unseen.get(key, _DETAILS) if _DETAILS[detail](measurement) is None}
    return {key: [detail for detail in _DETAILS if detail not in absent] for key, absent in unseen.items()}


def _measured(result: Result, columns: dict[tuple[str, str], list[str]]) -> Iterator[str | float | None]:
    found = {(measurement.name, measurement.unit): measurement for measurement in result.measurements}
    for key, details in columns.items():
        if measurement := found.get(key):
            yield measurement.value
            yield from (_DETAILS[detail](measurement) for detail in details)
        else:
            yield from [None] * (1 + len(details))


def _cell(value: str | float | None, decimal: str) -> str:
    if isinstance(value, str):
        return as_text(value)
    return "" if value is None or finite(value) is None else f"{value:.15g}".replace(".", decimal)


def _own_cells(result: Result, timezone: tzinfo) -> tuple[list[str], list[str]]:
    # With a fraction of a second, Excel would show only the minutes and seconds.
    finished, started = (
        moment.astimezone(timezone).isoformat(" ", "seconds") for moment in (result.finished, result.started)
    )
    marginal = "yes" if result.marginal else "no"
    before = [finished[:19], as_text(result.recipe), as_text(result.part), result.verdict.label, marginal]
    after = [as_text(result.error or ""), started[:19], f"UTC{finished[19:]}", result.via, as_text(result.user)]
    return before, [*after, result.id, str(result.sequence), " ".join(result.masterings), result.recipe_sha256]
