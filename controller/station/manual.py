"""Commands that reach a unit outside any run."""

import asyncio
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from controller.core.errors import Busy, GaugeError
from controller.mg80.codec import check_arguments
from controller.mg80.commands import SET_PAUSE, Command
from controller.mg80.unit import Unit
from controller.recipes.gauging import execute_and_note
from controller.recipes.plan import Frame
from controller.recipes.runner import WAIT_FOR_DEVICES
from controller.station.masterings import Masterings
from controller.station.ownership import Ownership
from controller.station.tasks import Tasks


class ManualCommands:
    def __init__(self, units: Mapping[str, Unit], ownership: Ownership, masterings: Masterings) -> None:
        self.left_paused: set[Frame] = set()
        """Frames that a run could not resume."""
        self._units = units
        self._ownership = ownership
        self._masterings = masterings
        self._under_way: dict[str, Tasks] = defaultdict(Tasks)

    async def execute(self, unit: str, command: Command, arguments: Sequence[Any], by: str) -> tuple[Any, ...]:
        checked = check_arguments(command, tuple(arguments))
        if obstacle := self._ownership.obstacle_to_command(unit, command, checked):
            raise Busy(obstacle)
        task = self._under_way[unit].start(self._send(unit, command, checked, by))
        # Its caller may have gone by the time it fails.
        task.add_done_callback(lambda done: done.cancelled() or done.exception())
        return await asyncio.shield(task)

    async def finish(self, units: Iterable[str]) -> None:
        """Waits for the commands that were let through before a run took its frames."""
        for unit in units:
            await self._under_way[unit].finish()

    def resume_left_paused(self) -> None:
        for frame in [frame for frame in self.left_paused if self._units[frame.unit].connected]:
            self.left_paused.discard(frame)
            # A run that owns it by now resumes it by itself.
            if not self._ownership.is_owned(frame):
                self._under_way[frame.unit].start(self._resume(frame))

    async def _resume(self, frame: Frame) -> None:
        with suppress(GaugeError):
            await self._send(frame.unit, SET_PAUSE, (frame.letter, False), "")
            return
        self.left_paused.add(frame)

    async def _send(self, unit: str, command: Command, arguments: Sequence[Any], by: str) -> tuple[Any, ...]:
        if (device := self._units[unit]).connected:
            await device.look_for_another_master()
            await device.wait_connected(WAIT_FOR_DEVICES)
        try:
            return await execute_and_note(device, self._masterings, command, arguments, by)
        finally:
            self._masterings.keep_witness(unit)
