import pytest

from tests.opcua.serving import logged_in, serving
from tests.results.conftest import store
from tests.rig import rig

__all__ = ["store"]

SHAFT = """\
frames: {diameter: {unit: G1, frame: A, axes: 1}}
steps: [{measure: {Diameter: {frame: diameter, min: 11.99 mm, max: 12.01 mm}}}]
"""


@pytest.fixture
async def plant(tmp_path):
    """With `server`, `store`, and an observer's `client`."""
    async with (
        rig(tmp_path, {"shaft": SHAFT}) as plant,
        serving(plant.station) as plant.server,
        logged_in(plant.server, plant.station, "observer") as plant.client,
    ):
        plant.store = plant.station.results
        yield plant
