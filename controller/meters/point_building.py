"""One point, from its entry in the profile and what the plant file adds. Faults are ValueErrors: 'cause. Remedy'."""

from dataclasses import replace
from decimal import Decimal

from controller.core.readings import Status
from controller.core.text import quoted
from controller.meters.catalog import Written
from controller.meters.codings import CODINGS
from controller.meters.points import Kind, Point, Purpose, Scale
from controller.meters.profile import PointEntry
from controller.meters.registers import DataType, Format, Order, Span, Table
from controller.meters.settings import MeterSettings, PointSettings

_STATUSES = {
    "sensor-fault": Status.SENSOR_FAULT,
    "device-fault": Status.DEVICE_FAULT,
    "out-of-range": Status.OUT_OF_RANGE,
    "not-measuring": Status.NOT_MEASURING,
}


def build_point(name: str, written: Written[PointEntry], index: int, meter: MeterSettings, own: PointSettings) -> Point:
    """`index` counts the points that one entry makes, from 0."""
    entry = written.entry

    def numbered(text: str) -> str:
        return text.replace("#", str(entry.first + index)) if entry.count else text

    coded = _format(written, meter, own)
    span, write_span = _spans(written, index, coded)
    scale = _scale(entry, coded.type, own)
    point = Point(
        name=numbered(name),
        description=own.description or numbered(entry.description),
        kind=_kind(entry, coded, scale),
        purpose=entry.purpose or (Purpose.MAIN if entry.access == "read" else Purpose.SETTING),
        writable=entry.access == "read-write" or (entry.access == "protected" and meter.allow_protected_writes),
        choices=entry.choices,
        units=(scale.unit,) if scale.unit else (),
        span=span,
        format=coded,
        scale=scale,
        write_span=write_span,
        coding=CODINGS[entry.coding].scale if entry.coding else None,
        uses=tuple(map(numbered, entry.uses)),
        sign=entry.sign and numbered(entry.sign),
        invalid_when={numbered(flag): _STATUSES[how] for flag, how in entry.invalid_when.items()},
        fault_codes=_fault_codes(entry, coded.type),
        confirmed=entry.confirmed if own.confirmed is None else own.confirmed,
    )
    _check(point, entry, own)
    if entry.types and not (own.type or entry.type):
        lacking = f"its type depends on the input module; give one of {', '.join(entry.types)} in the plant file"
        return replace(point, kind=Kind.NUMBER, lacking=lacking)
    return point


def _format(written: Written[PointEntry], meter: MeterSettings, own: PointSettings) -> Format:
    entry, table = written.entry, written.entry.place[0]
    if own.type and not entry.types:
        raise ValueError("the profile fixes its type. Remove 'type'")
    if entry.types and (own.type or entry.type) not in (None, *entry.types):
        raise ValueError(f"it cannot be of type {own.type or entry.type}. Use one of: {', '.join(entry.types)}")
    if table.holds_bits or table is Table.EVENT_COUNTER:
        return Format(DataType.BOOL if table.holds_bits else DataType.UINT16)
    bits = entry.bits if entry.bit is None else (entry.bit, entry.bit)
    data_type = own.type or entry.type or next(iter(entry.types), DataType.UINT16 if bits else written.profile.type)
    if bits and (data_type.is_float or bits[1] >= 16 * data_type.registers()):
        raise ValueError(f"a {data_type} has no bit {bits[1]}. Bits count from 0, and a uint32 has 32")
    spread = data_type.is_number and data_type.registers() > 1
    order = own.order or entry.order or ((meter.order or written.profile.order) if spread else Order.ABCD)
    return Format(data_type, order, bits, entry.length or 0)


def _spans(written: Written[PointEntry], index: int, coded: Format) -> tuple[Span, Span | None]:
    entry = written.entry
    table, first = entry.place
    size = coded.type.registers(coded.characters)

    def span(number: int, size: int) -> Span:
        address = written.wire_address(table, number) + index * (entry.step or size)
        if not 0 <= address <= 0x10000 - size:
            raise ValueError(f"its address on the wire would be {address}. Keep it between 0 and 65535")
        return Span(table, address, size)

    moved = entry.types[coded.type].address if coded.type in entry.types else None
    read = span(first if moved is None else moved, size)
    if entry.access == "read":
        return read, None
    return read, read if entry.write_at is None else span(entry.write_at, size)


