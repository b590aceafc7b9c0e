"""What a fuzz target is."""

from collections.abc import Callable, Sequence
from typing import NamedTuple


class Target(NamedTuple):
    check: Callable[[bytes], bool]
    """Asserts the parser's properties for one input. True if the parser accepted something in it."""
    seeds: Sequence[bytes]
    """Sound inputs to start from."""
    longest: int
    words: Sequence[str | bytes] = ()
    """Pieces for the fuzzer to splice in."""
    pieces: bytes = b""
    """A pattern for the parts of an input that can change while the rest still parses. Most changes go there."""


def as_text(data):
    return data.decode("utf-8", "ignore")


def encoded(*texts):
    return [text.encode() for text in texts]


def assert_one_line(message):
    """A message must not let its input start a new log line or steer a terminal."""
    assert message
    assert message.replace("\u3000", " ").isprintable(), repr(message)
