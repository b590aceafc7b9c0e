"""What one run does to its frames, and the images it reads them from."""

import asyncio
from collections import defaultdict
from collections.abc import Awaitable, Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from typing import Any, NamedTuple, Protocol, TypeVar

from controller.core.errors import DeviceError, DeviceRefused, DeviceUnavailable
from controller.mg80 import commands
from controller.mg80.commands import Command, Mode
from controller.mg80.snapshot import Snapshot
from controller.mg80.unit import Unit
from controller.recipes.plan import Act, Action, AxisSettings, Frame, FrameValue
from controller.recipes.reference_marks import missing_mark

T = TypeVar("T")


class Datums(Protocol):
    """The station's record of masterings, which a run keeps informed."""

    def sending(self, unit: str, command: Command) -> AbstractContextManager[None]: ...

    def note_command(self, unit: str, command: Command, arguments: Sequence[Any], by: str) -> None: ...

    def holds_datum(self, frame: Frame) -> bool: ...

    def holds_any_datum(self, unit: str) -> bool: ...

    def make_due(self, frame: Frame, reason: str) -> None: ...

    def stage(self, frame: Frame) -> None: ...


class FrameReading(NamedTuple):
    counts: int
    zone: int | None


async def side_by_side(work: Iterable[Awaitable[None]]) -> None:
    """Lets every piece finish before the first failure is raised, so that nothing goes on behind the run's back."""
    pieces = list(work)
    if len(pieces) == 1:
        await pieces[0]
        return
    for outcome in await asyncio.gather(*pieces, return_exceptions=True):
        if isinstance(outcome, BaseException):
            raise outcome


async def unit_by_unit(items: Iterable[T], unit_of: Callable[[T], str], work: Callable[[T], Awaitable[None]]) -> None:
    """Each unit takes its items in order, and the units work at the same time."""

    async def in_order(share: list[T]) -> None:
        for item in share:
            await work(item)

    await side_by_side(map(in_order, grouped(items, unit_of)))


def grouped(items: Iterable[T], key: Callable[[T], object]) -> list[list[T]]:
    groups: dict[object, list[T]] = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return list(groups.values())


