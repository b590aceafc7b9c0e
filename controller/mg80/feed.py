"""The stream of a unit's images, and the judgement of which of them may be believed."""

import asyncio
import contextlib
import time
from collections.abc import Callable

from controller.core.errors import DeviceError, DeviceUnavailable
from controller.core.readings import Status
from controller.mg80.events import ImageWatch, UnitEvent, unseen_terminal_events
from controller.mg80.fields import FRAMES, MILLIMETRES, Formula
from controller.mg80.gate import Gate
from controller.mg80.link import Diagnostics, Link, clock
from controller.mg80.memory import UNKNOWN, Meaning, axes_of
from controller.mg80.settings import UnitSettings
from controller.mg80.snapshot import AXIS_STATUS, IMAGE_SIZE, TERMINALS_AT, Snapshot, Trust

_GOOD = (Status.GOOD, "")
_INPUT_BYTES = slice(TERMINALS_AT, TERMINALS_AT + 3, 2)
_LONGEST_STALL_COUNTED = 0.1
_SHORTEST_SLEEP, _LONGEST_SLEEP = 0.001, 0.02


class Feed:
    """The links' ImageSink. `take_image` runs for every packet, so whatever can wait is left to `snapshot`."""

    def __init__(
        self, settings: UnitSettings, emit: Callable[[UnitEvent], None], on_loss: Callable[[str], None]
    ) -> None:
        self.diagnostics = Diagnostics()
        self.axis_count = settings.axes or 0
        self._settings = settings
        self._stale_after = settings.stale_after
        self._emit, self._on_loss = emit, on_loss
        self._watch = ImageWatch(settings.active_bit)
        self._link_state: tuple[Status, str] = (Status.WAITING, "")
        self._losses = 0
        self._image, self._since = bytes(IMAGE_SIZE), 0.0
        self._period = None if settings.io == "polled" else settings.period
        self._taken_at: float | None = None
        self._gates: list[Gate] = []
        self._gates_opened = asyncio.Event()
        self._last_command = Gate(0, 0, 0, 0)
        self._meaning = self._announced = UNKNOWN
        self._meaning_gate: Gate | None = None
        self._trust = self._judge(self._link_state)
        self._snapshot, self._snapshot_since = Snapshot(self._image, 0, self._trust), self._since

    def take_image(self, image: bytes, since: float) -> None:
        self.diagnostics.images += 1
        previous, self._image, self._since, self._taken_at = self._image, image, since, clock()
        if image != previous and (
            image[AXIS_STATUS] != previous[AXIS_STATUS] or image[_INPUT_BYTES] != previous[_INPUT_BYTES]
        ):
            self._review()
        if self._gates:
            number, next_after = self._latest_number, self._end_of_burst(since)
            self._gates = [gate for gate in self._gates if not gate.see(number, since, next_after)]
            if not self._gates:
                self._gates_opened.set()
            if self._meaning_gate and self._meaning_gate.is_open:
                self._meaning, self._meaning_gate = self._announced, None
                self._review()

    def link_lost(self, reason: str) -> None:
        self._on_loss(reason)

    @property
    def snapshot(self) -> Snapshot:
        latest, trust, age = self._snapshot, self._trust, clock() - self._since
        if age > self._stale_after and trust.status is Status.GOOD:
            stale = self._judge((Status.NO_LINK, ""))
            trust = latest.trust if latest.trust == stale else stale
        if self._since != self._snapshot_since:
            self._snapshot, self._snapshot_since = Snapshot(self._image, time.time() - age, trust), self._since
        elif latest.trust is not trust or latest.image is not self._image:
            self._snapshot = Snapshot(self._image, latest.time, trust)
        return self._snapshot

    @property
    def settled(self) -> bool:
        """Whether the latest image shows every command so far."""
        return self._last_command.is_open

    def go_up(self) -> None:
        for event in unseen_terminal_events(self._meaning.wiring):
            self._emit(event)
        self._link_state = _GOOD
        self._review()

    def go_down(self, reason: str) -> None:
        self._link_state = (Status.NO_LINK, reason)
        self._losses += 1
        self._gates.clear()
        self._taken_at = None
        self._meaning = self._announced = UNKNOWN
        self._meaning_gate = None
        self._review()

    def mark_command(self) -> None:
        """A command has just been carried out, which the next images may not show yet."""
        self._last_command = self._add_gate(self._settings.lag_images, self._settings.lag)

    def announce(self, meaning: Meaning) -> None:
        """What has changed stops being known at once, and is known again when the images have caught up with it."""
        if meaning == self._announced:
            return
        applied, self._announced = self._meaning, meaning
        self._meaning = Meaning(
            applied.length_unit if applied.length_unit == meaning.length_unit else None,
            tuple(old if old == new else None for old, new in zip(applied.formulas, meaning.formulas, strict=True)),
            meaning.wiring,
        )
        self.mark_command()
        self._meaning_gate = self._last_command
        self._review()

    async def fresh(self, link: Link, accept: Callable[[Snapshot], bool]) -> Snapshot:
        settings, losses = self._settings, self._losses
        # One image may be on its way at this moment.
        gates = (self._last_command, self._add_gate(1, 0))
        limit = settings.timeout + settings.lag + (settings.lag_images + 2) * settings.interval
        waited = 0.0
        while True:
            link.collect()
            if self._losses != losses:
                raise DeviceUnavailable(self._link_state[1] or "the link was lost while waiting for an image")
            is_fresh = all(gate.is_open for gate in gates)
            if is_fresh and accept(snapshot := self.snapshot):
                return snapshot
            if waited > limit:
                what = "its image did not show what was asked for" if is_fresh else "no new image arrived"
                raise DeviceError(f"{what} within {limit:.3g} s")
            began = clock()
            await self._rest(link, nearly_there=all(gate.is_nearly_open for gate in gates))
            # A stall of our own is not the unit's fault.
            waited += min(clock() - began, _LONGEST_STALL_COUNTED)

    async def _rest(self, link: Link, nearly_there: bool) -> None:
        """Until the awaited image is the next one, it is enough to look once between any two."""
        seconds = self._settings.interval / (8 if nearly_there else 2)
        self._gates_opened.clear()
        link.expect_image()
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(min(max(seconds, _SHORTEST_SLEEP), _LONGEST_SLEEP)):
                await self._gates_opened.wait()

    def _end_of_burst(self, since: float) -> float:
        """Images that arrive close together were held up somewhere. They count as one, since all may be old.

        A polled image cannot be older than its request.
        """
        return since if self._period is None else max(since, clock()) + self._period / 4

    @property
    def _latest_number(self) -> int:
        return self.diagnostics.images + self.diagnostics.images_missed

    def _add_gate(self, skip: int, lag: float) -> Gate:
        now = clock()
        # Images that are overdue may yet come, and are old however fresh their arrival looks.
        overdue = int((now - self._taken_at) / self._period) if self._period and self._taken_at else 0
        self._gates.append(Gate(now, skip, lag, self._latest_number + overdue))
        return self._gates[-1]

    def _review(self) -> None:
        is_up = self._link_state is _GOOD
        events = self._watch.look(self._image, self.axis_count, self._meaning.wiring) if is_up else []
        if (trust := self._judge(self._link_state)) != self._trust:
            self._trust = trust
        for event in events:
            self._emit(event)

    def _judge(self, link_state: tuple[Status, str]) -> Trust:
        if link_state is _GOOD:
            frames = tuple(map(self._judge_frame, self._meaning.formulas))
        else:
            frames = (link_state,) * len(FRAMES)
        order = self._settings.image_byte_order or self._settings.byte_order
        return Trust(*link_state, frames, self.axis_count, order, self._settings.first_set)

    def _judge_frame(self, formula: Formula | None) -> tuple[Status, str]:
        if formula is None or self._meaning.length_unit is None:
            return Status.WAITING, "the frame's settings are changing"
        if self._meaning.length_unit != MILLIMETRES:
            return Status.MISCONFIGURED, "the unit does not count in mm. Call SetLengthUnit(0), or restore a backup"
        for axis in axes_of(formula):
            if axis > self.axis_count:
                return Status.MISCONFIGURED, f"the frame uses axis {axis}, which the unit does not have"
            if axis in self._watch.faulty_axes:
                return Status.SENSOR_FAULT, f"axis {axis} reports an error"
        return _GOOD
