"""The UDP socket that all cyclic units on one network share.

The event loop empties it in batches, on a timer. Waking for each packet would cost more than handling it, and is
done only while a run waits for an image.
"""

import asyncio
import contextlib
import socket

from controller.mg80.enip.heartbeats import Heartbeats
from controller.mg80.enip.packets import ADDRESS_SIZE, STANDARD_PORT, Consumer
from controller.mg80.link import LinkError, clock

_BUFFER_BYTES = 4 * 1024 * 1024
_SLOWEST_TICK = 0.02
_MOST_IN_A_BATCH = 8192
_WATCHDOG_PERIOD = 0.05
_LARGEST_PACKET = 2048
_Key = tuple[asyncio.AbstractEventLoop, str, int | None]
_endpoints: dict[_Key, "Endpoint"] = {}


def endpoint_at(address: str, port: int | None) -> "Endpoint":
    """Add a consumer at once: the endpoint closes when its last one is removed."""
    key = (asyncio.get_running_loop(), address, port)
    if key not in _endpoints:
        _endpoints[key] = Endpoint(key, _bind(address, port))
    return _endpoints[key]


def _bind(address: str, port: int | None) -> socket.socket:
    try:
        udp = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    except OSError as error:
        raise LinkError(f"cannot make a UDP socket: {error.strerror}") from None
    for candidate in (STANDARD_PORT, 0) if port is None else (port,):
        with contextlib.suppress(OSError):
            udp.bind((address, candidate))
            break
    else:
        udp.close()
        raise LinkError(f"UDP port {port} on {address} is not free. Stop what uses it, or change 'udp_port'")
    udp.setblocking(False)
    with contextlib.suppress(OSError):  # Some systems refuse a size that others only trim.
        udp.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, _BUFFER_BYTES)
    return udp


class Endpoint:
    def __init__(self, key: _Key, udp: socket.socket) -> None:
        self.port: int = udp.getsockname()[1]
        self.heartbeats = Heartbeats(udp)
        self._key, self._loop, self._socket = key, key[0], udp
        self._consumers: dict[bytes, Consumer] = {}
        self._by_host: dict[str, Consumer] = {}
        self._intervals: dict[bytes, float] = {}
        self._tick = _SLOWEST_TICK
        self._empty_at = self._watched_at = clock()
        self._prompt_until = 0.0
        self._timer = self._loop.call_later(0, self._on_tick)

    def add(self, address: bytes, consumer: Consumer, interval: float) -> None:
        if address in self._consumers:
            raise LinkError("the unit chose a connection ID that another unit has")
        self._consumers[address] = self._by_host[consumer.host] = consumer
        self._intervals[address] = interval
        self._tick = min(self._tick, interval)

    def remove(self, address: bytes) -> None:
        del self._consumers[address], self._intervals[address]
        self._by_host = {consumer.host: consumer for consumer in self._consumers.values()}
        self._tick = min([_SLOWEST_TICK, *self._intervals.values()])
        if not self._consumers:
            del _endpoints[self._key]
            self._timer.cancel()
            self._end_promptness()
            self.heartbeats.close()
            self._socket.close()

    def drain(self) -> None:
        """Each packet is dated by when the socket was last seen empty, so that one that waited never looks new."""
        receive, find, since, began = self._socket.recvfrom, self._consumers.get, self._empty_at, clock()
        for _ in range(_MOST_IN_A_BATCH):
            try:
                packet, (host, _) = receive(_LARGEST_PACKET)
            except BlockingIOError:
                self._empty_at = began
                return
            except OSError:
                continue  # Windows reports here that a heartbeat met a closed port, or that a packet was too long.
            if consumer := find(packet[:ADDRESS_SIZE]):
                consumer.take(packet, host, since)
            else:
                self._count_stray(packet, host)

    def drain_promptly(self, seconds: float) -> None:
        """Wakes for each packet, for so long."""
        with contextlib.suppress(NotImplementedError):  # Windows
            if not self._prompt_until:
                self._loop.add_reader(self._socket, self.drain)
            self._prompt_until = max(self._prompt_until, clock() + seconds)

    def _end_promptness(self) -> None:
        if self._prompt_until:
            self._loop.remove_reader(self._socket)
            self._prompt_until = 0.0

    def _count_stray(self, packet: bytes, host: str) -> None:
        if (consumer := self._by_host.get(host)) and len(packet) < ADDRESS_SIZE:
            consumer.sink.diagnostics.packets_short += 1
        elif consumer:
            consumer.sink.diagnostics.packets_foreign += 1
        elif self._consumers:
            next(iter(self._consumers.values())).sink.diagnostics.packets_foreign += 1

    def _on_tick(self) -> None:
        self._timer = self._loop.call_later(self._tick, self._on_tick)
        self.drain()
        if clock() > self._prompt_until:
            self._end_promptness()
        if (elapsed := clock() - self._watched_at) >= _WATCHDOG_PERIOD:
            self._watched_at += elapsed
            # While the loop was held up, the buffer may have overflowed. That time is not held against a unit.
            counted = min(elapsed, 4 * _WATCHDOG_PERIOD)
            for consumer in tuple(self._consumers.values()):
                consumer.age(counted)
