"""Wireshark's dissectors read everything that passes between the controller and a simulated MG80-EI."""

from controller.sim.mg80 import EthernetIpUnit
from tests.buses import PATIENT, Bench, on_ethernet_ip
from tests.interop.capture import dissect, recording
from tests.mg80.manual import EXAMPLES, message
from tests.veth import cable
from tests.waiting import until


@on_ethernet_ip
async def test_nothing_is_malformed(bus, tmp_path):
    capture = tmp_path / "ethernet-ip.pcap"
    # A network namespace has a loopback of its own, where the standard ports are free and nothing else talks.
    with cable(), recording("lo", capture):
        async with EthernetIpUnit("127.0.0.2", 44818) as sim:
            async with Bench(sim, {"host": sim.host, "io": bus, "timeout": PATIENT}).driver() as unit:
                for example in EXAMPLES:
                    await unit.execute(example.command, *example.arguments)
            if bus == "cyclic":
                async with Bench(sim, {"host": sim.host, "udp_port": 0, "timeout": PATIENT}).driver():
                    await until(lambda: sim.cyclic.heartbeats)

    assert (
        dissect(
            capture,
            "_ws.malformed || (_ws.expert.severity >= warning && !tcp.analysis.flags && !tcp.flags.reset == 1)",
            "_ws.col.Info",
        )
        == []
    )
    requests = dissect(capture, "cip.service == 0x10 && cip.class == 4 && cip.instance == 104", "cip.data")
    assert {request[2:] for request in requests} >= {message(0, it.code, it.request)[1:].hex() for it in EXAMPLES}
    if bus == "polled":
        assert {len(image) for image in dissect(capture, "cip.service == 0x8e && cip.instance == 124", "cip.data")} == {
            404
        }
        return
    opens = "cip.service == 0x54"
    assert set(dissect(capture, opens, "cip.connpoint")) == {"0x6f,0x7c"}
    assert set(dissect(capture, opens, "cip.cm.fwo.consize")) == {"40,204"}
    assert set(dissect(capture, opens, "enip.cpf.itemcount")) == {"2", "3"}
    assert set(dissect(capture, "cip.service == 0xce", "cip.genstat")) == {"0x00"}
    for sender, size in (("127.0.0.2", "8,204"), ("127.0.0.1", "8,40")):
        assert set(dissect(capture, f"cipio && !icmp && ip.src == {sender}", "enip.cpf.length")) == {size}
