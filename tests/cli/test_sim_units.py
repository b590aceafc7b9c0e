import shutil

import pytest

from controller.cli.sim_units import simulate_units
from controller.core.errors import InputError
from controller.mg80.settings import UnitSettings
from controller.mg80.unit import Unit
from controller.sim.mg80.profinet.device import GSDML
from tests.buses import PATIENT, profinet_entry
from tests.mg80.profinet.samples import SPLIT
from tests.veth import cable
from tests.waiting import free_port


def units(**entries):
    return {name: UnitSettings.model_validate(entry | {"timeout": PATIENT}) for name, entry in entries.items()}


async def first_frames(settings, folder):
    unit = Unit("G", settings, folder=folder)
    await unit.start()
    try:
        await unit.wait_connected(60)
        return unit.snapshot.frame("A").value + unit.snapshot.frame("B").value, unit.axis_count
    finally:
        await unit.stop()


async def test_each_unit_is_the_one_that_the_plant_file_describes(tmp_path):
    odd = {"byte_order": "big", "run_idle": "input", "config_instance": 100, "axes": 4}
    plant = units(
        G1={"host": "127.0.0.1", "port": free_port(), "udp_port": 0},
        G2={"host": "127.0.0.2", "port": free_port("127.0.0.2"), "udp_port": 0} | odd,
    )
    async with simulate_units(plant, tmp_path, unattended=False) as sims:
        assert sims["G1"].part != sims["G2"].part
        assert await first_frames(plant["G1"], tmp_path) == (sims["G1"].part.diameter, 16)
        assert await first_frames(plant["G2"], tmp_path) == (sims["G2"].part.diameter, 4)


async def test_profinet_units_pose_as_the_plants_gsdml_files(tmp_path):
    (tmp_path / "split.xml").write_text(SPLIT, encoding="latin-1")
    shutil.copy(GSDML, tmp_path / "own.xml")
    with cable() as wire:
        plant = units(
            G1=profinet_entry(wire, "one") | {"gsdml": "own.xml"},
            G2=profinet_entry(wire, "two") | {"gsdml": "split.xml", "address": wire.address(2)},
        )
        async with simulate_units(plant, tmp_path, unattended=False) as sims:
            for name, settings in plant.items():
                assert await first_frames(settings, tmp_path) == (sims[name].part.diameter, 16)
            assert [sim.address for sim in sims.values()] == [wire.address(3), wire.address(2)]
            assert sims["G2"].connections.records.start_up == {(2, 5, 100): bytes.fromhex("af01fffe")}


async def test_every_unit_that_cannot_be_simulated_is_named_with_a_remedy(tmp_path):
    here = {"host": "127.0.0.1", "port": free_port()}
    profinet = {"bus": "profinet", "interface": "lo", "station": "gauge", "gsdml": str(GSDML)}
    plant = units(G1=here, G2=here, G3={"host": "192.0.2.7"}, G4=profinet, G5=profinet | {"gsdml": "none.xml"})
    with pytest.raises(InputError) as refusal:
        async with simulate_units(plant, tmp_path):
            pass
    taken, foreign, no_veth, no_file = map(str, refusal.value.problems)
    assert "'G2'" in taken and "in use" in taken
    assert "'G3'" in foreign and "not an address of this host" in foreign
    assert "'G4'" in no_veth and "ip link add" in no_veth
    assert "none.xml" in no_file and GSDML.name in no_file
    async with simulate_units(units(G1=here), tmp_path) as sims:
        assert sims["G1"].port == here["port"]
