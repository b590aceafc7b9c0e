import asyncio
import socket
import sys
import threading
import time
from contextlib import AsyncExitStack

import pytest

from controller.mg80 import commands as c
from controller.mg80 import unit as unit_module
from controller.mg80.enip import endpoint, forward_open, links
from controller.sim.mg80 import Variant
from controller.sim.mg80.enip import connections as simulated_connections
from controller.sim.mg80.enip.objects import Identity
from tests.buses import Bench, on_ethernet_ip, simulated
from tests.waiting import free_port, until

A_UNIT_OF_ITS_OWN = """
import asyncio, sys
from controller.sim.mg80 import EthernetIpUnit

async def serve():
    async with EthernetIpUnit() as unit:
        print(unit.port, flush=True)
        await asyncio.to_thread(sys.stdin.read)

asyncio.run(serve())
"""


@on_ethernet_ip
async def test_identity_and_number_of_axes(bus):
    async with simulated(bus, axes=5) as bench, bench.driver() as unit:
        assert (unit.identity.model, unit.identity.serial_number) == ("MGS Interface module MG80-EI", "51000001")
        assert (unit.identity.revision, unit.axis_count) == ("1.1", 5)


@pytest.mark.parametrize(
    ("bus", "model", "settings", "problem"),
    [
        ("cyclic", {"identity": Identity(vendor=1, name="A\nPLC")}, {}, r"'A\nPLC' (vendor 1, product 2456), not an"),
        ("polled", {"axes": 4}, {"axes": 6}, "has 4 axes, and the plant file says 6"),
        ("polled", {"variant": Variant(image_answers_get=False)}, {}, "Use 'io: cyclic'"),
        ("cyclic", {"variant": Variant(output_run_idle=False)}, {}, "to find 'run_idle'"),
        ("cyclic", {"variant": Variant(configuration_instance=100)}, {}, "to find 'config_instance'"),
    ],
)
async def test_a_unit_that_does_not_fit_gets_no_change_and_the_problem_says_why(bus, model, settings, problem):
    async with simulated(bus, **model) as bench, bench.driver(connect=False, **settings) as unit:
        await until(lambda: problem in unit.problem)
        assert not unit.connected
        assert bench.sim.changes() == []


async def test_nothing_listens_at_the_address():
    async with Bench(None, {"host": "127.0.0.1", "port": free_port()}).driver(connect=False) as unit:
        await until(lambda: "refused. Check its power, cable and address" in unit.problem)


async def test_the_other_run_idle_headers_and_instance():
    variant = Variant(output_run_idle=False, input_run_idle=True, configuration_instance=100)
    async with (
        simulated("cyclic", variant=variant) as bench,
        bench.driver(run_idle="input", config_instance=100) as unit,
    ):
        bench.sim.move(1, 42)
        assert (await unit.fresh_snapshot()).frame("A").value == 42
        await until(lambda: bench.sim.cyclic.heartbeats)


async def test_stray_packets_are_dropped_and_counted():
    async with simulated("cyclic") as bench, bench.driver() as unit:
        bench.sim.faults.images_stopped = True
        for kind in ("old", "duplicate", "short", "foreign"):
            bench.sim.send_stray(kind)
            await until(lambda kind=kind: getattr(unit.diagnostics, f"packets_{kind}") == 1)
            assert unit.snapshot.frame("A").value == 0


async def test_the_watchdog_finds_images_that_stop_while_commands_still_work():
    async with simulated("cyclic") as bench, bench.driver(timeout="400 ms") as unit:
        bench.sim.faults.images_stopped = True
        await until(lambda: unit.diagnostics.connections_lost)
        await until(lambda: "no image arrives" in unit.problem and "firewall" in unit.problem)
        bench.sim.faults.clear()
        await until(lambda: unit.snapshot.frame("A").good)


