"""Wireshark's dissectors read everything that passes between the controller and a simulated MG80-PN."""

from controller.mg80.commands import GET_PRESET, SET_PRESET
from tests.buses import simulated
from tests.interop.capture import dissect, recording
from tests.waiting import until


async def test_nothing_is_malformed(tmp_path):
    capture = tmp_path / "profinet.pcap"
    async with simulated("profinet") as bench:
        sim = bench.sim
        with recording(bench.cable.near, capture):
            sim.hold_connection(600)
            async with bench.driver(connect=False, axes=16) as unit:
                await until(lambda: sim.connections.conflicts, 60)
                sim.hold_connection(0)
                await unit.wait_connected(60)
                await unit.execute(SET_PRESET, "A", 123456)
                assert await unit.execute(GET_PRESET, "A") == (123456,)
                sim.cyclic.raise_alarm()
                await until(lambda: sim.cyclic.alarms_acknowledged)
                sim.drop_connections()
                await until(lambda: unit.diagnostics.connections == 2, 60)
            await until(lambda: sim.cyclic is None)

    assert dissect(capture, "_ws.malformed || _ws.expert.severity >= warning", "_ws.col.Info") == []
    summary = "\n".join(dissect(capture, "pn_rt || dcerpc", "_ws.col.Info"))
    for expected in (
        "Ident Req, Xid:",
        'NameOfStation:"gauge-1"',
        "Set Ok",
        "Out of AR Resources",
        "Connect response, OK",
        "Command: ParameterEnd",
        "Command: ApplicationReady",
        "Write response, OK",
        "Read response, OK",
        "I&M0",
        "RTC1",
        "Alarm Ack Low",
        "ERR-RTA",
        "Release response, OK",
    ):
        assert expected in summary
    assert set(dissect(capture, "pn_dcp.service_id == 4 && pn_dcp.service_type == 0", "pn_dcp.block_qualifier")) == {
        "0"
    }
