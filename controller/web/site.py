"""What the handlers of one server share."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from aiohttp import web

from controller.core.roles import Role
from controller.station.settings.web import WebSettings
from controller.station.station import Station
from controller.web.assets import Assets
from controller.web.sessions import Sessions

T = TypeVar("T")


class Site:
    def __init__(self, station: Station, settings: WebSettings) -> None:
        self.station = station
        self.settings = settings
        self.sessions = Sessions(station.users)
        self.assets = Assets()
        self.downloads = 0
        anonymous = settings.anonymous or station.plant.opcua.anonymous
        self.anonymous_role = None if anonymous == "none" else Role[anonymous.upper()]
        # Threads of our own leave the loop's free for storing results, and downloads do not hold up the page.
        self._readers = ThreadPoolExecutor(1, thread_name_prefix="page")
        self.exporters = ThreadPoolExecutor(2, thread_name_prefix="download")

    async def read_store(self, read: Callable[[], T]) -> T:
        return await asyncio.get_running_loop().run_in_executor(self._readers, read)

    def close(self) -> None:
        for threads in (self._readers, self.exporters):
            threads.shutdown(wait=False, cancel_futures=True)


SITE = web.AppKey("site", Site)
