"""One MG80, on whichever bus: connects by itself, carries out commands, and offers its images as snapshots."""

import asyncio
import logging
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from controller.core.errors import DeviceError, DeviceUnavailable
from controller.core.readings import Status
from controller.core.signals import Signal
from controller.core.text import printable
from controller.core.worker import Worker
from controller.mg80 import admission
from controller.mg80.buses import make_link
from controller.mg80.codec import Values, check_arguments
from controller.mg80.commander import STOPPED, Commander, signature
from controller.mg80.commands import Command
from controller.mg80.events import EventKind, UnitEvent
from controller.mg80.feed import Feed
from controller.mg80.fields import Formula
from controller.mg80.link import Diagnostics, Identity, LinkError, clock
from controller.mg80.mailbox import Mailbox
from controller.mg80.memory import split
from controller.mg80.settings import UnitSettings
from controller.mg80.snapshot import Snapshot

log = logging.getLogger(__name__)

KEEP_ALIVE = 45.0
"""Seconds between two looks at the reply register. The unit closes a session that is idle for 120 s."""
_FIRST_RETRY, _SLOWEST_RETRY = 0.05, 0.8
_TIME_TO_SIGN = 2.0


class Unit:
    """`last_reply` is the value of the attribute of that name from before a restart, if it was kept."""

    def __init__(self, name: str, settings: UnitSettings, *, folder: Path, last_reply: bytes = b"") -> None:
        self.name = name
        self.settings = settings
        self.identity = Identity()
        self.events: Signal[UnitEvent] = Signal()
        worker = Worker(f"unit {name}")
        self._feed = Feed(settings, self.events.emit, self._lose)
        self._link = make_link(settings, folder, self._feed, worker)
        self._mailbox = Mailbox(self._link, worker, settings, last_reply)
        self._commander = Commander(name, settings, self._link, self._mailbox, self._feed)
        self._supervisor: asyncio.Task[None] | None = None
        self._logged: deque[str] = deque(maxlen=8)
        self._up, self._lost = asyncio.Event(), asyncio.Event()

    @property
    def connected(self) -> bool:
        return self._up.is_set()

    @property
    def problem(self) -> str:
        """Why the unit is not connected; empty while it is."""
        return self._commander.problem

    @property
    def axis_count(self) -> int:
        """0 until it is known."""
        return self._feed.axis_count

    @property
    def diagnostics(self) -> Diagnostics:
        return self._feed.diagnostics

    @property
    def last_reply(self) -> bytes:
        """While the unit's register holds these bytes, it has neither lost power nor had another master."""
        return self._mailbox.last_reply

    @property
    def snapshot(self) -> Snapshot:
        return self._feed.snapshot

    def formula(self, frame: str) -> Formula | None:
        return self._commander.memory.formula(frame)

    async def start(self) -> None:
        """Returns at once, and connects in the background."""
        if self._supervisor is None:
            self._commander.problem = f"connecting to {self.settings.place}"
            self._supervisor = asyncio.create_task(self._supervise(), name=f"unit {self.name}")

    async def stop(self) -> None:
        """Emits no DISCONNECTED: nothing is wrong with the unit."""
        supervisor, self._supervisor = self._supervisor, None
        if supervisor is None:
            return
        self._commander.problem = STOPPED
        self._up.clear()
        self._feed.go_down(STOPPED)
        supervisor.cancel()
        await asyncio.wait([supervisor])
        await self._commander.finish()
        await self._link.close()

    async def wait_connected(self, seconds: float) -> None:
        try:
            async with asyncio.timeout(seconds):
                while not self.connected:
                    await self._up.wait()
        except TimeoutError:
            self._commander.require_link()

    async def look_for_another_master(self, *, if_idle_for: float = 0) -> None:
        """Our next command would wipe out its trace. If one is found, the unit reconnects as after a loss of power."""
        if self.connected and (not if_idle_for or self._mailbox.idle_seconds > if_idle_for):
            # What it finds counts even if the caller gives up.
            await asyncio.shield(self._look(self.diagnostics.connections))

    async def sign(self) -> None:
        """Makes `last_reply` a rare one, if the unit is there. A recipe's last one comes again every 255 commands."""
        with suppress(DeviceError, TimeoutError):
            async with asyncio.timeout(_TIME_TO_SIGN):
                await self.look_for_another_master()
                await self._commander.execute(*signature())

    async def execute(self, command: Command, *arguments: Any) -> Values:
        """Sends a command and returns its reply's values. Cancelling drops it only if it has not had its turn."""
        return await self._commander.execute(command, check_arguments(command, arguments))

    async def held(self, command: Command, *address: Any) -> Values:
        """What a get command would return. It is sent only if what the driver knows cannot be trusted."""
        return await self._commander.held((command, check_arguments(command, address)))

    async def ensure(self, command: Command, *arguments: Any) -> bool:
        """Sends a set command unless the unit already holds the value. True if it was sent."""
        checked = check_arguments(command, arguments)
        key, wanted = split(command, checked)
        if await self._commander.held(key) == wanted:
            return False
        await self._commander.execute(command, checked)
        return True

    async def fresh_snapshot(self, accept: Callable[[Snapshot], bool] | None = None) -> Snapshot:
        """The first acceptable image that was made after this call began and shows every command finished before it."""
        self._commander.require_link()
        try:
            return await self._feed.fresh(
                self._link, lambda snapshot: snapshot.status is Status.GOOD and (not accept or accept(snapshot))
            )
        except DeviceError as error:
            raise type(error)(f"{self.name}: {error}") from None

    async def _look(self, connection: int) -> None:
        try:
            await self._mailbox.check_register()
        except LinkError as error:
            if self.connected and connection == self.diagnostics.connections:
                self._lose(str(error))

    async def _supervise(self) -> None:
        period = _FIRST_RETRY
        while True:
            began = clock()
            try:
                await self._connect()
                period = _FIRST_RETRY
                await self._stay_connected()
            except (LinkError, DeviceError) as error:
                self._lose(str(error))
            except Exception as error:
                log.exception("%s: the driver failed", self.name)
                self._lose(f"the driver failed: {error!r}")
            await self._link.close()
            await asyncio.sleep(max(period - (clock() - began), 0.01))
            period = min(2 * period, _SLOWEST_RETRY)

    async def _connect(self) -> None:
        await admission.wait_to_open()
        self._lost.clear()
        self.identity = await self._link.open()
        register = await self._mailbox.read_register()
        try:
            if not self._mailbox.reconcile(register):
                self._commander.memory.forget_all()
                self.events.emit(UnitEvent(EventKind.POWER_LOST))
            await self._commander.resend_if_unheard()
            await self._learn()
            self._go_up()
        finally:
            self._commander.release_doubt()

    async def _learn(self) -> None:
        stated, reported = self.settings.axes, self.identity.axis_count
        if stated and reported and stated != reported:
            raise LinkError(f"the unit has {reported} axes, and the plant file says {stated}. Check its modules")
        async with admission.learning():
            # The wait for a turn can be long, and learning wipes out the trace of another master.
            await self._mailbox.check_register()
            self._feed.axis_count = reported or stated or await self._commander.count_axes()
            await self._commander.learn()
        self._require_not_lost()
        await self._feed.fresh(self._link, lambda _: True)

    def _require_not_lost(self) -> None:
        if self._lost.is_set():
            raise DeviceUnavailable(self.problem)

    def _go_up(self) -> None:
        self._require_not_lost()
        log.info("%s: connected at %s", self.name, self.settings.place)
        self._logged.clear()
        self.diagnostics.connections += 1
        self._commander.problem = ""
        self._up.set()
        self._feed.go_up()
        self.events.emit(UnitEvent(EventKind.CONNECTED))

    async def _stay_connected(self) -> None:
        while not self._lost.is_set():
            try:
                async with asyncio.timeout(KEEP_ALIVE):
                    await self._lost.wait()
            except TimeoutError:
                await self._mailbox.check_register()

    def _lose(self, reason: str) -> None:
        """Keeps the first reason of each connection: the later ones only follow from it."""
        if self._lost.is_set() or self._supervisor is None:
            return
        reason, was_connected = printable(reason), self.connected
        if reason not in self._logged:
            self._logged.append(reason)
            log.warning("%s: %s", self.name, reason)
        self._commander.problem = reason
        self._lost.set()
        self._up.clear()
        self._feed.go_down(reason)
        if was_connected:
            self.diagnostics.connections_lost += 1
            self.events.emit(UnitEvent(EventKind.DISCONNECTED))
