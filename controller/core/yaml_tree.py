"""YAML as plain mappings, lists and text, with the line of each.

Scalars stay text, so `010`, `NO` and `14:30` mean what the model says they mean.
"""

import re
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML, events
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.reader import ReaderError

from controller.core.errors import InputError, Problem
from controller.core.numbers import COULD_BE_THOUSANDS
from controller.core.text import fold, quoted

MOST_DEPTH = 24
MOST_ALIASES = 1000
MOST_VALUES = 50_000
"""Counted with aliases written out."""
_NOTHING = ("", "~", "null", "Null", "NULL")
_SINGLE_QUOTES = "Put a Windows path in single quotes, or write it with /."
Place = Sequence[str | int]


@dataclass
class Node:
    line: int
    value: Any
    children: dict[str | int, "Node"] = field(default_factory=dict)
    size: int = 1
    depth: int = 1

    def line_of(self, place: Place) -> int:
        """The line of the innermost part of `place` that the file has."""
        node = self
        for part in place:
            alike = (child for key, child in node.children.items() if fold(str(key)) == fold(str(part)))
            node = node.children.get(part) or next(alike, node)
        return node.line


def parse_tree(text: str, file: Path) -> tuple[Node, list[Problem]]:
    """The tree and the faults that did not stop it from being read."""
    text = re.sub(r"[ \t\xa0\u3000]+$", "", text, flags=re.M)
    # The space after a key or a dash, as a web page or a Japanese keyboard gives it.
    text = re.sub(r"^( *(?:-|(?:- )?[\w-]+:))[\xa0\u3000]", r"\1 ", text, flags=re.M)
    builder = _Builder(text, file)
    try:
        with warnings.catch_warnings(action="ignore"):
            return builder.document(), builder.problems
    except ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        problem = Problem("this line holds a control character", "Remove it, or type the line again.", file, line)
    except MarkedYAMLError as error:
        problem = _syntax_problem(error, text, file)
    except (YAMLError, AssertionError, ValueError, OverflowError) as error:
        problem = Problem(f"this is not valid YAML: {quoted(error)}", "Check the directives and escapes.", file, 1)
    raise InputError([*builder.problems, problem])


def _syntax_problem(error: MarkedYAMLError, text: str, file: Path) -> Problem:
    lines = text.split("\n")
    marks = [mark.line for mark in (error.problem_mark, error.context_mark) if mark is not None]
    for index in marks:
        written = lines[min(index, len(lines) - 1)]
        if "\t" in written.split("#")[0]:
            return Problem("YAML does not allow a tab here", "Use spaces.", file, index + 1)
        if re.search(r"^ *[\u3000\xa0]|：", written.split("#")[0]):
            cause = "this line has a full-width colon, or is indented with special spaces"
            return Problem(cause, "Type ':' and the indentation as plain characters.", file, index + 1)
    if "double-quoted" in (error.context or "") and "escape" in (error.problem or ""):
        return Problem("inside double quotes, a backslash starts an escape", _SINGLE_QUOTES, file, marks[0] + 1)
    began = f" ({error.context}, from line {marks[1] + 1})" if len(marks) > 1 and marks[1] != marks[0] else ""
    remedy = "Check the indentation and the brackets, and put text that holds ': ' or starts with a sign in quotes."
    return Problem(f"this is not valid YAML: {error.problem}{began}", remedy, file, marks[0] + 1 if marks else 1)


