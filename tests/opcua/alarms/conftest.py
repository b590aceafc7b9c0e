import pytest

from tests.opcua.serving import logged_in, serving
from tests.rig import rig

GAP = "frames: {gap: {unit: G1, frame: A, axes: 1}}\nsteps: [{measure: {Gap: {frame: gap, max: 1 mm}}}]\n"


@pytest.fixture
async def plant(tmp_path):
    """With `server`, and an operator's `client`."""
    async with (
        rig(tmp_path, {"gap": GAP}, meters=True) as plant,
        serving(plant.station) as plant.server,
        logged_in(plant.server, plant.station, "operator") as plant.client,
    ):
        yield plant
