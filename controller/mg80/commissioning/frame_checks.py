"""The checks that need a frame to play with."""

import math
from collections.abc import Callable

from controller.core.errors import DeviceError
from controller.mg80 import commands
from controller.mg80.codec import ByteOrder
from controller.mg80.commands import Command
from controller.mg80.commissioning.findings import Findings
from controller.mg80.commissioning.probe import Probe
from controller.mg80.fields import FRAMES, Mode
from controller.mg80.link import clock
from controller.mg80.memory import Key
from controller.mg80.snapshot import FRAME_STATE_AT

_ORDERS: tuple[ByteOrder, ...] = ("little", "big")
_LOPSIDED = bytes((0, 1, 3, 0))
"""19.6864 mm if little-endian, and 6.6304 mm if big-endian."""
_BETWEEN, _FAR_ABOVE = 0x00020200, 0x007F7F00
"""13.1584 mm and 835.5584 mm in either byte order."""
_NEAR = 10_000
"""How far a gauge may move during a check: 1 mm."""
_LAG_TRIALS = 8
_EDGE_TRIALS = 5
_LONGEST_LAG = 5.0
_ZONE, _MODE, _SET = range(3)


def touched_by_checks(frame: str) -> list[Key]:
    """Every setting that the checks change, in the order in which to put them back."""
    getters = (commands.GET_PRESET, commands.GET_LEVELS, commands.GET_SELECTED_SET, commands.GET_OUTPUT_MODE)
    return [
        *((commands.GET_THRESHOLD, (frame, 1, level)) for level in (1, 2)),
        *((getter, (frame,)) for getter in getters),
        (commands.GET_PAUSE, (frame,)),
    ]


