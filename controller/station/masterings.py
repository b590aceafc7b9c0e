"""Which frames are mastered, and everything that ends a mastering."""

import time
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, replace
from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple

from controller.core.times import format_duration
from controller.mg80 import commands
from controller.mg80.commands import Command, Scope
from controller.mg80.events import EventKind, UnitEvent
from controller.mg80.unit import Unit
from controller.recipes.plan import Frame, Requirement
from controller.station.state import State

_MOVES_DATUM = {
    commands.RESET: "it was reset",
    commands.CALL_PRESET: "it was preset",
    commands.SET_FORMULA: "its formula was changed",
    commands.SET_RESOLUTION: "an axis's resolution was set",
    commands.SET_REFERENCE_USE: "an axis's reference use was set",
    commands.CLEAR_REFERENCE: "an axis's reference was cleared",
    commands.SET_MASTER_PRESET: "an axis's master preset was set",
    commands.CALL_MASTER_PRESET: "an axis's master preset was called",
    commands.SET_LENGTH_UNIT: "the length unit was set",
    commands.INITIALIZE_PARAMETERS: "the unit was initialised",
}
_CLOCK_SLACK = 60.0


@dataclass(frozen=True)
class Mastered:
    result_id: str
    time: float
    formula: list[int]
    parts: int = 0
    due: str = ""
    """Why it no longer holds, whatever its age."""
    holds_datum: bool = True
    """The frame still counts from this mastering, so the next correction is its drift."""


class MasteringStatus(NamedTuple):
    reason: str
    """Why mastering is due; empty while it is not."""
    expires: datetime | None = None
    parts_left: int | None = None

    @property
    def due(self) -> bool:
        return bool(self.reason)


def stored_witness(state: State, unit: str) -> bytes:
    return bytes.fromhex(state.get(f"witness/{unit}") or "")


