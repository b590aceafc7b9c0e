"""What a long-running command needs from its process: signals, open files, logs and the service manager."""

import asyncio
import logging
import os
import signal
import socket
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

_STOP_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGBREAK") if hasattr(signal, name)]
_OPEN_FILES = 8192


@contextmanager
def on_stop_signal(stop: Callable[[], object]) -> Iterator[None]:
    """Calls `stop` on the loop at Ctrl-C, SIGTERM or a terminal that closes. More signals do not cut it short."""
    numbers = list(_STOP_SIGNALS)
    # Under nohup it is ignored, and stays so.
    if sys.platform != "win32" and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        numbers.append(signal.SIGHUP)
    loop = asyncio.get_running_loop()
    before = {number: signal.signal(number, lambda *_: loop.call_soon_threadsafe(stop)) for number in numbers}
    # A signal that lands on another thread would otherwise wait until the loop next wakes.
    waking = loop.create_task(_keep_waking())
    try:
        yield
    finally:
        waking.cancel()
        for number, handler in before.items():
            signal.signal(number, handler)


async def _keep_waking() -> None:
    while True:
        await asyncio.sleep(0.5)


def prepare_to_serve() -> None:
    """Logs what happens as well as what goes wrong, and makes room for 255 units and their clients."""
    log = logging.getLogger("controller")
    log.setLevel(min(log.getEffectiveLevel(), logging.INFO))
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        with suppress(ValueError, OSError):
            most = _OPEN_FILES if hard == resource.RLIM_INFINITY else min(hard, _OPEN_FILES)
            resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, most), hard))


def notify_service_manager(message: str) -> None:
    """systemd's notification protocol. Does nothing anywhere else."""
    address = os.environ.get("NOTIFY_SOCKET", "")
    if sys.platform != "win32" and address.startswith(("/", "@")):
        with suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as channel:
            channel.setblocking(False)
            channel.sendto(message.encode(), "\0" + address[1:] if address[0] == "@" else address)


async def feed_watchdog() -> None:
    """From the event loop, so that a loop that hangs gets the controller restarted."""
    microseconds = os.environ.get("WATCHDOG_USEC", "")
    while microseconds.isdecimal() and int(microseconds):
        notify_service_manager("WATCHDOG=1")
        await asyncio.sleep(int(microseconds) / 4e6)
