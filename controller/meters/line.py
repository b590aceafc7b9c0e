"""A line: one port, one request at a time, and no reply taken for the answer to another request.

On a serial line a reply does not say which request it answers. So a meter that has missed an answer, or has sent one
unasked, is out of step. Before it is believed again it must answer two probes in a row and then fall silent, and for
a while each of its answers must be followed by silence too. Over TCP, a new connection and one probe do.
"""

import asyncio
import contextlib
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from controller.core.errors import DeviceUnavailable, OutcomeUnknown
from controller.core.times import format_duration
from controller.meters.fields import Protocol
from controller.meters.ports import Port, TcpPort
from controller.meters.protocols.messages import Codec, Frame, Refusal, Request
from controller.meters.protocols.shinko import ShinkoCodec
from controller.meters.registers import Words
from controller.meters.scheduler import Scheduler

_SHORTEST_PROBE = 0.1
_SHORTEST_LINGER = 0.02
_WARY_FOR = 10.0
_SHORTEST_REST = 0.4
_REST_A_SILENT_METER = 0.65
_FULL_PROBE_EVERY = 30.0
_MOST_RECEIVED = 2048


@dataclass
class Peer:
    """What a line knows about one meter."""

    address: int
    timeout: float
    answering: bool = False
    in_step: bool = True
    latency: float | None = None
    """How long its answers have lately taken, at worst."""
    wary_until: float = 0.0
    full_probe_at: float = 0.0

    @property
    def patience(self) -> float:
        """Long enough for any answer like those that it has given."""
        return min(self.timeout, max(_SHORTEST_PROBE, 3 * (self.latency or 0)))


class Exchange(NamedTuple):
    sent: bytes
    received: bytes
    answer: Words | Refusal