class Masterings:
    def __init__(self, state: State, units: Mapping[str, Unit]) -> None:
        self._state = state
        self._units = units
        self._records: dict[str, dict[str, Mastered]] = {name: {} for name in units}
        self._staged: dict[str, dict[str, Mastered]] = {name: {} for name in units}
        self._datums_moving: Counter[str] = Counter()
        self._began: dict[tuple[str, str], float] = {}
        """Each mastering's moment on the monotonic clock, so that a step of the wall clock does not change its age."""
        for key, stored in state.under("mastering/").items():
            unit, _, letter = key.partition("/")
            record = Mastered(**stored)
            age = time.time() - record.time
            if age < -_CLOCK_SLACK:
                record = replace(record, due=record.due or "the clock was set back, so the mastering's age is unknown")
            self._records.setdefault(unit, {})[letter] = record
            self._began[unit, letter] = time.monotonic() - max(age, 0)

    def status(self, requirement: Requirement) -> MasteringStatus:
        for frame in requirement.frames:
            if reason := self._why_due(frame, requirement):
                return MasteringStatus(f"mastering is due for {frame.name} ({frame}): {reason}")
        records = [self._records[frame.unit][frame.letter] for frame in requirement.frames]
        oldest = datetime.fromtimestamp(min(record.time for record in records), UTC)
        return MasteringStatus(
            "",
            None if requirement.max_age is None else oldest + timedelta(seconds=requirement.max_age),
            None if requirement.max_parts is None else requirement.max_parts - max(each.parts for each in records),
        )

    def lost_datum(self, requirement: Requirement) -> str:
        """What has ended a mastering, other than its age or its count of parts."""
        return self.status(replace(requirement, max_age=None, max_parts=None)).reason

    def _why_due(self, frame: Frame, requirement: Requirement) -> str:
        record = self._records[frame.unit].get(frame.letter)
        if record is None or record.due:
            return record.due if record else "it has never been mastered"
        if frame.formula and list(frame.formula) != record.formula:
            return "it was mastered with another formula"
        age = time.monotonic() - self._began[frame.unit, frame.letter]
        if requirement.max_age is not None and age > requirement.max_age:
            return f"its mastering is older than {format_duration(requirement.max_age)}"
        if requirement.max_parts is not None and record.parts >= requirement.max_parts:
            return f"{record.parts} parts have been measured since its mastering"
        return ""

    def count_part(self, requirement: Requirement) -> tuple[str, ...]:
        """Returns the ids of the masterings that the part relies on."""
        for frame in requirement.frames:
            record = self._records[frame.unit][frame.letter]
            self._put(frame.unit, frame.letter, replace(record, parts=record.parts + 1))
        return tuple(dict.fromkeys(self._records[frame.unit][frame.letter].result_id for frame in requirement.frames))

    def holds_datum(self, frame: Frame) -> bool:
        record = self._records[frame.unit].get(frame.letter)
        return record is not None and record.holds_datum

    def holds_any_datum(self, unit: str) -> bool:
        return any(record.holds_datum for record in self._records[unit].values())

    def make_due(self, frame: Frame, reason: str) -> None:
        if record := self._records[frame.unit].get(frame.letter):
            self._put(frame.unit, frame.letter, replace(record, due=reason))

    def stage(self, frame: Frame) -> None:
        """The frame has just been mastered. It counts once the run has passed, if nothing ends it meanwhile."""
        formula = list(self._units[frame.unit].formula(frame.letter) or ())
        self._staged[frame.unit][frame.letter] = Mastered("", time.time(), formula)

    def settle(self, frame: Frame, result_id: str, passed: bool) -> None:
        if staged := self._staged[frame.unit].pop(frame.letter, None):
            due = staged.due or ("" if passed else "its last mastering run did not pass")
            self._began[frame.unit, frame.letter] = time.monotonic()
            self._put(frame.unit, frame.letter, replace(staged, result_id=result_id, due=due))

    @contextmanager
    def sending(self, unit: str, command: Command) -> Iterator[None]:
        """Until such a command is noted, its reply must not be kept as the witness of a datum that it has moved."""
        moves = command in _MOVES_DATUM
        self._datums_moving[unit] += moves
        try:
            yield
        finally:
            self._datums_moving[unit] -= moves

    def note_command(self, unit: str, command: Command, arguments: Sequence[Any], by: str) -> None:
        if command not in _MOVES_DATUM:
            return

        def touches(letter: str, record: Mastered) -> bool:
            if command.scope is Scope.AXIS:
                return arguments[0] in map(abs, record.formula)
            if command is commands.SET_FORMULA and list(arguments[1:]) == record.formula:
                return False
            return command.scope is Scope.UNIT or arguments[0] == letter

        self._void(unit, touches, f"{_MOVES_DATUM[command]} by {by}")

    def note_event(self, unit: str, event: UnitEvent) -> None:
        match event.kind:
            case EventKind.POWER_LOST:
                self._void(unit, lambda *_: True, "the unit may have lost power, or had another master")
            case EventKind.AXIS_FAULT:
                reason = f"axis {event.axis} had an error"
                self._void(unit, lambda _, record: event.axis in {*map(abs, record.formula)}, reason)
            case EventKind.TERMINAL_DATUM:
                self._void(unit, lambda letter, _: letter == event.frame, "it was reset or preset from I/O terminals")
            case EventKind.CONNECTED:
                self.keep_witness(unit)

    def keep_witness(self, unit: str) -> None:
        """If the unit still holds this reply after a restart, it has kept its power, and so its datums."""
        if self._records[unit] and not self._datums_moving[unit]:
            self._state.put(f"witness/{unit}", self._units[unit].last_reply.hex())

    def _void(self, unit: str, touches: Callable[[str, Mastered], bool], reason: str) -> None:
        for letter, record in self._staged[unit].items():
            if touches(letter, record):
                self._staged[unit][letter] = replace(record, due=reason, holds_datum=False)
        for letter, record in self._records[unit].items():
            if record.holds_datum and touches(letter, record):
                self._put(unit, letter, replace(record, due=reason, holds_datum=False))

    def _put(self, unit: str, letter: str, record: Mastered) -> None:
        self._records[unit][letter] = record
        self._state.put(f"mastering/{unit}/{letter}", asdict(record))
