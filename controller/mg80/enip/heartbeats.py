"""Sends the output images that keep class-1 connections open, from a thread, since the event loop may be busy."""

import contextlib
import socket
import threading
from dataclasses import dataclass

from controller.mg80.enip.packets import heartbeat
from controller.mg80.link import clock


@dataclass(eq=False, slots=True)
class Producer:
    destination: tuple[str, int]
    connection_id: int
    interval: float
    with_header: bool
    sequence: int = 0
    due: float = 0.0


class Heartbeats:
    def __init__(self, udp: socket.socket) -> None:
        self._socket = udp
        self._producers: tuple[Producer, ...] = ()
        self._changed = threading.Event()
        self._closed = False
        self._sending = threading.Lock()
        threading.Thread(target=self._run, name="heartbeats", daemon=True).start()

    def add(self, producer: Producer) -> None:
        self._producers += (producer,)
        self._changed.set()

    def remove(self, producer: Producer) -> None:
        self._producers = tuple(other for other in self._producers if other is not producer)

    def close(self) -> None:
        """The socket is not used after this returns."""
        self._closed = True
        self._changed.set()
        with self._sending:
            self._producers = ()

    def _run(self) -> None:
        while not self._closed:
            self._changed.clear()
            with self._sending:
                wake = self._send_due()
            if not self._closed:
                self._changed.wait(wake - clock())

    def _send_due(self) -> float:
        """Returns when to look again. Heartbeats that are nearly due go too, so that they share a wake-up."""
        now = clock()
        wake = now + 60
        for producer in self._producers:
            if producer.due - now < producer.interval / 4:
                producer.sequence += 1
                producer.due = max(producer.due, now - producer.interval / 2) + producer.interval
                packet = heartbeat(producer.connection_id, producer.sequence, producer.with_header)
                with contextlib.suppress(OSError):  # A link that is down is for the watchdog to find.
                    self._socket.sendto(packet, producer.destination)
            if producer.due < wake:
                wake = producer.due
        return wake
