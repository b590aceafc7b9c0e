"""Reading points so that each value is paired with the scale, sign and status that it was measured under."""

import time
from collections.abc import Mapping, Sequence
from functools import partial

from controller.core.errors import DeviceError, DeviceUnavailable
from controller.core.readings import Reading, Status
from controller.core.signals import Signal
from controller.meters.line import Line
from controller.meters.planning import Group, plan
from controller.meters.points import Layout, Point
from controller.meters.protocols import messages
from controller.meters.protocols.messages import Refusal, Request
from controller.meters.registers import Span, Table, Words
from controller.meters.samples import Sample, Samples
from controller.meters.scheduler import Priority
from controller.meters.values import Meaning, interpret
from controller.meters.wire import Exchange, Peer

_TRIES_WHILE_CHANGING = 3
Image = Mapping[Span, Exchange]


class Reader:
    def __init__(self, line: Line, peer: Peer, layout: Layout, samples: Samples, retries: int) -> None:
        self.line, self.peer, self.layout, self.samples = line, peer, layout, samples
        self.sampled: Signal[None] = Signal()
        points = layout.points.values()
        self.heartbeat = min(points, key=lambda point: (not point.confirmed, point.setting, not point.main))
        """The point whose silence means that the meter is lost."""
        self._retries = retries
        self._breaks: set[tuple[Table, int]] = set()
        self._last_plan: tuple[tuple[int, list[str]], list[Group]] | None = None

    @property
    def retries(self) -> int:
        return 0 if self.samples.problem else self._retries

    def forget_breaks(self) -> None:
        self._breaks.clear()
        self._last_plan = None

    def explain(self, refusal: Refusal) -> str:
        meaning = self.layout.exceptions.get(refusal.number) or messages.EXCEPTIONS.get(refusal.number, "it refuses")
        return f"{meaning} ({refusal.code})"

    async def read(self, points: Sequence[Point], priority: Priority) -> dict[str, Sample]:
        """Raises DeviceError if the meter is silent. A point that it refuses or ignores comes back Bad."""
        found: dict[str, Sample] = {}
        while points:
            breaks = len(self._breaks)
            for group in self._plan_poll(points) if priority is Priority.POLL else self._plan(points):
                found |= await self._read_patiently(group, priority)
            points = [point for point in points if point.name not in found]
            if points and len(self._breaks) == breaks:
                raise DeviceUnavailable("it keeps refusing to be read")
        return found

    def _plan(self, points: Sequence[Point]) -> list[Group]:
        return plan(points, self.layout, self._breaks)

    def _plan_poll(self, points: Sequence[Point]) -> list[Group]:
        key = len(self._breaks), [point.name for point in points]
        if self._last_plan is None or self._last_plan[0] != key:
            self._last_plan = key, self._plan(points)
        return self._last_plan[1]

    async def _read_patiently(self, group: Group, priority: Priority) -> dict[str, Sample]:
        """Each try is a job of its own, so that other meters get their turns in between."""
        retries = self.retries
        while True:
            try:
                job = partial(self._read_in_turn, group, sparing=priority is not Priority.URGENT, last=not retries)
                return await self.line.scheduler.run(priority, job)
            except DeviceError as error:
                if retries:
                    retries -= 1
                    continue
                if any(point is self.heartbeat for point in group.points):
                    raise
                await self.line.scheduler.run(priority, self._check_alive)
                ignored = {point.name: self._ignored(point, str(error)) for point in group.points}
                self._publish({point.name: ignored[point.name] for point in group.own_points})
                return ignored

    async def _prepare(self, sparing: bool) -> None:
        await self.line.prepare(self.peer, Request(self.heartbeat.span), sparing)

    async def _check_alive(self) -> None:
        await self._prepare(sparing=True)
        await self._ask(self.heartbeat.span, last=True)

    async def read_point_in_turn(self, point: Point) -> Sample:
        """For a job that already holds the line."""
        found: dict[str, Sample] = {}
        for group in self._plan([point]):
            found |= await self._read_in_turn(group, sparing=False, last=True)
        if point.name not in found:
            raise DeviceUnavailable("it refuses to be read")
        return found[point.name]

    async def _read_in_turn(self, group: Group, sparing: bool, last: bool) -> dict[str, Sample]:
        """Gives nothing if the group had to be split, and must be planned again."""
        await self._prepare(sparing)
        taken, moment = time.monotonic(), time.time()
        before = {block: await self._ask(block, last) for block in group.around}
        for _ in range(_TRIES_WHILE_CHANGING):
            own = {block: await self._ask(block, last) for block in group.blocks}
            after = {block: await self._ask(block, last) for block in group.around}
            if self._split_refused(own | after, group):
                return {}
            meanings = self._meanings(group, own | after)
            changed = self._changed(group, meanings, before, own, after)
            exchanges = (*before.values(), *own.values(), *after.values())
            if not changed:
                break
            before = after
        for name in changed:
            detail = "its scale, sign or status kept changing while it was read"
            meanings[name] = Meaning(None, Status.WAITING, meanings[name].scale, detail)
        image = own | after
        return self._publish(
            {point.name: self._sample(point, meanings, image, exchanges, taken, moment) for point in group.points}
        )

    async def _ask(self, block: Span, last: bool) -> Exchange:
        exchange = await self.line.ask(self.peer, Request(block))
        if isinstance(refusal := exchange.answer, Refusal):
            unreachable = refusal.number in (messages.GATEWAY_HAS_NO_PATH, messages.GATEWAY_GOT_NO_ANSWER)
            if unreachable or (refusal.number == messages.BUSY and not last):
                raise DeviceUnavailable(self.explain(refusal))
        return exchange

    def _split_refused(self, image: Image, group: Group) -> bool:
        """Halves each merged block that was refused, so that a missing register spoils only its own point."""
        split = False
        for block, exchange in image.items():
            if isinstance(exchange.answer, Refusal) and exchange.answer.number in (2, messages.BAD_VALUE):
                spans = sorted({point.span for point in group.points if block.covers(point.span)})
                apart = [span for i, span in enumerate(spans) if i and all(s.end <= span.address for s in spans[:i])]
                if apart:
                    self._breaks.add((block.table, apart[len(apart) // 2].address))
                    split = True
        return split

    def _changed(
        self, group: Group, meanings: Mapping[str, Meaning], before: Image, own: Image, after: Image
    ) -> list[str]:
        if all(before[block].answer == after[block].answer for block in group.around):
            return []
        earlier = self._meanings(group, {**own, **before})
        return [point.name for point in group.own_points if earlier[point.name] != meanings[point.name]]

    def _meanings(self, group: Group, image: Image) -> dict[str, Meaning]:
        meanings: dict[str, Meaning] = {}
        for point in sorted(group.points, key=lambda point: bool(point.needs)):
            answer = _answer_for(point.span, image)
            if isinstance(answer, Refusal):
                status = Status.DEVICE_FAULT if answer.number == messages.DEVICE_FAILURE else Status.REFUSED
                meanings[point.name] = Meaning(None, status, point.scale, self.explain(answer))
            else:
                needed = {name: meanings[name] for name in point.needs}
                meanings[point.name] = interpret(point, answer, needed, self.layout.points)
        return meanings

    def _sample(
        self,
        point: Point,
        meanings: Mapping[str, Meaning],
        image: Image,
        exchanges: tuple[Exchange, ...],
        taken: float,
        moment: float,
    ) -> Sample:
        value, status, scale, detail = meanings[point.name]
        needed = tuple(meanings[name].value for name in point.needs)
        answer = _answer_for(point.span, image)
        if isinstance(answer, Refusal):
            reading = Reading(value, status, self._last_given(point), scale.unit, detail)
            absent = answer.number in messages.NO_SUCH_ADDRESS
            return Sample(reading, taken, scale, needed, (), exchanges, refused=True, absent=absent)
        return Sample(Reading(value, status, moment, scale.unit, detail), taken, scale, needed, answer, exchanges)

    def _ignored(self, point: Point, detail: str) -> Sample:
        reading = Reading(None, Status.NO_LINK, self._last_given(point), point.scale.unit, detail)
        return Sample(reading, time.monotonic(), point.scale, refused=True, absent=point.setting or not point.confirmed)

    def _last_given(self, point: Point) -> float:
        return sample.reading.time if (sample := self.samples.get(point.name)) else 0

    def _publish(self, samples: dict[str, Sample]) -> dict[str, Sample]:
        self.samples.update(samples)
        self.sampled.emit(None)
        return samples


def _answer_for(span: Span, image: Image) -> Words | Refusal:
    block = next(block for block in image if block.covers(span))
    answer = image[block].answer
    return answer if isinstance(answer, Refusal) else answer[span.address - block.address : span.end - block.address]
