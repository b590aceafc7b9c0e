"""What the driver needs from a bus. Everything above this interface is the same on every bus."""

from dataclasses import dataclass
from time import perf_counter as clock
from typing import Protocol

__all__ = ["Diagnostics", "Identity", "ImageSink", "Link", "LinkError", "clock"]

# `clock` is monotonic and, unlike time.monotonic, finer than a 2 ms wait on Windows too.


class LinkError(Exception):
    """The link cannot be opened, or has failed. The text says why and, where it can, what to do."""


@dataclass(frozen=True)
class Identity:
    model: str = ""
    serial_number: str = ""
    revision: str = ""
    manufacturer: str = "Magnescale"
    axis_count: int | None = None
    """None on a bus that does not tell."""


@dataclass(slots=True)
class Diagnostics:
    """Counted since the controller started."""

    connections: int = 0
    connections_lost: int = 0
    commands: int = 0
    commands_refused: int = 0
    replies_lost: int = 0
    images: int = 0
    images_missed: int = 0
    packets_old: int = 0
    packets_duplicate: int = 0
    packets_short: int = 0
    packets_foreign: int = 0


class ImageSink(Protocol):
    """Where a link delivers, always on the event loop, and never between `close` and the next `open`."""

    diagnostics: Diagnostics
    """The link counts missed images and dropped packets here."""

    def take_image(self, image: bytes, since: float) -> None:
        """Takes each valid 202-byte image, in order.

        `since` is a reading of `clock` from before the image reached this host, and as late as is known. An image
        that waited in a queue must not get the time at which it was taken out.
        """

    def link_lost(self, reason: str) -> None:
        """The link is of no more use. Images that stay away for `settings.stale_after` are such a loss."""


class Link(Protocol):
    """The way to one unit, made as `SomeLink(settings, folder, sink, worker)`, and opened again after each `close`.

    Every wait ends within about `settings.timeout`. Failures are raised as LinkError.
    """

    async def open(self) -> Identity:
        """Connects and starts the images. Blocking work goes to `await worker.run(...)`."""

    async def close(self) -> None:
        """Also after `open` failed or was cancelled. Never raises. No request may reach the unit afterwards."""

    def write_request(self, request: bytes) -> None:
        """Returns once the unit has the 16 bytes, and never sends them twice. Blocks the unit's worker thread."""

    def read_reply(self) -> bytes:
        """The reply register, with or without its header. Blocks the unit's worker thread."""

    def collect(self) -> None:
        """Delivers at once any images that wait in a buffer. A link that delivers promptly need do nothing."""

    def expect_image(self) -> None:
        """The next image is awaited, and should not be left in a buffer."""
