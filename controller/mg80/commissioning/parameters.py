"""Every parameter of a unit, taken from the command table: reading, comparing and writing them."""

import itertools
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, Protocol, TypeVar

from controller.core.errors import DeviceRefused
from controller.core.lengths import format_length
from controller.mg80 import commands, fields
from controller.mg80.codec import Values
from controller.mg80.commander import NOT_FITTED
from controller.mg80.commands import SETTERS, Scope
from controller.mg80.fields import Field, Kind, Mode
from controller.mg80.memory import Key
from controller.mg80.notation import format_formula
from controller.mg80.unit import Unit

T = TypeVar("T")
Parameters = Mapping[Key, Values]
LENGTH_UNIT: Key = (commands.GET_LENGTH_UNIT, ())
LENGTH_UNITS = ("mm", "other")


class Track(Protocol):
    """Hands out the items, and shows how far the work has come."""

    def __call__(self, items: Sequence[T], description: str) -> Iterable[T]: ...


class Difference(NamedTuple):
    key: Key
    held: Values | None
    """None if the unit does not have the axis or I/O module."""
    wanted: Values


def all_keys(axis_count: int) -> list[Key]:
    """In an order in which they can be written: the length unit first, and the terminals last."""

    def choices(field: Field) -> Iterable[Any]:
        return range(1, axis_count + 1) if field is fields.AXIS else field.codes

    getters = sorted(SETTERS, key=lambda getter: list(Scope).index(getter.scope))
    return [(getter, address) for getter in getters for address in itertools.product(*map(choices, getter.address))]


async def read_parameters(unit: Unit, keys: Sequence[Key], track: Track, description: str) -> dict[Key, Values]:
    """Asks the unit itself for each. Those of an I/O module that it refuses to know are left out."""
    held = {}
    for getter, address in track(keys, description):
        try:
            held[getter, address] = await unit.execute(getter, *address)
        except DeviceRefused as refusal:
            if getter.scope is not Scope.IO or refusal.code not in NOT_FITTED:
                raise
    return held


async def compare(unit: Unit, wanted: Parameters, track: Track, description: str) -> list[Difference]:
    held = await read_parameters(unit, [key for key in all_keys(unit.axis_count) if key in wanted], track, description)
    return [
        Difference(key, held.get(key), wanted[key])
        for key in all_keys(len(fields.AXES))
        if key in wanted and held.get(key, (fields.NO_FUNCTION,)) != wanted[key]
    ]


async def write_parameters(unit: Unit, differences: Sequence[Difference], track: Track) -> None:
    # Dreq sets the other terminals to work, so it gets its function after them.
    waiting = sorted(differences, key=lambda difference: difference.wanted == ("Dreq",))
    while waiting:
        refused: dict[Difference, DeviceRefused] = {}
        for difference in track(waiting, "Writing"):
            getter, address = difference.key
            try:
                await unit.execute(SETTERS[getter], *address, *difference.wanted)
            except DeviceRefused as refusal:
                if refusal.code != "ERR03":
                    raise
                # A unit may refuse a threshold or a function only because of another that is still to be changed.
                refused[difference] = refusal
        if len(refused) == len(waiting):
            raise next(iter(refused.values()))
        waiting = list(refused)


_NAMES = {
    commands.GET_LENGTH_UNIT: "length unit",
    commands.GET_RESOLUTION: "axis {} resolution",
    commands.GET_REFERENCE_USE: "axis {} reference use",
    commands.GET_MASTER_PRESET: "axis {} master preset",
    commands.GET_FORMULA: "frame {} axes",
    commands.GET_OUTPUT_MODE: "frame {} mode",
    commands.GET_PRESET: "frame {} preset",
    commands.GET_PAUSE: "frame {} paused",
    commands.GET_SELECTED_SET: "frame {} selected set",
    commands.GET_LEVELS: "frame {} levels",
    commands.GET_THRESHOLD: "frame {} set {} threshold {}",
}
_SHOWN: dict[Any, Callable[[Any], str]] = {
    Kind.LENGTH: format_length,
    Kind.FLAG: lambda on: "true" if on else "false",
    Kind.MICROMETRES: lambda micrometres: f"{micrometres:g} um",
    fields.MODE: lambda mode: Mode(mode).label,
    fields.LENGTH_UNIT_HELD: LENGTH_UNITS.__getitem__,
}


def name_of(key: Key) -> str:
    getter, address = key
    if getter is commands.GET_FUNCTION:
        return f"I/O module {address[0]} {'output' if address[1] else 'input'} {address[2]}"
    return _NAMES[getter].format(*address)


def texts_of(key: Key, values: Values) -> list[str]:
    """The values as a backup writes them."""
    if key[0] is commands.GET_FORMULA:
        return [format_formula(values)]
    shown = [_SHOWN.get(field) or _SHOWN.get(field.kind, str) for field in key[0].reply]
    return [show(value) for show, value in zip(shown, values, strict=True)]


def show(key: Key, values: Values | None) -> str:
    if values is None:
        return "not fitted"
    return texts_of(key, values)[0] + (" reversed" if key[0] is commands.GET_RESOLUTION and values[1] else "")
