"""The building blocks of the models for users' files. Every scalar arrives as text and gets its type here."""

import dataclasses
import re
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar, get_args, get_origin

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    PlainSerializer,
    ValidationError,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    WithJsonSchema,
    WrapValidator,
    field_validator,
    model_validator,
)

from controller.core.errors import KeyFault
from controller.core.lengths import format_length, parse_length
from controller.core.numbers import parse_integer
from controller.core.text import fold, narrow, quoted, suggest
from controller.core.times import format_duration, parse_duration

T = TypeVar("T")
LONGEST_NAME = 48
_FLAGS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


@dataclasses.dataclass
class Validation:
    """What the validators and the reader of a file tell each other."""

    salvaging: bool = False
    """The faults are already reported, and what can still be understood is wanted, to look for further ones."""
    suggestions: dict[str, str] = dataclasses.field(default_factory=dict)


class FileModel(BaseModel):
    """A mapping in a user's file. Keys match in any case, and an unknown one is an error with a suggestion."""

    model_config = ConfigDict(extra="forbid", frozen=True, use_attribute_docstrings=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _match_keys(cls, written: Any, info: ValidationInfo) -> Any:
        if not isinstance(written, dict):
            return written
        known = {fold(field.alias or name): field.alias or name for name, field in cls.model_fields.items()}
        matched: dict[str, Any] = {}
        for key, value in written.items():
            name = known.get(fold(str(key))) or str(key)
            if name in matched:
                raise KeyFault(key, f"the key {quoted(name)} is given twice, in different spellings. Keep one")
            if name not in known.values() and isinstance(info.context, Validation):
                if info.context.salvaging:
                    continue
                info.context.suggestions[name] = _remedy_for_key(str(key), known)
            matched[name] = value
        return matched


def _remedy_for_key(written: str, known: dict[str, str]) -> str:
    key, colon, _ = narrow(written).partition(":")
    if colon and fold(key) in known:
        return f"Type a plain colon and a space after {quoted(key)}."
    return suggest(written, known.values())


class FilledModel(FileModel):
    """A key left without a value is a fault here: a bare `max:` must not come to mean "no limit"."""

    @field_validator("*", mode="before")
    @classmethod
    def _refuse_empty(cls, written: Any) -> Any:
        if written is None:
            raise ValueError("it has no value")
        return written


def keyword(choices: Any) -> BeforeValidator:
    """Lets a Literal or a text enum be written in any case: `Annotated[Bus, keyword(Bus)]`."""
    words = get_args(choices) if get_origin(choices) is Literal else [member.value for member in choices]
    by_fold = {fold(word): word for word in words}

    def match(written: object) -> str:
        if fold(str(written)) not in by_fold:
            raise ValueError(f"{quoted(written)} is not known here. {suggest(str(written), words)}")
        return str(by_fold[fold(str(written))])

    return BeforeValidator(match)


def parse_flag(written: object) -> bool:
    if fold(str(written)) not in _FLAGS:
        raise ValueError(f"{quoted(written)} is neither true nor false. Write one of the two")
    return _FLAGS[fold(str(written))]


def _check_name(written: str) -> str:
    # A name becomes part of NodeIds, topics and URLs, where dots, slashes and spaces mean something.
    name = narrow(written)
    if len(name) > LONGEST_NAME or not re.fullmatch(r"\w[\w-]*", name):
        raise ValueError(f"{quoted(written)} cannot be a name. Use 1 to {LONGEST_NAME} letters, digits, _ or -")
    return name


def _check_path(written: Path) -> Path:
    # In double quotes, YAML finds a tab and a line end in D:\temp\new.
    if re.search(r"[\x00-\x1f\x85\u2028\u2029]", str(written)):
        raise ValueError(f"{quoted(written)} holds a control character. Put a Windows path in single quotes")
    return written


def _check_version(written: object) -> int:
    if (version := parse_integer(written)) != 1:
        raise ValueError(f"this gaugectl reads version 1, not {version}. Write 'version: 1', or upgrade gaugectl")
    return version


def _distinct_names(written: Any) -> Any:
    if isinstance(written, dict):
        names = [narrow(str(key)) for key in written]
        if len(set(names)) < len(names):
            twice = next(name for name in names if names.count(name) > 1)
            raise ValueError(f"the name {quoted(twice)} is given twice, in different spellings. Keep one")
    return {} if written is None else written


def _salvage(written: Any, validate: ValidatorFunctionWrapHandler, info: ValidationInfo) -> Any:
    salvaging = isinstance(info.context, Validation) and info.context.salvaging
    if written is None and not salvaging:
        raise ValueError("it has no value")
    try:
        return validate(written)
    except ValidationError:
        if salvaging:
            return None
        raise


def _text_like(*examples: str) -> WithJsonSchema:
    return WithJsonSchema({"type": "string", "examples": list(examples)})


Integer = Annotated[int, BeforeValidator(parse_integer)]
Flag = Annotated[bool, BeforeValidator(parse_flag)]
Name = Annotated[str, AfterValidator(_check_name)]
FilePath = Annotated[Path, AfterValidator(_check_path)]
Version = Annotated[Literal[1], BeforeValidator(_check_version)]
Length = Annotated[int, BeforeValidator(parse_length), PlainSerializer(format_length), _text_like("12 mm", "10 um")]
"""Counts of 0.1 µm."""
Duration = Annotated[float, BeforeValidator(parse_duration), PlainSerializer(format_duration), _text_like("500 ms")]
"""Seconds."""
Named = Annotated[dict[Name, T], BeforeValidator(_distinct_names)]
"""A mapping whose keys are names that the user chose. It may be left empty."""
Part = Annotated[T | None, WrapValidator(_salvage)]
"""A part of a file whose faults need not hide those of the other parts. None only after `Source.salvage`."""


def duration_within(shortest: float, longest: float) -> AfterValidator:
    def check(seconds: float) -> float:
        if not shortest <= seconds <= longest:
            raise ValueError(
                f"{format_duration(seconds)} is out of range. "
                f"Use {format_duration(shortest)} to {format_duration(longest)}"
            )
        return seconds

    return AfterValidator(check)
