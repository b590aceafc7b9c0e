"""The `master` step: judge each frame's correction, and apply them only if all are acceptable."""

from dataclasses import replace
from fractions import Fraction

from controller.core.lengths import COUNTS_PER_MM
from controller.mg80 import commands
from controller.recipes.gauging import Datums, Gauging, unit_by_unit
from controller.recipes.limits import Limits
from controller.recipes.measuring import Measuring, RunError, Sample
from controller.recipes.plan import Check, Frame, Master, Mastering
from controller.recipes.reference_marks import missing_mark
from controller.results.model import Verdict

_UNSTATED_ALLOWANCE = Fraction(20, 1000)
"""In mm: two steps of the coarsest gauge."""


class MasterStep:
    def __init__(self, step: Master, gauging: Gauging, measuring: Measuring, datums: Datums) -> None:
        self._masterings = step.masterings
        self._checks = [mastering.correction for mastering in step.masterings]
        self._gauging = gauging
        self._measuring = measuring
        self._datums = datums
        self._sizes: dict[Frame, Fraction] = {}

    async def run(self) -> bool:
        """False if a correction was refused."""
        await unit_by_unit(self._masterings, lambda mastering: mastering.frame.unit, self._find_size)
        samples = await self._measuring.sample(self._checks)
        refused = [m for m, sample in zip(self._masterings, samples, strict=True) if not self._accept(m, sample)]
        self._measuring.require_trusted(self._checks)
        for mastering in refused:
            self._datums.make_due(mastering.frame, "its last mastering was refused, because the drift was too large")
        if refused:
            return False
        await unit_by_unit(self._masterings, lambda mastering: mastering.frame.unit, self._apply)
        for mastering in self._masterings:
            self._datums.stage(mastering.frame)
        await self._confirm()
        return True

    async def _find_size(self, mastering: Mastering) -> None:
        size = mastering.size
        if size is None:
            await self._require_reference_marks(mastering)
            size = 0
            for axis in mastering.frame.signed_axes(self._gauging.units):
                size += (1 if axis > 0 else -1) * await self._master_preset(mastering.frame.unit, abs(axis))
        self._sizes[mastering.frame] = Fraction(size, COUNTS_PER_MM)

    async def _require_reference_marks(self, mastering: Mastering) -> None:
        """For master presets. Every reading checks the marks that are in use."""
        unit, axes = self._gauging.units[mastering.frame.unit], mastering.frame.axes(self._gauging.units)
        if reason := await missing_mark(unit, axes, await unit.fresh_snapshot(), even_if_unused=True):
            raise RunError(reason)

    async def _master_preset(self, name: str, axis: int) -> int:
        return int((await self._gauging.units[name].held(commands.GET_MASTER_PRESET, axis))[0])

    def _accept(self, mastering: Mastering, sample: Sample | str) -> bool:
        check = mastering.correction
        if isinstance(sample, str):
            self._measuring.record(check, sample)
            return True
        correction = Sample(self._sizes[mastering.frame] - sample.value, sample.unit)
        if check.limits.max is not None and self._datums.holds_datum(mastering.frame):
            return self._measuring.record(check, correction) is Verdict.PASS
        # Without a datum the frame counts from wherever it was switched on, and the correction says nothing of drift.
        self._measuring.record_accepted(replace(check, limits=Limits()), correction)
        return True

    async def _apply(self, mastering: Mastering) -> None:
        frame = mastering.frame
        if mastering.size is not None:
            await self._gauging.preset(frame, mastering.size)
            return
        for axis in frame.signed_axes(self._gauging.units):
            await self._gauging.move_datum(frame.unit, commands.CALL_MASTER_PRESET, abs(axis))

    async def _confirm(self) -> None:
        """The frames must now show their sizes: the master may have been moving, or the frame has an offset."""
        for mastering, sample in zip(self._masterings, await self._measuring.sample(self._checks), strict=True):
            if isinstance(sample, str):
                raise RunError(f"{mastering.correction.name}: {sample}")
            size = self._sizes[mastering.frame]
            if abs(sample.value - size) > _allowance(mastering.correction):
                raise RunError(
                    f"{mastering.frame} shows {float(sample.value):g} mm after mastering to {float(size):g} mm. "
                    "Let the master settle first, and do not mix presets and master presets on one frame"
                )


def _allowance(correction: Check) -> Fraction:
    return _UNSTATED_ALLOWANCE if correction.limits.max is None else correction.limits.max
