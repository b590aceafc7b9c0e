"""One meter, as the rest of the controller sees it."""

import asyncio
from collections.abc import Mapping
from decimal import Decimal

from controller.core.errors import AccessDenied, DeviceError, DeviceUnavailable, NotFound, OutOfRange
from controller.core.readings import Reading, Status
from controller.core.signals import Signal
from controller.core.text import quoted, suggest
from controller.meters.layout import UNREADABLE
from controller.meters.line import Line
from controller.meters.points import Action, Condition, Identity, Layout, Point, Value
from controller.meters.poller import Poller
from controller.meters.reader import Reader
from controller.meters.samples import Sample, Samples
from controller.meters.scheduler import Priority
from controller.meters.settings import MeterSettings
from controller.meters.writer import Writer

_OPT_IN = "is protected. To allow it, give this meter 'allow_protected_writes: true' in the plant file"


class Meter:
    def __init__(
        self, name: str, settings: MeterSettings, layout: Layout, line: Line, address: int, timeout: float
    ) -> None:
        self.name = name
        self.settings = settings
        self.address = address
        self.protocol = line.protocol
        self.identity: Identity = layout.identity
        self.points: Mapping[str, Point] = layout.points
        self.actions: Mapping[str, Action] = layout.actions
        self.changed: Signal[Meter] = Signal()
        """Its link or one of its conditions has changed."""
        lifetime = 3 * settings.interval + timeout
        self._layout = layout
        self._main = [point for point in self.points.values() if point.main]
        self._samples = Samples(lifetime, 3 * settings.settings_interval + lifetime)
        self._reader = Reader(line, line.join(address, timeout), layout, self._samples, settings.retries)
        self._writer = Writer(self._reader)
        self._poller = Poller(name, self._reader, settings, self._announce)
        self._announced = self.conditions
        self._reader.sampled.connect(self._announce_conditions)

    def start(self) -> None:
        self._poller.start()

    async def stop(self) -> None:
        await self._poller.stop()

    @property
    def connected(self) -> bool:
        return self._poller.connected.is_set()

    @property
    def problem(self) -> str:
        """Why it is not connected."""
        return "" if self.connected else self._samples.problem or "its values have not been read yet"

    @property
    def polls(self) -> int:
        """How often its values have been read in the background."""
        return self._poller.polls

    async def wait_connected(self, seconds: float) -> None:
        """Returns once its values have been read; its settings follow."""
        try:
            async with asyncio.timeout(seconds):
                await self._poller.connected.wait()
        except TimeoutError:
            raise DeviceUnavailable(f"meter {self.name} is not connected: {self.problem}") from None

    def point(self, name: str) -> Point:
        if name not in self.points:
            raise NotFound(f"meter {self.name} has no point {quoted(name)}. {suggest(name, self.points)}")
        return self.points[name]

    def reading(self, point: str) -> Reading[Value]:
        """The latest. It turns Bad by its age alone, and then has no value."""
        return self._samples.reading(self.point(point))

    def range(self, point: str) -> tuple[Decimal, Decimal] | None:
        """The limits of a point's value, in its present unit."""
        sample = self._samples.get(point)
        scale = sample.scale if sample else self.point(point).scale
        return None if scale.low is None or scale.high is None else (scale.low, scale.high)

    async def read_fresh(self, point: str) -> Reading[Value]:
        """Asked for after this call began, ahead of all polling. A failure comes back as a Bad reading."""
        try:
            return (await self._read_now([self.point(point)]))[point].reading
        except DeviceError as error:
            last = self.reading(point)
            return Reading(None, Status.NO_LINK, last.time, last.unit, str(error))

    async def read_all(self) -> dict[str, Sample]:
        """Every point, fresh, with the words and frames behind it. Raises DeviceError if the meter is silent."""
        samples = await self._read_now(sorted(self.points.values(), key=lambda point: not point.setting))
        return {name: samples[name] for name in self.points}

    async def _read_now(self, points: list[Point]) -> dict[str, Sample]:
        try:
            return await self._reader.read(points, Priority.URGENT)
        except DeviceError:
            self._poller.hurry()
            raise

    async def write(self, point: str, value: Value, unit: str = "") -> None:
        """A choice may be given by its number or its name. A `unit` is converted to the meter's present one.

        Raises NotFound, AccessDenied, OutOfRange or DeviceUnavailable if nothing was written, DeviceRefused if the
        meter refused or did not keep the value, and OutcomeUnknown if nothing tells.
        """
        await self._write(point, value, unit, unless_held=False)

    async def ensure(self, point: str, value: Value, unit: str = "") -> bool:
        """Like `write`, but only if the meter does not hold the value now. Returns whether it was sent."""
        return await self._write(point, value, unit, unless_held=True)

    async def _write(self, name: str, value: Value, unit: str, unless_held: bool) -> bool:
        point = self.point(name)
        if point.write_span is None or not point.writable:
            raise AccessDenied(f"{self.name}.{name} {_OPT_IN if point.write_span else 'is read only'}")
        sent = True
        try:
            sent = await self._writer.write(point, point.write_span, value, unit, unless_held)
        finally:
            if sent:  # or may have been
                self._poller.hurry()
        return sent

    async def act(self, name: str, *arguments: int) -> None:
        """Sent once. Raises as `write` does."""
        if (action := self.actions.get(name)) is None:
            raise NotFound(f"meter {self.name} has no action {quoted(name)}. {suggest(name, self.actions)}")
        if not action.allowed:
            raise AccessDenied(f"{self.name}.{name} {_OPT_IN}")
        if len(arguments) != len(action.arguments):
            raise OutOfRange(f"{name} takes {len(action.arguments)} arguments, not {len(arguments)}")
        given: dict[int | str, int] = {}
        for position, (argument, number) in enumerate(zip(action.arguments, arguments, strict=True)):
            if type(number) is not int or not argument.low <= number <= argument.high:
                raise OutOfRange(f"{argument.name} must be a whole number, {argument.low} to {argument.high}", position)
            given[argument.name] = number
        await self._writer.act(action.span, tuple(int(given.get(word, word)) & 0xFFFF for word in action.words))
        self._poller.hurry()

    @property
    def conditions(self) -> Mapping[str, Condition]:
        conditions = {}
        for name, condition in self._layout.conditions.items():
            # An alarm that is raised counts whatever else is wrong; one that is not may only be suppressed.
            reading = self.reading(name)
            conditions[name] = condition._replace(active=True if reading.value else False if reading.good else None)
        conditions[UNREADABLE] = self._unreadable()
        return conditions

    def _unreadable(self) -> Condition:
        for point in self._main if self.connected else ():
            if (sample := self._samples.get(point.name)) and sample.refused:
                return Condition("fault", True, f"{point.name} cannot be read: {sample.reading.reason}")
        return Condition("fault", False if self.connected else None, "A main point cannot be read")

    def _announce(self) -> None:
        self._announced = self.conditions
        self.changed.emit(self)

    def _announce_conditions(self, _: None) -> None:
        if self.connected and self.conditions != self._announced:
            self._announce()
