"""Identifiers, slots and start-up records from the maker's GSDML file."""

import codecs
import struct
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError, fromstring

from controller.core.errors import InputError, Problem
from controller.core.text import quoted
from controller.mg80.profinet.messages import COMMAND_RECORD, IMAGE_SIZE, Submodule

MOST_BYTES = 8 * 1024 * 1024
_MOST_SLOTS = 256
_LONGEST_DATA = 1440
_TICKS_A_SECOND = 32_000
_GET_THE_FILE = "Download the MG80-PN's GSDML file from Magnescale, unpack it, and give its path under 'gsdml'."
_OF_16_BITS = ("VendorID", "DeviceID", "SubslotNumber", "Index")
_FORMATS = {
    **{f"Integer{8 * struct.calcsize(code)}": code for code in "bhiq"},
    **{f"Unsigned{8 * struct.calcsize(code)}": code for code in "BHIQ"},
    **{"Boolean": "B", "Float32": "f", "Float64": "d"},
}


@dataclass(frozen=True)
class Description:
    vendor_id: int
    device_id: int
    submodules: tuple[Submodule, ...]
    """In the order of their slots, which is also the order of their bytes in the image."""
    shortest_cycle: float


def read_gsdml(file: Path) -> Description:
    """Raises InputError. Of several access points, the first that gives the unit's image is taken."""
    root = _parse(file)
    try:
        identity = root.find(".//{*}DeviceIdentity")
        if identity is None:
            raise ValueError("it has no DeviceIdentity")
        for access_point in root.iterfind(".//{*}DeviceAccessPointItem"):
            submodules = _plug(root, access_point)
            if _input_size(submodules) == IMAGE_SIZE:
                ids = _number(identity, "VendorID"), _number(identity, "DeviceID")
                return Description(*ids, submodules, _number(access_point, "MinDeviceInterval", 0) / _TICKS_A_SECOND)
        raise ValueError(f"its modules do not make up {IMAGE_SIZE} bytes of input")
    except (ValueError, IndexError, OverflowError, struct.error) as error:
        raise InputError(Problem(f"this does not describe an MG80-PN: {error}", _GET_THE_FILE, file)) from None


def _parse(file: Path) -> Element:
    try:
        with file.open("rb") as stream:
            raw = stream.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(Problem(f"the GSDML file cannot be read: {error.strerror}", _GET_THE_FILE, file)) from None
    if len(raw) > MOST_BYTES:
        raise InputError(Problem(f"this is larger than {MOST_BYTES >> 20} MiB", _GET_THE_FILE, file))
    # All that is needed is ASCII, so Latin-1 serves for whichever 8-bit encoding the file is really in.
    wide = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = raw.removeprefix(codecs.BOM_UTF8).decode("utf-16" if wide else "latin-1", "replace")
    if "<!DOCTYPE" in text:
        raise InputError(Problem("a GSDML file has no DOCTYPE, and this has one", _GET_THE_FILE, file))
    try:
        return fromstring(text)
    except ParseError as error:
        raise InputError(Problem(f"this is not valid XML: {error}", _GET_THE_FILE, file, error.position[0])) from None


def _plug(root: Element, access_point: Element) -> tuple[Submodule, ...]:
    """The modules that the file fixes or proposes. Where those give no input, the ones that it allows."""
    catalogue = {item.get("ID"): item for item in root.iterfind(".//{*}SubmoduleItem")}
    modules = {item.get("ID"): item for item in root.iterfind(".//{*}ModuleItem")}
    offers = [
        (offer, _target(offer, "ModuleItemTarget", modules))
        for offer in access_point.findall("{*}UseableModules/{*}ModuleItemRef")[:_MOST_SLOTS]
    ]
    slots = {(_numbers(access_point, "FixedInSlots") or [0])[0]: access_point}
    for offer, module in offers:
        slots |= dict.fromkeys(_numbers(offer, "FixedInSlots") + _numbers(offer, "UsedInSlots"), module)

    def plugged() -> tuple[Submodule, ...]:
        found = (submodule for slot, module in slots.items() for submodule in _submodules(slot, module, catalogue))
        return tuple(sorted(found, key=lambda submodule: (submodule.slot, submodule.subslot)))

    if not _input_size(plugged()):
        for offer, module in offers:
            free = [slot for slot in _numbers(offer, "AllowedInSlots") if slot not in slots]
            size = _input_size(tuple(_submodules(0, module, catalogue)))
            if free and module not in slots.values() and _input_size(plugged()) + size <= IMAGE_SIZE:
                slots[free[0]] = module
    return plugged()


