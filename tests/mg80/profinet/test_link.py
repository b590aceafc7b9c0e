"""What is particular to PROFINET. The suites for commands, images and recipes run on this bus too."""

import asyncio
import os
import signal
import subprocess
import sys
from contextlib import AsyncExitStack

import pytest

from controller.mg80.commands import GET_PRESET, SET_PRESET
from controller.mg80.settings import UnitSettings
from controller.sim.mg80 import ProfinetUnit, Variant
from controller.sim.mg80.profinet.device import GSDML, Device
from controller.sim.mg80.profinet.relation import STOPPED
from tests.buses import Bench, profinet_entry, simulated
from tests.mg80.profinet.processes import process_of
from tests.veth import cable, ip
from tests.waiting import until


async def problem(bench, words, **changes):
    async with bench.driver(connect=False, **changes) as unit:
        await until(lambda: words in unit.problem, 40)
        assert not unit.connected and not unit.snapshot.frame("A").good
        return unit.problem


@pytest.mark.parametrize(("interval", "cycle"), [(0.002, 2), (0.004, 4), (0.01, 8), (0.016, 16), (3, 512)])
def test_the_cycle_is_the_power_of_two_that_is_at_least_as_fast(interval, cycle):
    place = {"bus": "profinet", "interface": "eth1", "station": "gauge-1", "gsdml": "unit.xml"}
    assert UnitSettings.model_validate(place | {"interval": f"{interval} s"}).period == cycle / 1000


def test_the_controller_does_not_import_profinet_py():
    modules = "controller.mg80.profinet.link, controller.cli.sim_units, controller.mg80.unit"
    check = f"import sys, {modules}; sys.exit('profinet' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check], check=False).returncode == 0


async def test_it_finds_the_station_lends_it_an_address_and_releases_it():
    async with simulated("profinet") as bench:
        sim = bench.sim
        sim.move(1, -123456)
        async with bench.driver(interval="10 ms") as unit:
            assert (sim.address, sim.dcp.present.suite[4:8]) == (bench.cable.address(2), b"\xff\xff\xff\xc0")
            assert (unit.identity.model, unit.identity.serial_number) == ("MG80-PN (simulated)", "SIM00001")
            assert (sim.cyclic.period, unit.snapshot.frame("A").value) == (0.008, -123456)
            assert sim.changes() == []
            await unit.execute(SET_PRESET, "K", 123456)
            assert sim.log[-1].data[:5] == b"A\x00\x01\xe2\x40"
            relation = sim.cyclic
        await until(lambda: not relation.alive)
        assert relation.released
        sim.power_cycle()
        assert sim.address == "0.0.0.0"


async def test_a_stored_address_is_used_and_left_alone():
    with cable() as wire:
        async with ProfinetUnit(wire.far, "gauge-1", address=wire.address(9)) as sim:
            for entry in (profinet_entry(wire), profinet_entry(wire) | {"address": wire.address(9)}):
                async with Bench(sim, entry).driver():
                    pass
            sim.power_cycle()
            assert sim.address == wire.address(9)


async def test_a_new_unit_is_named_with_the_tool_that_comes_with_the_extra():
    with cable() as wire:
        async with ProfinetUnit(wire.far, "") as sim:
            bench = Bench(sim, profinet_entry(wire) | {"address": wire.address(2)})
            await problem(bench, f"{sim.mac.hex(':')} (no name)")
            tool = [sys.executable, "-c", "from profinet.cli import main; main()", "-i", wire.near]
            naming = [*tool, "set-param", "--permanent", sim.mac.hex(":"), "name", "gauge-1"]
            await asyncio.to_thread(subprocess.run, naming, check=True, capture_output=True)
            sim.power_cycle()
            async with bench.driver() as unit:
                assert unit.snapshot.frame("A").good


async def test_the_axes_are_counted_if_the_unit_refuses_those_it_lacks():
    async with (
        simulated("profinet", axes=5, variant=Variant(refuses_absent_axes=True)) as bench,
        bench.driver() as unit,
    ):
        assert (unit.axis_count, unit.snapshot.frame("E").good, unit.snapshot.frame("F").good) == (5, True, False)


async def test_several_units_share_an_interface_and_a_process_but_not_their_fate():
    with cable() as wire:
        async with AsyncExitStack() as stack:
            sims, units = [], []
            for number in range(4):
                sims.append(await stack.enter_async_context(ProfinetUnit(wire.far, f"gauge-{number}")))
                sims[-1].move(1, 100 + number)
                entry = profinet_entry(wire, f"gauge-{number}") | {"address": wire.address(2 + number), "axes": 16}
                bench = Bench(sims[-1], entry, cable=wire)
                units.append(await stack.enter_async_context(bench.driver(connect=False)))
            await asyncio.gather(*(unit.wait_connected(60) for unit in units))
            assert [unit.snapshot.frame("A").value for unit in units] == [100, 101, 102, 103]
            assert process_of(bench).is_running()
            sims[0].drop_connections()
            sims[0].unplug()
            await asyncio.gather(*(unit.execute(SET_PRESET, "A", at) for at, unit in enumerate(units[1:], 1)))
            assert [sim.frame("A").preset for sim in sims] == [0, 1, 2, 3]
            await until(lambda: not units[0].connected)
            assert [unit.diagnostics.connections_lost for unit in units] == [1, 0, 0, 0]


