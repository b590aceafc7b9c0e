"""The recorders' layouts, against plain tables filled in from the manual and against the simulated recorder."""

import math

import pytest

from controller.core.errors import DeviceRefused
from controller.core.readings import Status
from controller.sim.meters import PlainMeter, Recorder
from tests.meter_bench import bench

ALL_ZERO = dict.fromkeys(range(600), 0)
FLOAT_1850 = (0x44E7, 0x4000)


def tables(input=(), discrete=(), coil=()):
    """By the manual's numbers, which count from 1."""
    registers = {first - 1 + index: word for first, words in dict(input).items() for index, word in enumerate(words)}
    on = {"discrete": {number - 1: 1 for number in discrete}, "coil": {number - 1: 1 for number in coil}}
    return PlainMeter(input=ALL_ZERO | registers, **{table: ALL_ZERO | bits for table, bits in on.items()})


async def read(profile, device, keys=""):
    async with bench("modbus-tcp", profile, device, keys=f"interval: 1 h, {keys}") as b:
        return {name: sample.reading for name, sample in (await b.meter.read_all()).items()}


def not_zero(readings):
    return {name: reading.value for name, reading in readings.items() if reading.value and name != "EventCounter"}


@pytest.mark.parametrize("channels", [2, 4, 6, 8, 10, 12])
async def test_73vr21xx_v3(channels):
    device = tables({2 * channels - 1: FLOAT_1850, 47: FLOAT_1850}, [1, channels + 1, 25], [1])
    readings = await read(f"73vr21{channels:02d}", device)
    bits = dict.fromkeys(["Trigger", "ContactInput", "Logic12", "AlarmOutput"], True)
    assert not_zero(readings) == {f"Channel{channels}": 1850, "Computed12": 18.5, **bits}
    assert f"Channel{channels + 1}" not in readings


async def test_73vr21xx_v2_and_the_other_place_of_v3s_computed_channels():
    readings = await read("73vr2106", tables({11: FLOAT_1850, 25: FLOAT_1850}, [7, 13]), "variant: V2")
    assert not_zero(readings) == {"Channel6": 1850, "Computed1": 18.5, "ContactInput": True, "Logic1": True}
    readings = await read("73vr2112", tables({25: FLOAT_1850, 71: FLOAT_1850}, [14]), "variant: v3-49")
    assert not_zero(readings) == {"Computed12": 18.5, "Logic1": True}


async def test_73vr3100_channels_move_with_their_type_and_lose_their_factor_of_100():
    device = tables({1: [0xFF38], 2: [40000], 261: FLOAT_1850, 263: (1, 2), 511: FLOAT_1850}, [64, 320], [256])
    keys = (
        "points: {Channel1-3: {unit: ℃}, Channel2: {type: uint16}, Channel3: {type: float32}, Channel4: {type: uint32}}"
    )
    readings = await read("73vr3100", device, keys)
    assert not_zero(readings) == {
        **{"Channel1": -2, "Channel2": 40000, "Channel3": 18.5, "Channel4": 65538, "Computed64": 18.5},
        **{"Input64": True, "Logic64": True, "Output256": True},
    }
    assert [readings[f"Channel{n}"].unit for n in (1, 3, 4)] == ["°C", "°C", ""]


@pytest.mark.parametrize(
    ("measured", "computed", "alarm"), [(64, 0, 257), (32, 32, 257), (128, 0, 513), (96, 32, 513), (64, 64, 513)]
)
async def test_73vr1100_pens_come_measured_first_and_low_word_first(measured, computed, alarm):
    pens = measured + computed
    device = tables({1: (0x6C8B, 0xBF97), 2 * pens - 1: FLOAT_1850[::-1]}, [pens], [2, alarm - 1, alarm])
    keys = f"variant: {measured}-{computed}, points: {{Channel1-{measured}: {{type: float32}}}}"
    last = {f"Computed{computed}": 18.5, f"Logic{computed}": True, f"Computed{computed}Relay4": True}
    if not computed:
        last = {f"Channel{pens}": 1850, f"Input{pens}": True, f"Channel{pens}Relay4": True}
    expected = {"Channel1": -1.183, "Channel1Relay2": True, "AlarmOutput": True, **last}
    assert not_zero(await read("73vr1100", device, keys)) == expected


async def test_a_73vr1100_pen_means_nothing_until_the_plant_file_gives_its_type():
    keys = (
        "variant: 64-0, points: {Channel1: {type: int16, scale: 0.1}, Channel2: {type: int32, scale: 1, order: ABCD}}"
    )
    readings = await read("73vr1100", tables({1: (235, 9), 3: (1, 2), 5: FLOAT_1850}), keys)
    assert not_zero(readings) == {"Channel1": 23.5, "Channel2": 65538}
    assert readings["Channel3"].status is Status.MISCONFIGURED


@pytest.mark.parametrize(
    ("order", "words"),
    [("ABCD", (0x41CA, 0x6666)), ("CDAB", (0x6666, 0x41CA)), ("BADC", (0xCA41, 0x6666)), ("dcba", (0x6666, 0xCA41))],
)
async def test_each_byte_order_gives_the_number_on_the_display(order, words):
    assert (await read("73vr2102", tables({1: words}), f"order: {order}"))["Channel1"].value == 25.3


async def test_nan_infinity_and_values_beyond_the_plants_limits_are_not_good():
    recorder = Recorder("73vr2106")
    recorder.channels = {1: math.nan, 2: math.inf, 3: 400.1, 4: 400, 5: -0.1}
    readings = await read("73vr2106", recorder, "points: {Channel3-5: {min: 0, max: 400}}")
    statuses = [readings[f"Channel{n}"].status.name for n in range(1, 6)]
    assert statuses == ["SENSOR_FAULT", "SENSOR_FAULT", "OUT_OF_RANGE", "GOOD", "OUT_OF_RANGE"]


async def test_the_event_counter_counts_requests():
    async with bench("modbus-tcp", "73vr2112", Recorder()) as b:
        assert (await b.meter.read_fresh("EventCounter")).value == len(b.sim.heard) > 1


async def test_a_73vr3100_output_is_written_and_an_alarm_that_holds_it_is_reported():
    async with bench("modbus-tcp", "73vr3100", Recorder("73vr3100")) as b:
        b.sim.alarm_coils = {129}
        assert await b.meter.ensure("Output129", True)
        assert (b.sim.writes, b.sim.coils) == ([(5, 128, 0xFF00)], {129})
        with pytest.raises(DeviceRefused, match="Output129 now reads True"):
            await b.meter.write("Output129", False)


async def test_a_recorder_gets_one_connection_and_few_requests():
    async with bench("modbus-tcp", "73vr2112", Recorder(), Recorder()) as b:
        assert b.server.most_at_once == 1
        assert sorted(b.sim.heard) == [(1, 0, 1), (2, 0, 1), (2, 12, 13), (4, 0, 48), (11, 0, 0)]