def _submodules(slot: int, module: Element, catalogue: dict[str | None, Element]) -> Iterator[Submodule]:
    items: dict[int, Element] = {}
    for item in module.iterfind("{*}VirtualSubmoduleList/{*}VirtualSubmoduleItem"):
        items |= dict.fromkeys(_numbers(item, "FixedInSubslots") or [len(items) + 1], item)
    for item in module.iterfind("{*}SystemDefinedSubmoduleList/*"):
        items[_number(item, "SubslotNumber", 0x8000)] = item
    for offer in module.iterfind("{*}UseableSubmodules/{*}SubmoduleItemRef"):
        subslots = _numbers(offer, "FixedInSubslots") + _numbers(offer, "UsedInSubslots")
        items |= {subslot: _target(offer, "SubmoduleItemTarget", catalogue) for subslot in subslots}
    for subslot, item in items.items():
        records = {_number(record, "Index"): record for record in item.iterfind("*/{*}ParameterRecordDataItem")}
        yield Submodule(
            api=_number(item, "API", 0),
            slot=slot,
            subslot=subslot,
            module_ident=_number(module, "ModuleIdentNumber"),
            submodule_ident=_number(item, "SubmoduleIdentNumber"),
            input_size=_data_size(item, "Input"),
            output_size=_data_size(item, "Output"),
            # Writing the command record at start-up would be a command.
            records=tuple((index, _defaults(it).hex()) for index, it in records.items() if index != COMMAND_RECORD),
        )


def _input_size(submodules: tuple[Submodule, ...]) -> int:
    return sum(submodule.input_size for submodule in submodules)


def _data_size(submodule: Element, direction: str) -> int:
    items = submodule.iterfind(f"{{*}}IOData/{{*}}{direction}/{{*}}DataItem")
    size = sum(_number(item, "Length", 0) or struct.calcsize(_format(item)) for item in items)
    if size > _LONGEST_DATA:
        raise ValueError(f"{size} bytes of {direction.lower()} do not fit into a frame")
    return size


def _defaults(record: Element) -> bytes:
    size = _number(record, "Length")
    data = bytearray(min(size, _LONGEST_DATA))
    for constant in record.iterfind("{*}Const"):
        written = bytes(int(byte, 16) for byte in constant.get("Data", "").split(","))
        struct.pack_into(f"{len(written)}s", data, _number(constant, "ByteOffset", 0), written)
    for parameter in record.iterfind("{*}Ref"):
        offset, default = _number(parameter, "ByteOffset"), parameter.get("DefaultValue", "0")
        if parameter.get("DataType") in ("Bit", "BitArea"):
            shift, width = _number(parameter, "BitOffset", 0) & 7, min(_number(parameter, "BitLength", 1), 8)
            data[offset] = data[offset] & ~((1 << width) - 1 << shift) | int(default) << shift
        elif (code := _FORMATS.get(parameter.get("DataType", ""))) is not None:
            struct.pack_into(f">{code}", data, offset, float(default) if code in "fd" else int(default))
    return bytes(data)


def _format(item: Element) -> str:
    if (kind := item.get("DataType", "")) not in _FORMATS:
        raise ValueError(f"the size of the data type {quoted(kind)} is not known")
    return _FORMATS[kind]


def _target(offer: Element, key: str, known: dict[str | None, Element]) -> Element:
    if offer.get(key) not in known:
        raise ValueError(f"it refers to {quoted(offer.get(key))}, which it does not hold")
    return known[offer.get(key)]


def _number(element: Element, key: str, default: int | None = None) -> int:
    written = element.get(key, "" if default is None else str(default)).strip()
    try:
        number = int(written, 16 if written.lower().startswith("0x") else 10)
    except ValueError:
        number = -1
    end = 1 << (16 if key in _OF_16_BITS else 32)
    if not 0 <= number < end:
        raise ValueError(f"{key} of {element.tag.rpartition('}')[2]} is {quoted(written)}, not a number below {end}")
    return number


def _numbers(element: Element, key: str) -> list[int]:
    """A list such as `1 3..5`."""
    numbers: list[int] = []
    for part in element.get(key, "").split()[:_MOST_SLOTS]:
        first, _, last = part.partition("..")
        if not (first.isdecimal() and (last or first).isdecimal() and int(last or first) <= 0xFFFF):
            raise ValueError(f"{key} holds {quoted(part)}, which is not a slot number")
        numbers += range(int(first), int(last or first) + 1)[:_MOST_SLOTS]
    return numbers[:_MOST_SLOTS]
