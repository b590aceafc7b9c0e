"""From readings to measurements: sampling, averaging, retrying, deriving and judging."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from controller.core.errors import GaugeError
from controller.core.lengths import COUNTS_PER_MM
from controller.core.quantities import LENGTH_UNIT, Quantity, convert
from controller.core.times import sleep_at_least
from controller.meters.meter import Meter
from controller.recipes.gauging import FrameReading, Gauging, side_by_side
from controller.recipes.plan import Check, Derived, FrameValue, PointValue
from controller.results.model import Measurement, Verdict


class RunError(GaugeError):
    """The run cannot go on, and its verdict is an error."""


class Sample(NamedTuple):
    value: Fraction
    unit: str
    zone: int | None = None


class Measuring:
    def __init__(self, gauging: Gauging, meters: Mapping[str, Meter], checks: Sequence[Check]) -> None:
        self.measurements = {check.name: check.unmeasured for check in checks}
        self._gauging = gauging
        self._meters = meters
        self._exact: dict[str, Fraction] = {}

    async def measure(self, checks: Sequence[Check]) -> None:
        """Raises RunError, once all are recorded, if any cannot be trusted."""
        pending = [check for check in checks if not isinstance(check.source, Derived)]
        attempt = 0
        while pending:
            for check, sample in zip(pending, await self._average(pending), strict=True):
                self.record(check, sample, again=attempt > 0)
            attempt += 1
            pending = [check for check in pending if attempt <= check.retries and self._went_wrong(check)]
            await _rest_between(pending)
        for check in checks:
            if isinstance(check.source, Derived):
                self.record(check, self._derive(check.source, check.unit or ""))
        self.require_trusted(checks)

    def record(self, check: Check, sample: Sample | str, again: bool = False) -> Verdict:
        """`sample` is text when it says why there is no value."""
        earlier = self.measurements[check.name]
        blank = replace(check.unmeasured, retried=(*earlier.retried, earlier.value) if again else ())
        if isinstance(sample, str):
            self._exact.pop(check.name, None)
            self.measurements[check.name] = replace(blank, verdict=Verdict.ERROR, error=sample)
        else:
            self._exact[check.name] = sample.value
            self.measurements[check.name] = _judged(check, sample, blank)
        return self.measurements[check.name].verdict

    def record_accepted(self, check: Check, sample: Sample) -> None:
        """For a value that has no limits to meet, and whose being taken is what counts."""
        self.record(check, sample)
        self.measurements[check.name] = replace(self.measurements[check.name], verdict=Verdict.PASS)

    def require_trusted(self, checks: Sequence[Check]) -> None:
        for check in checks:
            if error := self.measurements[check.name].error:
                raise RunError(f"{check.name}: {error}")

    async def sample(self, checks: Sequence[Check]) -> list[Sample | str]:
        """One reading for each, all taken from now on."""
        frames: dict[FrameValue, FrameReading | str] = {}
        points: dict[PointValue, Quantity | str] = {}

        async def read_frames() -> None:
            frames.update(await self._gauging.read(c.source for c in checks if isinstance(c.source, FrameValue)))

        async def read_point(source: PointValue) -> None:
            points[source] = await self._read_point(source)

        wanted = {check.source for check in checks if isinstance(check.source, PointValue)}
        await side_by_side([read_frames(), *map(read_point, wanted)])
        return [
            _point_sample(check, points[source])
            if isinstance(source, PointValue)
            else _frame_sample(check, frames[source])
            for check in checks
            if not isinstance(source := check.source, Derived)
        ]

    async def _read_point(self, source: PointValue) -> Quantity | str:
        reading = await self._meters[source.meter].read_fresh(source.point)
        if reading.value is None or not reading.good:
            return f"{source}: {reading.reason}"
        # Through text, so that a float that shows as 20.1 is 20.1 exactly and passes on such a limit.
        written = int(reading.value) if isinstance(reading.value, bool) else reading.value
        return Quantity(Fraction(str(written)), reading.unit)

    async def _average(self, checks: Sequence[Check]) -> list[Sample | str]:
        taken: dict[str, list[Sample]] = {check.name: [] for check in checks}
        faults: dict[str, str] = {}
        pending = list(checks)
        while pending:
            for check, sample in zip(pending, await self.sample(pending), strict=True):
                if isinstance(sample, str):
                    faults[check.name] = sample
                else:
                    taken[check.name].append(sample)
            pending = [
                check for check in pending if check.name not in faults and len(taken[check.name]) < check.samples
            ]
            await _rest_between(pending)
        return [faults.get(check.name) or _mean(taken[check.name]) for check in checks]

    def _went_wrong(self, check: Check) -> bool:
        return self.measurements[check.name].verdict in (Verdict.FAIL, Verdict.ERROR)

    def _derive(self, source: Derived, unit: str) -> Sample | str:
        try:
            value = Quantity(source.expression.evaluate(self._exact), source.expression.unit)
            return Sample(convert(value, unit), unit)
        except KeyError as missing:
            return f"it needs {missing.args[0]}, which has no value"
        except ArithmeticError as error:
            return str(error)


async def _rest_between(checks: Sequence[Check]) -> None:
    if seconds := max((check.interval for check in checks), default=0):
        await sleep_at_least(seconds)


def _frame_sample(check: Check, reading: FrameReading | str) -> Sample | str:
    if isinstance(reading, str):
        return reading
    if check.limits.zones is not None and reading.zone is None:
        return "the frame's comparator gives no zone. State its thresholds in the recipe"
    return Sample(Fraction(reading.counts, COUNTS_PER_MM), LENGTH_UNIT, reading.zone)


def _point_sample(check: Check, reading: Quantity | str) -> Sample | str:
    if isinstance(reading, str):
        return reading
    if check.unit is None:
        return Sample(*reading)
    try:
        return Sample(convert(reading, check.unit), check.unit)
    except ValueError as error:
        return f"{check.source}: {error}. Set the meter's unit back, or change the recipe"


def _mean(samples: list[Sample]) -> Sample | str:
    """Exact, so that rounding never brings a value inside its limits."""
    if len(samples) == 1:
        return samples[0]
    if len({sample.unit for sample in samples}) > 1:
        return "the meter's unit changed between samples"
    return Sample(sum((sample.value for sample in samples), Fraction(0)) / len(samples), samples[0].unit)


def _judged(check: Check, sample: Sample, blank: Measurement) -> Measurement:
    verdict = check.limits.judge(sample.value, sample.zone)
    classes = check.source.frame.classes if isinstance(check.source, FrameValue) else ()
    return replace(
        blank,
        value=float(sample.value),
        unit=sample.unit,
        verdict=verdict,
        marginal=verdict is Verdict.PASS and check.limits.warns(sample.value),
        zone=sample.zone,
        zone_class=classes[sample.zone] if sample.zone is not None and sample.zone < len(classes) else None,
    )
