"""What the driver knows of a unit's settings. It holds only as long as the unit has kept its power."""

from collections.abc import Iterator
from typing import NamedTuple

from controller.mg80 import commands
from controller.mg80.codec import Values
from controller.mg80.commands import GETTERS, SETTERS, Command
from controller.mg80.events import Wiring
from controller.mg80.fields import FRAMES, MODULES, NO_FUNCTION, TERMINALS, Formula
from controller.mg80.snapshot import Snapshot

Key = tuple[Command, Values]
"""A get command with its address."""

_LENGTH_UNIT: Key = (commands.GET_LENGTH_UNIT, ())
_FORMULAS: list[Key] = [(commands.GET_FORMULA, (frame,)) for frame in FRAMES]
_INPUTS: list[Key] = [
    (commands.GET_FUNCTION, (module, False, terminal)) for module in MODULES for terminal in TERMINALS
]
_ESSENTIALS = (_LENGTH_UNIT, *_FORMULAS, *_INPUTS)
_ESSENTIAL_GETTERS = {getter for getter, _ in _ESSENTIALS}
_SHOWN_IN_IMAGE = {
    commands.GET_OUTPUT_MODE: (Snapshot.mode, {"Mode0", "Mode1"}),
    commands.GET_SELECTED_SET: (Snapshot.selected_set, {"Comp0", "Comp1", "Comp2"}),
}
"""How the image shows the setting, and the terminal functions that change it."""


class Meaning(NamedTuple):
    """The settings without which an image cannot be understood. None stands for unknown."""

    length_unit: int | None
    formulas: tuple[Formula | None, ...]
    wiring: Wiring


UNKNOWN = Meaning(None, (None,) * len(FRAMES), {})


class Memory:
    def __init__(self) -> None:
        self._held: dict[Key, Values] = {}
        self._absent: set[Key] = set()
        self._meaning: Meaning | None = None
        """Worked out when it is asked for, which is at every command, and kept until an essential setting changes."""

    def forget_all(self) -> None:
        self._held.clear()
        self._absent.clear()
        self._meaning = None

    def missing(self) -> Iterator[Key]:
        """What must still be asked before images can be understood."""
        return (key for key in _ESSENTIALS if key not in self._held and key not in self._absent)

    def note_absent(self, key: Key) -> None:
        self._absent.add(key)

    def before(self, command: Command, arguments: Values) -> None:
        """Forgets what the command may change, since its outcome may never be known."""
        if command is commands.INITIALIZE_PARAMETERS:
            self.forget_all()
        elif command in GETTERS:
            key, wanted = split(command, arguments)
            if self._held.get(key) != wanted:
                self._hold(key, None)
                if key == _LENGTH_UNIT:
                    self.forget_all()

    def after(self, command: Command, arguments: Values, reply: Values) -> None:
        if command in SETTERS:
            self._hold((command, arguments), reply)
        elif command in GETTERS:
            self._hold(*split(command, arguments))

    def _hold(self, key: Key, values: Values | None) -> None:
        if values is None:
            self._held.pop(key, None)
        else:
            self._held[key] = values
        if key[0] in _ESSENTIAL_GETTERS:
            self._meaning = None

    def meaning(self) -> Meaning:
        if self._meaning is None:
            (length_unit,) = self._held.get(_LENGTH_UNIT, (None,))
            self._meaning = Meaning(length_unit, tuple(map(self.formula, FRAMES)), self._wiring())
        return self._meaning

    def formula(self, frame: str) -> Formula | None:
        return self._held.get((commands.GET_FORMULA, (frame,)))

    def trusted(self, key: Key, snapshot: Snapshot, settled: bool) -> Values | None:
        """The setting, or None if the unit must be asked. `settled` says that the image shows every command so far."""
        getter, address = key
        held = self._held.get(key)
        if getter in _SHOWN_IN_IMAGE:
            read, functions = _SHOWN_IN_IMAGE[getter]
            if not settled:
                return held if functions.isdisjoint(self.meaning().wiring.values()) else None
            shown = read(snapshot, address[0])
            return (shown.value,) if shown.good and held in (None, (shown.value,)) else None
        if getter is commands.GET_PAUSE:
            doubtful = "Pause" in self.meaning().wiring.values() or (
                settled and self._contradicts_pause(address[0], snapshot)
            )
            return None if doubtful else held
        return held

    def _wiring(self) -> Wiring:
        functions = {(key[1][0], key[1][2]): self._held[key][0] for key in _INPUTS if key in self._held}
        return {terminal: function for terminal, function in functions.items() if function != NO_FUNCTION}

    def _contradicts_pause(self, frame: str, snapshot: Snapshot) -> bool:
        """The pause bits belong to axes, so a set bit may be explained by another paused frame on the same axis."""
        paused = [other for other in FRAMES if self._held.get((commands.GET_PAUSE, (other,))) == (True,)]
        expected = {axis for other in paused for axis in axes_of(self.formula(other))}
        states = {axis: snapshot.axis(axis).value for axis in axes_of(self.formula(frame))}
        return any(state is None or state.paused != (axis in expected) for axis, state in states.items())


def split(setter: Command, arguments: Values) -> tuple[Key, Values]:
    """A set command's arguments as the setting that they name, and its value."""
    size = len(setter.address)
    return (GETTERS[setter], arguments[:size]), arguments[size:]


def axes_of(formula: Formula | None) -> list[int]:
    return [abs(axis) for axis in formula or () if axis]
