"""The one way in for files that users write: plant files, recipes, profiles and backups."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from controller.core.encodings import decode
from controller.core.errors import InputError, KeyFault, Problem
from controller.core.fields import Validation
from controller.core.text import printable, quoted
from controller.core.yaml_tree import Node, Place, parse_tree

Model = TypeVar("Model", bound=BaseModel)
MOST_BYTES = 512 * 1024
_SHAPES = {
    "dict_type": "'key: value' pairs",
    "model_type": "'key: value' pairs",
    "model_attributes_type": "'key: value' pairs",
    "list_type": "a list, such as [a, b]",
    "tuple_type": "a list, such as [a, b]",
    "string_type": "text",
    "path_type": "a path",
}


@dataclass(frozen=True)
class Source:
    """A user's file, read but not yet understood."""

    file: Path
    text: str
    tree: Node
    faults: tuple[Problem, ...] = ()

    def problem(self, place: Place, cause: str, remedy: str = "") -> Problem:
        """A fault at a place such as `("units", "G1", "host")`."""
        return Problem(cause, remedy, self.file, self.tree.line_of(place))

    def explained(self, place: Place, error: ValueError) -> Problem:
        """A fault worded 'cause. Remedy', introduced by the key that it is about."""
        cause, _, remedy = str(error).partition(". ")
        key = printable(_innermost_key(place)[:60])
        remedy += "." if remedy and remedy[-1] not in ".?" else ""
        line_at = (*place, error.key) if isinstance(error, KeyFault) else place
        return self.problem(line_at, f"{key}: {cause}" if key else cause, remedy)

    def validate(self, model: type[Model]) -> Model:
        """Raises InputError with every fault. A model's ValueError should read 'cause. Remedy'."""
        validation = Validation()
        try:
            understood = model.model_validate(self.tree.value, context=validation)
        except ValidationError as error:
            found = [self._explain(details, validation.suggestions) for details in error.errors()]
            raise InputError(sorted([*self.faults, *found], key=lambda problem: problem.line or 0)) from None
        if self.faults:
            raise InputError(self.faults)
        return understood

    def salvage(self, model: type[Model]) -> tuple[Model, list[Problem]]:
        """As much as can be understood, and the faults in the rest. Raises InputError if that is nothing."""
        try:
            return self.validate(model), []
        except InputError as error:
            try:
                return model.model_validate(self.tree.value, context=Validation(salvaging=True)), error.problems
            except ValidationError:
                raise error from None

    def _explain(self, details: ErrorDetails, suggestions: dict[str, str]) -> Problem:
        place, kind = details["loc"], details["type"]
        key = _innermost_key(place) or "the file"
        if kind == "extra_forbidden":
            return self.problem(place, f"the key {quoted(key)} is not known here", suggestions.get(key, "Remove it."))
        if kind == "missing":
            remedy = "Start the file with 'version: 1'." if key == "version" else "Add it."
            return self.problem(place, f"the key {quoted(key)} is missing", remedy)
        subject = printable(key[:60])
        if details["input"] is None:
            return self.problem(place, f"{subject} has no value", "Give it one, or remove it.")
        if kind in _SHAPES:
            return self.problem(
                place, f"{subject}: {_describe(details['input'])} does not fit", f"Write {_SHAPES[kind]}."
            )
        if kind == "value_error":
            return self.explained(place, details["ctx"]["error"])
        demand = details["msg"].replace("Input should", "It should").replace(" after validation", "")
        return self.problem(place, f"{subject}: {_describe(details['input'])} is not allowed", f"{demand}.")


def _innermost_key(place: Place) -> str:
    return next((part for part in reversed(place) if isinstance(part, str) and part != "[key]"), "")


def _describe(written: Any) -> str:
    if isinstance(written, dict):
        return "a set of 'key: value' pairs"
    return "this list" if isinstance(written, list | tuple) else quoted(written)


def read_source(file: Path) -> Source:
    try:
        with file.open("rb") as stream:
            raw = stream.read(MOST_BYTES + 1)
    except OSError as error:
        if os.path.isdir(file):  # noqa: PTH112 - Path.is_dir raises for a path that is too long or forbidden
            raise InputError(Problem("this is a folder", "Name the file in it, such as plant.yaml.", file)) from None
        cause = f"cannot be read: {error.strerror or error}"
        raise InputError(Problem(cause, "Check the path and its permissions.", file)) from None
    if len(raw) > MOST_BYTES:
        raise InputError(Problem(f"the file is larger than {MOST_BYTES // 1024} KiB", "Split or shorten it.", file))
    return parse_source(decode(raw, file), file)


def parse_source(text: str, file: Path) -> Source:
    tree, faults = parse_tree(text, file)
    return Source(file, text, tree, tuple(faults))
