"""Byte streams to meters: a TCP connection, or a local serial port. Every failure is an OSError."""

import asyncio
import contextlib
import os
import socket
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

from controller.core.streams import Receiver
from controller.core.worker import Worker

if TYPE_CHECKING:
    import serial

T = TypeVar("T")
_MOST_UNREAD = 4096
_STALL = 0.02
_GRACE = 0.05


class Port(ABC):
    def __init__(self, name: str) -> None:
        self.name = name
        self.last_heard = 0.0
        """When the latest byte came, on the event loop's clock."""
        self._unread = b""
        self._failure: OSError | None = OSError("it is closed")
        self._news = asyncio.Event()
        self._worker = Worker(name)
        self._opening: asyncio.Future[Any] | None = None

    @property
    def is_open(self) -> bool:
        return self._failure is None

    @abstractmethod
    async def open(self, seconds: float) -> None: ...

    @abstractmethod
    async def send(self, data: bytes) -> None: ...

    @abstractmethod
    async def close(self) -> None: ...

    def take(self) -> bytes:
        data, self._unread = self._unread, b""
        return data

    async def receive(self, deadline: float) -> bytes:
        """What has come, as soon as there is any; nothing at the deadline."""
        clock = asyncio.get_running_loop().time
        called = clock()
        await self._wait_for_news(deadline)
        if clock() - max(deadline, called) > _STALL:
            # This process was held up, so what came meanwhile may still be on its way to us.
            await self._wait_for_news(clock() + _GRACE)
        if self._failure and not self._unread:
            raise self._failure.with_traceback(None)
        return self.take()

    async def _wait_for_news(self, deadline: float) -> None:
        if not self._unread and self.is_open:
            self._news.clear()
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout_at(deadline):
                    await self._news.wait()

    def arrived(self, data: bytes) -> None:
        self._unread = (self._unread + data)[-_MOST_UNREAD:]
        self.last_heard = asyncio.get_running_loop().time()
        self._news.set()

    def failed(self, failure: OSError) -> None:
        self._failure = failure
        self._news.set()

    def _opened(self) -> None:
        self._failure, self._unread = None, b""

    async def _prepare(self, job: Callable[[], T]) -> T:
        """The blocking part of opening. It cannot be ended, so one that outlasts its attempt serves the next."""

        def attempt() -> T | Exception:
            try:
                return job()
            except Exception as error:
                return error  # By now nobody may be waiting, and asyncio would log it.

        self._opening = self._opening or self._worker.run(attempt)
        outcome: T | Exception = await asyncio.shield(self._opening)
        self._opening = None
        if isinstance(outcome, Exception):
            raise outcome
        return outcome


class _Connection(Receiver):
    def __init__(self) -> None:
        super().__init__()
        self.port: Port | None = None
        self.lost = False

    def data_received(self, data: bytes) -> None:
        if self.port:
            self.port.arrived(data)

    def connection_lost(self, exc: Exception | None) -> None:
        self.lost = True
        if self.port:
            self.port.failed(OSError("the other end closed the connection"))


class TcpPort(Port):
    def __init__(self, host: str, port: int) -> None:
        super().__init__(f"{host}:{port}")
        self._host, self._port = host, port
        self._open: tuple[asyncio.Transport, _Connection] | None = None

    async def open(self, seconds: float) -> None:
        await self.close()
        try:
            async with asyncio.timeout(seconds):
                self._open = await self._connect(await self._prepare(self._look_up))
        except TimeoutError:
            raise OSError("no name server answers" if self._opening else "it does not take the connection") from None
        except ConnectionRefusedError:
            raise OSError("the connection was refused") from None
        if self._open[1].lost:
            raise OSError("the other end closed the connection at once; it may have too many")
        self._open[1].port = self
        self._opened()

    def _look_up(self) -> list[str]:
        # Written out by the system, so that a link-local IPv6 address keeps its interface.
        found = socket.getaddrinfo(self._host, None, type=socket.SOCK_STREAM)
        return [socket.getnameinfo(place, socket.NI_NUMERICHOST | socket.NI_NUMERICSERV)[0] for *_, place in found]

    async def _connect(self, addresses: list[str]) -> tuple[asyncio.Transport, _Connection]:
        connect = asyncio.get_running_loop().create_connection
        for address in addresses[:-1]:
            with contextlib.suppress(OSError):
                return await connect(_Connection, address, self._port)
        return await connect(_Connection, addresses[-1], self._port)

    async def send(self, data: bytes) -> None:
        if self._open:
            self._open[0].write(data)

    async def close(self) -> None:
        self.failed(OSError("it is closed"))
        if self._open:
            (transport, connection), self._open = self._open, None
            connection.port = None
            transport.abort()
            # The socket itself closes on the next turn of the loop; a recorder must not see two at once.
            await asyncio.sleep(0)


class SerialPort(Port):
    """Read by a thread of its own, since the event loop cannot wait on a serial port under Windows."""

    def __init__(self, device: str, baud: int, character_format: str) -> None:
        super().__init__(device)
        self._baud, self._format = baud, character_format
        self._serial: serial.Serial | None = None
        self._reader: threading.Thread | None = None
        self._closing = threading.Event()

    async def open(self, seconds: float) -> None:
        await self.close()
        try:
            async with asyncio.timeout(seconds):
                self._serial = await self._prepare(self._open_device)
        except TimeoutError:
            raise OSError("its driver does not answer") from None
        self._closing = threading.Event()
        self._opened()
        arguments = (self._serial, self._closing, asyncio.get_running_loop())
        self._reader = threading.Thread(target=self._read, args=arguments, name=f"read {self.name}", daemon=True)
        self._reader.start()

    def _open_device(self) -> "serial.Serial":
        import serial

        # A pty carries whole bytes, and refuses every format but 8N1.
        data, parity, stop = tuple("8N1" if os.path.realpath(self.name).startswith("/dev/pts/") else self._format)
        try:
            return serial.Serial(
                self.name, self._baud, int(data), parity, int(stop), timeout=0.5, write_timeout=2, exclusive=True
            )
        except Exception as error:  # termios raises an error of its own
            number = getattr(error, "errno", None)
            if "exclusively lock" in str(error):
                raise OSError("another program is using it") from None
            raise OSError(os.strerror(number) if number else str(error)) from None

    def _read(self, device: "serial.Serial", closing: threading.Event, loop: asyncio.AbstractEventLoop) -> None:
        def deliver(news: bytes | OSError) -> None:
            if not closing.is_set():
                self.arrived(news) if isinstance(news, bytes) else self.failed(news)

        with contextlib.suppress(RuntimeError):  # the loop has ended
            try:
                while not closing.is_set():
                    if data := device.read(max(1, device.in_waiting)):
                        loop.call_soon_threadsafe(deliver, data)
            except OSError:
                loop.call_soon_threadsafe(deliver, OSError("the device is gone"))

    async def send(self, data: bytes) -> None:
        if self._serial:
            await self._worker.run(self._serial.write, data)

    async def close(self) -> None:
        self.failed(OSError("it is closed"))
        self._closing.set()
        if self._serial and self._reader:
            device, self._serial = self._serial, None
            await self._worker.run(_shut, device, self._reader)


def _shut(device: "serial.Serial", reader: threading.Thread) -> None:
    with contextlib.suppress(OSError):
        device.cancel_read()
    reader.join(2)
    with contextlib.suppress(OSError):
        device.close()
