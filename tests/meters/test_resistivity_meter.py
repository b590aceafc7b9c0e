from decimal import Decimal

import pytest

from controller.core.errors import AccessDenied, DeviceRefused, OutOfRange
from controller.core.readings import Quality, Status
from controller.sim.meters import ResistivityMeter
from tests.meter_bench import SERIAL_PROTOCOLS, bench, on_serial_lines
from tests.meters.skipping_clock import on_skipping_clock
from tests.waiting import until

MANUAL_ITEMS = """
    01-0A 0C 0D 10-1B 20-23 29 30-33 37 40-42 44-5E 63-69 6F-77 7F 80 100-107 10F-130 139-144 147 148 200-209
"""


def aer(sim, protocol="shinko", **options):
    return bench(protocol, "aer-102-se", sim, **options)


def shown(reading):
    return str(reading.value), reading.unit, reading.status


async def test_the_profile_has_every_item_in_the_manual_once():
    runs = [[int(end, 16) for end in run.split("-")] for run in MANUAL_ITEMS.split()]
    listed = [item for run in runs for item in range(run[0], run[-1] + 1)]
    async with aer(ResistivityMeter()) as b:
        items = [point.span.address for point in b.meter.points.values() if point.confirmed]
        items += {action.span.address for action in b.meter.actions.values()}
    assert sorted(items) == listed


@on_serial_lines
async def test_every_point_reads_on_every_protocol_one_item_a_request(protocol, port):
    async with aer(ResistivityMeter(17.25), protocol, port=port) as b:
        samples = await b.meter.read_all()
    assert shown(samples["Resistivity"].reading) == ("17.25", "MΩ·cm", Status.GOOD)
    assert {name for name, sample in samples.items() if not sample.reading.good} == {
        "Temperature",
        "Status1",
        "Status2",
    }
    assert {(heard.function, heard.number) for heard in b.sim.heard} == {(3, 1)}


async def test_the_scale_follows_unit_and_range():
    cases = [
        (0, 0, 0.123, "0.123", "0.200"),
        (0, 1, 1.23, "1.23", "2.00"),
        (0, 2, 1.23, "1.23", "20.00"),
        (0, 3, 12.3, "12.3", "100.0"),
        (1, 0, 0.00123, "1.23", "2.00"),
        (1, 1, 0.0123, "12.3", "20.0"),
        (1, 2, 0.0123, "12.3", "200.0"),
        (1, 3, 0.123, "123", "1000"),
    ]
    async with aer(ResistivityMeter()) as b:
        for unit, measuring_range, b.sim.resistivity, value, top in cases:
            b.sim.at_keypad(unit, measuring_range)
            assert b.sim.read("holding", 0x80, 1) == [123]
            assert shown(await b.meter.read_fresh("Resistivity")) == (value, ("MΩ·cm", "kΩ·cm")[unit], Status.GOOD)
            assert b.meter.range("Resistivity") == (0, Decimal(top))
        assert b.meter.points["Resistivity"].units == ("MΩ·cm", "kΩ·cm")


@pytest.mark.parametrize("change", [{"measuring_range": 3}, {"unit": 1}], ids=["range", "unit"])
async def test_a_change_at_the_keypad_during_a_read_never_gives_a_wrong_value(change):
    async with aer(ResistivityMeter(0.2)) as b:
        await until(lambda: b.meter.reading("FaultTimeUnit").good)
        for request_number in range(6):
            b.sim.at_keypad(unit=0, measuring_range=2)
            b.sim.heard.clear()
            b.sim.before_request = lambda _, n=request_number: len(b.sim.heard) == n and b.sim.at_keypad(**change)
            reading = await b.meter.read_fresh("Resistivity")
            assert reading.good
            assert (reading.value, reading.unit) in [(Decimal("0.2"), "MΩ·cm"), (200, "kΩ·cm")]


async def test_a_scale_that_keeps_changing_gives_no_value():
    async with aer(ResistivityMeter(1.5)) as b:
        b.sim.before_request = lambda heard: heard.address == 0x80 and b.sim.at_keypad(None, 5 - b.sim.items[4])
        reading = await b.meter.read_fresh("Resistivity")
    assert (reading.value, reading.quality) == (None, Quality.BAD)
    assert "kept changing" in reading.reason


async def test_a_setting_is_not_shown_under_a_scale_that_it_was_not_read_with():
    async with aer(ResistivityMeter(1.5), keys="interval: 1 h") as b:
        await until(lambda: b.meter.reading("FaultTimeUnit").good)
        assert shown(b.meter.reading("Clip")) == ("20.00", "MΩ·cm", Status.GOOD)
        b.sim.at_keypad(unit=1)
        await b.meter.read_fresh("Unit")
        assert b.meter.reading("Clip").status is b.meter.reading("Resistivity").status is Status.WAITING


async def test_polling_follows_the_keypad_and_reads_scaled_settings_again():
    async with aer(ResistivityMeter(0.15), keys="interval: 50 ms, settings_interval: 1 h") as b:
        await until(lambda: b.meter.reading("Clip").good)
        b.sim.at_keypad(unit=1)
        await until(lambda: shown(b.meter.reading("Resistivity")) == ("150.0", "kΩ·cm", Status.GOOD))
        await until(lambda: shown(b.meter.reading("Clip")) == ("200.0", "kΩ·cm", Status.GOOD))


