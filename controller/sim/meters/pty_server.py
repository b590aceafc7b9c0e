"""A bus behind a pty, which other programs open as a serial port. Windows has none."""

import asyncio
import contextlib
import os
import sys
from pathlib import Path

from controller.sim.meters.bus import Bus, Conversation
from controller.sim.meters.server import Server


class PtyServer(Server):
    def __init__(self, bus: Bus, link: Path) -> None:
        """`link` is the port's name: a symbolic link that exists while the bus is plugged in."""
        self.bus, self.link = bus, link
        self._plugged = contextlib.ExitStack()

    @property
    def url(self) -> str:
        return str(self.link)

    async def plug_in(self) -> None:
        """Raises OSError if the name is taken by anything but the link of a simulator that has ended."""
        if sys.platform == "win32":
            raise OSError("Windows has no ptys")
        import tty

        if self.link.is_symlink() and not self.link.exists():
            self.link.unlink()
        with contextlib.ExitStack() as stack:
            ours, theirs = os.openpty()
            stack.callback(os.close, ours)
            # Holding their end open keeps ours from failing between one master and the next.
            stack.callback(os.close, theirs)
            tty.setraw(theirs)
            os.set_blocking(ours, False)
            self.link.symlink_to(os.ttyname(theirs))
            stack.callback(self.link.unlink, missing_ok=True)
            conversation = Conversation(self.bus, lambda data: _write(ours, data), lambda: None)
            stack.callback(conversation.end)
            loop = asyncio.get_running_loop()
            loop.add_reader(ours, _read, ours, conversation)
            stack.callback(loop.remove_reader, ours)
            self._plugged = stack.pop_all()

    async def unplug(self) -> None:
        """Removes the device, as pulling out a USB adapter does."""
        self._plugged.close()


def _read(descriptor: int, conversation: Conversation) -> None:
    with contextlib.suppress(BlockingIOError):
        conversation.hear(os.read(descriptor, 4096))


def _write(descriptor: int, data: bytes) -> None:
    with contextlib.suppress(BlockingIOError):  # nobody is reading, and a wire keeps nothing
        os.write(descriptor, data)
