"""Results as files for other programs, streamed in constant memory."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from datetime import tzinfo
from functools import partial
from typing import NamedTuple

from controller.results.export.dfq import dfq_lines
from controller.results.export.spreadsheet import csv_lines
from controller.results.json_form import result_to_line
from controller.results.store import Query, ResultStore

_CHUNK_CHARACTERS = 32_768


class Format(NamedTuple):
    media_type: str
    suffix: str
    lines: Callable[[ResultStore, Query, tzinfo], Iterable[str]]


def _json_lines(store: ResultStore, query: Query, _timezone: tzinfo) -> Iterator[str]:
    return (result_to_line(result) + "\n" for result in store.find(query))


FORMATS = {
    "json": Format("application/jsonl", ".jsonl", _json_lines),
    "csv": Format("text/csv", ".csv", csv_lines),
    "csv-semicolon": Format("text/csv", ".csv", partial(csv_lines, separator=";", decimal=",")),
    "dfq": Format("application/octet-stream", ".dfq", dfq_lines),
}


def export(store: ResultStore, query: Query, format_name: str, timezone: tzinfo) -> Iterator[bytes]:
    """The file, in chunks. Taking one blocks; the caller may do it from any thread, and may stop at any point."""
    # Some formats read the results twice, and must meet the same ones both times.
    end = store.last_sequence() + 1
    query = replace(query, before=end if query.before is None else min(end, query.before))
    chunk = ""
    for line in FORMATS[format_name].lines(store, query, timezone):
        chunk += line
        if len(chunk) >= _CHUNK_CHARACTERS:
            yield chunk.encode("utf-8")
            chunk = ""
    if chunk:
        yield chunk.encode("utf-8")