class _Builder:
    def __init__(self, text: str, file: Path) -> None:
        self.problems: list[Problem] = []
        self._text = text
        self._file = file
        self._events: Iterator[Any] = iter(YAML(typ="safe", pure=True).parse(text))
        self._anchors: dict[str, Node] = {}
        self._aliases = 0
        self._values = 0

    def document(self) -> Node:
        root = None
        for event in self._events:
            if isinstance(event, events.NodeEvent):
                node = self._node(event, 1, in_brackets=False)
                if root is not None and node.value is not None:
                    raise self._fatal(event, "the file holds a second document", "Put it in a file of its own.")
                root = root or node
        if root is None or root.value is None:
            raise InputError(Problem("the file is empty", "Start it with 'version: 1'.", self._file, 1))
        return root

    def _node(self, event: Any, depth: int, in_brackets: bool) -> Node:
        line = event.start_mark.line + 1
        if isinstance(event, events.AliasEvent):
            return self._alias(event, depth)
        self._count(event, 1, depth)
        if isinstance(event, events.ScalarEvent):
            if "\0" in event.value:
                raise self._fatal(event, "inside double quotes, \\0 is a null character", _SINGLE_QUOTES)
            if in_brackets and not event.style:
                self._check_for_decimal_comma(event)
            node = Node(line, None if not event.style and event.value in _NOTHING else event.value)
        else:
            fill = self._mapping if isinstance(event, events.MappingStartEvent) else self._sequence
            node = fill(line, depth + 1, bool(event.flow_style))
            node.size += sum(child.size for child in node.children.values())
            node.depth += max((child.depth for child in node.children.values()), default=0)
        if event.anchor:
            self._anchors[event.anchor] = node
        return node

    def _sequence(self, line: int, depth: int, in_brackets: bool) -> Node:
        items = []
        while not isinstance(event := next(self._events), events.SequenceEndEvent):
            items.append(self._node(event, depth, in_brackets))
        return Node(line, [item.value for item in items], dict(enumerate(items)))

    def _mapping(self, line: int, depth: int, in_brackets: bool) -> Node:
        merged: dict[str | int, Node] = {}
        own: dict[str | int, Node] = {}
        while not isinstance(event := next(self._events), events.MappingEndEvent):
            if not isinstance(event, events.ScalarEvent):
                raise self._fatal(event, "a key must be plain text", "Remove the brackets or the alias around it.")
            key, key_line = event.value, event.start_mark.line + 1
            child = self._node(next(self._events), depth, in_brackets)
            if key == "<<" and isinstance(child.value, dict):
                merged |= child.children
            elif key in own:
                cause = f"the key {quoted(key)} is repeated; it is also on line {own[key].line}"
                self.problems.append(Problem(cause, "Keep one of the two.", self._file, key_line))
            else:
                own[key] = Node(key_line, child.value, child.children, child.size, child.depth)
        children = merged | own
        return Node(line, {key: child.value for key, child in children.items()}, children)

    def _alias(self, event: Any, depth: int) -> Node:
        if event.anchor not in self._anchors:
            remedy = "Define it earlier with &name, or put text that starts with * in quotes."
            raise self._fatal(event, f"the alias {quoted(event.anchor)} is not defined", remedy)
        self._aliases += 1
        if self._aliases > MOST_ALIASES:
            raise self._fatal(event, f"the file has more than {MOST_ALIASES} aliases", "Use fewer.")
        node = self._anchors[event.anchor]
        self._count(event, node.size, depth + node.depth - 1)
        return node

    def _count(self, event: Any, values: int, depth: int) -> None:
        self._values += values
        if depth > MOST_DEPTH:
            raise self._fatal(event, f"the file is nested more than {MOST_DEPTH} deep", "Flatten it.")
        if self._values > MOST_VALUES:
            raise self._fatal(
                event, f"the file holds more than {MOST_VALUES} values", "Split it, or use fewer aliases."
            )

    def _check_for_decimal_comma(self, event: Any) -> None:
        """In brackets, YAML splits `11,99 mm` into 11 and `99 mm`. A list of bare numbers, `[1,2]`, is left alone."""
        after = self._text[event.end_mark.index : event.end_mark.index + 24]
        split = re.match(r",\d+ ?[^\d\s,\]}.][^,\]}:\n]*(?=[,\]}\n])|,\d+(?=\s*}|, *\w+:)", after)
        if split and re.fullmatch(r"[±+-]? ?\d+", event.value):
            written = event.value + split[0]
            cause = f"the comma in {quoted(written)} splits it in two, because it stands inside brackets"
            remedy = f"Write {quoted(written.replace(',', '.'))} with a decimal point"
            if COULD_BE_THOUSANDS.search(written):
                remedy += f", or {quoted(written.replace(',', '', 1))} if the comma marks thousands"
            raise self._fatal(event, cause, f"{remedy}.")

    def _fatal(self, event: Any, cause: str, remedy: str) -> InputError:
        return InputError([*self.problems, Problem(cause, remedy, self._file, event.start_mark.line + 1)])
