"""255 units with every value subscribed, beside servers that only publish as many values."""

import asyncio
import tempfile
import time

from asyncua import ua

from tests.benchmarks import harness
from tests.benchmarks.harness import Changes, Plant, plain_client
from tests.waiting import free_port

UNITS = 255
INTERVAL_MS = 100
WARM_UP, WINDOW = 5, 30


async def publishing(server, plant, sampling_ms):
    changes = Changes()
    await changes.subscribe(plant, harness.value_paths(UNITS), sampling_ms)
    await asyncio.sleep(WARM_UP)
    changes.reset()
    cpu = server.cpu_seconds()
    await asyncio.sleep(WINDOW)
    cpu = server.cpu_seconds() - cpu
    return {
        "start_s": server.start_seconds,
        "memory_mb": server.megabytes(),
        "cpu_us_a_change": 1e6 * cpu / changes.delivered,
        "changes_a_second": changes.delivered / WINDOW,
        "changes_skipped": changes.skipped,
        "bad_values": changes.bad,
    }


async def browse_everything(client):
    seen, waiting = set(), [ua.NodeId(ua.ObjectIds.RootFolder)]
    hierarchical = ua.NodeId(ua.ObjectIds.HierarchicalReferences)
    while waiting:
        batch, waiting = waiting[-500:], waiting[:-500]
        nodes = [ua.BrowseDescription(node, ua.BrowseDirection.Forward, hierarchical, True, 0, 63) for node in batch]
        for found in await client.uaclient.browse(ua.BrowseParameters(NodesToBrowse=nodes)):
            found.StatusCode.check()
            assert not found.ContinuationPoint
            for reference in found.References:
                if (key := reference.NodeId.to_string()) not in seen:
                    seen.add(key)
                    waiting.append(ua.NodeId.from_string(key))
    return len(seen)


async def gaugectl():
    units = harness.cyclic_units(UNITS, f"{INTERVAL_MS} ms")
    async with harness.controller(units) as (server, _), plain_client(server.url) as client:
        plant, began = await Plant.of(client), time.perf_counter()
        await plant.wait_connected(units)
        figures = {"all_units_connected_s": server.start_seconds + time.perf_counter() - began}
        figures |= await publishing(server, plant, INTERVAL_MS)
        figures["nodes_browsed"] = await browse_everything(client)
        figures["memory_after_browsing_mb"] = server.megabytes()
        lost = await plant.read(*(f"Units.{name}.Diagnostics.ConnectionsLost" for name in units))
        return figures | {"connections_lost": sum(lost)}


async def baseline(command, *arguments):
    port = free_port()
    async with (
        harness.server(port, *arguments, port=port, command=command, stderr=asyncio.subprocess.DEVNULL) as server,
        plain_client(server.url) as client,
    ):
        # Reporting each write costs node-opcua less than sampling does. asyncua ignores the interval.
        return await publishing(server, await Plant.of(client), sampling_ms=0)


async def measure():
    ours, plain = await gaugectl(), await baseline(harness.python("plain_asyncua"))
    with tempfile.TemporaryDirectory() as certificates:
        node = await baseline(("node", "tests/interop/node/baseline_server.js"), certificates)
    ratios = {key: ours[key] / plain[key] for key in ("cpu_us_a_change", "start_s", "memory_mb")}
    return {"gaugectl": ours, "asyncua": plain, "node-opcua": node, "ratio_to_asyncua": ratios}
