"""Runs the plant file's forwarders beside the station."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib.util import find_spec

from controller.core.errors import InputError, Problem, installing_extra
from controller.forward.destination import Destination, Outage, read_password
from controller.forward.forwarder import Forwarder
from controller.station.alarms import AlarmKind
from controller.station.settings.plant import Plant
from controller.station.station import Station

STOP_WAIT = 2.0
_LIBRARIES = {"postgresql": "psycopg", "mqtt": "paho"}


class Forwarding:
    def __init__(self, station: Station) -> None:
        self._station = station
        self._forwarders: list[Forwarder] = []
        self._disconnect: Callable[[], None] | None = None

    async def start(self) -> None:
        """Does not wait for any server. Raises InputError only for faults that could not mend without a restart."""
        station, loop = self._station, asyncio.get_running_loop()
        if problems := forwarding_problems(station.plant):
            raise InputError(problems)
        destinations = await asyncio.to_thread(_destinations, station.plant, station.results.id)
        self._disconnect = station.result_stored.connect(self._wake)
        for name, destination in destinations.items():
            forwarder = Forwarder(name, station.results, destination, partial(self._report, loop, name))
            self._forwarders.append(forwarder)
            forwarder.start()

    async def stop(self) -> None:
        if self._disconnect:
            self._disconnect()
        forwarders, self._forwarders, self._disconnect = self._forwarders, [], None
        await asyncio.gather(*(asyncio.to_thread(forwarder.stop, STOP_WAIT) for forwarder in forwarders))

    def _wake(self, _result: object) -> None:
        for forwarder in self._forwarders:
            forwarder.wake()

    def _report(self, loop: asyncio.AbstractEventLoop, name: str, problem: str) -> None:
        with suppress(RuntimeError):  # A thread that was stuck on a server may outlive the loop.
            loop.call_soon_threadsafe(self._station.alarms.follow, AlarmKind.FORWARDING, "Station", problem, name)


def forwarding_problems(plant: Plant) -> list[Problem]:
    """What this installation, or this environment, lacks for the plant's forwarders."""
    problems = []
    for name in plant.forward.names:
        if find_spec(_LIBRARIES[name]) is None:
            remedy = installing_extra(name)
            problems.append(plant.source.problem(("forward", name), f"the extra '{name}' is not installed", remedy))
        if (settings := getattr(plant.forward, name)).password_env:
            try:
                read_password(settings, plant.folder)
            except Outage as missing:
                problems.append(plant.source.problem(("forward", name, "password_env"), f"{missing}."))
    return problems


def _destinations(plant: Plant, store_id: str) -> dict[str, Destination]:
    # Each imports its extra.
    destinations: dict[str, Destination] = {}
    if plant.forward.postgresql:
        from controller.forward.postgresql import Postgresql

        destinations["postgresql"] = Postgresql(plant.forward.postgresql, plant.folder, plant.name, store_id)
    if plant.forward.mqtt:
        from controller.forward.mqtt import Mqtt

        destinations["mqtt"] = Mqtt(plant.forward.mqtt, plant.folder, plant.name, store_id)
    return destinations
