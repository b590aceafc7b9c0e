"""The adapter: objects, sessions, class 1, and the faults as they appear on the wire."""

import asyncio
import struct
import time

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pycomm3 import CIPDriver

from controller.sim.mg80 import EthernetIpUnit, Variant
from controller.sim.mg80.pacer import pace
from tests.sim.mg80.client import IMAGE, OK, READ, bench, connected, next_packet, udp_socket
from tests.waiting import until

GONE = (ConnectionError, asyncio.IncompleteReadError)
OTHER_TRIAD = bytes(range(8))


@pytest.fixture
def udp():
    with udp_socket() as made:
        yield made


async def test_identity_and_module_count():
    async with bench(axes=5) as (_, client):
        status, identity = await client.cip(bytes.fromhex("01 02 2001 2401"))
        assert (status, identity[:6]) == (0, bytes.fromhex("3a06 0c00 9809"))
        assert identity[14:-1] == b"\x1cMGS Interface module MG80-EI"
        assert (await client.ask(client.message(0x63)))[1].endswith(identity)
        assert await client.cip(bytes.fromhex("0e 04 2100 6400 2401 3020")) == (0, b"\5\0")


@pytest.mark.parametrize(
    ("request_bytes", "status"),
    [
        ("0e 03 2077 2401 3001", 0x05),
        ("0e 03 2004 2463 3003", 0x05),
        ("0e 03 2001 2401 3063", 0x14),
        ("10 03 2004 247c 3003 00", 0x0E),
        ("4b 02 2001 2401", 0x08),
        ("0e 09 2001", 0x04),
        ("52 02 2006 2401 0a05 0800 0e03200124013001 0100 0100", 0x01),
    ],
)
async def test_cip_errors(request_bytes, status):
    async with bench() as (_, client):
        assert (await client.cip(bytes.fromhex(request_bytes)))[0] == status


async def test_explicit_messages_over_a_class_3_connection():
    def ask(port):
        with CIPDriver(f"127.0.0.1:{port}") as plc:
            return plc.generic_message(service=0x0E, class_code=0x64, instance=1, attribute=0x20, connected=True).value

    async with EthernetIpUnit(axes=9) as sim:
        assert await asyncio.to_thread(ask, sim.port) == b"\x09\x00"


async def test_an_image_that_answers_no_get():
    async with bench(variant=Variant(image_answers_get=False)) as (_, client):
        assert await client.cip(IMAGE) == (0x08, b"")


async def test_encapsulation_errors_and_a_request_in_pieces():
    async with bench() as (_, client):
        assert (await client.ask(client.message(0x99)))[0] == 0x01
        assert (await client.ask(client.message(0x6F, bytes(7))))[0] == 0x03
        client.session += 1
        assert (await client.ask(client.unconnected(IMAGE)))[0] == 0x64
        for byte in client.unconnected(IMAGE):
            client.writer.write(bytes([byte]))
            await asyncio.sleep(0)
        assert len((await client.receive())[1]) == 20 + 202


@given(st.sampled_from([b"", b"\x54\2\x20\6\x24\1", b"\x52\2\x20\6\x24\1", b"\x4e\2\x20\6\x24\1"]), st.binary())
def test_any_cip_request_gets_an_answer(start, rest):
    async def ask():
        async with bench() as (_, client):
            return await client.ask(client.unconnected(start + rest))

    status, body = asyncio.run(ask())
    assert status == 0 and body[16] & 0x80


async def test_an_idle_session_is_closed():
    async with EthernetIpUnit(idle_limit=0.05) as sim:
        reader, writer = await asyncio.open_connection(sim.host, sim.port)
        assert await asyncio.wait_for(reader.read(), 30) == b""
        writer.close()


@pytest.mark.parametrize(("fault", "times"), [("lose_write", 0), ("drop_after_write", 1), ("drop_at_reply", 1)])
async def test_a_connection_dropped_around_a_command(fault, times):
    async with bench() as (sim, client):
        getattr(sim.faults, fault)(0x15)
        await client.do((0x1F, b"0"))
        with pytest.raises(GONE):
            await client.command(0x15, b"0")
        assert (sim.times_carried_out(0x15), sim.faults.pending) == (times, 0)
        async with connected(sim) as again:
            assert (await again.register())[5] == (0x15 if times else 0x1F)


async def test_a_chosen_error_and_a_late_reply_and_a_cut_frame():
    async with bench() as (sim, client):
        sim.faults.refuse("ERR07", times=2)
        assert [await client.command(0x15, b"0") for _ in range(3)] == [b"ERR07", b"ERR07", OK]
        sim.faults.reply_late(0.1)
        began = time.monotonic()
        client.writer.write(client.unconnected(READ) + client.unconnected(IMAGE))
        assert [len((await client.receive())[1]) for _ in range(2)] == [40, 222]
        assert time.monotonic() - began >= 0.09
        sim.faults.cut_frame()
        with pytest.raises(asyncio.IncompleteReadError) as cut:
            await client.cip(IMAGE)
        assert cut.value.partial


