"""The 31 commands of a unit. This one table drives the codec, the OPC UA methods, backups and the reference."""

from dataclasses import dataclass
from enum import Enum

from controller.core.roles import Role
from controller.mg80 import fields
from controller.mg80.fields import FRAMES as FRAMES
from controller.mg80.fields import Field as Field
from controller.mg80.fields import Kind as Kind
from controller.mg80.fields import Mode as Mode

SHORT_WAIT = 0.002
"""Seconds from a request to its reply, and from a reply to the next request."""
LONG_WAIT = 0.2


class Scope(Enum):
    """The kind of object that a command acts on."""

    UNIT = "unit"
    AXIS = "axis"
    FRAME = "frame"
    COMPARATOR = "comparator"
    IO = "io"


_OWN_ADDRESS = {
    Scope.UNIT: (),
    Scope.AXIS: (fields.AXIS,),
    Scope.FRAME: (fields.FRAME,),
    Scope.COMPARATOR: (fields.FRAME,),
    Scope.IO: (fields.MODULE,),
}


@dataclass(frozen=True, eq=False, repr=False)
class Command:
    """Its arguments are the address, then the values. A reply repeats the address, which callers do not get back."""

    code: int
    name: str
    description: str
    scope: Scope
    role: Role
    """The least role that may send it."""
    address: tuple[Field, ...]
    values: tuple[Field, ...] = ()
    reply: tuple[Field, ...] = ()
    wait: float = SHORT_WAIT

    @property
    def is_get(self) -> bool:
        return self.role is Role.OBSERVER

    @property
    def arguments(self) -> tuple[Field, ...]:
        return self.address + self.values

    @property
    def method_arguments(self) -> tuple[Field, ...]:
        """The arguments that are left once the axis, frame or module is given."""
        return self.arguments[len(_OWN_ADDRESS[self.scope]) :]

    def __repr__(self) -> str:
        return self.name


_table: list[Command] = []
GETTERS: dict[Command, Command] = {}
"""The get command of each set command."""
SETTERS: dict[Command, Command] = {}
"""The set command of each get command."""


def _setting(
    code: int,
    names: str,
    subject: str,
    scope: Scope,
    *values: Field,
    within: tuple[Field, ...] = (),
    reply: tuple[Field, ...] = (),
    role: Role = Role.ENGINEER,
    wait: float = SHORT_WAIT,
) -> tuple[Command, Command]:
    set_name, get_name = names.split()
    address = _OWN_ADDRESS[scope] + within
    setter = Command(code, set_name, f"Sets {subject}", scope, role, address, values, wait=wait)
    getter = Command(code + 1, get_name, f"Returns {subject}", scope, Role.OBSERVER, address, reply=reply or values)
    GETTERS[setter], SETTERS[getter] = getter, setter
    _table.extend((setter, getter))
    return setter, getter


def _action(
    code: int, name: str, description: str, scope: Scope, role: Role, *reply: Field, wait: float = SHORT_WAIT
) -> Command:
    _table.append(Command(code, name, description, scope, role, _OWN_ADDRESS[scope], reply=reply, wait=wait))
    return _table[-1]


# fmt: off
SET_RESOLUTION, GET_RESOLUTION = _setting(
    0x04, "SetResolution GetResolution", "the gauge's resolution and direction", Scope.AXIS,
    fields.RESOLUTION, fields.REVERSED)
SET_REFERENCE_USE, GET_REFERENCE_USE = _setting(
    0x06, "SetReferenceUse GetReferenceUse", "whether the axis uses its reference mark", Scope.AXIS,
    fields.flag("On", "True if the reference mark is used"))
CLEAR_REFERENCE = _action(
    0x08, "ClearReference", "Forgets the reference position", Scope.AXIS, Role.ENGINEER, wait=LONG_WAIT)
SET_FORMULA, GET_FORMULA = _setting(
    0x09, "SetFormula GetFormula", "the axes that the frame adds or subtracts", Scope.FRAME,
    fields.FIRST, fields.SECOND)