class Line:
    """`prepare` and `ask` are for jobs of `scheduler`. They raise DeviceUnavailable if the request was not sent, and
    OutcomeUnknown if it was sent and not answered."""

    def __init__(
        self, port: Port, protocol: Protocol, character_time: float = 0, gap: float = 0, echo: bool | None = None
    ) -> None:
        self.scheduler = Scheduler()
        self.protocol = protocol
        self.returns = 0
        """How often a lost meter has come back. Others are often lost for the same cause, so they then try at once."""
        self._port = port
        self._serial = protocol != "modbus-tcp"
        self._character_time = character_time
        self._gap = max(gap, max(3.5 * character_time, 0.00175) if protocol == "modbus-rtu" else character_time)
        self._stated_echo = echo if self._serial else False
        self._echoes = self._stated_echo
        self._peers: dict[int, Peer] = {}
        self._transaction = 0

    def join(self, address: int, timeout: float) -> Peer:
        return self._peers.setdefault(address, Peer(address, timeout))

    @cached_property
    def _codec(self) -> Codec:
        if self.protocol == "shinko":
            return ShinkoCodec()
        from controller.meters.protocols import modbus  # pymodbus is slow to import

        if self.protocol == "modbus-rtu":
            return modbus.RtuCodec(self._peers)
        return modbus.AsciiCodec() if self._serial else modbus.TcpCodec()

    async def start(self) -> None:
        await asyncio.to_thread(lambda: self._codec)
        self.scheduler.start()

    async def stop(self) -> None:
        await self.scheduler.stop()
        await self._port.close()

    async def rest(self) -> None:
        """A lost meter's wait for its next try. The more are silent, the longer, so that the others keep the line."""
        began, returns = _now(), self.returns
        while self.returns == returns:
            silent = sum(not peer.answering for peer in self._peers.values())
            pause = _SHORTEST_REST if silent == len(self._peers) else max(1.0, _REST_A_SILENT_METER * silent)
            if (left := began + pause - _now()) <= 0:
                return
            await asyncio.sleep(min(left, _SHORTEST_REST))

    async def prepare(self, peer: Peer, probe: Request, sparing: bool) -> None:
        """Makes a meter ready to be asked. `sparing` keeps the wait for a silent one short while others answer."""
        if not self._port.is_open:
            await self._open(peer)
        await self._await_silence(self._gap, peer.timeout)
        wait = self._probe_time(peer) if sparing and not peer.answering else peer.timeout
        try:
            if not peer.in_step:
                await self._exchange(peer, probe, wait, probing=True)
            if not peer.in_step and self._serial:
                await self._exchange(peer, probe, peer.timeout, probing=True)
                await self._await_silence(peer.patience, 4 * peer.timeout)
                peer.wary_until = _now() + _WARY_FOR
        except OutcomeUnknown as error:
            raise DeviceUnavailable(str(error)) from None
        peer.in_step = True

    def _probe_time(self, peer: Peer) -> float:
        """Short while others wait, but now and then long enough for a meter that has become slower."""
        others = [other for other in self._peers.values() if other.answering]
        if not others or _now() >= peer.full_probe_at:
            peer.full_probe_at = _now() + _FULL_PROBE_EVERY
            return peer.timeout
        return peer.patience if peer.latency else min(peer.timeout, max(other.patience for other in others))

    async def ask(self, peer: Peer, request: Request) -> Exchange:
        return await self._exchange(peer, request, peer.timeout, probing=False)

    async def _open(self, peer: Peer) -> None:
        try:
            await self._port.open(max(peer.timeout, 1.0))
        except OSError as error:
            peer.answering = False
            raise DeviceUnavailable(f"{self._port.name} cannot be opened: {error.strerror or error}") from None
        self._echoes = self._stated_echo

    async def _await_silence(self, seconds: float, longest: float) -> None:
        """Drains the port. A line that never falls silent is used all the same: checksums keep its noise out."""
        received, latest = self._port.take(), _now() + longest
        with contextlib.suppress(OSError):
            while (deadline := min(self._port.last_heard + seconds, latest)) > _now():
                received = (received + await self._port.receive(deadline))[-_MOST_RECEIVED:]
        if received and self._serial:
            self._note_strays(self._codec.frames(received))

    def _note_strays(self, frames: Iterable[Frame]) -> None:
        for frame in frames:
            if self._serial and (peer := self._peers.get(frame.address)):
                peer.in_step = False
                peer.full_probe_at = 0.0  # it is there, and perhaps slower than its probes allowed for

    async def _exchange(self, peer: Peer, request: Request, seconds: float, probing: bool) -> Exchange:
        await self._await_silence(self._gap, peer.timeout)
        if not self._port.is_open:
            raise DeviceUnavailable(f"the connection to {self._port.name} was lost")
        if not (peer.in_step or probing):
            raise DeviceUnavailable("it sent an answer that was not asked for")
        self._transaction = 0 if self._serial else self._transaction % 0xFFFF + 1
        sent = self._codec.encode(peer.address, request, self._transaction)
        travel = (len(sent) + self._codec.reply_size(request)) * self._character_time
        try:
            await self._port.send(sent)
            exchange = await self._listen(peer, request, sent, seconds + travel, probing)
        except OSError as error:
            await self._give_up(peer, close=True)
            raise OutcomeUnknown(f"{self._port.name}: {error.strerror or error}") from None
        except OutcomeUnknown:
            await self._give_up(peer, close=not self._serial)
            raise
        peer.answering = True
        return exchange

    async def _give_up(self, peer: Peer, close: bool) -> None:
        if peer.in_step:
            peer.full_probe_at = _now() + _FULL_PROBE_EVERY
        peer.answering = peer.in_step = False
        # A connection through a pulled cable looks alive, and TCP would take minutes to resume it.
        all_silent = not any(other.answering for other in self._peers.values())
        if close or (all_silent and isinstance(self._port, TcpPort) and self._port.last_heard < _now() - 2):
            await self._port.close()

    async def _listen(self, peer: Peer, request: Request, sent: bytes, seconds: float, probing: bool) -> Exchange:
        began, received = _now(), b""
        answers: list[Words | Refusal | None] = []
        while _now() < began + seconds:
            if not (data := await self._port.receive(began + seconds)):
                break
            received = (received + data)[-_MOST_RECEIVED:]
            answers = self._answers(peer, request, sent, received)
            if any(answer is not None or not probing for answer in answers):
                break
        if not answers:
            raise OutcomeUnknown(self._silence(peer, received.replace(sent, b"")))
        peer.latency = max(_now() - began, 0.8 * (peer.latency or 0))
        if not probing and _now() < peer.wary_until:
            deadline = _now() + min(peer.timeout, max(_SHORTEST_LINGER, 2 * peer.latency))
            while _now() < deadline:
                received = (received + await self._port.receive(deadline))[-_MOST_RECEIVED:]
            answers = self._answers(peer, request, sent, received)
        fitting = [answer for answer in answers if answer is not None]
        if not fitting or (len(answers) > 1 and not probing):
            raise OutcomeUnknown("its answer does not fit the request")
        if self._echoes is None and request.words is None:
            self._echoes = False
        return Exchange(sent, received, fitting[0])

    def _answers(self, peer: Peer, request: Request, sent: bytes, received: bytes) -> list[Words | Refusal | None]:
        """All that the meter has said since the request; None for a frame that does not answer it."""
        # The reply to a single Modbus write is the request again, so only reads can show that the adapter echoes.
        if self._stated_echo is None and request.words is None and sent in received:
            self._echoes = True
        frames = self._codec.frames(received.replace(sent, b"", 1) if self._echoes else received)
        if self._echoes is not False:
            # By chance, an echo that lacks only its last byte can have a valid checksum.
            frames = [frame for frame in frames if frame.raw == sent or not sent.startswith(frame.raw)]
        self._note_strays(frame for frame in frames if frame.address != peer.address)
        return [
            self._codec.answer(request, frame)
            for frame in frames
            if frame.address == peer.address and frame.transaction == self._transaction
        ]

    def _silence(self, peer: Peer, received: bytes) -> str:
        where = f"address {peer.address} on {self._port.name}"
        if received:
            return f"no valid answer from {where}, only {len(received)} other bytes"
        return f"no answer from {where} within {format_duration(peer.timeout)}"


def _now() -> float:
    return asyncio.get_running_loop().time()
