"""A simulated plant with its page, and visitors who speak HTTP to it."""

import asyncio
import functools
import tempfile
from contextlib import AsyncExitStack, asynccontextmanager
from pathlib import Path

import aiohttp

from controller.core.roles import Role
from controller.station.users import Users
from controller.web.server import WebServer
from tests.rig import FRAME, HOLD, rig

PASSWORD = "correct horse"
GOOD, MARGINAL, TOO_LARGE = 120_031, 120_090, 120_101
_MEASURE = "{measure: {Diameter: {frame: f, nominal: 12 mm, tolerance: 10 um, warn_tolerance: 8 um}}}"
SHAFT = f"{FRAME}steps: [{_MEASURE}]\n"
HELD_SHAFT = f"{FRAME}steps: [{HOLD}, {_MEASURE}]\n"
"""Its runs last until `tests.rig.let_go`."""
YEARLY = "schedule: {every: 300 d}\n"


@functools.cache
def _users_file():
    """One user for each role, named after it. Hashing their passwords once is enough."""
    with tempfile.TemporaryDirectory() as folder:
        users = Users(Path(folder))
        for role in Role:
            users.add(role.label, role, PASSWORD)
        return (Path(folder) / "users.json").read_bytes()


class Visitor:
    def __init__(self, http):
        self.http = http

    async def ask(self, method, path, **options):
        async with self.http.request(method, path, **options) as response:
            return response.status, await response.json()

    async def get(self, path, **options):
        return await self.ask("GET", path, **options)

    async def post(self, path, headers=None, **body):
        return await self.ask("POST", path, json=body, headers=headers)

    async def view(self, name):
        status, view = await self.get(f"/api/views/{name}")
        assert status == 200, view
        return view


class Line:
    def __init__(self, plant, server, closing):
        self.plant, self.station, self.server = plant, plant.station, server
        self.port = int(server.url.strip("/").rpartition(":")[2])
        self._closing = closing

    async def visitor(self, user=None, **options):
        http = aiohttp.ClientSession(self.server.url, cookie_jar=aiohttp.CookieJar(unsafe=True), **options)
        visitor = Visitor(await self._closing.enter_async_context(http))
        if user:
            assert (await visitor.post("/api/sign-in", user=user, password=PASSWORD))[0] == 200
        return visitor

    async def audited(self):
        entries = await asyncio.to_thread(self.station.audit.entries)
        return [(entry.user, entry.action, entry.target, entry.outcome) for entry in entries if entry.via == "web"]


@asynccontextmanager
async def line(folder, recipes=None, *, web=None, **keys):
    """By default there is one recipe, shaft, with a good part under its gauge, and anyone may operate."""
    (folder / "data").mkdir()
    (folder / "data" / "users.json").write_bytes(_users_file())
    web = {"listen": "127.0.0.1:0"} | ({"anonymous": "operator"} if web is None else web)
    async with AsyncExitStack() as closing:
        recipes = {"shaft": SHAFT} if recipes is None else recipes
        plant = await closing.enter_async_context(rig(folder, recipes, web=web, **keys))
        if "G1" in plant.sims:
            plant.sim.place({1: GOOD})
        server = WebServer(plant.station)
        await server.start()
        closing.push_async_callback(server.stop)
        yield Line(plant, server, closing)
