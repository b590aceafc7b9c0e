"""A simulated MG80, whatever its bus. Axes count from 1, frames are letters, lengths are counts of 0.1 µm."""

import math
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Mapping
from random import Random
from time import perf_counter
from typing import ClassVar, Self

from controller.sim.mg80.commands import GET_COMMANDS, carry_out
from controller.sim.mg80.faults import Faults, Stray
from controller.sim.mg80.feeder import Feeder
from controller.sim.mg80.image import build_image
from controller.sim.mg80.mailbox import Executed, Mailbox
from controller.sim.mg80.measuring import AxisFault, Measuring
from controller.sim.mg80.parameters import FRAME_LETTERS, FrameParameters
from controller.sim.mg80.parts import MASTER, Counting, Motion, Part, Turning, make_part
from controller.sim.mg80.terminals import Terminals
from controller.sim.mg80.variant import ByteOrder, Variant


class SimulatedUnit(ABC):
    """It starts with factory settings and every gauge still at 0."""

    bus_byte_order: ClassVar[ByteOrder]

    def __init__(self, *, axes: int = 16, io_modules: int = 2, seed: int = 0, variant: Variant | None = None) -> None:
        self.variant = variant or Variant()
        self.seed = seed
        self.faults = Faults()
        self.plugged_in = True
        self.part = MASTER
        """The true sizes of what was loaded last."""
        self.measuring = Measuring(axes, self.variant)
        self.mailbox = Mailbox(self._carry_out, self.faults, self.variant.ignores_repeated_inc)
        self._order = self.variant.byte_order or self.bus_byte_order
        self._terminals = Terminals(self.measuring, io_modules)
        self._random = Random(seed)
        self._feeder: Feeder | None = None
        self._motion: Motion | None = None
        self._motion_began, self._step, self._next_move = perf_counter(), 0, math.inf
        self._placed: set[int] = set()
        self._image: bytes | None = None
        self._lagging: deque[tuple[float, bytes]] = deque()

    async def __aenter__(self) -> Self:
        await self.start()
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.stop()

    @abstractmethod
    async def start(self) -> None: ...

    @abstractmethod
    async def stop(self) -> None: ...

    @abstractmethod
    def drop_connections(self) -> None:
        """Forgets every connection, as a restart of the network interface would."""

    @abstractmethod
    def hold_connection(self, seconds: float) -> None:
        """Acts for so long as if a controller that has vanished still owned the cyclic connection."""

    @abstractmethod
    def send_stray(self, kind: Stray) -> None:
        """Sends a cyclic packet that the receiver must drop."""

    # Gauges and parts

    def move(self, axis: int, position: int) -> None:
        self.place({axis: position})

    def place(self, positions: Mapping[int, int]) -> None:
        """Moves gauges together and at once. They stay there until the next part is loaded."""
        self._change()
        self._placed |= {axis - 1 for axis in positions}
        self.measuring.move({axis - 1: position for axis, position in positions.items()})

    def load_next_part(self) -> Part:
        return self.load_part(make_part(self._random))

    def load_master(self) -> Part:
        return self.load_part(MASTER)

    def load_part(self, part: Part) -> Part:
        self._change()
        self._placed.clear()
        self._put_in(part)
        return part

    def change_parts_unattended(self) -> None:
        """From now on, each run finds a new part."""
        self.load_next_part()
        self._feeder = Feeder(self.measuring, self._feed, perf_counter())

    def count_up(self, per_second: float = 2) -> None:
        """From now on, every gauge advances by one count so many times a second."""
        self._feeder = None
        self._placed.clear()
        self._set_in_motion(Counting(1 / per_second), {})

    def pass_reference(self, axis: int) -> None:
        """Strokes a gauge over its reference mark and back."""
        self._change()
        self.measuring.pass_reference(axis - 1)
        self.measuring.recount()

    def fit_gauge(self, axis: int, pitch: int) -> None:
        """Fits a gauge with `pitch` counts a pulse. An axis set to another resolution then reads wrong."""
        self._change()
        self.measuring.gauges[axis - 1].pitch = pitch
        self.measuring.recount()

    def set_inputs(self, module: int, levels: int) -> None:
        """Sets the eight input terminals of I/O module 1 or 2. A 0 bit is low, which is active."""
        self._change()
        self._terminals.inputs[module - 1] = levels
        self._terminals.apply()

    # Faults that last

    def fail_axis(self, axis: int, fault: AxisFault = AxisFault.ERROR) -> None:
        self._change()
        self.measuring.gauges[axis - 1].fault = fault

    def repair_axis(self, axis: int) -> None:
        self.fail_axis(axis, AxisFault.NONE)

    def unplug(self) -> None:
        """Nothing gets in or out, and no peer is told."""
        self.plugged_in = False

    def plug_in(self) -> None:
        self.plugged_in = True

    def power_cycle(self) -> None:
        """Loses the connections, the reply register, the datums and whatever was not saved."""
        self._change()
        self.drop_connections()
        self.mailbox.clear()
        self.measuring.power_up()
        self._lagging.clear()

    # What really happened

    @property
    def reachable(self) -> bool:
        return self.plugged_in and not self.faults.silent

    @property
    def log(self) -> deque[Executed]:
        """The latest commands that were carried out, gets included."""
        return self.mailbox.log

    def times_carried_out(self, code: int) -> int:
        return sum(executed.code == code for executed in self.log)

    def changes(self) -> list[Executed]:
        """The log without the gets."""
        return [executed for executed in self.log if executed.code not in GET_COMMANDS]

    def frame(self, letter: str) -> FrameParameters:
        return self.measuring.parameters.frames[FRAME_LETTERS.index(letter)]

    def value(self, letter: str) -> int:
        self._advance(perf_counter())
        return self.measuring.value(FRAME_LETTERS.index(letter))

    def paused_frames(self) -> list[str]:
        return [letter for letter in FRAME_LETTERS if self.frame(letter).paused]

    # For the carriers

    def image(self) -> bytes:
        now = perf_counter()
        if now >= self._next_move:
            self._advance(now)
        while self._lagging:
            if now < self._lagging[0][0]:
                return self._lagging[0][1]
            self._lagging.popleft()
        return self._image or self._build_image()

    def prepare_image(self) -> None:
        """For a carrier to call once it has answered, so that the next command need not wait for this."""
        if not self._image:
            self._build_image()

    def read_reply(self, arrived: float) -> tuple[bytes, float]:
        """The reply behind its header, and the seconds for which to hold it back."""
        reply, delay = self.mailbox.read(arrived)
        return bytes(self.variant.reply_header) + reply, delay

    def _build_image(self) -> bytes:
        self._image = build_image(self.measuring, self._terminals, self.variant.image_byte_order or self._order)
        return self._image

    def _carry_out(self, code: int, data: bytes) -> bytes:
        if code not in GET_COMMANDS:
            self.image()
            self._lagging.append((perf_counter() + self.variant.image_lag, self._image or self._build_image()))
            if self._feeder:
                self._feeder.before_command(code, data, perf_counter())
            self._image = None
        return carry_out(self.measuring, code, data, self._order)

    def _change(self) -> None:
        """Comes before every change from outside: time catches up first, and the image is built anew afterwards."""
        self._advance(perf_counter())
        self._image = None

    def _feed(self, fixture: tuple[int, ...], master: bool) -> None:
        self._put_in(self.part.with_workpiece_of(MASTER if master else make_part(self._random), fixture))

    def _put_in(self, part: Part) -> None:
        self.part = part
        self._set_in_motion(Turning(part.runout), part.positions())

    def _set_in_motion(self, motion: Motion, at_rest: dict[int, int]) -> None:
        self._motion = motion
        self._step = int((perf_counter() - self._motion_began) / motion.step)
        self._move_to(at_rest | motion.positions(self._step))
        self._next_move = self._motion_began + (self._step + 1) * motion.step

    def _advance(self, now: float) -> None:
        motion = self._motion
        if motion is None or now < self._next_move:
            return
        last = int((now - self._motion_began) / motion.step)
        for step in range(max(self._step, last - motion.cycle) + 1, last + 1):
            self._move_to(motion.positions(step))
        self._step, self._next_move = last, self._motion_began + (last + 1) * motion.step
        if self._feeder:
            self._feeder.tick(now)

    def _move_to(self, positions: dict[int, int]) -> None:
        self.measuring.move({axis: position for axis, position in positions.items() if axis not in self._placed})
        self._image = None
