"""The limits leave room for the largest plant."""

import json
from contextlib import closing

from controller.station.settings.plant import load_plant
from controller.station.station import Station
from tests.opcua.serving import logged_in, serving
from tests.opcua.subscribing import Subscription, deadband


async def test_one_request_subscribes_to_every_frame_and_axis_of_255_units(tmp_path):
    units = {f"G{number}": {"bus": "ethernet-ip", "host": f"127.0.1.{number}"} for number in range(1, 256)}
    written = {"version": 1, "name": "large", "opcua": {"endpoint": "opc.tcp://127.0.0.1:0"}, "units": units}
    (tmp_path / "plant.yaml").write_text(json.dumps(written), encoding="utf-8")
    frames = [f"Units.{unit}.Frames.{letter}.Value" for unit in units for letter in "ABCDEFGHIJKLMNOP"]
    axes = [f"Units.{unit}.Axes.{number}.Error" for unit in units for number in range(1, 17)]
    # Never started, so it dials no unit.
    with closing(Station(load_plant(tmp_path / "plant.yaml"))) as station:
        async with serving(station) as server, logged_in(server, station, "observer") as client:
            subscription = await Subscription.create(client, interval=500)
            results = await subscription.monitor_all(frames + axes, interval=500, queue=10, item_filter=deadband(0, 0))
    assert [result.StatusCode.name for result in results] == ["Good"] * 8160
