"""Users' text: comparing it forgivingly and showing it safely."""

import difflib
import itertools
import unicodedata
from collections.abc import Iterable

_MOST_LISTED = 12
_DASHES = str.maketrans("\u2010\u2013\u2212", "---")


def narrow(text: str) -> str:
    """Turns full-width forms and look-alike signs into their plain forms. 10² does not become 102."""
    if text.isascii():
        return text.strip()
    runs = itertools.groupby(text, lambda character: unicodedata.category(character) == "No")
    plain = ("".join(run) if kept else unicodedata.normalize("NFKC", "".join(run)) for kept, run in runs)
    return "".join(plain).translate(_DASHES).strip()


def fold(word: str) -> str:
    """The form in which keywords are compared: any case, and `-`, `_` and a space alike."""
    return narrow(word).casefold().replace("-", "_").replace(" ", "_")


def printable(text: str) -> str:
    """Escapes whatever could start a new log line or steer a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c == "\u3000" else c.encode("unicode_escape").decode() for c in text)


def storable(text: str) -> str:
    """Spells out lone surrogates, which a command line or file name in another encoding yields and UTF-8 lacks."""
    return text if text.isascii() else text.encode("utf-8", "backslashreplace").decode("utf-8")


def quoted(value: object) -> str:
    text = str(value)
    return f"'{printable(text if len(text) <= 60 else text[:57] + '...')}'"


def suggest(word: str, known: Iterable[str]) -> str:
    """A remedy for a word that is not among the known ones."""
    by_fold = {fold(name): name for name in known}
    if close := difflib.get_close_matches(fold(word)[:100], by_fold, n=1):
        return f"Did you mean '{by_fold[close[0]]}'?"
    if not by_fold:
        return "There are none to choose from."
    names = list(by_fold.values())
    return f"Use one of: {', '.join(names[:_MOST_LISTED])}{', ...' if len(names) > _MOST_LISTED else '.'}"
