from decimal import Decimal

import pytest

from controller.core.errors import AccessDenied, NotFound, OutOfRange
from controller.core.readings import Quality, Status
from controller.sim.meters import GasDetector
from tests.meter_bench import bank_from, bench
from tests.waiting import until

OPTED_IN = "interval: 1 h, allow_protected_writes: true"
MANUAL_REGISTERS = "40001-40007 40009-40011 40013-40023 40025-40032 40048-40057 40516 41039-41040 41284 41291-41312"


def detector(sim, protocol="modbus-tcp", **options):
    return bench(protocol, "ps-7-m", sim, **options)


def active(meter):
    return {name for name, condition in meter.conditions.items() if condition.active}


def test_the_profile_has_every_register_and_cannot_write_network_settings():
    meter = bank_from("meters: {Gas: {profile: ps-7-m, host: 127.0.0.20, allow_protected_writes: true}}")["Gas"]
    runs = [[int(end) for end in run.split("-")] for run in [*MANUAL_REGISTERS.split(), "41316-41321"]]
    spans = [span for point in meter.points.values() for span in (point.span, point.write_span) if span]
    numbers = {40001 + address for span in spans for address in range(span.address, span.end)}
    assert numbers == {number for run in runs for number in range(run[0], run[-1] + 1)}
    assert not any(point.writable for point in meter.points.values() if point.span.address > 1280)
    assert meter.address == 20


@pytest.mark.parametrize("protocol", ["modbus-tcp", "modbus-rtu"])
async def test_every_point_reads(protocol):
    async with detector(GasDetector(25), protocol) as b:
        readings = {name: sample.reading for name, sample in (await b.meter.read_all()).items()}
    assert all(reading.good for reading in readings.values())
    expected = {
        **{"Concentration": 25, "Alarm1": True, "Alarm2": False, "Flow": 500, "Gas": "NH3", "FullScale": 100},
        **{"SensorSerialNumber": "SIM0001", "SensorOutput": 4, "MainSoftware": Decimal("1.12"), "LinearisationX6": 90},
        **{"StaticAddress": "192.0.2.20", "MacAddress": "02:00:00:00:00:14", "TcpPort": 502},
    }
    assert {name: readings[name].value for name in expected} == expected


async def test_sign_full_scale_and_unit_are_combined():
    cases = [(25, 101, 10, "25", "ppm"), (-5, 159, 20, "-0.075", "ppb"), (50, 10, 30, "0.5", "%")]
    async with detector(GasDetector()) as b:
        for b.sim.percent, code, unit, value, name in [*cases, (100, 502, 40, "5000", "%LEL"), (1, 49, 0, "0.004", "")]:
            b.sim.registers |= {41040: code, 40011: unit}
            reading = await b.meter.read_fresh("Concentration")
            assert (reading.value, reading.unit, reading.good) == (Decimal(value), name, True)
        assert b.meter.range("Concentration") == (Decimal("-0.4"), Decimal("0.4"))


async def test_a_sign_that_changes_between_two_requests_is_never_put_on_the_other_magnitude():
    async with detector(GasDetector()) as b:
        await until(lambda: b.meter.reading("NextGateway").good)
        for request_number in range(6):
            b.sim.percent = -3
            b.sim.heard.clear()
            b.sim.before_request = lambda _, n=request_number: len(b.sim.heard) == n and setattr(b.sim, "percent", 40)
            reading = await b.meter.read_fresh("Concentration")
            assert reading.good and reading.value in (-3, 40)


async def test_a_test_value_is_not_good_even_if_test_mode_ends_just_after_it_was_read():
    async with detector(GasDetector(40), keys=OPTED_IN) as b:
        await b.meter.act("StartTest", 1)

        def end_test(heard):
            if heard.address == 515 and any(earlier.address == 0x40E for earlier in b.sim.heard):
                b.sim.write("holding", 47, [0])

        await until(lambda: b.meter.polls >= 2)
        b.sim.heard.clear()
        b.sim.before_request = end_test
        reading = await b.meter.read_fresh("Concentration")
    assert (reading.value, reading.good) == (40, True)


