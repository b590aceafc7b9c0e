import statistics

import pytest

from controller.sim.mg80 import MASTER, EthernetIpUnit, Part
from controller.sim.mg80 import unit as unit_module
from tests.sim.mg80.client import bench

DIAMETER, RUNOUT, PLATE = (0x09, b"0+0+1"), (0x09, b"1+2  "), (0x09, b"2+3+4")


@pytest.fixture
def clock(monkeypatch):
    """The gauges' time, which stands still until a test moves it."""
    now = [1000.0]
    monkeypatch.setattr(unit_module, "perf_counter", lambda: now[0])
    return now


def test_parts_follow_the_seed_and_about_one_shaft_in_ten_fails():
    sim = EthernetIpUnit(seed=3)
    parts = [sim.load_next_part() for _ in range(2000)]
    assert EthernetIpUnit(seed=3).load_next_part() == parts[0] != EthernetIpUnit(seed=4).load_next_part()
    assert 36 < statistics.stdev(part.diameter for part in parts) < 44
    assert 150 < sum(abs(part.diameter - 120_000) > 100 or part.runout > 150 for part in parts) < 250


async def test_the_frames_show_the_true_sizes_however_seldom_anybody_looks(clock):
    async with bench() as (sim, client):
        await client.do(DIAMETER, RUNOUT, PLATE, (0x09, b"3+6+7"), (0x0B, b"13"))
        for part in (Part(120_051, 119_983, 151, 30_007, 79_901), MASTER):
            sim.load_part(part)
            await client.do((0x1F, b"1"))
            clock[0] += 3600.21
            sizes = [part.diameter, part.runout, part.thickness, part.far_diameter, part.pin]
            assert [sim.value(letter) for letter in "ABCDF"] == sizes


def test_a_placed_gauge_stays_while_the_others_move(clock):
    sim = EthernetIpUnit()
    sim.load_next_part()
    sim.move(3, 5)
    seen = set()
    for _ in range(50):
        clock[0] += 0.13
        seen.add((sim.value("C"), sim.value("P")))
    assert {placed for placed, _ in seen} == {5} and len(seen) > 5


def test_counting_changes_every_frame_and_the_image_is_built_only_then(clock):
    sim = EthernetIpUnit()
    sim.count_up(2)
    first = sim.image()
    clock[0] += 0.4
    assert sim.image() is first
    clock[0] += 1.2
    assert sim.image()[:64] == b"\3\0\0\0" * 16


async def test_unattended_each_run_finds_a_new_part_that_stays_for_the_whole_run(clock):
    async with bench() as (sim, client):
        sim.change_parts_unattended()
        await client.do(DIAMETER, RUNOUT, (0x0B, b"13"))
        shafts = set()
        for _ in range(4):
            await client.do((0x1F, b"1"))
            shaft = (sim.part.diameter, sim.part.runout)
            clock[0] += 30
            await client.do((0x20, b"01"), (0x20, b"11"))
            assert (sim.value("A"), sim.value("B")) == shaft
            await client.do((0x20, b"00"), (0x20, b"10"))
            shafts.add(shaft)
        assert len(shafts) == 4


async def test_unattended_a_shaft_stays_while_another_run_watches_it(clock):
    async with bench() as (sim, client):
        sim.change_parts_unattended()
        await client.do((0x1F, b"0"))
        clock[0] += 1
        await client.do((0x1F, b"2"))
        diameter = sim.part.diameter
        await client.do((0x1F, b"0"))
        assert sim.part.diameter == diameter
        await client.do((0x20, b"21"), (0x20, b"20"), (0x1F, b"0"))
        assert sim.part.diameter != diameter


async def test_unattended_a_pause_that_another_recipe_also_makes_does_not_open_a_run(clock):
    async with bench() as (sim, client):
        sim.change_parts_unattended()
        await client.do((0x20, b"01"), (0x20, b"00"), (0x1F, b"2"))
        part = sim.part
        await client.do((0x20, b"01"))
        assert sim.part == part


async def test_unattended_a_preset_finds_the_master_and_the_next_run_a_part(clock):
    async with bench() as (sim, client):
        sim.change_parts_unattended()
        await client.do(DIAMETER, (0x18, b"0"), (0x20, b"01"))
        assert (sim.part.diameter, sim.part.runout) == (120_000, 0)
        await client.do((0x20, b"00"), (0x1F, b"2"))
        assert sim.part.runout > 0


async def test_unattended_a_fixture_without_commands_changes_by_the_clock(clock):
    async with bench() as (sim, client):
        sim.change_parts_unattended()
        await client.do((0x1F, b"0"))
        before = sim.part
        clock[0] += 5.1
        assert sim.value("F") != before.pin
        assert sim.part.diameter == before.diameter
