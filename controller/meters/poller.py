"""Reading a meter in the background: values at each interval, settings rarely, and a lost meter now and then."""

import asyncio
import contextlib
import logging
import time
from collections.abc import Callable

from controller.core.errors import DeviceError
from controller.meters.points import Point
from controller.meters.reader import Reader
from controller.meters.scheduler import Priority
from controller.meters.settings import MeterSettings

log = logging.getLogger(__name__)
_SETTINGS_AT_A_TIME = 32


class Poller:
    def __init__(self, name: str, reader: Reader, settings: MeterSettings, link_changed: Callable[[], None]) -> None:
        self.connected = asyncio.Event()
        self.polls = 0
        self._name, self._reader, self._settings, self._link_changed = name, reader, settings, link_changed
        self._samples = reader.samples
        others = [point for point in reader.layout.points.values() if point is not reader.heartbeat]
        self._live = [reader.heartbeat, *(point for point in others if not point.setting)]
        self._rare = [point for point in others if point.setting]
        self._hurry, self._polled = asyncio.Event(), asyncio.Event()
        self._tasks: list[asyncio.Task[None]] = []
        self._lost = self._warned_of_overload = False

    def start(self) -> None:
        self._samples.problem = ""
        self._tasks = self._tasks or [asyncio.create_task(self._poll()), asyncio.create_task(self._sweep())]

    async def stop(self) -> None:
        tasks, self._tasks = self._tasks, []
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)
        self.connected.clear()
        self._samples.lose("the controller has stopped")

    def hurry(self) -> None:
        """Polls now: something suggests that the link or the values have changed."""
        self._hurry.set()

    async def _poll(self) -> None:
        due = time.monotonic()
        while True:
            self._hurry.clear()
            if not await self._poll_once():
                await self._reader.line.rest()
                due = time.monotonic()
                continue
            self._note_overload(due)
            # A late poll keeps the beat, but missed ones are not made up for.
            due = max(min(due, time.monotonic()) + self._settings.interval, time.monotonic())
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(due - time.monotonic()):
                    await self._hurry.wait()

    async def _poll_once(self) -> bool:
        try:
            await self._reader.read([point for point in self._live if self._worth_asking(point)], Priority.POLL)
        except DeviceError as error:
            self._lose(str(error))
        except Exception as error:
            log.exception("meter %s could not be read", self._name)
            self._lose(f"internal error: {error!r}")
        else:
            self.polls += 1
            self._polled.set()
            if not self.connected.is_set():
                log.info("meter %s is connected", self._name)
                self._reader.line.returns += 1
                self._lost = False
                self.connected.set()
                self._link_changed()
        return self.connected.is_set()

    def _worth_asking(self, point: Point) -> bool:
        sample = self._samples.get(point.name)
        if sample is None or not sample.absent or point.main or point is self._reader.heartbeat:
            return True
        return self._samples.age(point) >= self._settings.settings_interval

    def _lose(self, problem: str) -> None:
        self._samples.lose(problem)
        self._reader.forget_breaks()
        self.connected.clear()
        if not self._lost:
            self._lost = True
            log.warning("meter %s is lost: %s", self._name, problem)
            self._link_changed()

    def _note_overload(self, due: float) -> None:
        late = time.monotonic() - due > 3 * self._settings.interval + self._reader.peer.timeout
        if late and self.polls > 1 and not self._warned_of_overload:
            self._warned_of_overload = True
            log.warning("meter %s cannot keep its interval. Lengthen the intervals on its line", self._name)

    async def _sweep(self) -> None:
        while True:
            await self._polled.wait()
            self._polled.clear()
            due = [point for point in self._rare if self._is_due(point)]
            try:
                while due and self.connected.is_set():
                    await self._reader.read(due[:_SETTINGS_AT_A_TIME], Priority.SETTINGS)
                    due = due[_SETTINGS_AT_A_TIME:]
            except DeviceError:
                self.hurry()
            except Exception:
                log.exception("the settings of meter %s could not be read", self._name)

    def _is_due(self, point: Point) -> bool:
        sample, age = self._samples.get(point.name), self._samples.age(point)
        if sample and sample.reading.value is None and not sample.absent:
            return age >= min(5.0, self._settings.settings_interval)
        return age >= min(self._settings.settings_interval, time.monotonic() - self._samples.settings_doubted_at)
