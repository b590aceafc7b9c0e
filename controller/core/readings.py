"""A value together with how far it can be trusted."""

from enum import Enum, StrEnum
from typing import Generic, NamedTuple, TypeVar

T_co = TypeVar("T_co", covariant=True)


class Quality(StrEnum):
    GOOD = "good"
    UNCERTAIN = "uncertain"
    BAD = "bad"


class Status(Enum):
    """Why a reading has its quality."""

    GOOD = "good"
    WAITING = "no value has arrived yet"
    NO_LINK = "the device does not answer"
    SENSOR_FAULT = "the sensor reports a fault"
    DEVICE_FAULT = "the device reports a fault"
    MISCONFIGURED = "the device's settings do not allow a reading"
    OUT_OF_RANGE = "the value is outside the measuring range"
    REFUSED = "the device refuses to give this value"
    NOT_MEASURING = "the device is warming up, under test or in maintenance"
    UNCONFIRMED = "no source confirms what this value means"

    @property
    def quality(self) -> Quality:
        if self is Status.GOOD:
            return Quality.GOOD
        return Quality.UNCERTAIN if self in (Status.NOT_MEASURING, Status.UNCONFIRMED) else Quality.BAD


class Reading(NamedTuple, Generic[T_co]):
    value: T_co | None
    status: Status
    time: float
    """When the device last gave this value, in seconds since the epoch; 0 if it never did."""
    unit: str = ""
    detail: str = ""

    @property
    def quality(self) -> Quality:
        return self.status.quality

    @property
    def good(self) -> bool:
        return self.status is Status.GOOD

    @property
    def reason(self) -> str:
        return self.detail or self.status.value
