"""Finding and reading profiles: the shipped ones by name, users' own by file."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Generic, TypeVar

from controller.core.errors import InputError, Problem
from controller.core.files import Source, read_source
from controller.core.text import fold, narrow, quoted, suggest
from controller.core.yaml_tree import Place
from controller.meters.profile import ActionEntry, PointEntry, Profile
from controller.meters.registers import Table

T = TypeVar("T")
SHIPPED = Path(__file__).resolve().parent / "profiles"
_MOST_EXTENDED = 4
_SUFFIXES = (".yaml", ".yml")
_FIRST_NUMBERS = {
    Table.COIL: (1,),
    Table.DISCRETE: (100_001, 10_001),
    Table.INPUT: (300_001, 30_001),
    Table.HOLDING: (400_001, 40_001),
}


@dataclass(frozen=True)
class Written(Generic[T]):
    """An entry, with the file that it came from: that file's numbering applies, and its lines take the blame."""

    entry: T
    profile: Profile
    source: Source
    place: Place

    def problem(self, cause: str, remedy: str = "") -> Problem:
        return self.source.problem(self.place, f"{self.place[-1]}: {cause}", remedy)

    def wire_address(self, table: Table, number: int) -> int:
        if table is Table.EVENT_COUNTER:
            return 0
        firsts = _FIRST_NUMBERS[table]
        if self.profile.numbering == "40001":
            first = next((first for first in firsts if number >= first), firsts[-1])
            if number < first or (first in (10_001, 30_001, 40_001) and number - first >= 9999):
                raise ValueError(f"{number} is not among the {table} numbers. They start at {firsts[-1]}")
            return number - first
        if "numbering" not in self.profile.model_fields_set and 1 < firsts[-1] <= number < firsts[-1] + 9999:
            raise ValueError(
                f"{number} could be a register number or an address on the wire. "
                "Add 'numbering: 40001' or 'numbering: from-0' to the profile"
            )
        return number - (self.profile.numbering == "from-1")


@dataclass(frozen=True)
class LoadedProfile:
    """A profile together with all that it extends."""

    head: Profile
    points: Mapping[str, Written[PointEntry]]
    variants: Mapping[str, Mapping[str, Written[PointEntry]]]
    actions: Mapping[str, Written[ActionEntry]]


def shipped_names() -> list[str]:
    return sorted(file.stem for file in SHIPPED.glob("*.yaml"))


def find_profile(written: str, folder: Path) -> Path:
    """A shipped name means the shipped profile, whatever files lie in `folder`. Raises ValueError."""
    if name := next((name for name in shipped_names() if fold(name) == fold(written)), None):
        return SHIPPED / f"{name}.yaml"
    path = narrow(written).replace("\\", "/")
    for candidate in (written, path, *(path + suffix for suffix in _SUFFIXES)):
        # Path.is_file raises for a name that is too long.
        if os.path.isfile(folder / candidate):  # noqa: PTH113
            return folder / candidate
    if path.lower().endswith(_SUFFIXES):
        raise ValueError(f"there is no profile file {quoted(written)}. Its path starts at the folder of this file")
    raise ValueError(
        f"there is no profile {quoted(written)}, nor a file of that name. {suggest(path, shipped_names())}"
    )


def load_profile(file: Path, depth: int = 0) -> LoadedProfile:
    return _load_shipped(file) if file.parent == SHIPPED else _load(file, depth)


@cache
def _load_shipped(file: Path) -> LoadedProfile:
    return _load(file, 0)


def _load(file: Path, depth: int) -> LoadedProfile:
    source = read_source(file)
    profile = source.validate(Profile)
    base = _load_base(profile, source, depth)
    stated = {key: getattr(profile, key) for key in profile.model_fields_set}
    head = base.head.model_copy(update=stated)

    def written(entries: Mapping[str, T], *place: str) -> dict[str, Written[T]]:
        return {name: Written(entry, head, source, (*place, name)) for name, entry in entries.items()}

    variants = {
        name: {**base.variants.get(name, {}), **written(points, "variants", name)}
        for name, points in profile.variants.items()
    }
    return LoadedProfile(
        head,
        {**base.points, **written(profile.points, "points")},
        {**base.variants, **variants},
        {**base.actions, **written(profile.actions, "actions")},
    )


def _load_base(profile: Profile, source: Source, depth: int) -> LoadedProfile:
    if profile.extends is None:
        return LoadedProfile(profile, {}, {}, {})
    if depth >= _MOST_EXTENDED:
        cause = f"profiles extend each other in a circle, or more than {_MOST_EXTENDED} deep"
        raise InputError(source.problem(("extends",), cause, "Remove one 'extends'."))
    try:
        file = find_profile(profile.extends, source.file.parent)
    except ValueError as error:
        raise InputError(source.problem(("extends",), *cause_and_remedy(error))) from None
    return load_profile(file, depth + 1)


def cause_and_remedy(error: ValueError) -> tuple[str, str]:
    cause, _, remedy = str(error).partition(". ")
    return cause, remedy + ("." if remedy and remedy[-1] not in ".?" else "")
