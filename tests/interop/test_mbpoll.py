"""libmodbus, through mbpoll, as an independent master of the simulated meters."""

import asyncio
import re

from controller.sim.meters import Bus, GasDetector, PtyServer, Recorder, ResistivityMeter, TcpServer


async def mbpoll(server, options, *values):
    """The values that it printed, by their numbers; or its complaint."""
    link = ["-m", "rtu", "-b", "9600", "-P", "none"] if isinstance(server, PtyServer) else ["-p", str(server.port)]
    target = server.url if isinstance(server, PtyServer) else server.host
    command = ["mbpoll", "-1", "-q", "-o", "10", *link, *options.split(), target, *values]
    process = await asyncio.create_subprocess_exec(
        *command, stdout=asyncio.subprocess.PIPE, stderr=asyncio.subprocess.PIPE
    )
    printed, complaint = await asyncio.wait_for(process.communicate(), 60)
    if process.returncode:
        return complaint.decode()
    return {int(number): value for number, value in re.findall(r"^\[(\d+)\]:\s+(\S+)", printed.decode(), re.M)}


async def test_the_resistivity_meter_and_the_gas_detector_share_an_rtu_line(tmp_path):
    rinse = ResistivityMeter(17.25)
    async with PtyServer(Bus("modbus-rtu", {1: rinse, 20: GasDetector(25)}), tmp_path / "tty") as server:
        assert await mbpoll(server, "-a 1 -0 -r 128") == {128: "1725"}
        assert await mbpoll(server, "-a 20 -r 1039 -c 2") == {1039: "25", 1040: "101"}
        assert await mbpoll(server, "-a 1 -0 -r 8", "100") == {}
        assert "Illegal data value" in await mbpoll(server, "-a 1 -0 -r 3 -c 2")
        assert "Illegal data address" in await mbpoll(server, "-a 1 -0 -r 11")
    assert rinse.items[8] == 100


async def test_the_gas_detector_over_tcp():
    async with TcpServer(Bus("modbus-tcp", {20: (gas := GasDetector(-5))})) as server:
        assert await mbpoll(server, "-a 20 -t 4:hex -r 516") == {516: "0x8000"}
        assert await mbpoll(server, "-a 20 -r 48", "1", "60") == {}
        assert await mbpoll(server, "-a 20 -t 4:hex -r 516") == {516: "0x0304"}
        assert await mbpoll(server, "-a 20 -r 1039") == {1039: "60"}
        gas.main_unit_on = False
        assert "server failure" in await mbpoll(server, "-a 20 -r 1039")


async def test_the_recorders_word_orders():
    for model, word_order in [("73vr2112", "-B"), ("73vr1100", "")]:
        recorder = Recorder(model)
        recorder.channels = {1: 23.5, 2: -1.25}
        async with TcpServer(Bus("modbus-tcp", {1: recorder})) as server:
            assert await mbpoll(server, f"-t 3:float {word_order} -r 1 -c 2") == {1: "23.5", 3: "-1.25"}


async def test_the_73vr3100s_channels_inputs_and_outputs():
    recorder = Recorder("73vr3100")
    recorder.channels, recorder.inputs = {1: 23.5}, {2}
    async with TcpServer(Bus("modbus-tcp", {1: recorder})) as server:
        assert await mbpoll(server, "-t 3 -r 1") == {1: "2350"}
        assert await mbpoll(server, "-t 3:float -B -r 385") == {385: "2350"}
        assert await mbpoll(server, "-t 1 -r 1 -c 2") == {1: "0", 2: "1"}
        assert await mbpoll(server, "-t 0 -r 129", "1", "0", "1") == {}
        assert await mbpoll(server, "-t 0 -r 129 -c 3") == {129: "1", 130: "0", 131: "1"}
