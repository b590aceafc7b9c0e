"""`gaugectl read` for a meter."""

import dataclasses
import json
import math
from collections.abc import Iterator, Mapping
from decimal import Decimal

from controller.core.errors import DeviceError
from controller.core.readings import Quality
from controller.core.text import printable
from controller.meters.meter import Meter
from controller.meters.points import Point, Value
from controller.meters.registers import Order
from controller.meters.samples import Sample


async def print_meter(meter: Meter, as_json: bool, raw: bool) -> int:
    """Reads every point of a started meter. Raises DeviceError if it does not answer."""
    try:
        samples = await meter.read_all()
    except DeviceError as error:
        raise DeviceError(f"meter {meter.name} cannot be read: {error}") from None
    print(json.dumps(_as_json(meter, samples, raw), indent=2) if as_json else "\n".join(_as_text(meter, samples, raw)))
    return 3 if all(sample.reading.quality is Quality.BAD for sample in samples.values()) else 0


def _as_json(meter: Meter, samples: Mapping[str, Sample], raw: bool) -> dict[str, object]:
    found: dict[str, object] = {}
    for name, sample in samples.items():
        point, reading = meter.points[name], sample.reading
        value = None if reading.quality is Quality.BAD else reading.value
        entry = {"value": _plain(value), "unit": reading.unit, "quality": reading.quality.value}
        extra: dict[str, object] = {} if reading.good else {"reason": reading.reason}
        if label := _label(point, value):
            extra["choice"] = label
        if raw:
            extra["raw"] = {
                "table": point.span.table.value,
                "address": point.span.address,
                "words": _words(sample),
                "orders": {order: _plain(number) for order, number in _under_each_order(point, sample).items()},
                "frames": [{"sent": _hex(one.sent), "received": _hex(one.received)} for one in sample.exchanges],
            }
        found[name] = entry | extra
    return found


def _as_text(meter: Meter, samples: Mapping[str, Sample], raw: bool) -> Iterator[str]:
    if raw:
        yield "Frames (> sent, < received)"
        in_order = sorted(samples.values(), key=lambda sample: sample.taken)
        for exchange in {id(one): one for sample in in_order for one in sample.exchanges}.values():
            yield f"> {_frame(meter, exchange.sent)}"
            yield f"< {_frame(meter, exchange.received)}"
        yield ""
    names = sorted(samples, key=lambda name: (not meter.points[name].main, meter.points[name].setting))
    shown = {name: _shown(meter.points[name], samples[name]) for name in names}
    name_width, value_width = max(map(len, shown)), max(map(len, shown.values()))
    for name, text in shown.items():
        point, sample = meter.points[name], samples[name]
        reason = "" if sample.reading.good else f": {sample.reading.reason}"
        yield printable(f"{name:{name_width}}  {text:{value_width}}  {sample.reading.quality}{reason}")
        if raw and sample.words:
            orders = "".join(f"  {order} {number:.7g}" for order, number in _under_each_order(point, sample).items())
            yield f"    {point.span.table} {point.span.address}: {_words(sample)}{orders}"


def _shown(point: Point, sample: Sample) -> str:
    value = sample.reading.value
    if value is None:
        return "-"
    if isinstance(value, bool):
        return str(value).lower()
    if label := _label(point, value):
        return f"{value} ({label})"
    return f"{format(value, 'f') if isinstance(value, Decimal) else value} {sample.reading.unit}".strip()


def _label(point: Point, value: Value | None) -> str:
    return point.choices.get(value, "") if isinstance(value, int) else ""


def _under_each_order(point: Point, sample: Sample) -> dict[str, float]:
    """Scaled, so that each can be compared with the meter's display."""
    if len(sample.words) < 2 or not point.format.type.is_number or point.format.bits:
        return {}
    raws = {
        order.value: Decimal(dataclasses.replace(point.format, order=order).unpack(sample.words)) for order in Order
    }
    return {order: float(raw * sample.scale.factor + sample.scale.offset) for order, raw in raws.items()}


def _plain(value: Value | None) -> object:
    """As JSON can carry it."""
    if isinstance(value, Decimal | float):
        return float(value) if math.isfinite(value) else None
    return value


def _words(sample: Sample) -> str:
    return " ".join(f"{word:04X}" for word in sample.words)


def _hex(data: bytes) -> str:
    return data.hex(" ").upper()


def _frame(meter: Meter, data: bytes) -> str:
    if meter.protocol == "modbus-ascii":
        return f"{_hex(data)}  {printable(data.decode('latin-1').rstrip())}"
    return _hex(data)
