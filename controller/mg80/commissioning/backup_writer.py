"""Writing a backup that people can read, and that differs from the last one only where the unit does."""

import json
import os
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from controller.core.errors import InputError, Problem, StoreError
from controller.mg80 import commands
from controller.mg80.commands import Command
from controller.mg80.commissioning.backup_model import load_backup
from controller.mg80.commissioning.parameters import Parameters, texts_of
from controller.mg80.fields import AXES, FRAMES, LEVELS, MODULES, SETS, TERMINALS
from controller.mg80.link import Identity


def backup_text(name: str, identity: Identity, held: Parameters) -> str:
    origin = {
        "unit": name,
        "model": identity.model,
        "serial_number": identity.serial_number,
        "revision": identity.revision,
    }
    lines = [
        "# The parameters of an MG80, for 'gaugectl unit diff' and 'gaugectl unit restore'.",
        "version: 1",
        "origin:",
        *(f"  {key}: {json.dumps(text, ensure_ascii=False)}" for key, text in origin.items()),
        *_Lines(held).all(),
    ]
    return "\n".join(lines) + "\n"


class _Lines:
    def __init__(self, held: Parameters) -> None:
        self._held = held

    def all(self) -> Iterator[str]:
        yield f"length_unit: {self._text(commands.GET_LENGTH_UNIT)}"
        yield "axes:"
        for axis in AXES:
            if (commands.GET_RESOLUTION, (axis,)) in self._held:
                yield self._axis(axis)
        yield "frames:"
        for frame in FRAMES:
            yield from self._frame(frame)
        modules = [module for module in MODULES if self._is_fitted(module)]
        if modules:
            yield "io:"
        for module in modules:
            yield f"  {module}:"
            for key, is_output in (("inputs", False), ("outputs", True)):
                functions = (self._text(commands.GET_FUNCTION, module, is_output, terminal) for terminal in TERMINALS)
                yield f"    {key}: [{', '.join(functions)}]"

    def _is_fitted(self, module: int) -> bool:
        known = [address for getter, address in self._held if getter is commands.GET_FUNCTION and address[0] == module]
        return len(known) == 2 * len(TERMINALS)

    def _axis(self, axis: int) -> str:
        key = (commands.GET_RESOLUTION, (axis,))
        resolution, is_reversed = texts_of(key, self._held[key])
        return (
            f"  {axis}: {{resolution: {resolution}, reversed: {is_reversed}, "
            f"reference_use: {self._text(commands.GET_REFERENCE_USE, axis)}, "
            f"master_preset: {self._text(commands.GET_MASTER_PRESET, axis)}}}"
        )

    def _frame(self, frame: str) -> Iterator[str]:
        yield f"  {frame}:"
        yield f"    axes: {self._text(commands.GET_FORMULA, frame)}"
        yield f"    mode: {self._text(commands.GET_OUTPUT_MODE, frame)}"
        yield f"    preset: {self._text(commands.GET_PRESET, frame)}"
        yield f"    paused: {self._text(commands.GET_PAUSE, frame)}"
        yield "    comparator:"
        yield f"      set: {self._text(commands.GET_SELECTED_SET, frame)}"
        yield f"      levels: {self._text(commands.GET_LEVELS, frame)}"
        yield "      thresholds:"
        for number in SETS:
            thresholds = (self._text(commands.GET_THRESHOLD, frame, number, level) for level in LEVELS)
            yield f"        {number}: [{', '.join(thresholds)}]"

    def _text(self, getter: Command, *address: Any) -> str:
        return texts_of((getter, address), self._held[getter, address])[0]


def check_target(file: Path) -> None:
    """Refuses, before the unit is read, a place where a backup cannot go or would destroy something else."""
    if not file.parent.is_dir():
        raise InputError(Problem("its folder does not exist", "Make the folder, or name another file.", file))
    if file.exists() and not file.is_file():
        raise InputError(Problem("this is not a plain file", "Name a file, such as g1.yaml.", file))
    if file.exists() and file.stat().st_size:
        try:
            load_backup(file)
        except InputError:
            cause = "this file exists and is not a backup of a unit"
            raise InputError(Problem(cause, "Name another file, or remove this one.", file)) from None


def save_backup(file: Path, text: str) -> Path | None:
    """Replaces the file in one step. An earlier backup that differs is kept, and its new name returned."""
    content, draft, kept = text.encode(), file.with_name(f".{file.name}.tmp"), None
    try:
        with draft.open("wb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        if file.exists() and file.read_bytes() not in (b"", content):
            kept = Path(shutil.copy2(file, file.with_name(f"{file.name}.bak")))
        draft.replace(file)
    except OSError as error:
        raise StoreError(f"cannot write {file}: {error.strerror}. Check the folder's permissions and space") from None
    finally:
        if os.path.lexists(draft):
            draft.unlink()
    return kept
