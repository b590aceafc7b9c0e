"""The kinds of value that recipe files hold, and the base of their models."""

import re
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field, GetJsonSchemaHandler, WithJsonSchema

from controller.core.fields import Duration, FilledModel, duration_within
from controller.core.text import narrow, quoted
from controller.mg80.commands import FRAMES
from controller.mg80.notation import parse_formula, parse_frame

T = TypeVar("T")
LONGEST_RUN = 24 * 3600.0


class RecipeModel(FilledModel):
    def stated(self, *keys: str) -> list[str]:
        return [key for key in keys if key in self.model_fields_set]

    def only_one(self, *keys: str) -> str:
        """The one of `keys` that is stated."""
        stated = self.stated(*keys)
        if len(stated) != 1:
            found = f"{' and '.join(stated)} stand together" if stated else "this does not say what to do"
            raise ValueError(f"{found}. Give exactly one of: {', '.join(keys)}")
        return stated[0]


class _OrOne:
    """Tells editors that a single item will do for a list."""

    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        listed = handler(schema)
        return {"anyOf": [listed, listed["items"]]}


def _as_list(written: Any) -> Any:
    return written if isinstance(written, list) else [written]


def _parse_formula(written: object) -> tuple[int, int]:
    first, second = parse_formula(written)
    if first == -second:
        raise ValueError(f"{quoted(written)} is always zero. Name two different axes")
    return first, second


def _parse_point(written: str) -> str:
    if not re.fullmatch(r"[^.]+\.[^.]+", narrow(written)):
        raise ValueError(f"{quoted(written)} does not name a point. Write meter and point, as in Rinse.Resistivity")
    return narrow(written)


Several = Annotated[list[T], Field(min_length=1), BeforeValidator(_as_list), _OrOne()]
"""A list, or a single item without the brackets."""
Letter = Annotated[str, BeforeValidator(parse_frame), WithJsonSchema({"enum": list(FRAMES)})]
Formula = Annotated[
    tuple[int, int],
    BeforeValidator(_parse_formula),
    WithJsonSchema({"type": ["string", "integer"], "examples": ["1 + 2", "1 - 2", 3]}),
]
PointName = Annotated[str, AfterValidator(_parse_point)]
Scalar = Annotated[str, WithJsonSchema({"type": ["string", "number", "boolean"]})]
"""Text whose meaning depends on what is measured, such as a limit."""
Span = Annotated[Duration, duration_within(0, LONGEST_RUN)]
TimeLimit = Annotated[Duration, duration_within(0.001, LONGEST_RUN)]
