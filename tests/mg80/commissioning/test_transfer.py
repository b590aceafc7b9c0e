import pytest

from controller.core.errors import DeviceError, DeviceRefused, InputError
from controller.mg80 import commands as c
from controller.mg80.commissioning import transfer
from controller.mg80.commissioning.parameters import LENGTH_UNIT
from controller.sim.mg80 import Variant
from tests.buses import simulated
from tests.waiting import until

PRESET_A, PRESET_B = (c.GET_PRESET, ("A",)), (c.GET_PRESET, ("B",))


def quietly(items, description):
    return items


async def restore(unit, wanted, save=False, track=quietly):
    return await transfer.restore(unit, wanted, track, lambda differences: None, save=save)


def written(sim):
    return [executed.code for executed in sim.changes()]


async def test_the_length_unit_goes_first_and_dreq_last():
    wanted = {
        (c.GET_FUNCTION, (1, False, 0)): ("Dreq",),
        (c.GET_FUNCTION, (1, False, 1)): ("Reset",),
        PRESET_A: (5,),
        PRESET_B: (0,),
        LENGTH_UNIT: (0,),
    }
    async with simulated("cyclic", variant=Variant(other_length_unit=True)) as bench, bench.driver() as unit:
        assert await restore(unit, wanted) == 4
        assert written(bench.sim) == [0x39, 0x16, 0x13, 0x13]
        assert bench.sim.changes()[-1].data.startswith(b"0I04")


@pytest.mark.parametrize(
    ("impossible", "message"),
    [
        ({(c.GET_REFERENCE_USE, (3,)): (False,)}, "has axis 3, and G1 does not"),
        ({LENGTH_UNIT: (1,)}, "not taken in mm"),
    ],
)
async def test_nothing_is_written_from_a_backup_that_cannot_fit(impossible, message):
    async with simulated("cyclic", axes=2) as bench, bench.driver() as unit:
        with pytest.raises(InputError, match=message):
            await restore(unit, {PRESET_A: (5,)} | impossible, save=True)
        assert written(bench.sim) == []


async def test_a_refused_value_is_tried_again_after_the_others_but_not_for_ever():
    async with simulated("cyclic") as bench, bench.driver() as unit:
        bench.sim.faults.refuse("ERR03", 0x16)
        assert await restore(unit, {PRESET_A: (1,), PRESET_B: (2,)}) == 2
        bench.sim.faults.refuse("ERR03", 0x16, times=1000)
        with pytest.raises(DeviceRefused, match="frame A"):
            await restore(unit, {PRESET_A: (3,)}, save=True)
        assert written(bench.sim) == [0x16, 0x16]


async def test_a_value_that_does_not_read_back_is_an_error_and_nothing_is_saved():
    async with simulated("cyclic") as bench, bench.driver() as unit:

        def forgetting(items, description):
            bench.sim.frame("A").preset = 0
            return items

        with pytest.raises(DeviceError, match=r"frame A preset: it reads back as 0 mm, not 0\.0001 mm"):
            await restore(unit, {PRESET_A: (1,)}, save=True, track=forgetting)
        assert written(bench.sim) == [0x16]


async def test_a_loss_of_power_after_reading_back_is_an_error_and_nothing_is_saved(monkeypatch):
    async with simulated("polled") as bench, bench.driver() as unit:
        compare = transfer.compare

        async def compare_then_lose_power(*arguments):
            if not (differences := await compare(*arguments)):
                bench.sim.power_cycle()
                await until(lambda: unit.diagnostics.connections == 2)
            return differences

        monkeypatch.setattr(transfer, "compare", compare_then_lose_power)
        with pytest.raises(DeviceError, match="lost power"):
            await restore(unit, {PRESET_A: (1,)}, save=True)
        assert written(bench.sim) == [0x16]


async def test_a_unit_that_refuses_its_absent_io_modules_connects_and_matches_a_backup_that_uses_none():
    async with simulated("cyclic") as bench:
        bench.sim.faults.refuse("ERR03", 0x14, times=1000)
        async with bench.driver() as unit:
            wanted = {(c.GET_FUNCTION, (1, False, 0)): ("None",), (c.GET_FUNCTION, (2, True, 0)): ("Drdy",)}
            assert await transfer.find_differences(unit, wanted, quietly) == [
                ((c.GET_FUNCTION, (2, True, 0)), None, ("Drdy",))
            ]


async def test_a_backup_in_the_wrong_byte_order_is_refused(monkeypatch):
    monkeypatch.setattr(transfer, "all_keys", lambda _: [PRESET_A])
    async with simulated("cyclic") as bench, bench.driver(byte_order="big") as unit:
        bench.sim.frame("A").preset = 120_000
        with pytest.raises(DeviceError, match="to find 'byte_order'"):
            await transfer.take_backup(unit, quietly)
