"""Starting the PROFINET process of an interface, and replacing it when it has died or hangs."""

import asyncio
import contextlib
import importlib.util
import socket
import subprocess
import sys
import threading
from pathlib import Path
from typing import NamedTuple

from controller.core.errors import installing_extra
from controller.core.text import quoted, suggest
from controller.mg80.link import LinkError, clock
from controller.mg80.profinet.messages import LARGEST_PACKET, Kind, Order

_START_LIMIT = 30.0
_ANSWER_LIMIT = 3.0
_IMAGE_BUFFER = 1 << 20


class Channels(NamedTuple):
    requests: socket.socket
    images: socket.socket

    def close(self) -> None:
        self.requests.close()
        self.images.close()


class _Process:
    """It ends by itself when it has had no unit for a while, and when the controller is gone."""

    def __init__(self, interface: str) -> None:
        self._orders, far_end = _pair()
        with far_end:
            # In a session of its own, Ctrl-C spares it, and the controller can still finish its runs.
            self._popen = subprocess.Popen(
                [sys.executable, "-m", f"{__package__}.process", interface],
                stdin=far_end.fileno(),
                stdout=subprocess.DEVNULL,
                cwd=Path(__file__).parents[3],
                start_new_session=True,
            )
        self._started_by = clock() + _START_LIMIT
        threading.Thread(target=self._popen.wait, name=f"PROFINET on {interface}", daemon=True).start()

    @property
    def usable(self) -> bool:
        return self._popen.returncode is None and self._orders.fileno() >= 0

    async def accept(self, order: Order) -> Channels | None:
        """None if the process is of no more use."""
        (requests, far_requests), (images, far_images) = _pair(), _pair()
        with contextlib.ExitStack() as on_failure:
            on_failure.callback(Channels(requests, images).close)
            with contextlib.suppress(OSError):
                with far_requests, far_images:
                    far_images.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, _IMAGE_BUFFER)
                    await self._send(order.encode(), [far_requests.fileno(), far_images.fileno()])
                if await receive(requests, self._patience) == Kind.ACCEPTED:
                    self._started_by = 0.0
                    on_failure.pop_all()
                    return Channels(requests, images)
        self.discard()
        return None

    def discard(self) -> None:
        self._popen.kill()
        self._orders.close()

    @property
    def _patience(self) -> float:
        return max(_ANSWER_LIMIT, self._started_by - clock())

    async def _send(self, order: bytes, descriptors: list[int]) -> None:
        async with asyncio.timeout(self._patience):
            while True:
                try:
                    socket.send_fds(self._orders, [order], descriptors)
                    return
                except BlockingIOError:
                    await asyncio.sleep(0.05)


_processes: dict[tuple[str, int], _Process] = {}


async def place_order(interface: str, order: Order) -> Channels:
    key = (interface, _check_host(interface))
    # A second try, because the process may have died, or may just have ended for want of work.
    for _ in range(2):
        for ended in [known for known, process in _processes.items() if not process.usable]:
            _processes.pop(ended).discard()
        if key not in _processes:
            _processes[key] = _Process(interface)
        if channels := await _processes[key].accept(order):
            return channels
    raise LinkError("the PROFINET process does not start. Its own message stands above, on standard error")


async def receive(channel: socket.socket, seconds: float) -> bytes:
    """The next packet, or nothing at the end. Raises TimeoutError."""
    try:
        async with asyncio.timeout(seconds):
            await _readable(channel)
    except TimeoutError:
        pass  # The packet may be there all the same, if it was this process that stood still.
    try:
        return channel.recv(LARGEST_PACKET)
    except BlockingIOError:
        raise TimeoutError from None


async def _readable(channel: socket.socket) -> None:
    loop, readable, descriptor = asyncio.get_running_loop(), asyncio.Event(), channel.fileno()
    loop.add_reader(descriptor, readable.set)
    try:
        await readable.wait()
    finally:
        loop.remove_reader(descriptor)


def _check_host(interface: str) -> int:
    """The interface's index, which changes when an adapter is removed and plugged in again."""
    if not hasattr(socket, "AF_PACKET"):
        raise LinkError("PROFINET needs Linux. Run gaugectl on a Linux host, or use an MG80-EI")
    if importlib.util.find_spec("profinet") is None:
        cause = "PROFINET support (profinet-py, GPL-3.0 or commercial) is not installed"
        raise LinkError(f"{cause}. {installing_extra('profinet')}")
    indices = {name: index for index, name in socket.if_nameindex()}
    if interface not in indices:
        raise LinkError(f"this host has no network interface {quoted(interface)}. {suggest(interface, indices)}")
    return indices[interface]


def _pair() -> tuple[socket.socket, socket.socket]:
    near, far = socket.socketpair(socket.AF_UNIX, socket.SOCK_SEQPACKET)
    near.setblocking(False)
    return near, far
