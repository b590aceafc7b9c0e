"""node-opcua's own reconnection, with its default settings."""

import asyncio
import json

from tests.interop.credentials import node_login
from tests.interop.node_scripts import run_script
from tests.opcua.serving import logged_in, serving
from tests.rig import rig
from tests.waiting import until


async def test_a_client_gets_values_and_events_again_after_the_controller_restarts(tmp_path):
    async with rig(tmp_path, {"idle": "steps: [{wait: 1 ms}]\n"}, bus="polled") as plant:
        async with serving(plant.station) as server, logged_in(server, plant.station) as client:
            login = node_login(url := server.url, plant.station.plant.data, "operator")
            hmi = asyncio.create_task(run_script("restart.js", login))

            async def is_watching():
                return hmi.done() or await client.value("Recipes.idle.Handshake.PartId") == "restart"

            await until(is_watching, 100)
        written = json.loads(plant.file.read_text(encoding="utf-8"))
        plant.file.write_text(json.dumps(written | {"opcua": {"endpoint": url}}), encoding="utf-8")
        plant.sim.place({1: 120_031})
        await plant.restart()
        async with serving(plant.station):
            assert await hmi == {"value": 12.0031, "status": "Good"}
