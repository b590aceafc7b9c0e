"""The status code for each kind of reading and each kind of failure."""

from collections.abc import Callable
from typing import Any

from asyncua import ua

from controller.core import errors
from controller.core.readings import Quality, Reading, Status
from controller.opcua.space.members import Sample

Codes = ua.StatusCodes

READINGS: dict[Status, int] = {
    Status.GOOD: Codes.Good,
    Status.WAITING: Codes.BadWaitingForInitialData,
    Status.NO_LINK: Codes.BadNoCommunication,
    Status.SENSOR_FAULT: Codes.BadSensorFailure,
    Status.DEVICE_FAULT: Codes.BadDeviceFailure,
    Status.MISCONFIGURED: Codes.BadConfigurationError,
    Status.OUT_OF_RANGE: Codes.BadOutOfRange,
    Status.REFUSED: Codes.BadNotReadable,
    Status.NOT_MEASURING: Codes.UncertainSensorNotAccurate,
    Status.UNCONFIRMED: Codes.Uncertain,
}

DEVICE_REFUSALS: dict[str, int] = {
    "ERR01": Codes.BadOutOfService,
    "ERR02": Codes.BadSyntaxError,
    "ERR03": Codes.BadOutOfRange,
    "ERR04": Codes.BadRequestTimeout,
    "ERR05": Codes.BadNoMatch,
    "ERR06": Codes.BadCommunicationError,
    "ERR07": Codes.BadDataLost,
    "ERR70": Codes.BadServerTooBusy,
    "ERR80": Codes.BadNotSupported,
    "ERR99": Codes.BadDeviceFailure,
    **dict.fromkeys(("exception 01", "exception 02", "error 1"), Codes.BadNotSupported),
    **dict.fromkeys(("exception 03", "error 3"), Codes.BadOutOfRange),
    **dict.fromkeys(("exception 11", "exception 12", "error 4", "error 5"), Codes.BadInvalidState),
    "exception 06": Codes.BadServerTooBusy,
    "not kept": Codes.BadDataLost,
}
"""A unit's ERR codes, then meters' Modbus exceptions and Shinko errors."""

FAILURES: dict[type[errors.GaugeError], int] = {
    errors.AccessDenied: Codes.BadUserAccessDenied,
    errors.NotFound: Codes.BadNotFound,
    errors.OutOfRange: Codes.BadOutOfRange,
    errors.Busy: Codes.BadResourceUnavailable,
    errors.NotReady: Codes.BadInvalidState,
    errors.RequestRefused: Codes.BadRequestNotAllowed,
    errors.DeviceUnavailable: Codes.BadNoCommunication,
    errors.OutcomeUnknown: Codes.BadTimeout,
    errors.DeviceError: Codes.BadDeviceFailure,
    errors.StoreError: Codes.BadDataUnavailable,
    errors.GaugeError: Codes.BadUnexpectedError,
}


def status_of(error: errors.GaugeError) -> int:
    if isinstance(error, errors.DeviceRefused) and error.code in DEVICE_REFUSALS:
        return DEVICE_REFUSALS[error.code]
    return next(FAILURES[kind] for kind in type(error).__mro__ if kind in FAILURES)


def sample_of(reading: Reading[Any], convert: Callable[[Any], Any]) -> Sample:
    """A Bad reading loses whatever number it still holds."""
    value, status = reading.value, reading.status
    if status is Status.GOOD:
        return Sample(convert(value), 0, reading.time)
    usable = value is not None and status.quality is Quality.UNCERTAIN
    return Sample(convert(value) if usable else None, READINGS[status], reading.time)
