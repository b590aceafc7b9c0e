"""The profile file: what a model of meter keeps in which register."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, WithJsonSchema, field_validator, model_validator

from controller.core.fields import FileModel, Flag, Integer, Name, Named, Version, keyword
from controller.core.numbers import parse_integer
from controller.core.text import narrow, quoted
from controller.meters.codings import CodingName
from controller.meters.fields import Exact, Factor, OrderWord, Protocol, Sentence, TypeWord, UnitText
from controller.meters.points import ConditionKind, Purpose
from controller.meters.registers import DataType, Order, Table

Numbering = Literal["from-0", "from-1", "40001"]
Access = Literal["read", "read-write", "protected"]
Invalidity = Literal["sensor-fault", "device-fault", "out-of-range", "not-measuring"]
Address = Annotated[Integer, Field(ge=0, le=465_536)]
_NUMBER_KEYS_ONLY = ("scale", "offset", "unit", "min", "max", "coding", "sign", "fault_codes", "choices")


def _check_point_name(written: str) -> str:
    name = narrow(written)
    if len(name) > 48 or not re.fullmatch(r"[^\W\d_]\w*", name.replace("#", "1", 1)):
        raise ValueError(
            f"{quoted(written)} cannot be a point's name. Start with a letter, and use at most 48 letters and digits"
        )
    return name


def _parse_bits(written: object) -> tuple[int, int]:
    if not (match := re.fullmatch(r"([0-9]{1,2}) ?- ?([0-9]{1,2})", narrow(str(written)))):
        raise ValueError(f"{quoted(written)} is not a run of bits. Write the lowest and the highest, such as 8-15")
    return min(int(match[1]), int(match[2])), max(int(match[1]), int(match[2]))


def _distinct_numbers(written: Any) -> Any:
    if isinstance(written, dict) and len({parse_integer(key) for key in written}) < len(written):
        raise ValueError("a number is given twice, in different spellings. Keep one")
    return written


def _number_or_name(written: object) -> int | str:
    return narrow(str(written)) if narrow(str(written))[:1].isalpha() else parse_integer(written)


PointName = Annotated[str, AfterValidator(_check_point_name)]
Bits = Annotated[tuple[int, int], BeforeValidator(_parse_bits), WithJsonSchema({"type": "string"})]
Numbered = Annotated[dict[Integer, Sentence], BeforeValidator(_distinct_numbers)]


class TypeEntry(FileModel):
    """How a channel is laid out when the plant file gives it this type."""

    address: Address | None = None
    """The first address, if it is not the point's own."""
    scale: Factor | None = None
    """Left out, the plant file must give the scale."""


