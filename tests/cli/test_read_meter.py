import json
import math

import pytest

from controller.cli.read_meter import print_meter
from controller.core.errors import DeviceError
from controller.sim.meters import GasDetector, Recorder, ResistivityMeter
from tests.meter_bench import bench


async def printed(capsys, protocol, profile, device, as_json=False, raw=False, status=0):
    async with bench(protocol, profile, device, connected=False) as b:
        assert await print_meter(b.meter, as_json, raw) == status
    text = capsys.readouterr().out
    return (
        json.loads(text, parse_constant=pytest.fail)
        if as_json
        else [" ".join(line.split()) for line in text.splitlines()]
    )


def recorder():
    device = Recorder("73vr2102", order="CDAB")
    device.channels = {1: -1.183, 2: math.nan}
    return device


async def test_json_gives_value_unit_and_quality(capsys):
    points = await printed(capsys, "shinko", "aer-102-se", ResistivityMeter(17.25), as_json=True)
    assert points["Resistivity"] == {"value": 17.25, "unit": "MΩ·cm", "quality": "good"}
    assert points["Unit"] == {"value": 0, "unit": "", "quality": "good", "choice": "MΩ·cm"}
    assert points["Temperature"]["quality"] == "uncertain"


async def test_a_bad_value_is_null_in_json_and_explained_in_text(capsys):
    (gas := GasDetector(3)).sensor_fault = True
    point = (await printed(capsys, "modbus-tcp", "ps-7-m", gas, as_json=True))["Concentration"]
    assert (point["value"], point["quality"]) == (None, "bad")
    lines = await printed(capsys, "modbus-tcp", "ps-7-m", gas)
    assert lines[0] == "Concentration 3 ppm bad: The sensor is faulty or missing"
    assert "AlarmMode 0 (high-high) good" in lines


async def test_raw_shows_the_frames(capsys):
    lines = await printed(capsys, "modbus-rtu", "aer-102-se", ResistivityMeter(1.0), raw=True)
    assert lines[lines.index("> 01 03 00 80 00 01 85 E2") + 1] == "< 01 03 02 00 64 B9 AF"


async def test_raw_shows_a_value_under_each_byte_order(capsys):
    lines = await printed(capsys, "modbus-tcp", "73vr2102", recorder(), raw=True)
    assert "input 0: 6C8B BF97 ABCD 1.351564e+27 CDAB -1.183 BADC -4.556611e-32 DCBA -1.237828e-24" in lines
    points = await printed(capsys, "modbus-tcp", "73vr2102", recorder(), as_json=True, raw=True)
    assert (points["Channel1"]["raw"]["orders"]["CDAB"], points["Channel2"]["raw"]["orders"]["CDAB"]) == (-1.183, None)
    assert "6C 8B BF 97" in points["Channel1"]["raw"]["frames"][0]["received"]


async def test_a_meter_that_gives_nothing_is_an_error(capsys):
    (gas := GasDetector()).faults.exception = 4
    assert "main unit is off" in (await printed(capsys, "modbus-tcp", "ps-7-m", gas, status=3))[0]
    gas.faults.silent = True
    async with bench("modbus-tcp", "ps-7-m", gas, connected=False, keys="timeout: 50 ms") as b:
        with pytest.raises(DeviceError, match=r"M1 cannot be read: no answer from address 1 on 127\.0\.0\.1"):
            await print_meter(b.meter, False, False)
