"""Commands, one at a time, and keeping what the driver knows in step with them."""

import asyncio
import contextlib
import secrets
from dataclasses import dataclass, field

from controller.core.errors import DeviceError, DeviceRefused, DeviceUnavailable, OutcomeUnknown
from controller.core.readings import Status
from controller.mg80 import commands
from controller.mg80.codec import Values, decode_reply, describe
from controller.mg80.commands import Command
from controller.mg80.feed import Feed
from controller.mg80.fields import AXES, FRAMES, LEVELS, SETS
from controller.mg80.link import Link, LinkError
from controller.mg80.mailbox import Exchange, Mailbox
from controller.mg80.memory import Key, Memory
from controller.mg80.settings import UnitSettings

STOPPED = "the driver is not running"
_TIME_TO_RECONNECT = 1.5
NOT_FITTED = ("ERR02", "ERR03", "ERR04", "ERR05", "ERR80", "ERR99")
"""The manual does not say how a unit refuses an axis or I/O module that it does not have."""


@dataclass
class _Errand:
    command: Command
    arguments: Values
    exchange: Exchange
    wanted: bool = True
    looked_into: asyncio.Event = field(default_factory=asyncio.Event)


def signature() -> Key:
    """A harmless question whose reply another program is unlikely to leave in the register by chance."""
    return commands.GET_THRESHOLD, (secrets.choice(FRAMES), secrets.choice(SETS), secrets.choice(LEVELS))


class Commander:
    """Takes arguments that have been checked. While `problem` is set, only the unit's own connecting may use it."""

    def __init__(self, name: str, settings: UnitSettings, link: Link, mailbox: Mailbox, feed: Feed) -> None:
        self.memory = Memory()
        self.problem = STOPPED
        self._name, self._settings = name, settings
        self._link, self._mailbox, self._feed = link, mailbox, feed
        self._turn = asyncio.Lock()
        self._in_flight: asyncio.Task[Values] | None = None
        self._in_doubt: _Errand | None = None

    def require_link(self) -> None:
        if self.problem:
            raise DeviceUnavailable(f"{self._name} is not connected: {self.problem}")

    async def execute(self, command: Command, arguments: Values) -> Values:
        self.require_link()
        await self._turn.acquire()
        if self.problem:
            self._turn.release()
            self.require_link()
        errand = _Errand(command, arguments, self._mailbox.prepare(command, arguments))
        self._in_flight = asyncio.create_task(self._run_errand(errand))
        self._in_flight.add_done_callback(self._end_turn)
        try:
            return await asyncio.shield(self._in_flight)
        finally:
            errand.wanted = False

    async def held(self, key: Key) -> Values:
        """A setting: from what is known if that can be trusted, else from the unit."""
        self.require_link()
        async with self._turn:
            self.require_link()
            snapshot = self._feed.snapshot
            known = self.memory.trusted(key, snapshot, self._feed.settled) if snapshot.status is Status.GOOD else None
        return await self.execute(*key) if known is None else known

    async def finish(self) -> None:
        """Lets the command in flight end, without waiting for a new connection."""
        self.release_doubt()
        if self._in_flight:
            await asyncio.wait([self._in_flight])

    async def resend_if_unheard(self) -> None:
        """Sends a request again, with its own INC, if the register has proved that it never arrived."""
        errand = self._in_doubt
        if errand and errand.wanted and errand.exchange.never_arrived:
            # From here on it may arrive, even if its caller gives up before the worker has taken it.
            errand.exchange.never_arrived = False
            self._feed.diagnostics.commands += 1
            await self._mailbox.send(errand.exchange)

    def release_doubt(self) -> None:
        if self._in_doubt:
            self._in_doubt.looked_into.set()
            self._in_doubt = None

    async def learn(self) -> None:
        """Asks for whatever is needed to understand the images, and is not known."""
        if missing := list(self.memory.missing()):
            for key in (*missing, signature()):
                await self._learn_one(key)
        self._feed.announce(self.memory.meaning())

    async def count_axes(self) -> int:
        for axis in reversed(AXES):
            if await self._ask_if_fitted((commands.GET_RESOLUTION, (axis,))):
                return axis
        raise LinkError("the unit reports no counter module")

    async def _learn_one(self, key: Key) -> None:
        if key[0] is not commands.GET_FUNCTION:
            await self._ask(key)
        elif not await self._ask_if_fitted(key):
            self.memory.note_absent(key)

    async def _ask_if_fitted(self, key: Key) -> bool:
        try:
            await self._ask(key)
        except DeviceRefused as refusal:
            if refusal.code not in NOT_FITTED:
                raise
            return False
        return True

    async def _ask(self, key: Key) -> None:
        self._feed.diagnostics.commands += 1
        reply = await self._mailbox.send(self._mailbox.prepare(*key))
        self.memory.after(*key, decode_reply(*key, reply, self._settings.byte_order))

    def _end_turn(self, task: asyncio.Task[Values]) -> None:
        self._in_flight = None
        self._turn.release()
        if not task.cancelled():
            task.exception()  # The caller may have been cancelled, and then nobody else looks at it.

    async def _run_errand(self, errand: _Errand) -> Values:
        command, arguments = errand.command, errand.arguments
        self.require_link()
        self.memory.before(command, arguments)
        self._feed.announce(self.memory.meaning())
        try:
            values = decode_reply(command, arguments, await self._deliver(errand), self._settings.byte_order)
            self.memory.after(command, arguments, values)
            return values
        except DeviceRefused as refusal:
            self._feed.diagnostics.commands_refused += 1
            raise DeviceRefused(f"{self._name}: {refusal}", refusal.code) from None
        finally:
            await self._catch_up(command)

    async def _catch_up(self, command: Command) -> None:
        try:
            while not self.problem and (key := next(self.memory.missing(), None)):
                await self._learn_one(key)
        except (LinkError, DeviceError) as error:
            self._feed.link_lost(str(error))
        if not self.problem:
            self._feed.announce(self.memory.meaning())
            if not command.is_get:
                self._feed.mark_command()

    async def _deliver(self, errand: _Errand) -> bytes:
        self._feed.diagnostics.commands += 1
        try:
            return await self._mailbox.send(errand.exchange)
        except LinkError as error:
            reason = str(error)
        self._feed.diagnostics.replies_lost += 1
        self._feed.link_lost(reason)
        await self._await_reconnection(errand)
        if errand.exchange.reply is not None:
            return errand.exchange.reply
        subject = f"{self._name}: {describe(errand.command, errand.arguments)}"
        if errand.exchange.never_arrived or errand.command.is_get:
            raise DeviceUnavailable(f"{subject} was not carried out: {reason}")
        raise OutcomeUnknown(f"{subject} may or may not have been carried out: {reason}")

    async def _await_reconnection(self, errand: _Errand) -> None:
        if self.problem == STOPPED:
            return
        self._in_doubt = errand
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(self._settings.timeout + _TIME_TO_RECONNECT):
                await errand.looked_into.wait()
        self._in_doubt = None
