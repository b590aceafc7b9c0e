"""A bare connection for `unit verify`. Unlike the driver, it assumes nothing about the unit and sees every image."""

import asyncio
from collections import deque
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from controller.core.errors import DeviceRefused
from controller.core.worker import Worker
from controller.mg80 import commands
from controller.mg80.buses import make_link
from controller.mg80.codec import Values, decode_reply, encode_request
from controller.mg80.commands import Command
from controller.mg80.link import Diagnostics, Identity, LinkError, clock
from controller.mg80.mailbox import Mailbox
from controller.mg80.settings import UnitSettings

_LONGEST_COMMAND_WAIT = 0.1
_IMAGES_KEPT = 10_000


class Arrival(NamedTuple):
    image: bytes
    since: float


class _TrialMailbox(Mailbox):
    def wait_longer(self) -> float:
        self._settings = self._settings.model_copy(update={"command_wait": 2 * self._settings.command_wait})
        return self._settings.command_wait

    def ignores_a_repeated_inc(self) -> bool:
        """Blocks. Sends a harmless get under the INC of the last request, which must have been another command."""
        before = self.last_reply
        self._keep_quiet()
        self._link.write_request(encode_request(before[0], commands.GET_LENGTH_UNIT, (), "little"))
        self._quiet_until = clock() + commands.LONG_WAIT
        self.last_reply = self._read()
        return self.last_reply == before


class Probe:
    def __init__(self, settings: UnitSettings, folder: Path) -> None:
        self.settings = settings
        self.diagnostics = Diagnostics()
        self.identity = Identity()
        self.command_wait = settings.command_wait
        """Grows if the unit answers ERR70."""
        self._worker = Worker("unit verify")
        self._link = make_link(settings, folder, self, self._worker)
        self._mailbox = _TrialMailbox(self._link, self._worker, settings, b"")
        self._arrivals: deque[Arrival] = deque(maxlen=_IMAGES_KEPT)
        self._loss = ""

    def take_image(self, image: bytes, since: float) -> None:
        self._arrivals.append(Arrival(image, since))

    def link_lost(self, reason: str) -> None:
        self._loss = self._loss or reason

    @property
    def header_size(self) -> int:
        return self._mailbox.header_size

    async def open(self) -> None:
        """Returns once images arrive. It sends no command."""
        self._loss = ""
        try:
            self.identity = await self._link.open()
            self._mailbox.reconcile(await self._mailbox.read_register())
            await self.latest_image()
        except BaseException:
            await self.close()
            raise

    async def close(self) -> None:
        await self._link.close()

    async def send(self, command: Command, *arguments: Any) -> Values:
        """Lengths go unchecked, since one that was read in the wrong byte order must still be put back."""
        while True:
            reply = await self._mailbox.send(self._mailbox.prepare(command, arguments))
            try:
                return decode_reply(command, arguments, reply, self.settings.byte_order)
            except DeviceRefused as refusal:
                if refusal.code != "ERR70" or self.command_wait > _LONGEST_COMMAND_WAIT:
                    raise
                self.command_wait = self._mailbox.wait_longer()

    async def ignores_a_repeated_inc(self) -> bool:
        await self.send(commands.GET_LEVELS, "A")
        return await self._worker.run(self._mailbox.ignores_a_repeated_inc)

    async def latest_image(self, delay: float = 0) -> bytes:
        """An image that arrives no sooner than `delay` from now."""
        await asyncio.sleep(delay)
        if not (arrivals := await self.images_until(lambda _: True, self.settings.stale_after + 1)):
            raise LinkError(f"no image arrives from {self.settings.place}")
        return arrivals[-1].image

    async def images_until(self, shows: Callable[[bytes], bool], seconds: float) -> list[Arrival]:
        """The images that arrive from now on, up to the first that `shows`; none if there is no such one in time."""
        began, seen = clock(), []
        while clock() - began < seconds:
            self._link.collect()
            if self._loss:
                raise LinkError(self._loss)
            while self._arrivals:
                if (arrival := self._arrivals.popleft()).since > began:
                    seen.append(arrival)
                    if shows(arrival.image):
                        return seen
            await asyncio.sleep(0.001)
        return []
