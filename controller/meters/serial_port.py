"""A local serial port."""

import asyncio
import contextlib
import os
import threading
from typing import TYPE_CHECKING

from controller.meters.port import Port

if TYPE_CHECKING:
    import serial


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