def _scale(entry: PointEntry, data_type: DataType, own: PointSettings) -> Scale:
    factor = own.scale or (entry.types[data_type].scale if entry.types else entry.scale or Decimal(1))
    if factor is None and (own.type or entry.type):
        raise ValueError(f"the scale of its {data_type} depends on the input module. Add 'scale', such as 0.01 or 1")
    scale = Scale(
        factor or Decimal(1),
        (entry.offset or Decimal(0)) if own.offset is None else own.offset,
        entry.unit if own.unit is None else own.unit,
        entry.min if own.min is None else own.min,
        entry.max if own.max is None else own.max,
    )
    if scale.low is not None and scale.high is not None and scale.low > scale.high:
        raise ValueError(f"its min of {scale.low} is above its max of {scale.high}. Swap them")
    return scale


def _kind(entry: PointEntry, coded: Format, scale: Scale) -> Kind:
    if coded.type is DataType.BOOL or entry.bit is not None:
        return Kind.BOOLEAN
    if not coded.type.is_number:
        return Kind.TEXT
    if entry.choices:
        return Kind.CHOICE
    whole = coded.type.is_integer and not entry.coding and scale.factor == 1 and scale.offset == 0
    return Kind.INTEGER if whole else Kind.NUMBER


def _fault_codes(entry: PointEntry, data_type: DataType) -> frozenset[Decimal]:
    """As the registers would give them. A code that can never match would let a broken sensor read as Good."""
    spellings = _float_spellings if data_type.is_float else _integer_spellings
    codes: set[Decimal] = set()
    for code in entry.fault_codes:
        if not (found := spellings(code, data_type)):
            remedy = "Write the number that it holds then, before scale and offset"
            raise ValueError(f"its {data_type} can never be the fault code {code}. {remedy}")
        codes |= found
    return frozenset(codes)


def _integer_spellings(code: Decimal, data_type: DataType) -> set[Decimal]:
    """Manuals write the lowest int16 as -32768 or as 0x8000, so both must match."""
    modulus = 1 << 16 * data_type.registers()
    if not -modulus // 2 <= code < modulus or code != int(code):
        return set()
    return {code, code + modulus if code < 0 else code - modulus}


def _float_spellings(code: Decimal, data_type: DataType) -> set[Decimal]:
    coded = Format(data_type)
    try:
        nearest = Decimal(coded.unpack(coded.pack(code)))
    except ValueError:
        return set()
    is_bit_pattern = nearest != code and 0 < code < 2**32 and code == int(code)
    return set() if is_bit_pattern else {nearest}


def _check(point: Point, entry: PointEntry, own: PointSettings) -> None:
    scaling = own.model_fields_set & {"unit", "scale", "offset", "min", "max"}
    if scaling and (entry.coding or point.kind not in (Kind.NUMBER, Kind.INTEGER)):
        raise ValueError(f"the meter decides its scale and unit. Remove {quoted(min(scaling))}")
    takes = CODINGS[entry.coding].takes if entry.coding else ()
    if len(entry.uses) != len(takes):
        remedy = f"List these points: {', '.join(takes)}" if takes else "Add a coding, or remove 'uses'"
        raise ValueError(f"'uses' does not fit its coding. {remedy}")
    if entry.choices and not point.format.type.is_integer:
        raise ValueError("only a whole number can have choices. Change its type")
    if entry.condition and point.kind is not Kind.BOOLEAN:
        raise ValueError("only a bool point can raise a condition. Give it a 'bit', or 'type: bool'")
    if point.write_span and point.format.bits and entry.write_at is None:
        raise ValueError("writing part of a register would overwrite the rest. Make the whole register a point")
    if point.write_span and (point.sign or point.format.type in (DataType.IP_ADDRESS, DataType.MAC_ADDRESS)):
        raise ValueError("a network address, or a value with a separate sign, cannot be written. Remove 'access'")
