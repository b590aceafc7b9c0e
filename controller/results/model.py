"""What a run leaves behind. The verdicts are already made, so values here are floats in the stated unit."""

import secrets
import time
import uuid
from dataclasses import dataclass
from datetime import datetime
from enum import IntEnum


class Verdict(IntEnum):
    NONE = 0
    """Nothing was judged: the run had no limits to check, or a scheduled run did not take place."""
    PASS = 1
    FAIL = 2
    ERROR = 3
    ABORTED = 4

    @property
    def label(self) -> str:
        return self.name.lower()


@dataclass(frozen=True, slots=True)
class Measurement:
    name: str
    value: float | None
    """None if it was not measured, or could not be trusted."""
    unit: str
    verdict: Verdict
    min: float | None = None
    max: float | None = None
    zone: int | None = None
    nominal: float | None = None
    warn_min: float | None = None
    warn_max: float | None = None
    marginal: bool = False
    """Passed, but outside the warning limits."""
    zones: tuple[int, ...] | None = None
    """The accepted zones."""
    zone_class: str | None = None
    """The recipe's name for the zone."""
    samples: int = 1
    retried: tuple[float | None, ...] = ()
    """The values of the earlier attempts."""
    error: str | None = None


@dataclass(frozen=True, slots=True)
class Result:
    id: str
    recipe: str
    part: str
    verdict: Verdict
    error: str | None
    started: datetime
    finished: datetime
    measurements: tuple[Measurement, ...]
    via: str = ""
    """What started the run: opcua, handshake, web, schedule, cli or demo."""
    user: str = ""
    masterings: tuple[str, ...] = ()
    """The ids of the mastering results that this one relied on."""
    recipe_sha256: str = ""
    """Finds the exact recipe text in the store, which sets it."""
    sequence: int = 0
    """Rises by one with each stored result, whatever the clock does. 0 if the result is not stored."""

    @property
    def marginal(self) -> bool:
        return self.verdict is Verdict.PASS and any(measurement.marginal for measurement in self.measurements)

    @property
    def took_place(self) -> bool:
        """False for a scheduled run that was missed or skipped; `error` then says why."""
        return self.verdict is not Verdict.NONE or self.error is None

    @property
    def completed(self) -> bool:
        """It ran to its end, so its values can be trusted."""
        return self.took_place and self.verdict not in (Verdict.ERROR, Verdict.ABORTED)


def new_result_id() -> str:
    """A version 7 UUID. It starts with the time, so a new id lands at the end of an index of any size."""
    milliseconds = time.time_ns() // 1_000_000 % 2**48
    return str(
        uuid.UUID(int=milliseconds << 80 | 7 << 76 | secrets.randbits(12) << 64 | 2 << 62 | secrets.randbits(62))
    )
