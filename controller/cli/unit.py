"""`gaugectl unit`: backing up, comparing and restoring a unit's parameters, and the check on site."""

import argparse
import asyncio
import sys
from collections.abc import Awaitable, Callable, Coroutine, Iterable, Sequence
from functools import partial
from typing import Any, TypeVar

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from controller.cli.audit import audited
from controller.cli.process import on_stop_signal
from controller.cli.results import aligned
from controller.cli.run import time_to_connect
from controller.core.errors import GaugeError, InputError, Problem
from controller.core.text import narrow
from controller.mg80.commissioning import transfer
from controller.mg80.commissioning.backup_model import load_backup
from controller.mg80.commissioning.backup_writer import check_target, save_backup
from controller.mg80.commissioning.findings import Findings
from controller.mg80.commissioning.parameters import Difference, name_of, show
from controller.mg80.commissioning.verify import verify as verify_unit
from controller.mg80.notation import parse_frame
from controller.mg80.unit import Unit
from controller.station.lock import plant_lock
from controller.station.settings.plant import Plant, load_plant
from controller.station.station import Station, find

T = TypeVar("T")
_CANNOT_PUT_BACK = (
    "This changes frame {frame}'s mode, pause, preset and comparator for a few seconds, and then puts them back.\n"
    "It cannot put back the frame's datum (its last reset or preset) or its peaks: master the unit again afterwards.\n"
    "Stop the line, keep the frame's gauges still, and mind any I/O outputs that show its zone. Nothing is saved."
)


def backup(args: argparse.Namespace) -> int:
    plant = _load(args)
    check_target(args.file)
    with plant_lock(plant):
        text, count = _run(_only_reading(plant, args.unit, lambda unit: transfer.take_backup(unit, _track)))
    kept = save_backup(args.file, text)
    print(
        f"Wrote {count} parameters of {args.unit} to {args.file}." + (f" The earlier file is {kept}." if kept else "")
    )
    return 0


def diff(args: argparse.Namespace) -> int:
    plant, wanted = _load(args), load_backup(args.file)
    with plant_lock(plant):
        work = partial(transfer.find_differences, wanted=wanted, track=_track)
        differences = _run(_only_reading(plant, args.unit, work))
    _print_differences(differences)
    print(f"{len(differences) or 'None'} of the {len(wanted)} parameters in {args.file} differ on {args.unit}.")
    return 1 if differences else 0


def restore(args: argparse.Namespace) -> int:
    plant, wanted = _load(args), load_backup(args.file)
    detail = f"from {args.file}{', with --save' if args.save else ''}"
    with plant_lock(plant), audited(plant.data, "unit restore", args.unit, detail):
        work = partial(transfer.restore, wanted=wanted, track=_track, announce=_print_differences, save=args.save)
        written = _run(_changing(plant, args.unit, work))
    if written:
        print(f"Wrote {written} of the {len(wanted)} parameters in {args.file} to {args.unit}, and read them back.")
    else:
        print(f"{args.unit} already holds the {len(wanted)} parameters in {args.file}.")
    print("Saved in the unit." if args.save else "Not saved: without --save, the unit forgets changes at power-off.")
    print("A backup holds no datums: master the unit before measuring.")
    return 0


def verify(args: argparse.Namespace) -> int:
    plant, findings = _load(args), Findings()
    with plant_lock(plant):
        frame = _choose_frame(args.frame)
        try:
            with audited(plant.data, "unit verify", args.unit, f"frame {frame}"):
                _run(verify_unit(plant.units[args.unit], plant.folder, frame, findings, _track))
        finally:
            _print_rows([(point, found) for point, found, _ in findings.points])
    print(f"\nFrame {frame}'s settings are back. Master the unit again before measuring.")
    if findings.changes:
        print(f"Add these to the unit's entry in the plant file:\n\nunits:\n  {args.unit}:")
        print("\n".join(f"    {key}: {value}" for key, value in findings.changes.items()))
    else:
        print("The plant file fits this unit." if findings.all_fit else "Some points are still open: see above.")
    return 0 if findings.all_fit else 1


def _load(args: argparse.Namespace) -> Plant:
    plant, args.unit = load_plant(args.plant), narrow(args.unit)
    find(plant.units, args.unit, "unit")
    return plant


def _choose_frame(named: str | None) -> str:
    try:
        frame = parse_frame(named or "P")
    except ValueError as error:
        raise InputError(Problem(f"--frame: {error}.")) from None
    print(_CANNOT_PUT_BACK.format(frame=frame), file=sys.stderr)
    if not named:
        print(f"Use frame {frame}? [y/N] ", end="", file=sys.stderr, flush=True)
        if sys.stdin.readline().strip().casefold() not in ("y", "yes"):
            raise InputError(Problem("no frame was confirmed, and nothing was done", "Name one with --frame."))
    return frame


async def _only_reading(plant: Plant, name: str, work: Callable[[Unit], Awaitable[T]]) -> T:
    """Through the station, which then knows that these commands were ours and left the masterings alone."""
    async with Station(plant, only=()) as station:
        await station.connect([name], ())
        await station.units[name].wait_connected(time_to_connect(station.units[name]))
        return await work(station.units[name])


async def _changing(plant: Plant, name: str, work: Callable[[Unit], Awaitable[T]]) -> T:
    """Past the station, which later finds that the unit had another master and makes its masterings due."""
    unit = Unit(name, plant.units[name], folder=plant.folder)
    await unit.start()
    try:
        await unit.wait_connected(time_to_connect(unit))
        return await work(unit)
    finally:
        await unit.stop()


def _run(work: Coroutine[Any, Any, T]) -> T:
    async def until_stopped() -> T:
        task = asyncio.create_task(work)
        # Only the first signal cancels, so that the work can put things back.
        with on_stop_signal(lambda: task.cancelling() or task.cancel()):
            return await task

    try:
        return asyncio.run(until_stopped())
    except asyncio.CancelledError:
        raise GaugeError("interrupted before the work was done") from None


def _track(items: Sequence[T], description: str) -> Iterable[T]:
    console = Console(stderr=True)
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as progress:
        yield from progress.track(items, description=description)


def _print_differences(differences: Sequence[Difference]) -> None:
    rows = [(name_of(key), show(key, held), show(key, wanted)) for key, held, wanted in differences]
    _print_rows([("Parameter", "Unit", "File"), *rows] if rows else [])


def _print_rows(rows: Sequence[tuple[str, ...]]) -> None:
    for line in aligned(rows):
        print(line, flush=True)
