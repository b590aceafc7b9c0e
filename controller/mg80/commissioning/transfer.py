"""Taking a backup from a unit, and restoring one to it."""

from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import asynccontextmanager

from controller.core.errors import DeviceError, InputError, Problem
from controller.core.lengths import MOST_COUNTS
from controller.mg80 import commands
from controller.mg80.commander import signature
from controller.mg80.commissioning.backup_writer import backup_text
from controller.mg80.commissioning.parameters import (
    LENGTH_UNIT,
    Difference,
    Parameters,
    Track,
    all_keys,
    compare,
    name_of,
    read_parameters,
    show,
    write_parameters,
)
from controller.mg80.events import EventKind, UnitEvent
from controller.mg80.fields import MILLIMETRES, Kind
from controller.mg80.unit import Unit


async def take_backup(unit: Unit, track: Track) -> tuple[str, int]:
    """The file's text, and the number of parameters in it."""
    async with _undisturbed(unit):
        held = await read_parameters(unit, all_keys(unit.axis_count), track, "Reading")
    for key, values in held.items():
        if key[0].reply[0].kind is Kind.LENGTH and abs(values[0]) > MOST_COUNTS:
            raise DeviceError(
                f"{unit.name}: {name_of(key)} reads as {show(key, values)}, which no unit can hold. "
                "Run 'gaugectl unit verify' to find 'byte_order'"
            )
    return backup_text(unit.name, unit.identity, held), len(held)


async def find_differences(unit: Unit, wanted: Parameters, track: Track) -> list[Difference]:
    async with _undisturbed(unit):
        return await compare(unit, wanted, track, "Reading")


async def restore(
    unit: Unit, wanted: Parameters, track: Track, announce: Callable[[Sequence[Difference]], None], *, save: bool
) -> int:
    """Returns how many parameters it wrote. `announce` hears of them first, so that their old values are on record."""
    written = 0
    async with _undisturbed(unit) as require_undisturbed:
        differences = await compare(unit, wanted, track, "Reading")
        _require_possible(unit, differences)
        if differences and differences[0].key == LENGTH_UNIT:
            # The other lengths may read differently in mm.
            announce(differences[:1])
            await write_parameters(unit, differences[:1], track)
            written, differences = 1, await compare(unit, wanted, track, "Reading in mm")
        if differences:
            announce(differences)
            await write_parameters(unit, differences, track)
            _require_none(unit, await compare(unit, wanted, track, "Reading back"))
        if save:
            require_undisturbed()
            await unit.execute(commands.SAVE_PARAMETERS)
    return written + len(differences)


@asynccontextmanager
async def _undisturbed(unit: Unit) -> AsyncIterator[Callable[[], None]]:
    """A loss of power on the way would leave a mixture of two states."""
    events: list[UnitEvent] = []

    def require_undisturbed() -> None:
        if UnitEvent(EventKind.POWER_LOST) in events:
            raise DeviceError(f"{unit.name} lost power, or had another master, during the work. Start again")

    disconnect = unit.events.connect(events.append)
    try:
        yield require_undisturbed
        getter, address = signature()
        await unit.execute(getter, *address)
        require_undisturbed()
    finally:
        disconnect()


def _require_possible(unit: Unit, differences: Sequence[Difference]) -> None:
    problems = []
    for key, held, wanted in differences:
        if held is None:
            part = f"{'I/O module' if key[0] is commands.GET_FUNCTION else 'axis'} {key[1][0]}"
            remedy = "Fit it, or take it out of the file. Nothing was written."
            problems.append(Problem(f"the backup has {part}, and {unit.name} does not", remedy))
        elif key == LENGTH_UNIT and wanted != (MILLIMETRES,):
            remedy = "Check its lengths, then write 'length_unit: mm' in it. Nothing was written."
            problems.append(Problem("the backup was not taken in mm, and no command sets another unit", remedy))
    if problems:
        raise InputError(problems)


def _require_none(unit: Unit, remaining: Sequence[Difference]) -> None:
    if remaining:
        key, held, wanted = remaining[0]
        raise DeviceError(
            f"{unit.name} did not keep {len(remaining)} of the parameters, and nothing was saved. "
            f"The first is {name_of(key)}: it reads back as {show(key, held)}, not {show(key, wanted)}"
        )
