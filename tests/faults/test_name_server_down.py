"""A look-up that hangs cannot be ended, so it must hold up nothing but its own meter."""

import json
import socket
import threading

import pytest

from controller.results.model import Verdict
from tests.rig import FRAME, rig
from tests.waiting import until

METERS = 40
"""More than any event loop has threads."""


@pytest.fixture
def name_server(monkeypatch):
    """It answers once it is set, and no query leaves this process."""
    answering, real = threading.Event(), socket.getaddrinfo
    answering.queries = []

    def look_up(host, *arguments, **keys):
        if str(host).endswith(".invalid"):
            answering.queries.append(host)
            answering.wait(120)
            # Nothing listens at the first, as with the IPv6 address of many a host.
            return [*real("127.0.0.2", *arguments, **keys), *real("127.0.0.1", *arguments, **keys)]
        return real(host, *arguments, **keys)

    monkeypatch.setattr(socket, "getaddrinfo", look_up)
    yield answering
    answering.set()


async def test_runs_go_on_and_a_late_answer_is_used(tmp_path, name_server):
    recipes = {"r": FRAME + "steps: [{measure: {M: {frame: f, max: 1 mm}}}]"}
    async with rig(tmp_path, recipes, meters=True, start=False) as plant:
        written = json.loads(plant.file.read_text(encoding="utf-8"))
        gas = written["meters"]["Gas"] | {"timeout": "1 s"}
        written["meters"] = {f"Gas{n}": gas | {"host": f"gas{n}.invalid"} for n in range(METERS)}
        plant.file.write_text(json.dumps(written), encoding="utf-8")
        await plant.start(connected=False)
        meters = plant.station.meters.values()
        await until(lambda: all("no name server answers" in meter.problem for meter in meters))
        await plant.station.units["G1"].wait_connected(30)
        assert (await plant.run("r")).verdict is Verdict.PASS
        assert len(name_server.queries) == METERS
        name_server.set()
        await until(lambda: any(meter.connected for meter in meters))