class PointEntry(FileModel):
    """A value in the meter. Give its address under the name of its table."""

    description: Sentence = ""
    """What it is."""
    holding: Address | None = None
    """A holding register, read with function 03."""
    input: Address | None = None
    """An input register, read with function 04."""
    coil: Address | None = None
    """A coil, read with function 01."""
    discrete: Address | None = None
    """A discrete input, read with function 02."""
    event_counter: Flag = False
    """In place of an address: the count of requests, read with function 11."""
    type: TypeWord | None = None
    """The default is the profile's, or bool for a coil, a discrete input or a bit."""
    types: dict[TypeWord, TypeEntry] = Field(default_factory=dict)
    """The types from which the plant file chooses, where that depends on an input module."""
    order: OrderWord | None = None
    """The byte order of this point alone."""
    length: Annotated[Integer, Field(ge=1, le=240)] | None = None
    """The characters in a text."""
    bit: Annotated[Integer, Field(ge=0, le=31)] | None = None
    """One bit of the register; 0 is the lowest."""
    bits: Bits | None = None
    """A number in some bits of the register, such as 8-15."""
    choices: Numbered = Field(default_factory=dict)
    """What each number means. Any other number is Bad."""
    scale: Factor | None = None
    """What the meter's number is multiplied by."""
    offset: Exact | None = None
    """What is then added."""
    unit: UnitText = ""
    """The unit of measure."""
    min: Exact | None = None
    """A value below this is Bad, and cannot be written."""
    max: Exact | None = None
    """A value above this is Bad, and cannot be written."""
    fault_codes: tuple[Exact, ...] = ()
    """Numbers that the meter gives in place of a value, such as 32767 for a broken sensor."""
    coding: Annotated[CodingName, keyword(CodingName)] | None = None
    """A rule that gives the scale from other points."""
    uses: tuple[PointName, ...] = ()
    """The points that the coding takes."""
    sign: PointName | None = None
    """A bool point that is true while this one is negative."""
    invalid_when: dict[PointName, Annotated[Invalidity, keyword(Invalidity)]] = Field(default_factory=dict)
    """Bool points that spoil this one while they are true, and how."""
    confirmed: Flag = True
    """False makes it Uncertain until the plant file confirms it."""
    condition: Annotated[ConditionKind, keyword(ConditionKind)] | None = None
    """Raises an alarm of this kind while the point is true, with the description as its message."""
    access: Annotated[Access, keyword(Access)] = "read"
    """A protected point is writable only where the plant file allows it."""
    write_at: Address | None = None
    """The address to write, if it is not the one that is read."""
    purpose: Annotated[Purpose, keyword(Purpose)] | None = None
    """Settings are read rarely. The default is setting for a writable point, and main for any other."""
    count: Annotated[Integer, Field(ge=1, le=1024)] | None = None
    """Makes this many points. Their number takes the place of # in names and in the description."""
    first: Annotated[Integer, Field(ge=0, le=9999)] = 1
    """The number of the first of them."""
    step: Annotated[Integer, Field(ge=1, le=65535)] | None = None
    """From one address to the next, if they do not follow each other directly."""

    @model_validator(mode="after")
    def _check_keys_agree(self) -> Self:
        given = self.model_fields_set
        if len(self._places()) != 1:
            raise ValueError("a point needs one address. Give exactly one of holding, input, coil and discrete")
        table = self.place[0]
        if (self.type is DataType.TEXT) != (self.length is not None):
            raise ValueError("'type: text' and 'length' go together. Give both, or neither")
        if self.event_counter and given & {"type", "types", "bit", "bits", "count"}:
            raise ValueError("the event counter is one uint16. Leave out its type, bits and count")
        if table.holds_bits and (self.type not in (None, DataType.BOOL) or given & {"bit", "bits", "types"}):
            raise ValueError(f"a {table} is a single bit. Leave out its type and bits")
        is_number = not table.holds_bits and self.bit is None and (self.type is None or self.type.is_number)
        if not is_number and (keys := [key for key in (*_NUMBER_KEYS_ONLY, "bits") if key in given]):
            raise ValueError(f"{quoted(keys[0])} is for numbers, and this point is none. Remove it")
        if (self.choices or self.coding) and given & {"scale", "offset", "unit", "min", "max"} - self._free_keys():
            raise ValueError("its choices or its coding decide this point's scale. Remove the scale, unit and limits")
        if self.types and (not all(kind.is_number for kind in self.types) or "scale" in given):
            raise ValueError("'types' holds only numbers, each with its own scale. Give the scales under 'types'")
        if self.count is None and given & {"first", "step"}:
            raise ValueError("'first' and 'step' need 'count'. Add it, or remove them")
        if self.access != "read" and table not in (Table.HOLDING, Table.COIL):
            raise ValueError("only holding registers and coils can be written. Remove 'access'")
        if self.access == "read" and self.write_at is not None:
            raise ValueError("'write_at' is for a writable point. Add 'access: read-write'")
        return self

    def _free_keys(self) -> set[str]:
        return {"unit", "min", "max"} if self.coding in ("decimal-places", "power-of-ten") else set()

    def _places(self) -> list[tuple[Table, int]]:
        addresses = {
            Table.HOLDING: self.holding,
            Table.INPUT: self.input,
            Table.COIL: self.coil,
            Table.DISCRETE: self.discrete,
            Table.EVENT_COUNTER: 0 if self.event_counter else None,
        }
        return [(table, address) for table, address in addresses.items() if address is not None]

    @property
    def place(self) -> tuple[Table, int]:
        return self._places()[0]


