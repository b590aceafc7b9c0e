"""One relation with one MG80-PN, as the driver sees it."""

import asyncio
import contextlib
import json
import socket
import threading
from pathlib import Path

from controller.core.errors import InputError
from controller.core.times import format_duration
from controller.core.worker import Worker
from controller.mg80.link import Identity, ImageSink, LinkError, clock
from controller.mg80.profinet.gsdml import read_gsdml
from controller.mg80.profinet.messages import IMAGE_HEAD, LARGEST_PACKET, Kind, Order
from controller.mg80.profinet.supervisor import Channels, place_order, receive
from controller.mg80.settings import UnitSettings

_TICKS_A_MS = 32
_STEPS_TO_CONNECT = 20
_GRACE = 2.0
"""The process keeps its own time limits. This much later, it is the process that does not answer."""
_PROCESS_LOST = "the PROFINET process has ended or hangs, and is started again"
_INVALID = "the unit marks its input data as bad. Check its modules, and that the GSDML file is this unit's"


class ProfinetLink:
    def __init__(self, settings: UnitSettings, folder: Path, sink: ImageSink, worker: Worker) -> None:
        self._settings = settings
        self._gsdml = folder / (settings.gsdml or "")
        self._sink = sink
        self._worker = worker
        self._cycle_ms = round(settings.period * 1000)
        self._step = self._cycle_ms * _TICKS_A_MS
        self._channels: Channels | None = None
        self._related = False
        self._asking = threading.Lock()
        self._watchdog: asyncio.TimerHandle | None = None
        self._counter: int | None = None
        self._latest = self._heard = 0.0

    async def open(self) -> Identity:
        settings = self._settings
        try:
            order = await self._worker.run(self._order)
            self._channels = requests, images = await place_order(settings.interface, order)
            answer = await receive(requests, _STEPS_TO_CONNECT * (settings.timeout + _GRACE))
        except InputError as error:
            raise LinkError(str(error)) from None
        except OSError as error:
            raise LinkError(f"{_PROCESS_LOST}: {error.strerror or 'no answer'}") from None
        identity = Identity(**json.loads(_unwrap(answer)))
        self._related = True
        requests.settimeout(settings.timeout + _GRACE)
        self._counter, self._heard = None, clock()
        self._watchdog = asyncio.get_running_loop().call_later(settings.stale_after, self._watch)
        asyncio.get_running_loop().add_reader(images, self.collect)
        return identity

    async def close(self) -> None:
        self._stop_delivering()
        channels, self._channels = self._channels, None
        if channels is None:
            return
        try:
            # The unit takes the next relation only once this one is released, and then the process hangs up.
            with contextlib.suppress(OSError):
                channels.requests.shutdown(socket.SHUT_RDWR)
                deadline = clock() + self._settings.timeout
                while self._related and clock() < deadline and await receive(channels.images, deadline - clock()):
                    pass
        finally:
            self._related = False
            with self._asking:  # The shutdown has woken the worker, which must be done before the number is reused.
                channels.close()

    def write_request(self, request: bytes) -> None:
        self._ask(Kind.WRITE + request)

    def read_reply(self) -> bytes:
        return self._ask(Kind.READ)

    def collect(self) -> None:
        while self._watchdog and self._channels:
            try:
                packet = self._channels.images.recv(LARGEST_PACKET)
            except BlockingIOError:
                return
            except OSError:
                packet = b""
            self._take(packet)

    def expect_image(self) -> None:
        """Each is delivered as it comes."""

    def _order(self) -> Order:
        settings, unit = self._settings, read_gsdml(self._gsdml)
        if settings.period < unit.shortest_cycle:
            shortest = format_duration(unit.shortest_cycle)
            raise LinkError(f"{self._gsdml.name} allows no cycle under {shortest}. Raise the unit's 'interval'")
        place = settings.station, settings.address, settings.netmask
        return Order(*place, unit.vendor_id, unit.device_id, self._cycle_ms, settings.timeout, unit.submodules)

    def _ask(self, request: bytes) -> bytes:
        with self._asking:
            if (channels := self._channels) is None:
                raise LinkError("the connection is closed")
            try:
                channels.requests.send(request)
                return _unwrap(channels.requests.recv(LARGEST_PACKET))
            except OSError:
                # An answer that came after all would be taken for that of the next request.
                with contextlib.suppress(OSError):
                    channels.requests.shutdown(socket.SHUT_RDWR)
                raise LinkError(_PROCESS_LOST) from None

    def _take(self, packet: bytes) -> None:
        match packet[:1]:
            case Kind.IMAGE:
                _, since, counter = IMAGE_HEAD.unpack_from(packet)
                if self._is_newer(counter, since):
                    self._counter, self._latest, self._heard = counter, since, clock()
                    self._sink.take_image(packet[IMAGE_HEAD.size :], since)
            case Kind.SHORT:
                self._sink.diagnostics.packets_short += 1
            case Kind.FOREIGN:
                self._sink.diagnostics.packets_foreign += 1
            case Kind.INVALID:
                if self._counter is not None or clock() > self._heard + self._settings.timeout:
                    self._lose(_INVALID)
            case _:
                self._lose(packet[1:].decode(errors="replace") or _PROCESS_LOST)

    def _is_newer(self, counter: int, since: float) -> bool:
        if self._counter is None:
            return True
        diagnostics, ahead = self._sink.diagnostics, (counter - self._counter) & 0xFFFF
        if not ahead:
            diagnostics.packets_duplicate += 1
            return False
        # The counter wraps every 2 s, so a leap of more than half of that counts only if that much time has passed.
        if ahead > max(0x8000, (since - self._latest) * 1000 * _TICKS_A_MS + self._step):
            diagnostics.packets_old += 1
            return False
        diagnostics.images_missed += max(0, round(ahead / self._step) - 1)
        return True

    def _watch(self) -> None:
        self.collect()
        left = self._heard + self._settings.stale_after - clock()
        if self._watchdog and left > 0:
            self._watchdog = asyncio.get_running_loop().call_later(left, self._watch)
        elif self._watchdog:
            self._lose(f"no image has arrived for {format_duration(self._settings.stale_after)}")

    def _lose(self, reason: str) -> None:
        self._stop_delivering()
        self._sink.link_lost(reason)

    def _stop_delivering(self) -> None:
        if self._watchdog and self._channels:
            self._watchdog.cancel()
            asyncio.get_running_loop().remove_reader(self._channels.images)
        self._watchdog = None


def _unwrap(answer: bytes) -> bytes:
    if answer[:1] != Kind.DONE:
        raise LinkError(answer[1:].decode(errors="replace") or _PROCESS_LOST)
    return answer[1:]