class Gauging:
    def __init__(self, units: Mapping[str, Unit], datums: Datums, recipe_name: str) -> None:
        self.units = units
        self.paused: dict[Frame, Mode | None] = {}
        """The frames that this run may have paused, each with the mode that its frozen zone belongs to."""
        self.started: set[Frame] = set()
        """The frames that this run has started, reset or preset, and whose values so count from one of its steps."""
        self._images_at: dict[Frame, dict[Action, Snapshot]] = defaultdict(dict)
        """Just before each frame's latest start, and its present pause."""
        self._datums = datums
        self._author = f"the recipe {recipe_name}"

    async def prepare(self, frame: Frame) -> None:
        unit, letter = self.units[frame.unit], frame.letter
        await unit.ensure(commands.SET_PAUSE, letter, False)
        for settings in frame.axis_settings:
            await self._prepare_axis(frame.unit, settings)
        if frame.formula and await unit.held(commands.GET_FORMULA, letter) != frame.formula:
            await self.move_datum(frame.unit, commands.SET_FORMULA, letter, *frame.formula)
        if frame.thresholds is not None:
            for level, threshold in enumerate(frame.thresholds, 1):
                await unit.ensure(commands.SET_THRESHOLD, letter, frame.selected_set, level, threshold)
            await unit.ensure(commands.SET_LEVELS, letter, len(frame.thresholds))
        if frame.selected_set:
            await unit.ensure(commands.SELECT_SET, letter, frame.selected_set)

    async def _prepare_axis(self, unit: str, wanted: AxisSettings) -> None:
        held = self.units[unit].held
        if wanted.resolution is not None or wanted.reversed is not None:
            now = await held(commands.GET_RESOLUTION, wanted.axis)
            micrometres = now[0] if wanted.resolution is None else wanted.resolution / 10
            setting = (micrometres, now[1] if wanted.reversed is None else wanted.reversed)
            if setting != now:
                await self.move_datum(unit, commands.SET_RESOLUTION, wanted.axis, *setting)
        if wanted.reference is not None and await held(commands.GET_REFERENCE_USE, wanted.axis) != (wanted.reference,):
            await self.move_datum(unit, commands.SET_REFERENCE_USE, wanted.axis, wanted.reference)

    async def move_datum(self, unit: str, command: Command, *arguments: Any) -> None:
        await execute_and_note(self.units[unit], self._datums, command, arguments, self._author)

    async def act(self, act: Act, frame: Frame) -> None:
        unit = self.units[frame.unit]
        match act.action:
            case Action.START:
                self._images_at[frame][Action.START] = unit.snapshot
                await unit.execute(commands.START, frame.letter)
                self.started.add(frame)
            case Action.RESET:
                await self._shift(frame, commands.RESET)
            case Action.RESUME:
                await self.resume(frame)
            case Action.PAUSE if frame not in self.paused:
                # A pause freezes the zone, so the mode that the zone is wanted for has to be set first.
                if (mode := act.modes.get(frame)) is not None:
                    await unit.ensure(commands.SET_OUTPUT_MODE, frame.letter, mode)
                await self._require_running(frame)
                self.paused[frame], self._images_at[frame][Action.PAUSE] = mode, unit.snapshot
                await unit.execute(commands.SET_PAUSE, frame.letter, True)

    async def resume(self, frame: Frame) -> None:
        unit = self.units[frame.unit]
        await (unit.execute if frame in self.paused else unit.ensure)(commands.SET_PAUSE, frame.letter, False)
        self.paused.pop(frame, None)
        self._images_at[frame].pop(Action.PAUSE, None)

    async def preset(self, frame: Frame, length: int) -> None:
        await self.units[frame.unit].ensure(commands.SET_PRESET, frame.letter, length)
        await self._shift(frame, commands.CALL_PRESET)

    async def _shift(self, frame: Frame, command: Command) -> None:
        unit, axes = self.units[frame.unit], frame.axes(self.units)
        # The jump at the mark would move the new datum. The latest image may not show a mark just passed.
        if await missing_mark(unit, axes, unit.snapshot) and (
            reason := await missing_mark(unit, axes, await unit.fresh_snapshot())
        ):
            raise DeviceError(reason)
        await self.move_datum(frame.unit, command, frame.letter)
        self.started.add(frame)

    async def read(self, wanted: Iterable[FrameValue]) -> dict[FrameValue, FrameReading | str]:
        """Each value, or why it cannot be trusted. The values of one unit and mode come from one image."""
        found: dict[FrameValue, FrameReading | str] = {}

        async def read_round(values: list[FrameValue]) -> None:
            try:
                found.update(await self._read_image(values))
            except DeviceError as error:
                found.update(dict.fromkeys(values, str(error)))

        rounds = [each for share in grouped(dict.fromkeys(wanted), lambda v: v.frame.unit) for each in _rounds(share)]
        await unit_by_unit(rounds, lambda values: values[0].frame.unit, read_round)
        return found

    async def _read_image(self, values: list[FrameValue]) -> dict[FrameValue, FrameReading | str]:
        unit = self.units[values[0].frame.unit]
        for value in values:
            await unit.ensure(commands.SET_OUTPUT_MODE, value.frame.letter, value.mode)
        snapshot = await unit.fresh_snapshot(lambda image: all(_shows(image, value) for value in values))
        return {value: await self._reading(snapshot, value) for value in values}

    async def _reading(self, snapshot: Snapshot, value: FrameValue) -> FrameReading | str:
        frame = value.frame
        reading = snapshot.frame(frame.letter)
        if reading.value is None or not reading.good:
            return f"{frame}: {reading.reason}"
        if frame not in self.paused:
            await self._require_running(frame)
        if reason := await self._missing_mark(snapshot, value):
            return reason
        zone_is_current = self.paused.get(frame, value.mode) is value.mode
        has_zone = zone_is_current and await self._comparator_is_on(frame)
        return FrameReading(reading.value, snapshot.zone(frame.letter).value if has_zone else None)

    async def _missing_mark(self, now: Snapshot, value: FrameValue) -> str:
        """The mark must have been passed at every moment that the value rests on."""
        frame, is_peak = value.frame, value.mode is not Mode.CURRENT
        earlier = [image for action, image in self._images_at[frame].items() if is_peak or action is not Action.START]
        return await missing_mark(self.units[frame.unit], frame.axes(self.units), now, *earlier)

    async def _comparator_is_on(self, frame: Frame) -> bool:
        if frame.thresholds is not None:
            return bool(frame.thresholds)
        return await self.units[frame.unit].held(commands.GET_LEVELS, frame.letter) != (0,)

    async def _require_running(self, frame: Frame) -> None:
        if await self.units[frame.unit].held(commands.GET_PAUSE, frame.letter) != (False,):
            raise DeviceError(f"{frame} was paused from outside the run, so its value is frozen")


async def execute_and_note(
    unit: Unit, datums: Datums, command: Command, arguments: Sequence[Any], by: str
) -> tuple[Any, ...]:
    """Tells the mastering record of a command unless it is certain that the unit did not carry it out."""
    carried_out = True
    try:
        with datums.sending(unit.name, command):
            return await unit.execute(command, *arguments)
    except (DeviceRefused, DeviceUnavailable):
        carried_out = False
        raise
    finally:
        if carried_out:
            datums.note_command(unit.name, command, arguments, by)


def _shows(snapshot: Snapshot, value: FrameValue) -> bool:
    frame = value.frame
    in_set = frame.selected_set in (None, snapshot.selected_set(frame.letter).value)
    return in_set and snapshot.mode(frame.letter).value is value.mode


def _rounds(values: list[FrameValue]) -> list[list[FrameValue]]:
    """An image shows each frame in one mode, so modes share an image only if they share no frame."""
    rounds: list[list[FrameValue]] = []
    for same_mode in grouped(values, lambda value: value.mode):
        frames = {value.frame for value in same_mode}
        free = next((taken for taken in rounds if frames.isdisjoint(value.frame for value in taken)), None)
        if free is None:
            rounds.append(same_mode)
        else:
            free.extend(same_mode)
    return rounds
