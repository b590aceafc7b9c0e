"""`gaugectl results`: stored results as a table or a file, and the care of the store."""

import argparse
import sys
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from datetime import datetime, tzinfo
from itertools import chain, islice
from pathlib import Path
from tempfile import TemporaryDirectory

from rich.cells import cell_len

from controller.core.errors import InputError, NotFound, Problem, StoreError
from controller.core.text import narrow, printable, quoted, suggest
from controller.results.export import export
from controller.results.model import Measurement, Result, Verdict
from controller.results.moments import parse_moment
from controller.results.store import STORE_FILE, Query, ResultStore
from controller.station.settings.plant import Plant, load_plant

_TITLES = ("No.", "Finished", "Recipe", "Part", "Verdict", "Measurements")
_ROWS_THAT_SET_WIDTHS = 200
_WIDEST = 32
_FORMAT_OF_ENDING = {".csv": "csv", ".json": "json", ".jsonl": "json", ".dfq": "dfq"}


def results(args: argparse.Namespace) -> int:
    plant = load_plant(args.plant)
    with open_store(plant) as store:
        if args.recipe_text is not None:
            _write([_recipe_text(store, args.recipe_text).encode("utf-8")], args.output)
        elif args.backup is not None:
            _back_up(store, args.backup)
        elif args.resend is not None:
            _resend(store, plant, args.resend, _query(store, plant, args))
        else:
            _list(store, plant, args)
    return 0


@contextmanager
def open_store(plant: Plant) -> Iterator[ResultStore]:
    """Never creates the plant's store, which would then belong to whoever looked and not to the service."""
    with ExitStack() as stack:
        stored = (plant.data / STORE_FILE).exists()
        folder = plant.data if stored else Path(stack.enter_context(TemporaryDirectory()))
        yield stack.enter_context(ResultStore(folder / STORE_FILE))


def period(args: argparse.Namespace, timezone: tzinfo) -> tuple[datetime | None, datetime | None]:
    """What `--since` and `--until` say."""
    since, until = _moment("--since", args.since, timezone), _moment("--until", args.until, timezone)
    if since and until and since >= until:
        raise InputError(Problem("--since is not before --until", "Swap them."))
    return since, until


def aligned(rows: Iterable[tuple[str, ...]]) -> Iterator[str]:
    """Lines of a table of any length. The first rows set the widths, and no cell is ever cut."""
    rows = iter(rows)
    head = list(islice(rows, _ROWS_THAT_SET_WIDTHS))
    widths = [min(_WIDEST, max(map(cell_len, column))) for column in zip(*head, strict=True)]
    for row in chain(head, rows):
        yield "  ".join(cell + " " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)).rstrip()


def _moment(flag: str, written: str | None, timezone: tzinfo) -> datetime | None:
    try:
        return None if written is None else parse_moment(written, timezone, end=flag == "--until")
    except ValueError as error:
        raise InputError(Problem(f"{flag}: {error}.")) from None


def _query(store: ResultStore, plant: Plant, args: argparse.Namespace) -> Query:
    verdict = None if args.verdict is None else Verdict[args.verdict.upper()]
    query = Query(args.recipe and narrow(args.recipe), args.part, verdict, *period(args, plant.timezone), args.after)
    if args.last is not None:
        oldest = deque(store.find(replace(query, limit=args.last, newest_first=True)), maxlen=1)
        return replace(query, after=oldest[0].sequence - 1 if oldest else query.after, limit=args.last)
    return query


def _list(store: ResultStore, plant: Plant, args: argparse.Namespace) -> None:
    query = _query(store, plant, args)
    found = next(store.find(replace(query, limit=1)), None) is not None
    if not found:
        known = store.recipes()
        hint = suggest(query.recipe, known) if query.recipe and known and query.recipe not in known else ""
        print(f"No stored result matches. {hint}".strip(), file=sys.stderr)
    format_name = args.format or _FORMAT_OF_ENDING.get(args.output and args.output.suffix.lower(), "table")
    if format_name != "table":
        _write(export(store, query, format_name, plant.timezone), args.output)
    elif found:
        lines = aligned(chain([_TITLES], (_row(result, plant.timezone) for result in store.find(query))))
        if args.output:
            _write((f"{line}\n".encode() for line in lines), args.output)
        else:
            sys.stdout.writelines(f"{line}\n" for line in lines)


def _row(result: Result, timezone: tzinfo) -> tuple[str, ...]:
    verdict = "skipped" if not result.took_place else result.verdict.label + ", marginal" * result.marginal
    details = [_measured(measurement) for measurement in result.measurements if measurement.value is not None]
    if result.error:
        details.append(result.error)
    finished = f"{result.finished.astimezone(timezone):%Y-%m-%d %H:%M:%S}"
    cells = (str(result.sequence), finished, result.recipe, result.part or "-", verdict, "; ".join(details))
    return tuple(map(printable, cells))


def _measured(measurement: Measurement) -> str:
    mark = "FAIL" if measurement.verdict is Verdict.FAIL else "marginal" if measurement.marginal else ""
    notes = ", ".join(filter(None, (measurement.zone_class, mark)))
    text = f"{measurement.name} {measurement.value:.10g} {measurement.unit}".rstrip()
    return f"{text} ({notes})" if notes else text


def _recipe_text(store: ResultStore, key: str) -> str:
    if key.isdecimal() and len(key) < 20:
        result = next(store.find(Query(after=int(key) - 1, before=int(key) + 1)), None)
    else:
        result = store.get(key)
    text = store.recipe_text(result.recipe_sha256 if result else key)
    if text is None:
        raise NotFound(f"there is no result {quoted(key)}. Give a result's number, its id or its recipe_sha256.")
    return text


def _back_up(store: ResultStore, target: Path) -> None:
    if not store.last_sequence():
        raise NotFound("no result has been stored yet, so there is nothing to back up")
    _refuse_to_replace(target)
    store.copy_to(target)
    print(f"Copied the store to {target}.", file=sys.stderr)


def _resend(store: ResultStore, plant: Plant, forwarder: str, query: Query) -> None:
    if forwarder not in plant.forward.names:
        raise NotFound(
            f"the plant file has no forwarder {quoted(forwarder)}. {suggest(forwarder, plant.forward.names)}"
        )
    first = next(store.find(query), None)
    if first:
        store.outbox(forwarder).rewind(first.sequence - 1)
    outcome = f"Results from number {first.sequence} on will be sent again." if first else "No stored result matches."
    print(outcome, file=sys.stderr)


def _refuse_to_replace(target: Path) -> None:
    if target.exists():
        raise InputError(Problem("this file exists already", "Choose a new name, or remove it.", target))


def _write(chunks: Iterable[bytes], target: Path | None) -> None:
    if target is None:
        sys.stdout.buffer.writelines(chunks)
        sys.stdout.buffer.flush()
        return
    _refuse_to_replace(target)
    # A program that watches the folder must never pick up half a file.
    unfinished = target.with_name(f"{target.name}.unfinished")
    try:
        stream = unfinished.open("wb")
    except OSError as error:
        raise InputError(Problem(f"cannot be written: {error.strerror}", "Check the folder.", target)) from None
    try:
        with stream:
            stream.writelines(chunks)
        unfinished.replace(target)
    except OSError as error:
        raise StoreError(f"cannot write {target}: {error.strerror}. Check the disk and its free space.") from None
    finally:
        unfinished.unlink(missing_ok=True)