async def test_an_unplugged_unit_hears_nothing():
    async with bench() as (sim, client):
        sim.unplug()
        client.writer.write(client.unconnected(client.request(0x15, b"0")))
        await until(lambda: any(session.missed_data for session in sim.sessions))
        with pytest.raises(GONE):
            async with connected(sim):
                pass
        sim.plug_in()
        async with connected(sim) as again:
            assert await again.register() == bytes(20)


async def test_class_1_sends_numbered_images_and_takes_heartbeats(udp):
    async with bench() as (sim, client):
        sim.move(1, 123456)
        status, granted = await client.forward_open(udp, rpi=20_000)
        assert (status, granted[4:8]) == (0, bytes.fromhex("78563412"))
        for number in (1, 2):
            packet = await next_packet(udp)
            assert packet[:24] == bytes.fromhex(
                f"0200 0280 0800 78563412 0{number}000000 b100 cc00 0{number}00 40e20100"
            )
        assert client.extra_items[:6] == bytes.fromhex("0080 1000 0002")
        heartbeat = bytes.fromhex("0200 0280 0800") + granted[:4] + bytes.fromhex("01000000 b100 2800 0100 01000000")
        udp.sendto(heartbeat + bytes(34), (sim.host, struct.unpack_from(">H", client.extra_items, 6)[0]))
        await until(lambda: sim.cyclic.heartbeats == 1)
        assert (await client.forward_close(OTHER_TRIAD))[1][:2] == b"\x07\x01"
        assert (await client.forward_close())[0] == 0
        assert sim.cyclic is None


async def test_an_old_connection_holds_the_unit_until_it_times_out(udp):
    async with bench() as (sim, client):
        await client.forward_open(udp, rpi=2000, multiplier=2)
        assert (await client.forward_open(udp))[1][:2] == b"\x00\x01"
        assert (await client.forward_open(udp, triad=OTHER_TRIAD))[1][:2] == b"\x06\x01"
        sim.unplug()
        await until(lambda: sim.connections.cyclic.timed_out)
        sim.plug_in()
        assert (await client.forward_open(udp, triad=OTHER_TRIAD))[0] == 0


@pytest.mark.parametrize(
    ("variant", "asked", "refusal"),
    [
        (Variant(), {"rpi": 1999}, 0x0111),
        (Variant(), {"sizes": (36, 204)}, 0x0127),
        (Variant(output_run_idle=False), {}, 0x0127),
        (Variant(input_run_idle=True), {}, 0x0128),
        (Variant(configuration_instance=100), {}, 0x0129),
        (Variant(), {"path": "2004 2401 2c6e 2c7c"}, 0x012A),
        (Variant(), {"path": "2004 2401 2c6f 2c7b"}, 0x012B),
        (Variant(), {"path": "0100 2004 2401 2c6f 2c7c"}, 0x0315),
        (Variant(), {"path": "3404 0100 0c00 9809 0101 2004 2401 2c6f 2c7c"}, 0x0114),
    ],
)
async def test_forward_open_refusals(udp, variant, asked, refusal):
    async with bench(variant=variant) as (_, client):
        status, detail = await client.forward_open(udp, **asked)
        assert (status, struct.unpack_from("<H", detail)[0]) == (1, refusal)


async def test_stray_packets(udp):
    async with bench() as (sim, client):
        sim.faults.images_stopped = True
        await client.forward_open(udp)
        found = []
        for kind in ("old", "duplicate", "short", "foreign"):
            sim.send_stray(kind)
            packet = await next_packet(udp)
            found.append(
                (packet[6:10] == bytes.fromhex("78563412"), *struct.unpack_from("<i", packet, 10), len(packet))
            )
        assert found == [(True, -5, 222), (True, 0, 222), (True, 1, 100), (False, 1, 222)]


async def test_the_pacer_does_not_drift_when_its_timer_is_late(monkeypatch):
    loop, now, timers, beats = asyncio.get_running_loop(), [0.0], [], []
    with monkeypatch.context() as patch:
        patch.setattr(loop, "time", lambda: now[0])
        patch.setattr(loop, "call_at", lambda when, run: timers.append((when, run)))
        pace(0.002, lambda _: beats.append(now[0]) or now[0] < 10)
        while timers:
            when, run = timers.pop()
            now[0] = when + 0.0033
            run()
    assert 4998 <= len(beats) <= 5002
