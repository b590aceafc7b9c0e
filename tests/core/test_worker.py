import asyncio
import threading

import pytest

from controller.core.worker import Worker
from tests.waiting import until


async def test_jobs_run_in_order_even_if_their_callers_give_up():
    worker, done, go = Worker("test"), [], threading.Event()
    worker.run(go.wait, 20)
    worker.run(done.append, 1).cancel()
    last = worker.run(done.append, 2)
    go.set()
    await last
    assert done == [1, 2]


async def test_an_error_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        await Worker("test").run(divmod, 1, 0)


async def test_an_idle_thread_ends_and_the_next_job_gets_a_new_one():
    worker = Worker("test", idle_seconds=0.01)
    first = await worker.run(threading.current_thread)
    await until(lambda: not first.is_alive())
    assert await asyncio.wait_for(worker.run(threading.current_thread), 20) is not first
