"""What a forwarder needs from a server."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Protocol

from controller.core.encodings import decode
from controller.core.errors import GaugeError
from controller.results.model import Result
from controller.station.settings.forward import ServerSettings

TIME_LIMIT = 10
"""Seconds for a server to accept a connection, or a batch."""
_LONGEST_PASSWORD_FILE = 16_384


class Outage(GaugeError):
    """Nothing can be delivered for now."""


class Destination(Protocol):
    """One connection at a time. Methods block within a time limit, and raise Outage."""

    @property
    def label(self) -> str:
        """Names the server in messages."""

    def connect(self) -> None: ...

    def send(self, results: Sequence[Result]) -> dict[int, str]:
        """On return the server has them all, but for those it refused: their sequence numbers, with the reasons."""

    def keep_alive(self) -> None:
        """Called about once a second while there is nothing to send."""

    def close(self, *, goodbye: bool) -> None:
        """Never raises. `goodbye` is true when the controller stops with the connection in order."""


def read_password(settings: ServerSettings, folder: Path) -> str | None:
    if settings.password_env:
        if not (password := os.environ.get(settings.password_env)):
            raise Outage(f"the environment variable {settings.password_env} is not set. Set it to the password")
        return password
    if settings.password_file:
        file = readable(folder / settings.password_file)
        with file.open("rb") as stream:
            return decode(stream.read(_LONGEST_PASSWORD_FILE), file).rstrip("\n")
    return None


def readable(file: Path) -> Path:
    """The libraries' own errors would not say which file is at fault."""
    try:
        file.open("rb").close()
    except OSError as error:
        raise Outage(f"{file} cannot be read: {error.strerror}. Check the path and its permissions") from None
    return file
