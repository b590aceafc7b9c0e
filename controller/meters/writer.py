"""Writes: checked against the meter's present scale, sent once, and read back."""

import asyncio
from dataclasses import dataclass

from controller.core.errors import DeviceError, DeviceRefused, DeviceUnavailable, OutcomeUnknown
from controller.meters.points import Point, Scale, Value
from controller.meters.protocols import messages
from controller.meters.protocols.messages import Refusal, Request
from controller.meters.reader import Reader
from controller.meters.registers import Span, Words
from controller.meters.samples import Sample
from controller.meters.scheduler import Priority
from controller.meters.values import encode

_READ_BACK_PAUSES = (0.05, 0.15, 0.3, 0.5)
"""A meter may show a new setting a moment after it has taken it."""


@dataclass
class _Intent:
    words: Words
    scale: Scale
    needed: bool = True
    doubt: OutcomeUnknown | None = None

    def held_in(self, point: Point, sample: Sample) -> bool:
        if sample.refused or sample.scale != self.scale:
            return False
        if point.format.bits:
            return sample.reading.value is not None and encode(point, sample.reading.value, self.scale) == self.words
        return point.format.unpack(sample.words) == point.format.unpack(self.words)


class Writer:
    def __init__(self, reader: Reader) -> None:
        self._reader = reader
        self._scheduler = reader.line.scheduler
        self._one_at_a_time = asyncio.Lock()

    async def write(self, point: Point, span: Span, value: Value, unit: str, unless_held: bool) -> bool:
        """Returns whether it had to be sent."""
        if point.coding is None:
            encode(point, value, point.scale, unit)  # refuses a bad value even while the meter is away

        async def job() -> _Intent:
            present = await self._present(point)
            intent = _Intent(encode(point, value, present.scale, unit), present.scale)
            intent.needed = not (unless_held and intent.held_in(point, present))
            if intent.needed:
                self._reader.samples.doubt(point.name)
                try:
                    await self._send(span, intent.words)
                except OutcomeUnknown as error:
                    intent.doubt = error
            return intent

        # Another write between this one and its read-back would make this one look failed.
        async with self._one_at_a_time:
            await self._reach(point)
            intent = await self._scheduler.run(Priority.URGENT, job)
            if intent.needed:
                await self._read_back(point, intent)
        return intent.needed

    async def act(self, span: Span, words: Words) -> None:
        async def job() -> None:
            await self._reader.prepare()
            await self._send(span, words)

        async with self._one_at_a_time:
            await self._reach(self._reader.heartbeat)
            await self._scheduler.run(Priority.URGENT, job)
        self._reader.samples.doubt_settings()

    async def _reach(self, point: Point) -> None:
        """A read, which may be repeated, shows that the meter is there and whether the adapter echoes."""
        try:
            await self._reader.read([point], Priority.URGENT)
        except DeviceError as error:
            raise DeviceUnavailable(f"nothing was written: {error}") from None

    async def _present(self, point: Point) -> Sample:
        """The point and its scale, read in the same turn as the write."""
        found: dict[str, Sample] = {}
        try:
            for group in self._reader.plan([point]):
                found |= await self._reader.read_in_turn(group)
        except DeviceError as error:
            raise DeviceUnavailable(f"nothing was written: {error}") from None
        present = found.get(point.name)
        if present is None or (point.coding and present.reading.value is None):
            reason = present.reading.reason if present else "it refuses to be read"
            raise DeviceUnavailable(f"nothing was written, since the scale of {point.name} is not known: {reason}")
        return present

    async def _send(self, span: Span, words: Words) -> None:
        reader = self._reader
        answer = (await reader.line.ask(reader.peer, Request(span, words, reader.layout.limits.single_writes))).answer
        if not isinstance(answer, Refusal):
            return
        if answer.number in (messages.DEVICE_FAILURE, messages.ACCEPTED_FOR_LATER, messages.GATEWAY_GOT_NO_ANSWER):
            raise OutcomeUnknown(reader.explain(answer))
        raise DeviceRefused(f"the meter refused: {reader.explain(answer)}", answer.code)

    async def _read_back(self, point: Point, intent: _Intent) -> None:
        for pause in (0, *_READ_BACK_PAUSES):
            await asyncio.sleep(pause)
            try:
                sample = (await self._reader.read([point], Priority.URGENT))[point.name]
            except DeviceError:
                sample = None
            if sample is None or sample.refused:
                if intent.doubt is None and point.coding is None:
                    return  # it confirmed the write, and no scale can have changed
                break
            if intent.held_in(point, sample):
                return
        if sample is None or sample.refused or intent.doubt:
            reason = intent.doubt or "it could not be read back"
            raise OutcomeUnknown(f"{point.name} was sent once, and may or may not be set: {reason}")
        holds = f"{sample.reading.value} {sample.reading.unit}".strip()
        raise DeviceRefused(f"the meter took the write, but {point.name} now reads {holds}", "not kept")
