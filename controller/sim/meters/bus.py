"""Meters on one wire or behind one TCP port, and what the wire does to their answers."""

import asyncio
import time
from collections import deque
from collections.abc import Callable, Coroutine, Mapping

from controller.sim.meters.device import Device, Heard, Mishap
from controller.sim.meters.framing import FRAMINGS, Asked
from controller.sim.meters.recorder import Recorder

_MOST_WAITING = 256


class Bus:
    def __init__(self, protocol: str, devices: Mapping[int, Device]) -> None:
        """`protocol` is shinko, modbus-rtu, modbus-ascii or modbus-tcp; `devices` go by their addresses."""
        self.protocol = protocol
        self.devices = dict(devices)
        self.echo = False
        """The adapter hands each request back."""
        self.noise = b""
        """Comes before each answer."""
        self.byte_by_byte = False
        self.pauses: deque[float] = deque(maxlen=1000)
        """The seconds between each of the latest answers and the request after it."""

    @property
    def most_connections(self) -> int | None:
        return min(
            (device.most_connections for device in self.devices.values() if device.most_connections), default=None
        )

    def device_at(self, address: int) -> Device | None:
        devices = list(self.devices.values())
        if len(devices) == 1 and isinstance(devices[0], Recorder):
            return devices[0]  # a recorder does not check the unit identifier
        return self.devices.get(address)


class Conversation:
    """One master's connection to a bus. Each meter answers in turn, and none waits for another."""

    def __init__(self, bus: Bus, send: Callable[[bytes], object], hang_up: Callable[[], object]) -> None:
        self._bus, self._send, self._hang_up = bus, send, hang_up
        self._framing = FRAMINGS[bus.protocol]
        self._unread = b""
        self._held: dict[Device, bytes] = {}
        self._turns: dict[Device, asyncio.Lock] = {}
        self._wire = asyncio.Lock()
        self._answering: set[asyncio.Task[None]] = set()
        self._answered_at: float | None = None

    def end(self) -> None:
        for task in self._answering:
            task.cancel()

    def hear(self, data: bytes) -> None:
        if self._answered_at is not None:
            self._bus.pauses.append(time.monotonic() - self._answered_at)
            self._answered_at = None
        if self._bus.echo:
            self._later(self._put_on_wire(data))
        asked, self._unread = self._framing.split(self._unread + data)
        while asked:
            self._serve(asked)
            asked, self._unread = self._framing.split(self._unread)

    def _serve(self, asked: Asked) -> None:
        everyone = asked.address == self._framing.broadcast
        heard = Heard(asked.request[0], int.from_bytes(asked.request[1:3]), int.from_bytes(asked.request[3:5]))
        for device in self._bus.devices.values() if everyone else [self._bus.device_at(asked.address)]:
            if device is None or device.faults.silent or (mishap := device.faults.take(heard)) == "ignore":
                continue
            device.before_request(heard)
            device.heard.append(heard)
            answer = device.answer(asked.request, over_tcp=self._bus.protocol == "modbus-tcp")
            if mishap == "shorten":
                answer = bytes([answer[0], max(0, answer[1] - 2)]) + answer[2:-2]
            if not everyone and mishap != "lose":
                self._later(self._answer(device, self._framing.wrap(asked, answer), mishap))

    def _later(self, work: Coroutine[None, None, None]) -> None:
        if len(self._answering) >= _MOST_WAITING:
            work.close()
            return
        task = asyncio.create_task(work)
        self._answering.add(task)
        task.add_done_callback(self._answering.discard)

    async def _answer(self, device: Device, frame: bytes, mishap: Mishap | float | None) -> None:
        async with self._turns.setdefault(device, asyncio.Lock()):
            if delay := device.faults.delay + (mishap if isinstance(mishap, int | float) else 0):
                await asyncio.sleep(delay)
            if mishap == "hold":
                self._held[device] = frame
                return
            if mishap == "corrupt":
                frame = frame[:3] + bytes([frame[3] ^ 0x01]) + frame[4:]
            if mishap == "cut":
                frame = frame[: len(frame) // 2]
            await self._put_on_wire(self._held.pop(device, b"") + self._bus.noise + frame)
            if mishap == "cut":
                self._hang_up()

    async def _put_on_wire(self, data: bytes) -> None:
        async with self._wire:
            while self._bus.byte_by_byte and len(data) > 1:
                self._send(data[:1])
                data = data[1:]
                await asyncio.sleep(0.001)
            self._answered_at = time.monotonic()
            self._send(data)
