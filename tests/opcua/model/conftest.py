import pytest

from tests.opcua.serving import served


@pytest.fixture
async def plant(tmp_path):
    async with served(tmp_path) as plant:
        yield plant
