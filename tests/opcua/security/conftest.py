import shutil

import pytest

from controller.opcua.security import listener
from controller.opcua.security.identity import IdentityFiles
from controller.station.settings.opcua import OpcUaSettings
from tests.opcua.credentials import application, enrol, trust
from tests.opcua.security.front import serving


@pytest.fixture(scope="session")
def prepared_data(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prepared") / "data"
    IdentityFiles(folder).load_or_make("line-1", OpcUaSettings())
    for user in ("operator", "engineer"):
        enrol(folder, user)
    trust(folder, application())
    return folder


@pytest.fixture
def data(prepared_data, tmp_path, monkeypatch):
    """A data folder with the server's key, two users and one trusted client."""
    monkeypatch.setattr(listener, "ROUND_SECONDS", 0.05)
    return shutil.copytree(prepared_data, tmp_path / "data")


@pytest.fixture
async def front(data):
    async with serving(data) as front:
        yield front


@pytest.fixture
async def open_front(data):
    """As the demo is set up."""
    async with serving(data, allow_insecure=True, anonymous="operator") as front:
        yield front