class ArgumentEntry(FileModel):
    """A whole number that an action takes."""

    description: Sentence = ""
    """What it is."""
    min: Annotated[Integer, Field(ge=-32768, le=65535)] = 0
    """The least."""
    max: Annotated[Integer, Field(ge=-32768, le=65535)] = 65535
    """The most."""

    @model_validator(mode="after")
    def _check_limits(self) -> Self:
        if self.min > self.max:
            raise ValueError(f"its min of {self.min} is above its max of {self.max}. Swap them")
        return self


class ActionEntry(FileModel):
    """One write that makes the meter do something."""

    description: Sentence = ""
    """What it does."""
    holding: Address | None = None
    """The first register to write."""
    coil: Address | None = None
    """The first coil to write."""
    write: Annotated[
        tuple[Annotated[int | str, BeforeValidator(_number_or_name)], ...], Field(min_length=1, max_length=123)
    ]
    """Numbers and names of arguments, one for each register or coil."""
    arguments: Named[ArgumentEntry] = Field(default_factory=dict)
    """What the caller gives."""
    protected: Flag = False
    """Allowed only where the plant file says so."""

    @model_validator(mode="after")
    def _check_words(self) -> Self:
        if (self.holding is None) == (self.coil is None):
            raise ValueError("an action needs one address. Give either holding or coil")
        if {word for word in self.write if isinstance(word, str)} != set(self.arguments):
            raise ValueError("the names in 'write' are not those under 'arguments'. Use each argument, and no other")
        if any(isinstance(word, int) and not -32768 <= word <= 65535 for word in self.write):
            raise ValueError("a number in 'write' does not fit a register. Keep it between -32768 and 65535")
        return self


class RequestsEntry(FileModel):
    """What the meter takes in one request."""

    registers: Annotated[Integer, Field(ge=1, le=125)] = 125
    """The most registers."""
    bits: Annotated[Integer, Field(ge=1, le=2000)] = 2000
    """The most coils or discrete inputs."""
    gap: Annotated[Integer, Field(ge=0, le=123)] = 0
    """The most unused addresses that a read may run across."""
    single_writes: Flag = True
    """False for a meter that lacks functions 05 and 06."""


class Profile(FileModel):
    """A model of meter."""

    version: Version
    """The version of this file format: 1."""
    extends: str | None = None
    """A profile to start from. What is stated here is added to it, or replaces its namesake."""
    manufacturer: Sentence = ""
    """Who makes it."""
    model: Sentence = ""
    """What they call it."""
    protocols: tuple[Annotated[Protocol, keyword(Protocol)], ...] = ("modbus-rtu", "modbus-ascii", "modbus-tcp")
    """What it speaks."""
    tcp_address: Annotated[Literal["one", "from-ip"], keyword(Literal["one", "from-ip"])] = "one"
    """Its unit identifier where the plant file gives none: 1, or the last byte of its IP address."""
    numbering: Annotated[Numbering, keyword(Numbering)] = "from-0"
    """What this file calls the first register: 0 as on the wire, 1, or 40001 (and 30001, 10001, 1)."""
    type: TypeWord = DataType.UINT16
    """The type of a register whose point states none."""
    order: OrderWord = Order.ABCD
    """The byte order of numbers that fill several registers."""
    requests: RequestsEntry = Field(default_factory=RequestsEntry)
    """What it takes in one request."""
    exceptions: Numbered = Field(default_factory=dict)
    """What its exception codes mean, where that is not the standard meaning."""
    points: dict[PointName, PointEntry] = Field(default_factory=dict)
    """Its values, by name."""
    variants: Named[dict[PointName, PointEntry]] = Field(default_factory=dict)
    """Further points for each of its layouts. The plant file chooses one."""
    default_variant: Name | None = None
    """Left out, the plant file must choose."""
    actions: dict[PointName, ActionEntry] = Field(default_factory=dict)
    """What it can be told to do, by name."""

    @field_validator("type")
    @classmethod
    def _check_usual_type(cls, usual: DataType) -> DataType:
        if not usual.is_number:
            raise ValueError(f"{usual} cannot be the type of all points. Give it to single ones")
        return usual
