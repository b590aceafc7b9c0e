"""Runs a script in node/, which prints its answer as JSON."""

import asyncio
import json
from pathlib import Path


async def run_script(name, *arguments):
    script = Path(__file__).parent / "node" / name
    process = await asyncio.create_subprocess_exec("node", script, *arguments, stdout=asyncio.subprocess.PIPE)
    try:
        out, _ = await asyncio.wait_for(process.communicate(), 110)
    finally:
        if process.returncode is None:
            process.kill()
            await process.wait()
    assert process.returncode == 0, f"{name} failed: see its standard error"
    return json.loads(out)