@pytest.mark.parametrize(
    ("state", "value", "status", "conditions"),
    [
        ("warming_up", True, Status.NOT_MEASURING, set()),
        ("maintenance", 1, Status.NOT_MEASURING, set()),
        ("maintenance", 2, Status.NOT_MEASURING, set()),
        ("sensor_fault", True, Status.SENSOR_FAULT, {"SensorFault"}),
        ("low_flow", True, Status.DEVICE_FAULT, {"LowFlow1"}),
        ("converter_broken", True, Status.DEVICE_FAULT, {"ConverterBroken"}),
        ("main_unit_on", False, Status.DEVICE_FAULT, {"Unreadable"}),
    ],
)
async def test_nothing_is_good_and_no_alarm_is_ruled_out_while_it_does_not_measure(state, value, status, conditions):
    async with detector(GasDetector(1)) as b:
        setattr(b.sim, state, value)
        for point in ("Concentration", "Alarm1", "Alarm2"):
            assert (await b.meter.read_fresh(point)).status is status
        await b.meter.read_all()
        assert active(b.meter) == conditions
        assert b.meter.conditions["Alarm1"].active is None


@pytest.mark.parametrize(("percent", "registers"), [(101, {}), (5, {41040: 0}), (5, {41040: 105}), (5, {40011: 11})])
async def test_impossible_values_are_bad(percent, registers):
    async with detector(GasDetector(percent)) as b:
        b.sim.registers |= registers
        assert (await b.meter.read_fresh("Concentration")).quality is Quality.BAD


async def test_status_0302_is_both_alarms_in_maintenance_2():
    async with detector(GasDetector(60)) as b:
        b.sim.maintenance = 2
        readings = {name: sample.reading for name, sample in (await b.meter.read_all()).items()}
        assert readings["Status"].value == 0x0302
        bits = {name for name, reading in readings.items() if reading.value is True}
        assert bits == {"Alarm1", "Alarm2", "Maintenance2"}
        assert active(b.meter) == {"Alarm1", "Alarm2"}


async def test_alarms_are_announced_as_they_come_and_go():
    async with detector(GasDetector(0), keys="interval: 20 ms") as b:
        announced = []
        b.meter.changed.connect(lambda meter: announced.append(active(meter)))
        for b.sim.percent, raised in [(30, {"Alarm1"}), (55, {"Alarm1", "Alarm2"}), (0, set())]:
            await until(lambda raised=raised: announced[-1:] == [raised])
        assert b.meter.conditions["Alarm1"].kind == "gas"


async def test_nothing_can_be_written_without_the_opt_in():
    async with detector(GasDetector()) as b:
        protected = [point.name for point in b.meter.points.values() if point.write_span]
        assert {"TestMode", "RemoteMaintenance", "Alarm1Level", "AlarmMode", "Alarm2Delay"} <= set(protected)
        for name in protected:
            assert not b.meter.points[name].writable
            with pytest.raises(AccessDenied, match="allow_protected_writes"):
                await b.meter.ensure(name, 1)
        for action in b.meter.actions.values():
            with pytest.raises(AccessDenied, match="allow_protected_writes"):
                await b.meter.act(action.name, *[1] * len(action.arguments))
    assert b.sim.writes == []


@pytest.mark.parametrize("protocol", ["modbus-tcp", "modbus-rtu"])
async def test_with_the_opt_in_settings_go_to_their_write_registers(protocol):
    async with detector(GasDetector(0), protocol, keys=OPTED_IN) as b:
        await b.meter.write("Alarm2Level", 40)
        await b.meter.write("RemoteMaintenance", True)
        assert (await b.meter.read_fresh("Concentration")).quality is Quality.UNCERTAIN
        await b.meter.act("EndMaintenance")
        await b.meter.act("StartTest", 25)
        assert b.sim.writes == [(6, 51, 40), (6, 49, 1), (6, 49, 0), (16, 47, 2)]
        reading = await b.meter.read_fresh("Concentration")
        assert (reading.value, reading.quality) == (25, Quality.UNCERTAIN)


async def test_an_actions_arguments_are_checked():
    async with detector(GasDetector(0), keys=OPTED_IN) as b:
        for arguments in [(), (101,), (-1,), (1.5,), (True,), (1, 2)]:
            with pytest.raises(OutOfRange):
                await b.meter.act("StartTest", *arguments)
        with pytest.raises(NotFound, match="Did you mean 'StartTest'"):
            await b.meter.act("StartTets", 1)
    assert b.sim.writes == []
