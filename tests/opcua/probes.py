"""The services on nodes whose values a test sets, with one server for a whole module."""

import asyncio
import time
from dataclasses import dataclass

import pytest
import pytest_asyncio
from asyncua import ua

from controller.core.signals import Signal
from controller.opcua.model.server_object import fill_server_object
from controller.opcua.security.listener import Listener
from controller.opcua.service_table import service_table
from controller.opcua.space import ids
from controller.opcua.space.address_space import AddressSpace, ModelChange
from controller.opcua.space.members import Child, Member, Sample
from controller.opcua.subscriptions.service import Subscriptions
from controller.station.audit import AuditLog
from controller.station.settings.opcua import OpcUaSettings
from controller.station.users import Users
from tests.opcua.credentials import client_for
from tests.opcua.serving import PlantClient

on_one_server = pytest.mark.asyncio(loop_scope="module")
MANY = 2500


class Probes:
    """Variables under `Probes`. With a sampling interval of 0, each value is sampled as it is set."""

    fastest = 0.0

    def __init__(self):
        self.changed = Signal()
        self.reads = 0
        self.range = ua.Range(0, 200)
        self.released = asyncio.Event()
        self.samples = {
            "Number": Sample(0.0),
            "Other": Sample(0.0),
            "Ranged": Sample(0.0),
            "Array": Sample([0.0, 1.0, 2.0, 3.0]),
            "Text": Sample("gauge"),
            "Count": Sample(0.0),
        }

    def changes(self, since):
        return None, None

    def set(self, name, *values, status=0):
        for value in values:
            self.samples[name] = Sample(value, status, time.time())
            self.changed.emit(None)

    def read(self, name):
        self.reads += 1
        return self.samples[name]

    def children(self):
        for name in self.samples:
            member = Member(read=self.read, write=self._write, watch=lambda _: (self, None), announces=name == "Count")
            members = {"": member} | ({"EURange": Member(read=lambda _: self.range)} if name == "Ranged" else {})
            data_type = ids.standard("String" if name == "Text" else "Double")
            rank = 1 if name == "Array" else -1
            yield Child(name, ids.standard("BaseAnalogType"), name, members, data_type=data_type, value_rank=rank)
        yield Child("Wait", None, None, {"": Member(call=self._wait)})
        yield Child("Crash", None, None, {"": Member(call=self._crash)})
        folder = ids.standard("FolderType")
        yield Child(
            "Many", folder, None, {"": Member(children=lambda _: (Child(f"N{n}", folder) for n in range(MANY)))}
        )

    async def _write(self, name, session, value):
        self.set(name, value)

    async def _wait(self, subject, session):
        await self.released.wait()

    async def _crash(self, subject, session):
        raise ZeroDivisionError


@dataclass
class Bench:
    space: AddressSpace
    subscriptions: Subscriptions
    listener: Listener
    audit: AuditLog
    probes: Probes | None = None

    async def client(self):
        return await client_for(self.listener.url, None)

    def announce(self):
        self.space.announce(ModelChange(ids.plant_id("Probes"), ids.standard("FolderType"), "changed"))


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def bench(tmp_path_factory):
    data = tmp_path_factory.mktemp("data")
    space, audit = AddressSpace(), AuditLog(data)
    subscriptions = Subscriptions(space)
    settings = {"endpoint": "opc.tcp://127.0.0.1:0", "allow_insecure": "true", "anonymous": "engineer"}
    services = service_table(space, audit, subscriptions)
    listener = Listener("bench", OpcUaSettings.model_validate(settings), data, Users(data), audit, services)
    bench = Bench(space, subscriptions, listener, audit)
    fill_server_object(space, listener, subscriptions)
    members = {"": Member(children=lambda _: bench.probes.children())}
    space.mount(ids.OBJECTS, Child("Probes", ids.standard("FolderType"), None, members, ids.ORGANIZES))
    await listener.start()
    yield bench
    await listener.stop()
    audit.close()


@pytest.fixture
def probes(bench):
    bench.probes = Probes()
    bench.announce()
    return bench.probes


@pytest_asyncio.fixture(loop_scope="module")
async def client(bench, probes):
    async with await bench.client() as connected:
        yield PlantClient(connected)
