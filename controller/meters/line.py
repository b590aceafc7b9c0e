"""A line: meters that take turns on one wire, where no reply is taken for the answer to another request.

On a serial line a reply does not say which request it answers. So a meter that has missed an answer, or has sent one
unasked, is out of step. It is probed until it answers, and then sent a marker: a request with an answer unlike any
value. Meters answer in order, so once that has come, no earlier answer can follow. In case one does all the same,
each answer must for a while be followed by silence. Over TCP, a new connection and one probe do.
"""

import asyncio

from controller.core.errors import DeviceUnavailable, OutcomeUnknown
from controller.meters.protocols.messages import Request
from controller.meters.scheduler import Scheduler
from controller.meters.wire import Exchange, Peer, Wire, now

_WARY_FOR = 10.0
_SHORTEST_REST = 0.4
_REST_A_SILENT_METER = 0.65
_FULL_PROBE_EVERY = 30.0
_MOST_IGNORED_MARKERS = 3


class Line:
    """`prepare` and `ask` are for jobs of `scheduler`."""

    def __init__(self, wire: Wire) -> None:
        self.scheduler = Scheduler()
        self.protocol = wire.protocol
        self.returns = 0
        """How often a lost meter has come back. Others are often lost for the same cause, so they then try at once."""
        self._wire = wire

    def join(self, address: int, timeout: float) -> Peer:
        return self._wire.peers.setdefault(address, Peer(address, timeout))

    async def start(self) -> None:
        await asyncio.to_thread(lambda: self._wire.codec)
        self.scheduler.start()

    async def stop(self) -> None:
        await self.scheduler.stop()
        await self._wire.port.close()

    async def rest(self) -> None:
        """A lost meter's wait for its next try. The more are silent, the longer, so that the others keep the line."""
        began, returns, peers = now(), self.returns, self._wire.peers.values()
        while self.returns == returns:
            silent = sum(not peer.answering for peer in peers)
            pause = _SHORTEST_REST if silent == len(peers) else max(1.0, _REST_A_SILENT_METER * silent)
            if (left := began + pause - now()) <= 0:
                return
            await asyncio.sleep(min(left, _SHORTEST_REST))

    async def ask(self, peer: Peer, request: Request) -> Exchange:
        """Raises DeviceUnavailable if the request was not sent, and OutcomeUnknown if it was not answered."""
        peer.full_probe_at = now() + _FULL_PROBE_EVERY
        exchange = await self._wire.exchange(peer, request, peer.timeout)
        if peer.answers_markers:
            peer.markers_owed = 0
        return exchange

    async def prepare(self, peer: Peer, probe: Request, sparing: bool) -> None:
        """Brings a meter into step, or raises DeviceUnavailable. `sparing` keeps the wait for a silent one short."""
        await self._wire.open_for(peer)
        await self._wire.drain(peer.timeout)
        if peer.in_step:
            return
        try:
            await self._wire.exchange(peer, probe, self._probe_time(peer) if sparing else peer.timeout, probing=True)
            if self._wire.serial:
                if not await self._flush_with_marker(peer):
                    # A meter that is always late cannot answer twice in a row.
                    for _ in range(2):
                        await self._wire.exchange(peer, probe, peer.timeout, probing=True)
                await self._wire.drain(4 * peer.timeout, silence=peer.patience)
                peer.wary_until = now() + _WARY_FOR
        except OutcomeUnknown as error:
            raise DeviceUnavailable(str(error)) from None
        peer.in_step = True

    async def _flush_with_marker(self, peer: Peer) -> bool:
        """False for a meter that ignores markers. Earlier ones may yet be answered, so it takes one answer more."""
        if not peer.answers_markers and peer.markers_owed >= _MOST_IGNORED_MARKERS:
            return False
        for _ in range(peer.markers_owed + 1):
            try:
                await self._wire.exchange(peer, self._wire.codec.marker, peer.timeout, probing=True)
            except OutcomeUnknown:
                peer.markers_owed += 1
                if peer.answers_markers:
                    raise
                return False
            peer.answers_markers = True
        return True

    def _probe_time(self, peer: Peer) -> float:
        """Short while others wait, but now and then long enough for a meter that has become slower."""
        others = [other for other in self._wire.peers.values() if other.answering]
        if peer.answering or not others or now() >= peer.full_probe_at:
            peer.full_probe_at = now() + _FULL_PROBE_EVERY
            return peer.timeout
        return peer.patience if peer.latency else min(peer.timeout, max(other.patience for other in others))
