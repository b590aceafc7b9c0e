"""The failures that users meet. Each message says what happened and, where there is one, what to do."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path


class GaugeError(Exception):
    """An expected failure, shown without a traceback."""


@dataclass(frozen=True)
class Problem:
    """One fault in something that a user wrote."""

    cause: str
    remedy: str = ""
    file: Path | None = None
    line: int | None = None

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line) if part is not None)
        text = f"{self.cause.rstrip('.')}. {self.remedy}" if self.remedy else self.cause
        return f"{place}: {text}" if place else text


def installing_extra(name: str) -> str:
    """The remedy for a missing extra. It names no package, since one of that name in a public index is not ours."""
    return f'Install it from gaugectl\'s source folder with: pip install --constraint constraints.txt ".[{name}]"'


class InputError(GaugeError):
    """A file or a command line is wrong. Carries every fault that was found."""

    def __init__(self, problems: Problem | Iterable[Problem]) -> None:
        self.problems = [problems] if isinstance(problems, Problem) else list(dict.fromkeys(problems))
        super().__init__("\n".join(map(str, self.problems)))


class CannotListen(InputError):
    """A port is taken, or an address is not this host's."""


class KeyFault(ValueError):
    """A fault, worded 'cause. Remedy', that a check of a whole mapping pins on one of its keys."""

    def __init__(self, key: str, message: str) -> None:
        super().__init__(message)
        self.key = key


class RequestRefused(GaugeError):
    """The controller declined a request, and nothing was done."""


class AccessDenied(RequestRefused):
    """The caller's role, or the plant file, does not allow it."""


class NotFound(RequestRefused):
    """The request names something that does not exist."""


class OutOfRange(RequestRefused):
    """An argument is not one of the allowed values. `position` counts the request's arguments from 0."""

    def __init__(self, message: str, position: int | None = None) -> None:
        super().__init__(message)
        self.position = position


class Busy(RequestRefused):
    """A run or another program holds what the request needs."""


class NotReady(RequestRefused):
    """The request cannot be served in the present state."""


class DeviceError(GaugeError):
    """A unit or meter did not do what was asked."""


class DeviceUnavailable(DeviceError):
    """There is no link to the device. The request was not carried out."""


class OutcomeUnknown(DeviceError):
    """The request may have reached the device, and nothing tells whether it was carried out."""


class DeviceRefused(DeviceError):
    """The device answered with an error of its own, such as `ERR03`."""

    def __init__(self, message: str, code: str) -> None:
        super().__init__(message)
        self.code = code


class StoreError(GaugeError):
    """Something could not be written to, or read from, the data folder."""