class FrameChecks:
    """The checks build on each other, and run in the order in which they stand."""

    def __init__(self, probe: Probe, frame: str, findings: Findings) -> None:
        self._probe, self._frame, self._findings = probe, frame, findings
        self._settings = probe.settings
        self._index = FRAMES.index(frame)
        self._order: ByteOrder | None = None
        self._image_order: ByteOrder | None = None
        self._lags: list[tuple[int, float]] = []
        """For each trial: how many images after the reply did not show the command, and how long they went on."""

    async def byte_coding(self) -> None:
        await self._send(commands.SET_PAUSE, False)
        await self._send(commands.SET_OUTPUT_MODE, Mode.PEAK_TO_PEAK)
        await self._select(8)
        await self._select(1)
        image = await self._settled_image()
        mode, first_set = self._state(image, _MODE), self._state(image, _SET)
        if mode not in (3, 0x33) or first_set not in (0, 1, 0x30, 0x31):
            found = f"not known: peak-to-peak shows as {mode:#04x}, and set 1 as {first_set:#04x}"
            self._findings.note("Mode and set bytes", found, settled=False)
            return
        coding = "ASCII digits" if mode == 0x33 else "binary"
        self._findings.note("Mode and set bytes", f"{coding}, with sets counted from {first_set & 1}")
        self._findings.require("first_set", self._settings.first_set, first_set & 1)

    async def byte_order(self) -> None:
        """A length that is only read back tells nothing, so the unit's comparator is asked which is the larger."""
        await self._send(commands.SET_OUTPUT_MODE, Mode.CURRENT)
        await self._send(commands.SET_THRESHOLD, 1, 2, _FAR_ABOVE)
        await self._send(commands.SET_THRESHOLD, 1, 1, _BETWEEN)
        await self._send(commands.SET_LEVELS, 2)
        await self._send(commands.SET_PRESET, int.from_bytes(_LOPSIDED, self._settings.byte_order))
        await self._send(commands.CALL_PRESET)
        image = await self._settled_image()
        zone = self._state(image, _ZONE) & 0x0F
        order: ByteOrder = "little" if zone else "big"
        preset = int.from_bytes(_LOPSIDED, order)
        fitting = [candidate for candidate in _ORDERS if abs(self._value(image, candidate) - preset) < _NEAR]
        if zone > 1 or len(fitting) != 1:
            found = "not known: the frame did not show its preset. Keep its gauges still, and check them for errors"
            self._findings.note("Byte order", found, settled=False)
            return
        self._order, self._image_order = order, fitting[0]
        self._findings.note("Byte order", f"{order}-endian in commands, {fitting[0]}-endian in the image")
        self._findings.require("byte_order", self._settings.byte_order, order)
        self._findings.require("image_byte_order", self._settings.image_byte_order or order, fitting[0])

    async def lag(self) -> None:
        for trial in range(_LAG_TRIALS):
            await self._time_one_change(trial)
        images, seconds = (max(column) for column in zip(*self._lags, strict=True))
        found = f"at most {images} behind, for {seconds * 1000:.1f} ms after the reply ({len(self._lags)} trials)"
        self._findings.note("Image lag", found)
        # A few trials do not find the very worst case, so either allowance must have room to spare.
        if images >= self._settings.lag_images and 1.5 * seconds > self._settings.lag:
            self._findings.changes["lag"] = f"{math.ceil(1500 * (seconds + self._settings.interval))} ms"

    async def zone_edge(self) -> None:
        point = "Value on a threshold"
        if not (self._order and self._image_order):
            self._findings.note(point, "not tried, since the byte order is not known", settled=False)
            return
        edge = 100_000
        await self._send(commands.SET_THRESHOLD, 1, 1, self._as_sent(edge))
        await self._send(commands.SET_PRESET, self._as_sent(edge))
        for _ in range(_EDGE_TRIALS):
            await self._send(commands.CALL_PRESET)
            if self._value(image := await self._settled_image(), self._image_order) == edge:
                side = "upper" if self._state(image, _ZONE) & 0x0F else "lower"
                self._findings.note(point, f"belongs to the {side} zone")
                return
        self._findings.note(point, "not known: the frame's gauges do not stand still", settled=False)

    async def _time_one_change(self, trial: int) -> None:
        high = trial % 2 == 0
        await self._select(8 if high else 1)
        if order := self._image_order:
            preset = 0 if high else _BETWEEN
            await self._send(commands.SET_PRESET, preset)
            await self._time(lambda image: abs(self._value(image, order) - preset) < _NEAR, commands.CALL_PRESET)

    async def _select(self, number: int) -> None:
        # Set 8 shows as 7 or 8 and set 1 as 0 or 1, so these two can be told apart before the coding is known.
        await self._time(
            lambda image: number - (self._state(image, _SET) & 0x0F) in (0, 1), commands.SELECT_SET, number
        )

    async def _time(self, shows: Callable[[bytes], bool], command: Command, *values: int) -> None:
        """Sends the command, and notes how long the images take to show it."""
        await self._send(command, *values)
        replied = clock()
        arrivals = await self._probe.images_until(shows, _LONGEST_LAG + self._settings.stale_after)
        if not arrivals:
            raise DeviceError(f"the image does not follow {command.name}. Check that no I/O terminal steers the frame")
        behind = {arrival.since for arrival in arrivals[:-1]}
        self._lags.append((len(behind), arrivals[-1].since - replied if behind else 0.0))

    async def _settled_image(self) -> bytes:
        slowest = max(seconds for _, seconds in self._lags)
        return await self._probe.latest_image(2 * slowest + 3 * self._settings.interval + 0.05)

    async def _send(self, command: Command, *values: int) -> None:
        await self._probe.send(command, self._frame, *values)

    def _as_sent(self, counts: int) -> int:
        """The number to hand to a probe that may be set to the wrong byte order."""
        return int.from_bytes(counts.to_bytes(4, self._order or "little"), self._settings.byte_order, signed=True)

    def _state(self, image: bytes, offset: int) -> int:
        return image[FRAME_STATE_AT + 3 * self._index + offset]

    def _value(self, image: bytes, order: ByteOrder) -> int:
        return int.from_bytes(image[4 * self._index : 4 * self._index + 4], order, signed=True)
