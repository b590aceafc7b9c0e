"""`gaugectl serve`."""

import argparse
import asyncio
import gc
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from typing import NamedTuple

from controller.cli.process import feed_watchdog, notify_service_manager, on_stop_signal, prepare_to_serve
from controller.forward.service import Forwarding
from controller.opcua.server import OpcUaServer
from controller.station.lock import plant_lock
from controller.station.settings.plant import Plant, load_plant
from controller.station.station import Station


class Controller(NamedTuple):
    station: Station
    opcua: OpcUaServer
    page_url: str | None


def serve(args: argparse.Namespace) -> int:
    prepare_to_serve()
    asyncio.run(_serve(load_plant(args.plant)))
    return 0


async def _serve(plant: Plant) -> None:
    stop = asyncio.Event()
    with on_stop_signal(stop.set):
        async with running_controller(plant) as controller:
            page = f", page at {controller.page_url}" if controller.page_url else ""
            print(f"{plant.name} is ready: OPC UA at {controller.opcua.url}{page}", flush=True)
            notify_service_manager("READY=1")
            watchdog = asyncio.create_task(feed_watchdog())
            await stop.wait()
            notify_service_manager("STOPPING=1")
        watchdog.cancel()


@asynccontextmanager
async def running_controller(plant: Plant) -> AsyncIterator[Controller]:
    async with AsyncExitStack() as running:
        running.enter_context(plant_lock(plant))
        gc.disable()
        running.callback(gc.enable)
        station = Station(plant)
        running.callback(station.close)
        # The station starts last, so that a port in use leaves the devices and the schedules untouched.
        station_life = await running.enter_async_context(AsyncExitStack())
        forwarding, opcua, page_url = Forwarding(station), OpcUaServer(station), None
        await forwarding.start()
        running.push_async_callback(forwarding.stop)
        await opcua.start()
        running.push_async_callback(opcua.stop)
        if plant.web is not None:
            from controller.web.server import WebServer  # aiohttp is slow to import

            web = WebServer(station)
            await web.start()
            running.push_async_callback(web.stop)
            page_url = web.url
        await station_life.enter_async_context(station)
        # Runs end first, so that those who wait for them still get their answers.
        running.push_async_callback(station.finish_runs)
        # What start-up made lives for ever, and collecting through it would slow the start and stall the loop.
        gc.freeze()
        gc.enable()
        yield Controller(station, opcua, page_url)
