import asyncio
from copy import deepcopy
from pathlib import Path

import pytest

from controller.core.errors import DeviceError, DeviceUnavailable
from controller.mg80 import commands as c
from controller.mg80.commissioning import carrier_checks, frame_checks
from controller.mg80.commissioning.findings import Findings
from controller.mg80.commissioning.verify import verify
from controller.sim.mg80 import Variant
from tests.buses import on_every_bus, simulated
from tests.waiting import until


@pytest.fixture(autouse=True)
def fewer_trials(monkeypatch):
    monkeypatch.setattr(frame_checks, "_LAG_TRIALS", 2)


def in_use(sim):
    """Gives frame C settings that differ from all that the checks set, and returns the unit's parameters."""
    frame = sim.frame("C")
    frame.mode, frame.selected_set, frame.levels, frame.preset = 1, 5, 4, 120_000
    frame.thresholds |= {(1, 1): -119_999, (1, 2): 120_100}
    sim.move(3, 4321)
    frame.paused = True
    return deepcopy(sim.measuring.parameters)


async def run(bench, **settings):
    findings = Findings()
    await verify(bench.settings(**settings), Path.cwd(), "C", findings, lambda items, _: items)
    return findings


def found(findings):
    return {finding.point: finding.found for finding in findings.points}


@on_every_bus
async def test_a_unit_that_is_as_assumed(bus):
    async with simulated(bus, variant=Variant(image_lag=0)) as bench:
        before = in_use(bench.sim)
        findings = await run(bench, lag_images=50)
        assert findings.all_fit
        order = "big" if bus == "profinet" else "little"
        assert found(findings).items() >= {
            ("Byte order", f"{order}-endian in commands, {order}-endian in the image"),
            ("Reply header", "4 bytes"),
            ("Repeated INC", "ignored"),
            ("Mode and set bytes", "binary, with sets counted from 1"),
            ("Value on a threshold", "belongs to the upper zone"),
            ("Length unit", "mm"),
        }
        assert bench.sim.measuring.parameters == before
        assert {executed.data[:1] for executed in bench.sim.changes()} == {b"2"}
        assert not bench.sim.mailbox.errors


ALTERNATIVES = [
    (
        Variant(byte_order="big", reply_header=8, threshold_in_upper_zone=False),
        {"Byte order": "big-endian in commands, big", "Reply header": "8", "Value on a threshold": "the lower zone"},
        {"byte_order": "big"},
    ),
    (
        Variant(image_byte_order="big", reply_header=0, ascii_codes=True, ignores_repeated_inc=False),
        {"Mode and set bytes": "ASCII digits, with sets counted from 1", "Reply header": "0", "Repeated INC": "anew"},
        {"image_byte_order": "big"},
    ),
    (
        Variant(byte_order="big", image_byte_order="little", first_set=0, image_answers_get=False),
        {"Mode and set bytes": "binary, with sets counted from 0", "Image on request": "no: "},
        {"byte_order": "big", "image_byte_order": "little", "first_set": "0", "io": "cyclic"},
    ),
    (
        Variant(output_run_idle=False, input_run_idle=True, configuration_instance=103, image_answers_get=False),
        {"Cyclic connection": "instance 103, run/idle header on: input"},
        {"run_idle": "input", "config_instance": "103", "io": "cyclic"},
    ),
]


@pytest.mark.parametrize(("variant", "points", "changes"), ALTERNATIVES)
async def test_each_alternative_is_found_and_the_settings_that_follow_work(variant, points, changes):
    async with simulated("polled", variant=variant) as bench:
        before = in_use(bench.sim)
        findings = await run(bench, lag_images=50)
        assert all(text in found(findings)[point] for point, text in points.items())
        assert findings.changes == changes
        assert bench.sim.measuring.parameters == before
        async with bench.driver(**changes) as unit:
            await unit.execute(c.SET_PRESET, "A", 123456)
            await unit.execute(c.CALL_PRESET, "A")
            seen = await unit.fresh_snapshot()
            assert (seen.frame("A").value, seen.selected_set("C").value, bench.sim.value("A")) == (123456, 5, 123456)


async def test_cyclic_settings_are_found_also_for_a_plant_that_polls():
    async with simulated("polled", variant=Variant(configuration_instance=100)) as bench:
        findings = Findings()
        assert (await carrier_checks.find_carrier(bench.settings(), Path.cwd(), findings)).io == "polled"
        assert "instance 100" in found(findings)["Cyclic connection"]


async def test_a_long_lag_is_measured_and_the_setting_that_follows_covers_it():
    async with simulated("cyclic", variant=Variant(image_lag=0.12)) as bench:
        findings = await run(bench)
        assert list(findings.changes) == ["lag"]
        assert bench.settings(**findings.changes).lag >= 0.12


async def test_a_unit_that_wants_longer_waits():
    async with simulated("cyclic") as bench:
        bench.sim.faults.refuse("ERR70", times=2)
        assert (await run(bench, lag_images=50)).changes == {"command_wait": "8 ms"}


async def test_what_cannot_be_told_is_left_open():
    async with simulated("cyclic", variant=Variant(other_length_unit=True)) as bench:
        findings = await run(bench, lag_images=50)
        assert (findings.all_fit, findings.changes) == (False, {})
        assert "Byte order" not in found(findings)
    async with simulated("cyclic") as bench:
        bench.sim.count_up(200)
        assert "do not stand still" in found(await run(bench))["Value on a threshold"]


@pytest.mark.parametrize("changes_made", [1, 7, 10])
async def test_the_settings_are_put_back_when_it_is_cancelled(changes_made):
    async with simulated("cyclic", variant=Variant(byte_order="big")) as bench:
        before = in_use(bench.sim)
        verifying = asyncio.create_task(run(bench))
        await until(lambda: len(bench.sim.changes()) >= changes_made)
        verifying.cancel()
        with pytest.raises(asyncio.CancelledError):
            await verifying
        assert bench.sim.measuring.parameters == before
        assert bench.sim.cyclic is None


async def test_the_settings_are_put_back_after_the_link_drops():
    async with simulated("cyclic") as bench:
        before = in_use(bench.sim)
        bench.sim.faults.drop_after_write(0x18)
        with pytest.raises(DeviceUnavailable):
            await run(bench)
        assert bench.sim.measuring.parameters == before


async def test_settings_that_cannot_be_put_back_are_printed():
    async with simulated("cyclic") as bench:
        in_use(bench.sim)
        verifying = asyncio.create_task(run(bench))
        await until(lambda: bench.sim.times_carried_out(0x18))
        bench.sim.faults.refuse("ERR01", times=1000)
        with pytest.raises(DeviceError, match=r"could not be put back.*frame C preset: 12 mm.*frame C paused: true"):
            await verifying


async def test_a_unit_that_another_controller_owns_is_left_alone(monkeypatch):
    monkeypatch.setattr(carrier_checks, "_TRIES_WHILE_OWNED", 2)
    async with simulated("polled") as bench:
        bench.sim.hold_connection(600)
        with pytest.raises(DeviceUnavailable, match="another controller"):
            await run(bench)
        assert not bench.sim.log
