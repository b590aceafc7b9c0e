"""Units and meters as the page's JSON."""

from decimal import Decimal

from controller.core.lengths import to_mm
from controller.core.readings import Quality, Reading, Status
from controller.meters.meter import Meter
from controller.meters.points import Point, Value
from controller.mg80.fields import AXES, FRAMES, Mode
from controller.mg80.snapshot import Snapshot
from controller.mg80.unit import Unit
from controller.station.alarms import AlarmKind
from controller.station.station import Station
from controller.web.exchange import Json

_MODES = {Mode.CURRENT: "Current", Mode.MAXIMUM: "Maximum", Mode.MINIMUM: "Minimum", Mode.PEAK_TO_PEAK: "Peak to peak"}
_BUSES = {"ethernet-ip": "EtherNet/IP", "profinet": "PROFINET"}
_GRAVEST_FIRST = ("lost", "fault", "good")


def links(station: Station) -> list[tuple[str, str, bool]]:
    """Each device's kind and name, and whether it is connected. A unit whose image has gone stale is not."""
    return [
        *(("units", name, unit.snapshot.status is Status.GOOD) for name, unit in station.units.items()),
        *(("meters", name, meter.connected) for name, meter in station.meters.items()),
    ]


def device_list(station: Station, most: int | None = None) -> Json:
    """In the plant file's order, unless there are more than `most`: then those in trouble come first."""
    alarmed = {
        tuple(alarm.source.split(".")[:2])
        for alarm in station.alarms.retained()
        if alarm.active and alarm.kind is not AlarmKind.DEVICE_LOST
    }
    devices = [
        {"kind": kind, "name": name, "health": _health(connected, (kind.title(), name) in alarmed)}
        for kind, name, connected in links(station)
    ]
    if most is not None and len(devices) > most:
        devices.sort(key=lambda device: _GRAVEST_FIRST.index(device["health"]))
    connected_count = sum(device["health"] != "lost" for device in devices)
    return {"total": len(devices), "connected": connected_count, "shown": devices[:most]}


def _health(connected: bool, alarmed: bool) -> str:
    if not connected:
        return "lost"
    return "fault" if alarmed else "good"


def unit_form(unit: Unit) -> Json:
    snapshot, identity = unit.snapshot, unit.identity
    about = [identity.model, _BUSES[unit.settings.bus], identity.serial_number and f"serial {identity.serial_number}"]
    return {
        "name": unit.name,
        "about": [fact for fact in about if fact],
        "connected": snapshot.status is Status.GOOD,
        "problem": unit.problem or snapshot.status.value,
        "frames": [_frame(snapshot, letter, unit.formula(letter)) for letter in FRAMES],
    }


def _frame(snapshot: Snapshot, letter: str, formula: tuple[int, int] | None) -> Json:
    reading, mode = snapshot.frame(letter), snapshot.mode(letter).value
    reason = reading.reason if snapshot.status is Status.GOOD else "not connected"
    return {
        "name": letter,
        "value": None if reading.value is None else to_mm(reading.value),
        "unit": "mm",
        "quality": reading.quality,
        "reason": "" if reading.good else reason,
        "zone": snapshot.zone(letter).value,
        "mode": None if mode is None else _MODES[mode],
        "formula": _formula(*formula) if formula else "",
        "paused": reading.good and _may_be_paused(snapshot, formula),
    }


def _may_be_paused(snapshot: Snapshot, formula: tuple[int, int] | None) -> bool:
    """The image has a pause bit for each axis, and does not say which of the axis's frames set it."""
    axes = [abs(axis) for axis in formula if axis] if formula else AXES
    return any((state := snapshot.axis(axis).value) and state.paused for axis in axes)


def _formula(first: int, second: int) -> str:
    text = f"axes {first} {'+' if second > 0 else '-'} {abs(second)}" if second else f"axis {first}"
    return text.replace("-", "−")


def meter_form(meter: Meter) -> Json:
    alarms = {name: condition.message for name, condition in meter.conditions.items() if condition.active}
    return {
        "name": meter.name,
        "about": [fact for fact in meter.identity if fact],
        "connected": meter.connected,
        "problem": meter.problem,
        "points": [_point(point, meter.reading(name), alarms.get(name, "")) for name, point in meter.points.items()],
    }


def _point(point: Point, reading: Reading[Value], alarm: str) -> Json:
    return {
        "name": point.name,
        "description": point.description,
        "purpose": point.purpose,
        "alarm": alarm,
        "value": None if reading.value is None or reading.quality is Quality.BAD else _written(point, reading.value),
        "unit": reading.unit,
        "quality": reading.quality,
        "reason": "" if reading.good else reading.reason,
    }


def _written(point: Point, value: Value) -> str:
    """As text, which keeps the meter's own number of decimals."""
    if isinstance(value, bool):
        return "On" if value else "Off"
    if isinstance(value, int):
        return point.choices.get(value, str(value))
    if isinstance(value, float):
        return f"{value:.7g}"
    return f"{value:f}" if isinstance(value, Decimal) else str(value)