@pytest.mark.parametrize("how", ["SIGKILL", "SIGSTOP"])
async def test_a_process_that_dies_or_hangs_is_replaced(how):
    async with simulated("profinet") as bench, bench.driver(timeout="1 s") as unit:
        first = process_of(bench)
        first.send_signal(getattr(signal, how))
        await until(lambda: not unit.connected)
        assert not unit.snapshot.frame("A").good
        await unit.wait_connected(60)
        await until(lambda: not first.is_running())
        assert process_of(bench).pid != first.pid


async def test_the_process_outlasts_a_stop_signal_and_ends_when_it_has_no_unit():
    async with simulated("profinet") as bench:
        async with bench.driver() as unit:
            process = process_of(bench)
            process.terminate()
            assert await unit.execute(GET_PRESET, "A") == (0,)
            assert os.getsid(process.pid) != os.getsid(0)
        await until(lambda: not process.is_running())


async def test_stray_frames_are_counted_and_never_shown():
    async with simulated("profinet") as bench, bench.driver() as unit:
        for kind in ("old", "duplicate", "short", "foreign"):
            bench.sim.send_stray(kind)
        bench.sim.faults.images_stopped = True
        counts = unit.diagnostics
        await until(lambda: counts.packets_foreign)
        assert (counts.packets_old, counts.packets_duplicate, counts.packets_short) == (1, 1, 1)
        assert unit.snapshot.frame("A").value == 0
        bench.sim.faults.images_stopped = False


async def test_missed_images_are_counted():
    async with simulated("profinet") as bench, bench.driver() as unit:
        bench.sim.faults.images_stopped = True
        outputs = bench.sim.cyclic.outputs_received
        await until(lambda: bench.sim.cyclic.outputs_received > outputs + 10)
        bench.sim.faults.images_stopped = False
        await until(lambda: unit.diagnostics.images_missed)


@pytest.mark.parametrize(
    "mark", [{"provider_good": False}, {"data_status": STOPPED}, {"data_status": 0x31}], ids=["iops", "stop", "invalid"]
)
async def test_data_that_the_unit_marks_as_bad_is_never_good(mark):
    async with simulated("profinet") as bench, bench.driver(timeout="60 s") as unit:
        seen = []
        unit.events.connect(lambda _: seen.append((unit.problem, unit.snapshot.frame("A").good)))
        vars(bench.sim.cyclic).update(mark)
        await until(lambda: seen)
        assert "marks its input data as bad" in seen[0][0] and not seen[0][1]


async def test_alarms_are_acknowledged():
    async with simulated("profinet") as bench, bench.driver() as unit:
        for number in (1, 2):
            bench.sim.cyclic.raise_alarm()
            await until(lambda number=number: bench.sim.cyclic.alarms_acknowledged == number)
        assert unit.connected


def test_a_command_after_a_long_idle_time_uses_the_same_relation():
    # profinet-py would connect anew after 10 s. Waiting for that is slow, so the process is told that it is 0.
    script = (
        "import profinet.rpc as rpc; from controller.mg80.profinet.process.rpc import Connection;"
        "rpc.CONNECTION_TIMEOUT = 0; it = Connection.__new__(Connection); it._live_monotonic = 0;"
        "it.connect = lambda: exit(1); it._check_timeout()"
    )
    pytest.importorskip("fcntl")
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


async def test_what_is_missing_on_this_host_is_named_with_its_remedy(monkeypatch, tmp_path):
    async with simulated("profinet") as bench:
        assert "Download the MG80-PN's GSDML" in await problem(bench, "cannot be read", gsdml=str(tmp_path / "no.xml"))
        assert bench.cable.near in await problem(bench, "no network interface 'eth7'", interface="eth7")
        assert "Give it one with 'address'" in await problem(bench, "no IP address", address=None)
        assert "subnet" in await problem(bench, "is on no network of", address="198.51.100.7")
        assert "another" in await problem(bench, "this host's own address", address=bench.cable.address(1))
        assert "These answer: 'gauge-1'" in await problem(bench, "no station 'gauge-7'", station="gauge-7")
        assert bench.sim.address == "0.0.0.0"
        ip(f"link set {bench.cable.near} down")
        assert "Bring it up" in await problem(bench, "is down")
        monkeypatch.setitem(sys.modules, "profinet", None)
        assert 'pip install --constraint constraints.txt ".[profinet]"' in await problem(bench, "not installed")


async def test_a_missing_privilege_is_named_with_its_remedy(monkeypatch):
    async with simulated("profinet") as bench:
        popen = subprocess.Popen
        without = ["setpriv", "--bounding-set=-net_raw", "--inh-caps=-net_raw"]
        monkeypatch.setattr(subprocess, "Popen", lambda command, **options: popen(without + command, **options))
        assert "AmbientCapabilities=CAP_NET_RAW" in await problem(bench, "needs the capability")


async def test_a_station_that_is_not_the_one_described_is_not_used(tmp_path):
    async with simulated("profinet", device=Device(device_id=0x99)) as bench:
        assert "device 0x0099" in await problem(bench, "but the GSDML file")
        assert bench.sim.address == "0.0.0.0"
    async with simulated("profinet") as bench:
        other = tmp_path / "other.xml"
        other.write_bytes(GSDML.read_bytes().replace(b"0x00000101", b"0x00000102").replace(b'"64" DNS', b'"256" DNS'))
        await problem(bench, "allows no cycle under 8 ms", gsdml=str(other), interval="4 ms")
        await problem(bench, "other modules than the GSDML file describes, in slot 1", gsdml=str(other))
        async with ProfinetUnit(bench.cable.far, "gauge-1", seed=1):
            await problem(bench, "is in use by 02:")
