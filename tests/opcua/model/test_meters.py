import json

import pytest
from asyncua import ua

from tests.opcua.serving import logged_in, served, serving
from tests.opcua.subscribing import Subscription
from tests.rig import rig

RESISTIVITY, SEMANTICS_CHANGED = "Meters.Rinse.Resistivity", 0x4000


@pytest.fixture
async def plant(tmp_path):
    async with served(tmp_path, units=0, meters=True) as plant:
        yield plant


async def scale(client, point):
    unit, span = await client.value(f"{point}.EngineeringUnits"), await client.value(f"{point}.EURange")
    return unit.DisplayName.Text, span.Low, span.High


async def test_unit_and_range_follow_the_keypad_and_a_subscriber_is_told(plant):
    client, subscription = plant.client, await Subscription.create(plant.client)
    await subscription.monitor(RESISTIVITY)
    await subscription.collect_until(RESISTIVITY, 17.25)
    assert await scale(client, RESISTIVITY) == ("MΩ·cm", 0, 20)
    plant.sims["Rinse"].resistivity = 0.15
    plant.sims["Rinse"].at_keypad(unit=1)
    changes = await subscription.collect_until(RESISTIVITY, 150)
    assert any(data.StatusCode.value & SEMANTICS_CHANGED for _, data in changes)
    assert await scale(client, RESISTIVITY) == ("kΩ·cm", 0, 200)
    await client.until("Meters.Rinse.Unit.ValueAsText", ua.LocalizedText("kΩ·cm"))


async def test_quality_is_honest_and_a_bad_point_has_no_number(plant):
    client, gas = plant.client, plant.sims["Gas"]
    gas.percent = 30
    await client.until("Meters.Gas.Concentration", 30.0)
    await client.until("Meters.Gas.Alarm1", True)
    assert (await client.value("Meters.Oven.Channel1.EngineeringUnits")).UnitId == 4408652
    gas.warming_up = True
    await client.until("Meters.Gas.Concentration", "UncertainSensorNotAccurate")
    gas.sensor_fault = True
    await client.until("Meters.Gas.Concentration", "BadSensorFailure")
    assert (await client.read("Meters.Gas.Concentration")).Value.Value is None
    await plant.servers["Gas"].unplug()
    await client.until("Meters.Gas.Alarm1", "BadNoCommunication")
    await client.until("Meters.Gas.Connected", False)


async def test_a_write_is_checked_sent_once_and_answered_with_the_meters_outcome(plant):
    client, rinse = plant.client, plant.sims["Rinse"]
    assert await client.write("Meters.Rinse.User1", 1234) == "Good"
    assert (await client.value("Meters.Rinse.User1"), len(rinse.writes)) == (1234, 1)
    assert await client.write("Meters.Rinse.User1", 100_000) == "BadOutOfRange"
    assert await client.write("Meters.Rinse.Unit", 7) == "BadOutOfRange"
    assert await client.write(RESISTIVITY, 1.0) == "BadNotWritable"
    assert len(rinse.writes) == 1
    rinse.in_setting_menu = True
    assert await client.write("Meters.Rinse.User1", 5) == "BadInvalidState"


async def test_the_gas_detector_is_protected(plant):
    assert await plant.client.value("Meters.Gas.Alarm1Level", ua.AttributeIds.AccessLevel) == 1
    assert await plant.client.write("Meters.Gas.Alarm1Level", 20) == "BadNotWritable"
    assert (await plant.client.try_call("Meters.Gas.StartTest", 30)).StatusCode.name == "BadNotExecutable"
    assert not plant.sims["Gas"].writes


async def test_the_plant_file_can_opt_in_to_protected_writes(tmp_path):
    async with rig(tmp_path, units=0, meters=True, start=False) as plant:
        written = json.loads(plant.file.read_text(encoding="utf-8"))
        written["meters"]["Gas"]["allow_protected_writes"] = True
        plant.file.write_text(json.dumps(written), encoding="utf-8")
        await plant.start()
        async with serving(plant.station) as server, logged_in(server, plant.station) as client:
            assert await client.write("Meters.Gas.Alarm1Level", 20) == "Good"
            refused = await client.try_call("Meters.Gas.StartTest", 1_000_000)
            assert [one.name for one in refused.InputArgumentResults] == ["BadOutOfRange"]
            await client.call("Meters.Gas.StartTest", 30)
            await client.until("Meters.Gas.Concentration", "UncertainSensorNotAccurate")
