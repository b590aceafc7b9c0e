"""Windows before Python 3.13, whose monotonic clock ticks 64 times a second."""

import asyncio
import time
from types import SimpleNamespace

import pytest

from controller.core.times import sleep_at_least
from controller.meters.tcp_port import TcpPort
from controller.meters.wire import Wire

TICK = 1 / 64


@pytest.fixture
def coarse_clock(monkeypatch):
    monkeypatch.setattr(time, "monotonic", lambda: time.perf_counter() // TICK * TICK)
    monkeypatch.setattr(time, "get_clock_info", lambda _: SimpleNamespace(resolution=TICK))


def shortest(wait):
    """Of 20 waits, begun all over the tick, on a loop that other work keeps awake."""

    async def keep_awake():
        while True:
            await asyncio.sleep(0)

    async def measure():
        other_work, lengths = asyncio.create_task(keep_awake()), []
        for turn in range(20):
            time.sleep(turn / 20 * TICK)  # noqa: ASYNC251
            began = time.perf_counter()
            await wait()
            lengths.append(time.perf_counter() - began)
        other_work.cancel()
        return min(lengths)

    return asyncio.run(measure())


def test_a_recipe_s_wait_is_never_cut_short(coarse_clock):
    assert shortest(lambda: sleep_at_least(0.01)) >= 0.01


def test_the_gap_between_frames_is_never_cut_short(coarse_clock):
    async def gap():
        port = TcpPort("127.0.0.1", 1)
        port._opened()
        port.arrived(b"\0")
        await Wire(port, "modbus-rtu", gap=0.01).drain(60)

    assert shortest(gap) >= 0.01
