"""Alarms that follow the devices."""

import time
from collections.abc import Mapping
from functools import partial

from controller.meters.meter import Meter
from controller.mg80.events import EventKind, UnitEvent
from controller.mg80.fields import AXES
from controller.mg80.unit import Unit
from controller.station.alarms import AlarmKind, Alarms

_TIME_TO_CONNECT = 3.0
"""A device is not missed while devices are still coming up, or for this long after the last of them."""


class DeviceAlarms:
    def __init__(self, units: Mapping[str, Unit], meters: Mapping[str, Meter], alarms: Alarms) -> None:
        self._alarms = alarms
        self._awaited: dict[str, Unit | Meter] = {f"Units.{name}": unit for name, unit in units.items()}
        self._awaited.update({f"Meters.{name}": meter for name, meter in meters.items()})
        self._last_arrival = time.monotonic()
        for unit in units.values():
            unit.events.connect(partial(self._follow_unit, unit))
        for meter in meters.values():
            meter.changed.connect(self._follow_meter)

    def report_absent(self) -> None:
        """For those that have never answered, and so never told of a loss."""
        if time.monotonic() - self._last_arrival > _TIME_TO_CONNECT:
            for source, device in list(self._awaited.items()):
                self._follow_link(source, device)

    def _follow_link(self, source: str, device: Unit | Meter) -> None:
        if device.connected and source in self._awaited:
            del self._awaited[source]
            self._last_arrival = time.monotonic()
        message = "" if device.connected else f"{device.name} is not connected: {device.problem}"
        self._alarms.follow(AlarmKind.DEVICE_LOST, source, message)

    def _follow_unit(self, unit: Unit, event: UnitEvent) -> None:
        source = f"Units.{unit.name}"
        match event.kind:
            case EventKind.CONNECTED | EventKind.DISCONNECTED:
                self._follow_link(source, unit)
            case EventKind.AXIS_FAULT:
                message = f"axis {event.axis} of {unit.name} reports an error. Check its gauge, cable and module"
                self._alarms.set(AlarmKind.AXIS_ERROR, f"{source}.Axes.{event.axis}", message)
            case EventKind.AXIS_RECOVERED:
                self._alarms.clear(AlarmKind.AXIS_ERROR, f"{source}.Axes.{event.axis}")
            case _:
                return
        for axis in AXES:
            self._alarms.confirm(AlarmKind.AXIS_ERROR, f"{source}.Axes.{axis}", unit.connected)

    def _follow_meter(self, meter: Meter) -> None:
        source = f"Meters.{meter.name}"
        self._follow_link(source, meter)
        for name, condition in meter.conditions.items():
            kind = AlarmKind.GAS if condition.kind == "gas" else AlarmKind.METER_FAULT
            # An alarm stays as it was while its condition cannot be known.
            if known := condition.active is not None:
                message = f"{meter.name}: {condition.message}" if condition.active else ""
                self._alarms.follow(kind, source, message, name)
            self._alarms.confirm(kind, source, known, name)
