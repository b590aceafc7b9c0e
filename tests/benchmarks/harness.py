"""The processes of a benchmark: simulators, a server, and this one as the client."""

import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import asynccontextmanager, contextmanager
from pathlib import Path

import psutil
from asyncua import Client, ua

from tests.commands import running
from tests.waiting import free_port, until

ROOT = Path(__file__).parents[2]
FRAMES = "ABCDEFGHIJKLMNOP"
PLANT_NAMESPACE = "urn:gaugectl:plant"


def python(module):
    return (sys.executable, "-m", f"tests.benchmarks.{module}")


def cyclic_units(count, interval):
    port = free_port()
    return {f"G{n}": {"host": f"127.0.1.{n}", "port": port, "interval": interval} for n in range(1, count + 1)}


def value_paths(unit_count):
    return [f"Units.G{n}.Frames.{letter}.Value" for n in range(1, unit_count + 1) for letter in FRAMES]


class Server:
    """A server's process, with those that it started."""

    def __init__(self, pid, url, start_seconds):
        self.process, self.url, self.start_seconds = psutil.Process(pid), url, start_seconds

    def _family(self):
        return [self.process, *self.process.children(recursive=True)]

    def cpu_seconds(self):
        return sum(sum(process.cpu_times()[:2]) for process in self._family())

    def megabytes(self):
        return sum(process.memory_info().rss for process in self._family()) / 2**20


@asynccontextmanager
async def server(*arguments, port, **options):
    began = time.perf_counter()
    async with running(*arguments, cwd=ROOT, **options) as process:
        yield Server(process.pid, f"opc.tcp://127.0.0.1:{port}", time.perf_counter() - began)


@asynccontextmanager
async def controller(units, recipes=None, changes_a_second=2):
    """`gaugectl serve` on simulated units whose every frame counts up. Yields the server and its data folder."""
    with tempfile.TemporaryDirectory() as name:
        folder, port = Path(name), free_port()
        opcua = {"endpoint": f"opc.tcp://127.0.0.1:{port}", "allow_insecure": True, "anonymous": "operator"}
        plant = folder / "plant.yaml"
        plant.write_text(json.dumps({"version": 1, "name": "bench", "opcua": opcua, "units": units}), encoding="utf-8")
        (folder / "recipes").mkdir()
        for recipe, keys in (recipes or {}).items():
            text = json.dumps({"version": 1, "name": recipe} | keys)
            (folder / "recipes" / f"{recipe}.yaml").write_text(text, encoding="utf-8")
        with (folder / "log").open("wb") as log:
            async with (
                running(plant, changes_a_second, command=python("simulators"), cwd=ROOT),
                server("serve", plant, port=port, stderr=log) as served,
            ):
                yield served, folder / "data"


@contextmanager
def cores_kept_awake():
    """What turning off a PC's idle states does: a loop of the lowest priority on each core, which yields at once."""
    spin = "import os; os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))\nwhile os.getppid() == {}: pass"
    command = [sys.executable, "-c", spin.format(os.getpid())]
    spinners = {core: subprocess.Popen(command) for core in os.sched_getaffinity(0)}
    try:
        for core, spinner in spinners.items():
            os.sched_setaffinity(spinner.pid, {core})
        yield
    finally:
        for spinner in spinners.values():
            spinner.kill()
            spinner.wait()


class Plant:
    """A connected client's view of the plant's namespace."""

    def __init__(self, client, namespace):
        self.client, self.namespace = client, namespace

    @classmethod
    async def of(cls, client):
        return cls(client, await client.get_namespace_index(PLANT_NAMESPACE))

    def node(self, path):
        return self.client.get_node(ua.NodeId(path, self.namespace))

    async def read(self, *paths):
        return await self.client.read_values([self.node(path) for path in paths])

    async def wait_connected(self, units):
        async def all_connected():
            return all(await self.read(*(f"Units.{name}.Connected" for name in units)))

        await until(all_connected, 120, rest=0.2)

    async def run(self, recipe):
        """Seconds from the call to its answer, and the verdict."""
        arguments = ua.Variant("P", ua.VariantType.String), ua.Variant(0, ua.VariantType.UInt32)
        owner, method = self.node(f"Recipes.{recipe}"), self.node(f"Recipes.{recipe}.Run")
        began = time.perf_counter()
        _, verdict, _ = await owner.call_method(method, *arguments)
        return time.perf_counter() - began, verdict


def plain_client(url):
    client = Client(url, timeout=120, watchdog_intervall=120)
    client.session_timeout = 600_000
    return client


class Changes:
    """Subscribes to values that rise by 0.1 µm at a time, and counts the changes that arrive and those that do not."""

    def __init__(self):
        self.delivered = self.skipped = self.bad = 0
        self.latest = {}

    async def subscribe(self, plant, paths, sampling_ms, publishing_ms=250):
        service = plant.client.uaclient
        parameters = ua.CreateSubscriptionParameters(publishing_ms, 10_000, 100, 0, True, 0)
        subscription = (await service.create_subscription(parameters, self._take)).SubscriptionId
        items = [
            ua.MonitoredItemCreateRequest(
                ua.ReadValueId(plant.node(path).nodeid, ua.AttributeIds.Value),
                ua.MonitoringMode.Reporting,
                ua.MonitoringParameters(handle, sampling_ms, QueueSize=100, DiscardOldest=True),
            )
            for handle, path in enumerate(paths)
        ]
        for start in range(0, len(items), 500):
            request = ua.CreateMonitoredItemsParameters(
                subscription, ua.TimestampsToReturn.Both, items[start : start + 500]
            )
            for created in await service.create_monitored_items(request):
                created.StatusCode.check()
        await until(lambda: len(self.latest) == len(paths), 120)

    def reset(self):
        self.delivered = self.skipped = self.bad = 0

    async def _take(self, published):
        for notification in published.NotificationMessage.NotificationData or ():
            for item in getattr(notification, "MonitoredItems", ()):
                if item.Value.Value.Value is None:
                    self.bad += 1
                    continue
                counts = round(item.Value.Value.Value * 10_000)
                self.skipped += counts - self.latest.get(item.ClientHandle, counts - 1) - 1
                self.latest[item.ClientHandle] = counts
                self.delivered += 1
