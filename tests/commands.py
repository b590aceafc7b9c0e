"""Running `gaugectl` in a process of its own, as users do."""

import asyncio
import sys
from contextlib import asynccontextmanager
from typing import NamedTuple

GAUGECTL = (sys.executable, "-m", "controller")


class Finished(NamedTuple):
    status: int
    out: str
    err: str


async def gaugectl(*arguments, stdin=b"", **options):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), asyncio.subprocess.PIPE)
    process = await asyncio.create_subprocess_exec(*GAUGECTL, *map(str, arguments), **pipes, **options)
    out, err = await process.communicate(stdin)
    assert b"Traceback" not in err, err.decode()
    return Finished(process.returncode, out.decode(), err.decode())


@asynccontextmanager
async def running(*arguments, command=GAUGECTL, **options):
    """For serve, sim and demo. Yields the process once it is ready; `process.ready` is the line that said so."""
    process = await asyncio.create_subprocess_exec(
        *command, *map(str, arguments), stdout=asyncio.subprocess.PIPE, **options
    )
    try:
        process.ready = (await asyncio.wait_for(process.stdout.readline(), 100)).decode()
        assert "ready" in process.ready, f"gaugectl {arguments[0]} did not start"
        yield process
    finally:
        if process.returncode is None:
            process.terminate()
        try:
            await asyncio.wait_for(process.communicate(), 30)
        finally:
            if process.returncode is None:
                process.kill()
