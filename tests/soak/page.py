"""A browser that keeps the operator's page open, and goes from view to view."""

import asyncio
import time
from contextlib import suppress

import aiohttp

from tests.opcua.credentials import PASSWORD
from tests.soak.connection import USER
from tests.soak.history import Announcement

HABITS = ("page visit",)


async def browse(line, controller):
    random = line.random("browser")
    while True:
        await controller.ready.wait()
        cookies = aiohttp.CookieJar(unsafe=True)  # or it takes none from an IP address
        with suppress(aiohttp.ClientConnectionError, aiohttp.ClientPayloadError):
            async with aiohttp.ClientSession(controller.page_url, cookie_jar=cookies, raise_for_status=True) as browser:
                await _visit(line, browser, random)
            line.history.events["page visit"] += 1


async def _visit(line, browser, random):
    recipe, unit = random.choice(list(line.recipes)), random.choice(line.units).name
    views = ["alarms", "devices", "yields", "meters/Rinse", f"units/{unit}", f"recipes/{recipe}/statistics"]
    paths = [*(f"/api/views/{view}" for view in views), f"/api/recipes/{recipe}/results", "/metrics"]
    await (await browser.post("/api/sign-in", json={"user": USER, "password": PASSWORD})).read()
    end = time.monotonic() + random.uniform(2, 10)
    while time.monotonic() < end:
        overview = await (await browser.get("/api/views/overview")).json()
        shown = (tile["last"] for tile in overview["recipes"] if tile["last"])
        line.history.announcements += [Announcement(last["id"], last["part"], last["verdict"]) for last in shown]
        await (await browser.get(random.choice(paths))).read()
        await asyncio.sleep(0.5)
