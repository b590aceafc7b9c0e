import socket

import pytest

from controller.cli.sim_meters import simulate_meters
from controller.core.errors import InputError
from tests.meter_bench import bank_from, needs_ptys, running, sections_from
from tests.waiting import free_port


def simulating(plant, folder):
    sections, _ = sections_from(plant, folder)
    return simulate_meters(sections.lines, sections.meters, folder)


@pytest.mark.parametrize("port", ["socket", pytest.param("rs485.pty", marks=needs_ptys)])
async def test_a_plants_meters_are_simulated_as_its_file_describes_them(tmp_path, port):
    port = f"'socket://127.0.0.1:{free_port()}'" if port == "socket" else port
    tcp = f"host: 127.0.0.1, port: {free_port()}"
    plant = f"""
        lines: {{rs485: {{port: {port}, format: 7E1, protocol: shinko}}}}
        meters:
          Rinse: {{profile: aer-102-se, line: rs485, address: 0}}
          Gas: {{profile: ps-7-m, {tcp}}}
          Oven: {{profile: 73vr2112, {tcp}, address: 2, order: DCBA, variant: v3-49}}
          Kiln: {{profile: 73vr1100, {tcp}, address: 3, variant: 96-32,
                 points: {{Channel1: {{type: int16, scale: 0.1}}}}}}
          Line: {{profile: 73vr3100, {tcp}, address: 4, points: {{Channel1: {{type: float32, order: BADC}}}}}}"""
    async with simulating(plant, tmp_path) as sims, running(bank_from(plant, tmp_path)) as bank:
        sims["Rinse"].resistivity, sims["Gas"].percent = 15, 7
        assert (await bank["Rinse"].read_fresh("Resistivity")).value == 15
        assert (await bank["Gas"].read_fresh("Concentration")).value == 7
        for name in ("Oven", "Kiln", "Line"):
            sims[name].channels[1] = 23.5
            assert [(await bank[name].read_fresh(point)).value for point in ("Channel1", "Computed1")] == [23.5, 23.5]
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("port", "message"),
    [("/dev/ttyUSB0", "name of a real port"), ("COM3", "name of a real port"), ("notes.txt", "socket://")],
)
async def test_no_real_port_or_file_is_replaced(tmp_path, port, message):
    (tmp_path / "notes.txt").write_text("kept", encoding="utf-8")
    plant = (
        f"lines: {{L: {{port: {port}, protocol: shinko}}}}\nmeters: {{M: {{profile: aer-102-se, line: L, address: 1}}}}"
    )
    with pytest.raises(InputError, match=message):
        async with simulating(plant, tmp_path):
            pass
    assert (tmp_path / "notes.txt").read_text(encoding="utf-8") == "kept"


async def test_a_port_that_is_in_use_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        plant = f"meters: {{Gas: {{profile: ps-7-m, host: 127.0.0.1, port: {taken.getsockname()[1]}}}}}"
        with pytest.raises(InputError, match=r"'Gas' cannot be simulated .* the port is in use"):
            async with simulating(plant, tmp_path):
                pass
