"""One request and its answer on a port: the gap before it, the adapter's echo, noise, and the time-out."""

import asyncio
import contextlib
import time
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from controller.core.errors import DeviceUnavailable, OutcomeUnknown
from controller.core.times import format_duration
from controller.meters.fields import Protocol
from controller.meters.port import Port
from controller.meters.protocols.messages import Codec, Frame, Refusal, Request
from controller.meters.protocols.shinko import ShinkoCodec
from controller.meters.registers import Words
from controller.meters.tcp_port import TcpPort

_SHORTEST_PATIENCE = 0.1
_SHORTEST_LINGER = 0.02
_LONGEST_DEAD_CONNECTION = 2.0
_MOST_RECEIVED = 2048


@dataclass
class Peer:
    """What a line knows about one meter."""

    address: int
    timeout: float
    answering: bool = False
    in_step: bool = True
    """False once it has missed an answer, or sent one unasked."""
    latency: float | None = None
    """How long its answers have lately taken, at worst."""
    wary_until: float = 0.0
    """Until then, each of its answers must be followed by silence."""
    full_probe_at: float = 0.0
    markers_owed: int = 0
    answers_markers: bool = False

    @property
    def patience(self) -> float:
        """Long enough for any answer like those that it has given."""
        return min(self.timeout, max(_SHORTEST_PATIENCE, 3 * (self.latency or 0)))


class Exchange(NamedTuple):
    sent: bytes
    received: bytes
    answer: Words | Refusal


def now() -> float:
    return asyncio.get_running_loop().time()


