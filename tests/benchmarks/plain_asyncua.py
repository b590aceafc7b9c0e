"""The baseline: an asyncua server of 37 000 nodes that only publishes 4080 values: `plain_asyncua PORT`."""

import asyncio
import gc
import itertools
import sys
from datetime import UTC, datetime

from asyncua import Server, ua

OTHER_VARIABLES = ("Counts", "OutputMode", "Zone", "SelectedSet", "Error", "ReferencePassed", "Paused")


async def serve(port):
    server = Server()
    await server.init()
    server.set_endpoint(f"opc.tcp://127.0.0.1:{port}")
    server.set_security_policy([ua.SecurityPolicyType.NoSecurity])
    namespace, values = await server.register_namespace("urn:gaugectl:plant"), []
    for number in range(1, 256):
        unit = await server.nodes.objects.add_object(ua.NodeId(f"Units.G{number}", namespace), f"G{number}")
        for letter in "ABCDEFGHIJKLMNOP":
            path = f"Units.G{number}.Frames.{letter}"
            frame = await unit.add_object(ua.NodeId(path, namespace), letter)
            for name in OTHER_VARIABLES:
                await frame.add_variable(ua.NodeId(f"{path}.{name}", namespace), name, 0)
            values.append((await frame.add_variable(ua.NodeId(f"{path}.Value", namespace), "Value", 0.0)).nodeid)
    async with server:
        # As gaugectl does, so that the baseline is not charged for collecting its own nodes.
        gc.freeze()
        print("ready", flush=True)
        loop = asyncio.get_running_loop()
        began = loop.time()
        for tick in itertools.count(1):
            await asyncio.sleep(began + tick / 2 - loop.time())
            now = datetime.now(UTC)
            for node in values:
                value = ua.DataValue(ua.Variant(tick / 10_000, ua.VariantType.Double), SourceTimestamp=now)
                await server.write_attribute_value(node, value)


if __name__ == "__main__":
    asyncio.run(serve(int(sys.argv[1])))