SET_OUTPUT_MODE, GET_OUTPUT_MODE = _setting(
    0x0B, "SetOutputMode GetOutputMode", "which value the frame shows", Scope.FRAME,
    fields.MODE)
SELECT_SET, GET_SELECTED_SET = _setting(
    0x0D, "SelectSet GetSelectedSet", "which set of thresholds is in use", Scope.COMPARATOR,
    fields.SET)
SET_LEVELS, GET_LEVELS = _setting(
    0x0F, "SetLevels GetLevels", "how many thresholds are in use", Scope.COMPARATOR,
    fields.LEVELS_IN_USE)
SET_THRESHOLD, GET_THRESHOLD = _setting(
    0x11, "SetThreshold GetThreshold", "one threshold", Scope.COMPARATOR,
    fields.length("Value", "The threshold"), within=(fields.SET, fields.LEVEL))
SET_FUNCTION, GET_FUNCTION = _setting(
    0x13, "SetFunction GetFunction", "a terminal's function", Scope.IO,
    fields.FUNCTION, within=(fields.OUTPUT, fields.TERMINAL))
RESET = _action(
    0x15, "Reset", "Makes the value 0", Scope.FRAME, Role.OPERATOR)
SET_PRESET, GET_PRESET = _setting(
    0x16, "SetPreset GetPreset", "the value that CallPreset shows", Scope.FRAME,
    fields.length("Value", "The preset"))
CALL_PRESET = _action(
    0x18, "CallPreset", "Makes the frame show its preset", Scope.FRAME, Role.OPERATOR)
SET_MASTER_PRESET, GET_MASTER_PRESET = _setting(
    0x19, "SetMasterPreset GetMasterPreset", "the value that CallMasterPreset shows", Scope.AXIS,
    fields.length("Value", "The master part's size"))
CALL_MASTER_PRESET = _action(
    0x1B, "CallMasterPreset", "Makes the axis show its master preset", Scope.AXIS, Role.OPERATOR,
    fields.length("Offset", "The offset from the reference mark"), wait=LONG_WAIT)
START = _action(
    0x1F, "Start", "Restarts the peak hold from the current value", Scope.FRAME, Role.OPERATOR)
SET_PAUSE, GET_PAUSE = _setting(
    0x20, "SetPause GetPause", "whether the value, peaks and zone are frozen", Scope.FRAME,
    fields.flag("On", "True if the frame is paused"), role=Role.OPERATOR)
SET_LENGTH_UNIT, GET_LENGTH_UNIT = _setting(
    0x39, "SetLengthUnit GetLengthUnit", "the length unit", Scope.UNIT,
    fields.LENGTH_UNIT, reply=(fields.LENGTH_UNIT_HELD,), wait=LONG_WAIT)
SAVE_PARAMETERS = _action(
    0x3E, "SaveParameters", "Keeps the settings over a loss of power", Scope.UNIT, Role.ENGINEER, wait=LONG_WAIT)
INITIALIZE_PARAMETERS = _action(
    0x3F, "InitializeParameters", "Returns every setting to its default", Scope.UNIT, Role.ENGINEER)
# fmt: on

COMMANDS = tuple(_table)

ERRORS = {
    "ERR01": ("the unit is in set-up mode", "Close the maker's set-up tool and return the unit to measuring"),
    "ERR02": ("the unit did not understand the request's format", "Check that the device is an MG80"),
    "ERR03": ("a value is not allowed", "Check the values, and that the axis or module is fitted"),
    "ERR04": ("the unit timed out inside", "Check that its modules are pushed together, and try again"),
    "ERR05": ("the frame number is not allowed", "Use a frame from A to P"),
    "ERR06": ("the unit found a wrong checksum", "Check its modules and look for electrical noise"),
    "ERR07": ("the parameters could not be saved", "Try again; if it fails again, replace the unit"),
    "ERR70": ("the unit needs a longer wait", "Raise 'command_wait', and check that no other master sends commands"),
    "ERR80": ("the unit does not know this command", "Check its model and firmware"),
    "ERR99": ("the unit reports a fault that it does not name", "Try again, then switch the unit off and on"),
}
"""The cause and the remedy of each refusal."""
