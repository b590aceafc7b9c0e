"""Two `gaugectl serve` share a database and a broker, through a crash of both servers and a kill."""

import asyncio
import json
import subprocess
import sys
from contextlib import ExitStack, suppress

import psycopg
import pytest
from asyncua import Client, ua

from controller.results.store import Query, ResultStore
from tests.forward.running import write_plant
from tests.interop.servers import Mosquitto, postgres_server
from tests.waiting import free_port, until


class Controller:
    def __init__(self, folder, name, database, broker):
        self.name, self.folder, self.announced = name, folder / name, []
        self.url = f"opc.tcp://127.0.0.1:{free_port()}"
        servers = {"postgresql": database.settings(), "mqtt": {"host": "127.0.0.1", "port": broker.port, "tls": False}}
        opcua = {"endpoint": self.url, "allow_insecure": True, "anonymous": "operator"}
        self.plant = write_plant(self.folder, f"opcua: {json.dumps(opcua)}\nforward: {json.dumps(servers)}", name)
        self.process = None

    async def start(self):
        with (self.folder / "log").open("wb") as log:
            command = [sys.executable, "-m", "controller", "serve", self.plant]
            self.process = subprocess.Popen(command, stdout=log, stderr=log)  # noqa: ASYNC220
        await until(lambda: "is ready" in self.log() or self.process.poll() is not None, 60)
        assert self.process.poll() is None, self.log()

    def kill(self):
        if self.process:
            self.process.kill()
            self.process.wait()

    def log(self):
        return (self.folder / "log").read_text(encoding="utf-8", errors="replace")

    def store(self):
        return ResultStore(self.folder / "data/results.db")

    async def measure(self, parts):
        async with Client(self.url, timeout=30, watchdog_intervall=30) as client:
            space = await client.get_namespace_index("urn:gaugectl:plant")
            recipe = client.get_node(ua.NodeId("Recipes.tick", space))
            for _ in range(parts):
                arguments = f"P{len(self.announced)}", ua.Variant(0, ua.VariantType.UInt32)
                self.announced.append((await recipe.call_method(ua.NodeId("Recipes.tick.Run", space), *arguments))[0])


def rows(database):
    with suppress(psycopg.errors.UndefinedTable):
        return database.sql("SELECT plant, sequence, id FROM gauge_results ORDER BY 1, 2")
    return []


@pytest.mark.timeout(300)
async def test_nothing_is_lost_or_doubled(tmp_path):
    with ExitStack() as cleanup:
        database, broker = cleanup.enter_context(postgres_server()), Mosquitto(tmp_path)
        cleanup.callback(broker.crash)
        broker.start()
        broker.watch()
        first, second = lines = [Controller(tmp_path, name, database, broker) for name in ("L1", "L2")]
        for line in lines:
            cleanup.callback(line.kill)
        await asyncio.gather(*(line.start() for line in lines))
        await asyncio.gather(*(line.measure(10) for line in lines))
        await until(lambda: len(rows(database)) == 20 and len(published(broker)) == 20, 60)

        # The database crashes with results in flight, and runs go on without either server.
        broker.shut_down()
        await asyncio.gather(asyncio.to_thread(database.crash), *(line.measure(60) for line in lines))
        await until(lambda: all("not reaching PostgreSQL" in line.log() for line in lines), 60)
        first.kill()
        await first.start()
        await first.measure(5)
        database.start()
        broker.start()

        # One is killed with results in flight, and loses its mark as it might in a power cut.
        await until(lambda: any(row[:2] == ("L2", 70) for row in rows(database)), 60)
        await second.measure(5)
        second.kill()
        with second.store() as store:
            store.outbox("postgresql").rewind(3)
        await second.start()
        await second.measure(5)

        expected = []
        for line in lines:
            with line.store() as store:
                await until(lambda store=store: store.outbox("postgresql").reached() == store.last_sequence(), 60)
                assert [result.id for result in store.find(Query())] == line.announced
            expected += [(line.name, number, result_id) for number, result_id in enumerate(line.announced, 1)]
        assert len(expected) == 155
        assert rows(database) == expected
        await until(lambda: published(broker) == set(expected), 60)

        first.process.terminate()
        second.kill()
        assert await asyncio.to_thread(first.process.wait, 30) == 0
        await until(lambda: all(broker.payloads(f"gaugectl/{line.name}/status")[-1] == "offline" for line in lines))


def published(broker):
    results = (json.loads(each.payload) for each in tuple(broker.messages) if "/results/" in each.topic)
    return {(result["plant"], result["sequence"], result["id"]) for result in results}
