"""Folders that ship with the product."""

from pathlib import Path
from typing import Literal

_PACKAGE = Path(__file__).resolve().parent.parent


def shipped(folder: Literal["nodeset", "recipes"]) -> Path:
    """A wheel carries these inside the package; a checkout has them beside it."""
    installed = _PACKAGE / "_data" / folder
    return installed if installed.is_dir() else _PACKAGE.parent / folder
