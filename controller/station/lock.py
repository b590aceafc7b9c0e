"""A unit takes commands from one master only, so one gaugectl at a time holds a plant's devices."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from filelock import FileLock, Timeout

from controller.core.errors import Busy, StoreError
from controller.station.settings.plant import Plant


@contextmanager
def plant_lock(plant: Plant) -> Iterator[None]:
    """The operating system frees the lock when its process ends, however it ends."""
    lock = FileLock(plant.data / "devices.lock", timeout=0, thread_local=False)
    holder = plant.data / "devices.pid"
    try:
        plant.data.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        process = ""
        with suppress(OSError, ValueError):
            process = f" (process {int(holder.read_text(encoding='ascii'))})"
        raise Busy(
            f"another gaugectl{process} is using this plant's devices, and a device takes commands from one master "
            "only. Go through its OPC UA server or its page, or stop it first."
        ) from None
    except OSError as error:
        raise StoreError(
            f"cannot use the data folder {plant.data}: {error.strerror}. Make it writable, or change 'data'."
        ) from None
    try:
        with suppress(OSError):
            holder.write_text(str(os.getpid()), encoding="ascii")
        yield
    finally:
        lock.release()
