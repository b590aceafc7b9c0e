"""What the image shows as gauges move and commands and terminals act."""

import pytest

from controller.sim.mg80 import AxisFault, Variant
from tests.sim.mg80.client import bench, connected, little
from tests.waiting import until


async def test_formula_direction_and_resolution():
    async with bench() as (sim, client):
        sim.place({1: 107, 2: 50})
        await client.do((0x09, b"0+0-1"))
        assert await client.value() == 57
        await client.do((0x04, b"0-3"))
        assert await client.value() == -150
        sim.fit_gauge(1, pitch=1)
        assert await client.value() == -1120


async def test_peaks_see_every_position_except_while_paused():
    async with bench() as (sim, client):
        sim.move(1, 500)
        sim.move(1, 0)
        await client.do((0x1F, b"0"))
        for position in (80, -30, 10):
            sim.move(1, position)
        await client.do((0x20, b"01"))
        sim.move(1, 999)
        shown = []
        for mode in b"0123":
            await client.do((0x0B, bytes([0x30, mode])))
            shown.append(await client.value())
        assert shown == [10, 80, -30, 110]
        assert (await client.image())[117:119] == b"\x40\x00"
        await client.do((0x20, b"00"))
        assert await client.value() == 1029


async def test_gauges_placed_together_make_no_peak_between_them():
    async with bench() as (sim, client):
        await client.do((0x09, b"0+0+1"), (0x0B, b"03"))
        sim.place({1: 100, 2: -100})
        assert await client.value() == 0


async def test_reset_and_preset():
    async with bench() as (sim, client):
        sim.move(1, 700)
        await client.do((0x15, b"0"), (0x16, b"0" + little(5000)))
        sim.move(1, 703)
        assert await client.value() == 3
        await client.do((0x18, b"0"))
        sim.move(1, 704)
        assert await client.value() == 5001


async def test_the_master_preset_returns_once_the_mark_is_passed_after_power_up():
    async with bench() as (sim, client):
        await client.do((0x06, b"01"), (0x19, b"0" + little(50_000)), (0x3E, b""))
        sim.move(1, 20_000)
        assert (await client.image())[117] == 0x08
        assert await client.command(0x1B, b"0") == b"0" + little(30_000).rstrip(b"\0")
        assert await client.value() == 50_000
        sim.power_cycle()
        async with connected(sim) as again:
            assert (await again.value(), (await again.image())[117]) == (20_000, 0)
            sim.pass_reference(1)
            assert (await again.value(), (await again.image())[117]) == (50_000, 0x08)
            await again.do((0x08, b"0"))
            assert (await again.value(), (await again.image())[117]) == (20_000, 0)


@pytest.mark.parametrize(("upper", "zones"), [(True, [0, 1, 1, 2, 4]), (False, [0, 0, 1, 1, 4])])
async def test_zones_of_the_selected_set(upper, zones):
    async with bench(variant=Variant(threshold_in_upper_zone=upper)) as (sim, client):
        await client.do(*((0x11, b"03%d" % level + little(10 * level)) for level in range(1, 5)))
        await client.do((0x0D, b"03"), (0x0F, b"04"))
        found = []
        for position in (9, 10, 11, 20, 41):
            sim.move(1, position)
            found.append((await client.image())[133])
        assert found == zones
        await client.do((0x0F, b"02"))
        assert (await client.image())[133:136] == b"\2\0\3"


@pytest.mark.parametrize(("freezes", "zone"), [(True, 0), (False, 2)])
async def test_the_zone_of_a_paused_frame(freezes, zone):
    async with bench(variant=Variant(pause_freezes_zone=freezes)) as (_, client):
        await client.do((0x20, b"01"), (0x0F, b"02"))
        assert (await client.image())[133] == zone


@pytest.mark.parametrize(
    ("variant", "codes"), [(Variant(), b"\1\2"), (Variant(ascii_codes=True), b"12"), (Variant(first_set=0), b"\1\1")]
)
async def test_mode_and_set_bytes(variant, codes):
    async with bench(variant=variant) as (_, client):
        await client.do((0x0B, b"F1"), (0x0D, b"F2"))
        assert (await client.image())[179:181] == codes


async def test_the_image_lags_a_command():
    async with bench(variant=Variant(image_lag=600)) as (sim, client):
        sim.move(1, 77)
        await client.do((0x15, b"0"))
        assert (sim.value("A"), await client.value()) == (0, 77)
    async with bench(variant=Variant(image_lag=0.05)) as (sim, client):
        await client.do((0x0B, b"01"))
        await until(lambda: sim.image()[134] == 1)


async def test_axis_signals_and_faults():
    async with bench(axes=3) as (sim, client):
        sim.place({2: 2, 3: 10_000, 4: 55})
        sim.fail_axis(2, AxisFault.MODULE | AxisFault.COMMUNICATION)
        image = await client.image()
        assert (image[71], image[74], image[118], image[12:16]) == (0b011, 0b100, 0x82, bytes(4))
        sim.repair_axis(2)
        assert (await client.image())[118] == 0


async def test_terminals_act_on_the_addressed_frame_while_dreq_is_low():
    async with bench() as (sim, client):
        # Addr0, Dreq, Reset, Pause, Mode0, Comp1, Preset; then Drdy, Comp_out0, Comp_out1, Alarm.
        await client.do(*((0x13, b"0I%d%c" % pair) for pair in enumerate(b"048EB69")))
        await client.do(*((0x13, b"1O%d%c" % pair) for pair in enumerate(b"0126")), (0x16, b"1" + little(9)))
        sim.place({1: 11, 2: 22})
        sim.set_inputs(1, 0b1111_1010)
        assert (sim.value("B"), (await client.image())[181:185]) == (22, b"\xfa\xff\xff\xff")
        sim.fail_axis(2)
        sim.set_inputs(1, 0b1111_1000)
        assert (sim.value("A"), sim.value("B"), (await client.image())[184]) == (11, 0, 0b1111_0100)
        sim.set_inputs(1, 0b1011_1100)
        sim.set_inputs(1, 0b1100_0100)
        assert (sim.value("B"), sim.paused_frames(), (await client.image())[137:139]) == (9, ["B"], b"\1\3")
        sim.set_inputs(1, 0xFF)
        assert sim.paused_frames() == ["B"]
        sim.set_inputs(1, 0b1111_1100)
        assert sim.paused_frames() == []


async def test_start_and_reset_org_terminals():
    async with bench(variant=Variant(active_bit=1)) as (sim, client):
        await client.do((0x13, b"0I04"), (0x13, b"0I1D"), (0x13, b"0I2A"), (0x13, b"0O07"))
        await client.do((0x06, b"01"), (0x0B, b"03"))
        sim.move(1, 20_000)
        sim.set_inputs(1, 0b1111_1110)
        assert (await client.value(), (await client.image())[181:183]) == (20_000, b"\1\1")
        sim.set_inputs(1, 0b1111_1000)
        assert (await client.value(), (await client.image())[181:183]) == (0, b"\7\0")