async def test_images_queued_in_the_socket_are_not_fresh():
    async with simulated("cyclic", variant=Variant(image_lag=0)) as bench, bench.driver() as unit:
        await unit.fresh_snapshot()
        for _ in range(20):
            bench.sim.cyclic._beat(True)
        bench.sim.move(1, 9)
        assert (await unit.fresh_snapshot()).frame("A").value == 9


async def test_many_units_share_one_socket_and_free_it_and_their_connections_at_the_end():
    async with AsyncExitStack() as sims:
        benches = [await sims.enter_async_context(simulated("cyclic")) for _ in range(20)]
        async with AsyncExitStack() as drivers:
            units = [await drivers.enter_async_context(it.driver(connect=False, interval="50 ms")) for it in benches]
            for number, bench in enumerate(benches):
                bench.sim.move(1, number)
            await until(lambda: [unit.snapshot.frame("A").value for unit in units] == list(range(20)))
            ((_, port),) = {bench.sim.cyclic._peer for bench in benches}
        assert not any(bench.sim.cyclic for bench in benches)
    assert port not in [it.port for it in endpoint._endpoints.values()]
    await until(lambda: "heartbeats" not in [thread.name for thread in threading.enumerate()])


@pytest.fixture
def standard_port(monkeypatch):
    """Stands in for port 2222, which tests running side by side cannot all have."""
    with socket.socket(type=socket.SOCK_DGRAM) as holder:
        holder.bind(("127.0.0.1", 0))
        for module in (endpoint, forward_open, links):
            monkeypatch.setattr(module, "STANDARD_PORT", holder.getsockname()[1])
        monkeypatch.setattr(simulated_connections, "IO_PORT", holder.getsockname()[1])
        yield holder


async def test_a_unit_that_knows_only_the_standard_port_works_by_default(standard_port, monkeypatch):
    monkeypatch.setattr(simulated_connections.cip, "INPUT_SOCKET", None)
    address = standard_port.getsockname()
    async with simulated("cyclic") as bench:
        standard_port.close()
        async with bench.driver(udp_port=None):
            assert bench.sim.cyclic._peer == address


async def test_another_port_is_agreed_on_if_the_standard_one_is_taken(standard_port):
    async with simulated("cyclic") as bench, bench.driver(udp_port=None):
        assert bench.sim.cyclic._peer != standard_port.getsockname()


async def test_a_stated_port_that_is_taken_is_a_problem(standard_port):
    async with (
        simulated("cyclic") as bench,
        bench.driver(connect=False, udp_port=standard_port.getsockname()[1]) as unit,
    ):
        await until(lambda: "is not free" in unit.problem)


async def test_an_idle_session_is_kept_open_without_a_command(monkeypatch):
    monkeypatch.setattr(unit_module, "KEEP_ALIVE", 0.05)
    async with simulated("cyclic", idle_limit=1.5) as bench, bench.driver() as unit:
        asked = len(bench.sim.log)
        await asyncio.sleep(2)
        await unit.execute(c.RESET, "A")
        assert (len(bench.sim.log), unit.diagnostics.connections) == (asked + 1, 1)
        assert not bench.sim.mailbox.errors


async def test_the_connection_outlives_an_event_loop_that_computes_for_longer_than_the_units_patience():
    pipes = {"stdin": asyncio.subprocess.PIPE, "stdout": asyncio.subprocess.PIPE}
    process = await asyncio.create_subprocess_exec(sys.executable, "-c", A_UNIT_OF_ITS_OWN, **pipes)
    try:
        entry = {"host": "127.0.0.1", "port": int(await process.stdout.readline()), "udp_port": 0, "timeout": "2 s"}
        async with Bench(None, entry).driver() as unit:
            await asyncio.sleep(2 * unit.settings.heartbeat)
            busy_until = time.monotonic() + 3
            while time.monotonic() < busy_until:
                pass
            assert not unit.snapshot.frame("A").good
            assert (await unit.fresh_snapshot()).frame("A").good
            assert unit.diagnostics.connections_lost == 0
    finally:
        process.stdin.close()
        await process.wait()