async def test_only_values_within_the_range_are_good():
    async with aer(ResistivityMeter()) as b:
        for b.sim.resistivity, good in [(20.0, True), (20.01, False), (0, True), (-0.01, False)]:
            assert (await b.meter.read_fresh("Resistivity")).status is (Status.GOOD if good else Status.OUT_OF_RANGE)


async def test_a_range_that_the_manual_does_not_know_gives_no_value():
    async with aer(ResistivityMeter(1.0)) as b:
        b.sim.items[0x04] = -1
        reading = await b.meter.read_fresh("Resistivity")
    assert (reading.value, reading.status) == (None, Status.MISCONFIGURED)


async def test_unconfirmed_items_are_uncertain_until_the_plant_file_confirms_them():
    async with aer(ResistivityMeter(), keys="interval: 1 h, points: {Temperature: {confirmed: true}}") as b:
        assert shown(b.meter.reading("Temperature")) == ("25.0", "°C", Status.GOOD)
        assert shown(b.meter.reading("Status1")) == ("0", "", Status.UNCONFIRMED)


@pytest.mark.parametrize("how", ["refuses", "ignores"])
@on_skipping_clock
async def test_a_meter_without_the_unconfirmed_items_keeps_its_other_points(how):
    sim = ResistivityMeter(17.25)
    sim.has_unconfirmed_items = False
    asked = []
    for _ in range(99 * (how == "ignores")):
        sim.faults.once("ignore", lambda heard: heard.address in (0x81, 0x90, 0x91) and not asked.append(heard))
    sim.before_request = lambda heard: heard.address in (0x81, 0x90, 0x91) and asked.append(heard)
    async with aer(sim, line="timeout: 200 ms", keys="interval: 100 ms, retries: 1") as b:
        so_far, polls = len(asked), b.meter.polls
        await until(lambda: b.meter.polls > polls + 3 and b.meter.reading("Resistivity").good)
        assert b.meter.reading("Temperature").quality is Quality.BAD
        assert b.meter.conditions["Unreadable"].active is False
        assert len(asked) == so_far > 0


async def test_the_kohm_m_variant_names_the_second_unit_differently():
    async with aer(ResistivityMeter(0.15), keys="interval: 1 h, variant: kohm-m") as b:
        b.sim.at_keypad(unit=1)
        assert shown(await b.meter.read_fresh("Resistivity")) == ("150.0", "kΩ·m", Status.GOOD)


async def test_a_set_value_is_scaled_by_its_action_and_the_present_range():
    async with aer(ResistivityMeter()) as b:
        await b.meter.write("Evt2Action", "resistivity low")
        await b.meter.write("Evt2Value", 15.5)
        assert b.sim.items[0x53] == 1550
        b.sim.at_keypad(unit=1, measuring_range=3)
        await b.meter.write("Evt2Value", Decimal("0.5"), "MΩ·cm")
        assert b.sim.items[0x53] == 500
        with pytest.raises(OutOfRange, match="above 1000 kΩ·cm"):
            await b.meter.write("Evt2Value", 15, "MΩ·cm")
        await b.meter.write("Evt2Action", 3)
        assert shown(await b.meter.read_fresh("Evt2Value")) == ("0", "", Status.GOOD)


@on_skipping_clock
async def test_a_range_that_changes_under_a_write_is_reported():
    async with aer(ResistivityMeter()) as b:
        b.sim.before_request = lambda heard: heard.is_write and b.sim.at_keypad(measuring_range=3)
        with pytest.raises(DeviceRefused, match=r"Clip now reads 50\.0 MΩ·cm"):
            await b.meter.write("Clip", 5)


@pytest.mark.parametrize("protocol", SERIAL_PROTOCOLS)
async def test_the_meters_refusals_are_explained(protocol):
    codes = (
        ["error 5", "error 4", "error 3"] if protocol == "shinko" else [f"exception {n}" for n in ("12", "11", "03")]
    )
    async with aer(ResistivityMeter(), protocol) as b:
        b.sim.in_setting_menu = True
        with pytest.raises(DeviceRefused, match="keypad") as in_menu:
            await b.meter.write("User1", 1)
        b.sim.in_setting_menu = False
        await b.meter.act("StartSpanCalibration")
        with pytest.raises(DeviceRefused, match="calibration") as calibrating:
            await b.meter.write("User1", 1)
        await b.meter.act("EndSpanCalibration")
        with pytest.raises(DeviceRefused, match="out of its range") as beyond:
            await b.meter.write("CableLength", 20000)
        with pytest.raises(AccessDenied, match="read only"):
            await b.meter.write("CellConstant", 0)
    assert [caught.value.code for caught in (in_menu, calibrating, beyond)] == codes
    assert b.sim.memory_writes == 0


@on_skipping_clock
async def test_a_setting_that_the_meter_ignores_spoils_no_value_that_shares_its_scale():
    sim = ResistivityMeter(17.25)
    for _ in range(99):
        sim.faults.once("ignore", lambda heard: heard.address == 0x0D)
    async with aer(sim) as b:
        await until(lambda: b.meter.reading("Clip").status is Status.NO_LINK)
        assert b.meter.reading("Resistivity").good
