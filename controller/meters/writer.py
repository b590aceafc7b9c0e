"""Writes: checked against the meter's present scale, sent once, and read back."""

import asyncio
import contextlib
from collections.abc import AsyncIterator, Awaitable, Callable
from dataclasses import dataclass, replace
from typing import TypeVar

from controller.core.errors import DeviceError, DeviceRefused, DeviceUnavailable, OutcomeUnknown
from controller.meters.points import Kind, Point, Scale, Value
from controller.meters.protocols import messages
from controller.meters.protocols.messages import Refusal, Request
from controller.meters.reader import Reader
from controller.meters.registers import Span, Words
from controller.meters.samples import Sample
from controller.meters.scheduler import LONGEST_WAIT, Priority
from controller.meters.values import encode

T = TypeVar("T")
_READ_BACK_PAUSES = (0.05, 0.15, 0.3, 0.5)
"""A meter may show a new setting a moment after it has taken it."""


@dataclass
class _Write:
    point: Point
    words: Words
    scale: Scale
    sent: bool = False
    settled: bool = False
    doubt: OutcomeUnknown | None = None

    def shows_in(self, sample: Sample | None) -> bool:
        if sample is None or sample.refused or sample.scale != self.scale:
            return False
        held = self.point.format.unpack(sample.words)
        wanted = replace(self.point.format, bits=None).unpack(self.words)
        return bool(held) == bool(wanted) if self.point.kind is Kind.BOOLEAN else held == wanted


class Writer:
    def __init__(self, reader: Reader) -> None:
        self._reader = reader
        self._writing = asyncio.Lock()

    async def write(self, point: Point, span: Span, value: Value, unit: str, unless_held: bool) -> bool:
        """Returns whether it had to be sent."""
        if point.coding is None:
            encode(point, value, point.scale, unit)  # refuses a bad value even while the meter is away

        async def job() -> _Write:
            present = await self._present(point)
            write = _Write(point, encode(point, value, present.scale, unit), present.scale)
            # A coil wears no memory, and may read on only because an alarm holds it.
            write.settled = unless_held and not span.table.holds_bits and write.shows_in(present)
            if not write.settled:
                await self._send_and_look(write, span)
            return write

        async with self._alone():
            write = await self._run(job)
            if not write.settled:
                await self._read_back(write)
        return write.sent

    async def act(self, span: Span, words: Words) -> None:
        async def job() -> None:
            await self._present(self._reader.heartbeat, scaled=False)
            try:
                await self._send(span, words)
            finally:
                self._reader.samples.doubt_settings()

        async with self._alone():
            await self._run(job)

    @contextlib.asynccontextmanager
    async def _alone(self) -> AsyncIterator[None]:
        """Another write between one and its read-back would make that one look failed."""
        try:
            async with asyncio.timeout(LONGEST_WAIT):
                await self._writing.acquire()
        except TimeoutError:
            raise DeviceUnavailable("nothing was written: too many other writes are waiting") from None
        try:
            yield
        finally:
            self._writing.release()

    async def _run(self, job: Callable[[], Awaitable[T]]) -> T:
        """Tries again only while nothing has been written."""
        retries = self._reader.retries
        while True:
            try:
                return await self._reader.line.scheduler.run(Priority.URGENT, job)
            except DeviceUnavailable as error:
                if not retries:
                    raise DeviceUnavailable(f"nothing was written: {error}") from None
                retries -= 1

    async def _present(self, point: Point, scaled: bool = True) -> Sample:
        """Read in the write's own turn. That shows the scale, that the meter is there, and any echo."""
        try:
            present = await self._reader.read_point_in_turn(point)
        except DeviceError as error:
            raise DeviceUnavailable(str(error)) from None
        if scaled and point.coding and present.reading.value is None:
            raise DeviceUnavailable(f"the scale of {point.name} is not known: {present.reading.reason}")
        return present

    async def _send(self, span: Span, words: Words) -> None:
        reader = self._reader
        answer = (await reader.line.ask(reader.peer, Request(span, words, reader.layout.limits.single_writes))).answer
        if not isinstance(answer, Refusal):
            return
        if answer.number in (messages.DEVICE_FAILURE, messages.ACCEPTED_FOR_LATER, messages.GATEWAY_GOT_NO_ANSWER):
            raise OutcomeUnknown(reader.explain(answer))
        raise DeviceRefused(f"the meter refused: {reader.explain(answer)}", answer.code)

    async def _send_and_look(self, write: _Write, span: Span) -> None:
        """All in one turn, so that the old value stops counting even if the caller has gone."""
        try:
            await self._send(span, write.words)
        except OutcomeUnknown as error:
            write.doubt = error
        write.sent = True
        with contextlib.suppress(DeviceError):
            write.settled = write.shows_in(await self._reader.read_point_in_turn(write.point))
        if not write.settled:
            self._reader.samples.doubt(write.point.name)

    async def _read_back(self, write: _Write) -> None:
        point, sample = write.point, None
        for pause in _READ_BACK_PAUSES:
            await asyncio.sleep(pause)
            try:
                sample = (await self._reader.read([point], Priority.URGENT))[point.name]
            except DeviceError:
                sample = None
                break
            if write.shows_in(sample):
                return
            if sample.refused:
                break
        if write.doubt is None and sample and not sample.refused:
            holds = f"{sample.reading.value} {sample.reading.unit}".strip()
            raise DeviceRefused(f"the meter took the write, but {point.name} now reads {holds}", "not kept")
        if write.doubt or point.coding:
            self._reader.samples.doubt(point.name)
            reason = write.doubt or "its scale could not be checked afterwards"
            raise OutcomeUnknown(f"{point.name} was sent once, and may or may not be set: {reason}")
