"""The `gaugectl serve` process under test."""

import asyncio
import json
import re
import time
from contextlib import suppress

import psutil

from tests.commands import GAUGECTL, gaugectl
from tests.soak.history import Usage


class Controller:
    def __init__(self, plant_file, history):
        self.life = 0
        """Counts the starts."""
        self.url = self.page_url = ""
        self.ready = asyncio.Event()
        self._plant_file, self._history = plant_file, history
        self._log = plant_file.with_name("serve.log")
        self._process = None

    async def launch(self):
        self.life += 1
        with self._log.open("ab") as log:
            command = (*GAUGECTL, "serve", str(self._plant_file))
            self._process = await asyncio.create_subprocess_exec(*command, stdout=asyncio.subprocess.PIPE, stderr=log)

    async def start(self):
        await self.launch()
        line = (await asyncio.wait_for(self._process.stdout.readline(), 60)).decode()
        assert "ready" in line, f"the controller did not start:\n{self._log.read_text(encoding='utf-8')[-2000:]}"
        self.url = re.search(r"opc\.tcp://[\d.:]+", line)[0]
        self.page_url = re.search(r"http://[\d.:]+", line)[0]
        self.ready.set()

    async def end(self, gently=False):
        self.ready.clear()
        if (process := self._process) is None:
            return
        if process.returncode is not None:
            self._history.crashes.append(f"the controller ended by itself, with status {process.returncode}")
        elif gently:
            process.terminate()
            with suppress(TimeoutError):
                await asyncio.wait_for(process.wait(), 30)
            if process.returncode != 0:
                self._history.crashes.append(f"asked to stop, the controller gave the status {process.returncode}")
        self._process = None
        if process.returncode is None:
            process.kill()
        await process.wait()

    async def watch_usage(self):
        """Together with the PROFINET process, if there is one."""
        process = psutil.Process(self._process.pid)
        while True:
            with suppress(psutil.NoSuchProcess):
                each = [_usage(one) for one in (process, *process.children())]
                self._history.usage.append(Usage(time.monotonic(), *map(sum, zip(*each, strict=True))))
            await asyncio.sleep(0.25)

    async def collect_evidence(self):
        log = self._log.read_text(encoding="utf-8", errors="replace")
        self._history.crashes += re.findall(r".*\nTraceback .*\n(?: .*\n)*.*", log)
        listed = await gaugectl("results", self._plant_file, "--format", "json")
        assert listed.status == 0, listed.err
        self._history.stored = [json.loads(line) for line in listed.out.splitlines()]


def _usage(process):
    descriptors = process.num_handles() if psutil.WINDOWS else process.num_fds()
    return process.memory_info().rss, process.num_threads(), descriptors
