"""What needs a person's attention now, and what did until someone acknowledged it."""

import logging
from dataclasses import dataclass, replace
from datetime import datetime
from enum import Enum

from controller.core.errors import NotFound, NotReady
from controller.core.signals import Signal
from controller.core.text import printable, quoted, storable
from controller.core.times import utc_now

log = logging.getLogger(__name__)


class AlarmKind(Enum):
    DEVICE_LOST = "device-lost"
    AXIS_ERROR = "axis-error"
    GAS = "gas"
    METER_FAULT = "meter-fault"
    STORE = "store"
    MASTERING_DUE = "mastering-due"
    RECIPE_FILE = "recipe-file"
    PROCESS_DRIFT = "process-drift"
    FORWARDING = "forwarding"


# On OPC UA's scale of 1 to 1000.
_SEVERITIES = {
    AlarmKind.GAS: 950,
    AlarmKind.STORE: 900,
    AlarmKind.DEVICE_LOST: 800,
    AlarmKind.AXIS_ERROR: 750,
    AlarmKind.METER_FAULT: 700,
    AlarmKind.MASTERING_DUE: 600,
    AlarmKind.RECIPE_FILE: 500,
    AlarmKind.PROCESS_DRIFT: 400,
    AlarmKind.FORWARDING: 300,
}
_TOLD_BY_A_DEVICE = (AlarmKind.AXIS_ERROR, AlarmKind.GAS, AlarmKind.METER_FAULT)


@dataclass(frozen=True)
class Alarm:
    kind: AlarmKind
    source: str
    """The browse path of what it concerns, such as `Units.G1.Axes.3`, or `Station`."""
    detail: str
    """Tells apart alarms of one kind on one source."""
    message: str
    time: datetime
    """When it last changed, `confirmed` aside."""
    active: bool = True
    confirmed: bool = True
    """False while its device cannot tell whether `active` still holds."""
    acknowledged: bool = False
    comment: str = ""
    user: str = ""

    @property
    def key(self) -> str:
        return _key(self.kind, self.source, self.detail)

    @property
    def severity(self) -> int:
        return _SEVERITIES[self.kind]

    @property
    def retained(self) -> bool:
        return self.active or not self.acknowledged


def _key(kind: AlarmKind, source: str, detail: str) -> str:
    return f"{source}/{kind.value}/{storable(detail)}" if detail else f"{source}/{kind.value}"


def _log(level: int, kind: AlarmKind, source: str, message: str) -> None:
    # The drivers log their own links, and sooner.
    if kind is not AlarmKind.DEVICE_LOST:
        log.log(level, "%s: %s", source, printable(message))


class Alarms:
    def __init__(self) -> None:
        self.changed: Signal[Alarm] = Signal()
        self._retained: dict[str, Alarm] = {}
        self._settled: dict[str, Alarm] = {}
        """The devices' alarms that are over. A client may still watch one, and must learn when that is in doubt."""
        self._sorted: list[Alarm] | None = None

    def retained(self) -> list[Alarm]:
        """Those that are active or not yet acknowledged, gravest first."""
        # Every open page asks several times a second, and there can be thousands.
        if self._sorted is None:
            self._sorted = sorted(self._retained.values(), key=lambda each: (not each.active, -each.severity, each.key))
        return list(self._sorted)

    def is_active(self, kind: AlarmKind, source: str, detail: str = "") -> bool:
        known = self._retained.get(_key(kind, source, detail))
        return known is not None and known.active

    def set(self, kind: AlarmKind, source: str, message: str, detail: str = "") -> None:
        """Raises the alarm, or rewords it if it is active."""
        message, detail = storable(message), storable(detail)
        known = self._retained.get(_key(kind, source, detail))
        if known is None or not known.active:
            _log(logging.WARNING, kind, source, message)
            self._publish(Alarm(kind, source, detail, message, utc_now()))
        elif known.message != message:
            self._publish(replace(known, message=message, confirmed=True, time=utc_now()))

    def clear(self, kind: AlarmKind, source: str, detail: str = "") -> None:
        known = self._retained.get(_key(kind, source, detail))
        if known is not None and known.active:
            _log(logging.INFO, kind, source, f"the {kind.value} alarm{detail and f' of {detail}'} has cleared")
            self._publish(replace(known, active=False, confirmed=True, time=utc_now()))

    def follow(self, kind: AlarmKind, source: str, message: str, detail: str = "") -> None:
        """Active while there is a message."""
        if message:
            self.set(kind, source, message, detail)
        else:
            self.clear(kind, source, detail)

    def confirm(self, kind: AlarmKind, source: str, confirmed: bool, detail: str = "") -> None:
        """Says whether the device vouches for the alarm's state."""
        key = _key(kind, source, detail)
        known = self._retained.get(key) or self._settled.get(key)
        if known is not None and known.confirmed != confirmed:
            self._publish(replace(known, confirmed=confirmed))

    def acknowledge(self, key: str, user: str, comment: str) -> None:
        """Without a comment, the earlier one stays."""
        known = self._find(key)
        if known.acknowledged:
            raise NotReady(f"the alarm {quoted(key)} is already acknowledged")
        comment = comment or known.comment
        self._publish(replace(known, acknowledged=True, user=user, comment=comment, time=utc_now()))

    def add_comment(self, key: str, user: str, comment: str) -> None:
        self._publish(replace(self._find(key), user=user, comment=comment, time=utc_now()))

    def _find(self, key: str) -> Alarm:
        if key not in self._retained:
            raise NotFound(f"there is no alarm {quoted(key)}")
        return self._retained[key]

    def _publish(self, alarm: Alarm) -> None:
        self._sorted = None
        if alarm.retained:
            self._retained[alarm.key] = alarm
        else:
            self._retained.pop(alarm.key, None)
            if alarm.kind in _TOLD_BY_A_DEVICE:
                self._settled[alarm.key] = alarm
        self.changed.emit(alarm)
