"""The `wait_until` step."""

import asyncio
import time
from fractions import Fraction
from itertools import pairwise

from controller.core.lengths import COUNTS_PER_MM, format_length
from controller.core.quantities import Quantity
from controller.core.times import format_duration
from controller.mg80.snapshot import Snapshot
from controller.recipes.gauging import Gauging
from controller.recipes.measuring import Measuring, RunError
from controller.recipes.plan import InLimits, InputIs, PointValue, ReferencePassed, WaitUntil
from controller.recipes.reference_marks import missing_mark
from controller.results.model import Verdict

_BETWEEN_LOOKS = 0.002
_BETWEEN_METER_READS = 0.05
"""Leaves the line to the other meters for a moment."""


class Waiting:
    def __init__(self, step: WaitUntil, gauging: Gauging, measuring: Measuring) -> None:
        self._step = step
        self._gauging = gauging
        self._measuring = measuring
        self._held: list[tuple[float, Fraction]] = []
        """When the condition was seen to hold, since it last did not, and the value then."""
        self._longest_gap = 0.0
        """Between those looks. It does not count as held: it may be a stall or an outage, which hides anything."""
        self._obstacle = "no reading came"
        self._looked = False

    async def wait(self) -> None:
        try:
            async with asyncio.timeout(self._step.timeout):
                await self._watch()
        except TimeoutError:
            raise RunError(
                f"wait_until gave up after {format_duration(self._step.timeout)}: {self._obstacle}"
            ) from None

    async def _watch(self) -> None:
        condition = self._step.condition
        on_meter = isinstance(condition, InLimits) and isinstance(condition.check.source, PointValue)
        while True:
            value = await self._look()
            if isinstance(value, str):
                self._obstacle = value
                self._held.clear()
            else:
                self._remember(value)
                if self._held[-1][0] - self._held[0][0] - self._longest_gap >= self._step.hold:
                    return
            await asyncio.sleep(_BETWEEN_METER_READS if on_meter else _BETWEEN_LOOKS)

    def _remember(self, value: Fraction) -> None:
        condition, now = self._step.condition, time.monotonic()
        self._longest_gap = max(self._longest_gap, now - self._held[-1][0]) if self._held else 0.0
        if not self._held:
            self._obstacle = f"the condition did not hold for {format_duration(self._step.hold)}"
        if isinstance(condition, InLimits) and condition.settles is not None:
            band = Fraction(condition.settles, COUNTS_PER_MM)
            apart = [index for index, (_, earlier) in enumerate(self._held) if abs(value - earlier) > band]
            if apart:
                self._obstacle = f"the value did not settle within {format_length(condition.settles)}"
                del self._held[: apart[-1] + 1]
                times = [*(seen for seen, _ in self._held), now]
                self._longest_gap = max((later - earlier for earlier, later in pairwise(times)), default=0.0)
        else:
            del self._held[1:]
        self._held.append((now, value))

    async def _look(self) -> Fraction | str:
        """The value if the condition holds, or else what stands in the way."""
        match self._step.condition:
            case InLimits(check):
                [sample] = await self._measuring.sample([check])
                if isinstance(sample, str):
                    return sample
                if check.limits.judge(sample.value, sample.zone) is Verdict.FAIL:
                    zone = "" if check.limits.zones is None else f", in zone {sample.zone}"
                    return f"{check.name} was {Quantity(sample.value, sample.unit)}{zone}"
                return sample.value
            case InputIs(unit, module, terminal, on):
                reading = (await self._snapshot(unit)).io(module)
                if reading.value is None:
                    return f"{unit}: {reading.reason}"
                active = reading.value.inputs >> terminal & 1 == self._gauging.units[unit].settings.active_bit
                return (
                    Fraction() if active == on else f"input {unit}.{module}.{terminal} was {'on' if active else 'off'}"
                )
            case ReferencePassed(frame):
                snapshot = await self._snapshot(frame.unit)
                units = self._gauging.units
                if missing := await missing_mark(units[frame.unit], frame.axes(units), snapshot, even_if_unused=True):
                    return missing
                return Fraction() if snapshot.frame(frame.letter).good else f"{frame} had no good value"

    async def _snapshot(self, name: str) -> Snapshot:
        """After one fresh image every later one will do, which catches shorter pulses. A hold needs live proof."""
        unit = self._gauging.units[name]
        snapshot = unit.snapshot if self._looked and not self._held else await unit.fresh_snapshot()
        self._looked = True
        return snapshot
