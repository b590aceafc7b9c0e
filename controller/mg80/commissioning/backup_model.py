"""The backup file. A parameter that it leaves out is left alone."""

from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, WithJsonSchema, model_validator

from controller.core.errors import InputError, Problem
from controller.core.fields import FileModel, FilledModel, Flag, Integer, Length, Version, keyword
from controller.core.files import read_source
from controller.core.numbers import parse_integer
from controller.core.text import fold, quoted, suggest
from controller.mg80 import commands, fields
from controller.mg80.codec import Values
from controller.mg80.commissioning.parameters import LENGTH_UNIT, LENGTH_UNITS
from controller.mg80.fields import Mode
from controller.mg80.memory import Key
from controller.mg80.notation import parse_formula, parse_frame, parse_resolution

_Entries = Iterator[tuple[Key, Values]]
_LengthUnit = Literal["mm", "other"]
_MODES = {mode.label: mode for mode in Mode}
_TEXT = WithJsonSchema({"type": ["string", "integer"]})


def _number_of(field: fields.Field) -> Callable[[object], int]:
    def parse(written: object) -> int:
        if (number := parse_integer(written)) not in field.codes:
            raise ValueError(f"{field.name.lower()} cannot be {number}. Use {field.allowed}")
        return number

    return parse


def _word_of(words: Mapping[str, Any]) -> BeforeValidator:
    def parse(written: object) -> str:
        if not (found := [word for word in words if fold(word) == fold(str(written))]):
            raise ValueError(f"{quoted(written)} is not known here. {suggest(str(written), words)}")
        return found[0]

    return BeforeValidator(parse)


def _keyed_by(parse: Callable[[object], Any]) -> BeforeValidator:
    """Refuses two spellings of one key, of which the later would silently win."""

    def check(written: Any) -> Any:
        seen = set()
        for key in written if isinstance(written, dict) else ():
            try:
                meant = parse(key)
            except ValueError:
                continue  # The key's own check reports it, with its line.
            if meant in seen:
                raise ValueError(f"{meant} is given twice, in different spellings. Keep one")
            seen.add(meant)
        return written

    return BeforeValidator(check)


def _exactly(count: int) -> AfterValidator:
    def check(items: list[Any]) -> list[Any]:
        if len(items) != count:
            raise ValueError(f"the list has {len(items)} items. Give all {count}")
        return items

    return AfterValidator(check)


_Set = Annotated[int, BeforeValidator(_number_of(fields.SET))]
_Axis = Annotated[int, BeforeValidator(_number_of(fields.AXIS))]
_Module = Annotated[int, BeforeValidator(_number_of(fields.MODULE))]
_Frame = Annotated[str, BeforeValidator(parse_frame)]


class Origin(FileModel):
    """Where the backup came from. It is for people, and is not restored."""

    unit: str = ""
    model: str = ""
    serial_number: str = ""
    revision: str = ""


class AxisBackup(FilledModel):
    resolution: Annotated[float, BeforeValidator(parse_resolution), _TEXT] | None = None
    """0.1, 0.5, 1, 2, 5 or 10 um."""
    reversed: Flag | None = None
    """Whether the axis counts the other way."""
    reference_use: Flag | None = None
    """Whether the axis uses its reference mark."""
    master_preset: Length | None = None
    """The master part's size."""

    @model_validator(mode="after")
    def _one_parameter(self) -> Self:
        if (self.resolution is None) != (self.reversed is None):
            raise ValueError("resolution and reversed are one parameter of the unit. Give both or neither")
        return self

    def entries(self, axis: int) -> _Entries:
        yield (commands.GET_RESOLUTION, (axis,)), (self.resolution, self.reversed)
        yield (commands.GET_REFERENCE_USE, (axis,)), (self.reference_use,)
        yield (commands.GET_MASTER_PRESET, (axis,)), (self.master_preset,)


class ComparatorBackup(FilledModel):
    set: _Set | None = None
    """The set of thresholds in use, 1 to 8."""
    levels: Annotated[Integer, AfterValidator(_number_of(fields.LEVELS_IN_USE))] | None = None
    """How many of its thresholds are in use: 0, 2 or 4."""
    thresholds: Annotated[dict[_Set, Annotated[list[Length], _exactly(4)]], _keyed_by(parse_integer)] = Field({})
    """The four thresholds of each set."""

    def entries(self, frame: str) -> _Entries:
        yield (commands.GET_SELECTED_SET, (frame,)), (self.set,)
        yield (commands.GET_LEVELS, (frame,)), (self.levels,)
        for number, thresholds in self.thresholds.items():
            for level, threshold in enumerate(thresholds, 1):
                yield (commands.GET_THRESHOLD, (frame, number, level)), (threshold,)


class FrameBackup(FilledModel):
    axes: Annotated[tuple[int, int], BeforeValidator(parse_formula), _TEXT] | None = None
    """The formula, such as 3 or 1 - 2."""
    mode: Annotated[str, _word_of(_MODES)] | None = None
    """current, maximum, minimum or peak-to-peak."""
    preset: Length | None = None
    """The value that calling the preset shows."""
    paused: Flag | None = None
    """Whether the frame is frozen."""
    comparator: ComparatorBackup | None = None

    def entries(self, frame: str) -> _Entries:
        yield (commands.GET_FORMULA, (frame,)), self.axes or (None,)
        yield (commands.GET_OUTPUT_MODE, (frame,)), (_MODES.get(self.mode or ""),)
        yield (commands.GET_PRESET, (frame,)), (self.preset,)
        yield (commands.GET_PAUSE, (frame,)), (self.paused,)
        if self.comparator:
            yield from self.comparator.entries(frame)


class ModuleBackup(FilledModel):
    inputs: Annotated[list[Annotated[str, _word_of(fields.INPUT_FUNCTIONS)]], _exactly(8)] = Field([])
    """The functions of input terminals 0 to 7."""
    outputs: Annotated[list[Annotated[str, _word_of(fields.OUTPUT_FUNCTIONS)]], _exactly(8)] = Field([])
    """The functions of output terminals 0 to 7."""

    def entries(self, module: int) -> _Entries:
        for is_output, functions in ((False, self.inputs), (True, self.outputs)):
            for terminal, function in enumerate(functions):
                yield (commands.GET_FUNCTION, (module, is_output, terminal)), (function,)


class Backup(FilledModel):
    """The parameters of an MG80."""

    version: Version
    origin: Origin | None = None
    length_unit: Annotated[_LengthUnit, keyword(_LengthUnit)] | None = None
    """Only mm can be restored."""
    axes: Annotated[dict[_Axis, AxisBackup], _keyed_by(parse_integer)] = Field({})
    frames: Annotated[dict[_Frame, FrameBackup], _keyed_by(parse_frame)] = Field({})
    io: Annotated[dict[_Module, ModuleBackup], _keyed_by(parse_integer)] = Field({})

    def parameters(self) -> dict[Key, Values]:
        entries: list[tuple[Key, Values]] = []
        if self.length_unit:
            entries.append((LENGTH_UNIT, (LENGTH_UNITS.index(self.length_unit),)))
        sections: tuple[Mapping[Any, Any], ...] = (self.axes, self.frames, self.io)
        for section in sections:
            for address, stated in section.items():
                entries.extend(stated.entries(address))
        return {key: values for key, values in entries if None not in values}


def load_backup(file: Path) -> dict[Key, Values]:
    if not (parameters := read_source(file).validate(Backup).parameters()):
        raise InputError(Problem("the file states no parameter", "Make one with 'gaugectl unit backup'.", file, 1))
    return parameters