class Wire:
    def __init__(
        self, port: Port, protocol: Protocol, character_time: float = 0, gap: float = 0, echo: bool | None = None
    ) -> None:
        self.port, self.protocol = port, protocol
        self.serial = protocol != "modbus-tcp"
        self.peers: dict[int, Peer] = {}
        self._character_time = character_time
        self._gap = max(gap, max(3.5 * character_time, 0.00175) if protocol == "modbus-rtu" else character_time)
        if self._gap:
            # The last byte may have come just before a tick, which is 16 ms on Windows before Python 3.13.
            self._gap += time.get_clock_info("monotonic").resolution
        self._echoes = self._stated_echo = echo if self.serial else False
        self._transaction = 0

    @cached_property
    def codec(self) -> Codec:
        if self.protocol == "shinko":
            return ShinkoCodec()
        from controller.meters.protocols import modbus  # pymodbus is slow to import

        if self.protocol == "modbus-rtu":
            return modbus.RtuCodec(self.peers)
        return modbus.AsciiCodec() if self.serial else modbus.TcpCodec()

    async def open_for(self, peer: Peer) -> None:
        if self.port.is_open:
            return
        try:
            await self.port.open(max(peer.timeout, 1.0))
        except OSError as error:
            peer.answering = False
            raise DeviceUnavailable(f"{self.port.name} cannot be opened: {error.strerror or error}") from None
        self._echoes = self._stated_echo

    async def drain(self, longest: float, silence: float = 0) -> None:
        """Waits for the gap. A line that never falls silent is used all the same: checksums keep its noise out."""
        received, latest = self.port.take(), now() + longest
        with contextlib.suppress(OSError):
            while (deadline := min(self.port.last_heard + max(silence, self._gap), latest)) > now():
                received = (received + await self.port.receive(deadline))[-_MOST_RECEIVED:]
        if received:
            self._note_strays(self.codec.frames(received))

    def _note_strays(self, frames: Iterable[Frame]) -> None:
        for frame in frames:
            if self.serial and (peer := self.peers.get(frame.address)):
                peer.in_step = False
                peer.full_probe_at = 0.0  # it is there, and perhaps slower than its probes allowed for

    async def exchange(self, peer: Peer, request: Request, seconds: float, probing: bool = False) -> Exchange:
        """Raises DeviceUnavailable if the request was not sent, and OutcomeUnknown if it was not answered.

        A probe is also sent to a meter that is out of step, and overlooks the answers to earlier requests.
        """
        await self.drain(peer.timeout)
        if not self.port.is_open:
            raise DeviceUnavailable(f"the connection to {self.port.name} was lost")
        if not (peer.in_step or probing):
            raise DeviceUnavailable("it sent an answer that was not asked for")
        self._transaction = 0 if self.serial else self._transaction % 0xFFFF + 1
        sent = self.codec.encode(peer.address, request, self._transaction)
        travel = (len(sent) + self.codec.reply_size(request)) * self._character_time
        try:
            await self.port.send(sent)
            exchange = await self._listen(peer, request, sent, seconds + travel, probing)
        except OSError as error:
            await self._give_up(peer, close=True)
            raise OutcomeUnknown(f"{self.port.name}: {error.strerror or error}") from None
        except OutcomeUnknown:
            await self._give_up(peer, close=not self.serial)
            raise
        peer.answering = True
        return exchange

    async def _give_up(self, peer: Peer, close: bool) -> None:
        peer.answering = peer.in_step = False
        # A connection through a pulled cable looks alive, and TCP would take minutes to resume it.
        dead = isinstance(self.port, TcpPort) and self.port.last_heard < now() - _LONGEST_DEAD_CONNECTION
        if close or (dead and not any(other.answering for other in self.peers.values())):
            await self.port.close()

    async def _listen(self, peer: Peer, request: Request, sent: bytes, seconds: float, probing: bool) -> Exchange:
        began, received = now(), b""
        answers: list[Words | Refusal | None] = []
        while data := await self.port.receive(began + seconds):
            received = (received + data)[-_MOST_RECEIVED:]
            answers = self._answers(peer, request, sent, received)
            if any(answer is not None or not probing for answer in answers) or now() > began + 2 * seconds:
                break
        if not answers:
            raise OutcomeUnknown(self._explain_silence(peer, received.replace(sent, b"")))
        peer.latency = max(now() - began, 0.8 * (peer.latency or 0))
        if not probing and now() < peer.wary_until:
            deadline = now() + min(peer.timeout, max(_SHORTEST_LINGER, 2 * peer.latency))
            while now() < deadline:
                received = (received + await self.port.receive(deadline))[-_MOST_RECEIVED:]
            answers = self._answers(peer, request, sent, received)
        fitting = [answer for answer in answers if answer is not None]
        if not fitting or (len(answers) > 1 and not probing):
            raise OutcomeUnknown("its answer does not fit the request")
        if self._echoes is None and self._shows_echo(request):
            self._echoes = False
        return Exchange(sent, received, fitting[0])

    def _shows_echo(self, request: Request) -> bool:
        """The answer to a single Modbus write, or to a marker, can be the request again. That to a read cannot."""
        return request.words is None and request != self.codec.marker

    def _answers(self, peer: Peer, request: Request, sent: bytes, received: bytes) -> list[Words | Refusal | None]:
        """All that the meter has said since the request; None for a frame that does not answer it."""
        if self._stated_echo is None and self._shows_echo(request) and sent in received:
            self._echoes = True
        frames = self.codec.frames(received.replace(sent, b"", 1) if self._echoes else received)
        if self._echoes is not False:
            # By chance, an echo that lacks only its last byte can have a valid checksum.
            frames = [frame for frame in frames if frame.raw == sent or not sent.startswith(frame.raw)]
        self._note_strays(frame for frame in frames if frame.address != peer.address)
        return [
            self.codec.answer(request, frame)
            for frame in frames
            if frame.address == peer.address and frame.transaction == self._transaction
        ]

    def _explain_silence(self, peer: Peer, received: bytes) -> str:
        where = f"address {peer.address} on {self.port.name}"
        if received:
            return f"no valid answer from {where}, only {len(received)} other bytes; check baud and format"
        return f"no answer from {where} within {format_duration(peer.timeout)}"
