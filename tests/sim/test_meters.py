"""The simulated meters, spoken to in the manuals' own bytes."""

import asyncio

import pytest

from controller.sim.meters import Bus, GasDetector, Recorder, Refused, ResistivityMeter, TcpServer
from tests.meters.examples import EXAMPLES
from tests.waiting import until


async def converse(protocol, devices, sent, size):
    async with TcpServer(Bus(protocol, devices)) as server:
        reader, writer = await asyncio.open_connection(server.host, server.port)
        for byte in sent:
            writer.write(bytes([byte]))
            await asyncio.sleep(0)
        received = await asyncio.wait_for(reader.readexactly(size), 20)
        writer.close()
    return received


def device_for(example):
    if example.name.startswith("PS-7-M"):
        return GasDetector(25)
    if example.name.startswith("AER"):
        meter = ResistivityMeter(1.0)
        meter.faults.exception = example.answer if isinstance(example.answer, int) else None
        return meter
    recorder = Recorder("73vr3100" if "output" in example.name else "73vr2106", order="CDAB")
    recorder.channels = dict.fromkeys(range(1, 7), 0) | {1: -1.183}
    recorder.answered = 9
    recorder.faults.exception = 2 if "exception" in example.name else None
    return recorder


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.name)
async def test_the_manuals_requests_get_the_manuals_answers(example):
    devices = {example.address: device_for(example)}
    assert await converse(example.protocol, devices, example.sent, len(example.received)) == example.received


@pytest.mark.parametrize(
    ("device", "asked", "answer"),
    [
        (ResistivityMeter, "03 0003 0002", "83 03"),
        (ResistivityMeter, "03 000B 0001", "83 02"),
        (ResistivityMeter, "03 0040 0001", "83 02"),
        (ResistivityMeter, "06 0080 0001", "86 02"),
        (ResistivityMeter, "06 0004 0004", "86 03"),
        (ResistivityMeter, "10 0003 0001 02 0000", "90 01"),
        (GasDetector, "04 0000 0001", "84 01"),
        (GasDetector, "03 0007 0001", "83 02"),
        (GasDetector, "03 0528 0002", "83 02"),
        (GasDetector, "03 0000 007E", "83 07"),
        (GasDetector, "03 0006 0002", "03 04 0000 FFFF"),
        (GasDetector, "03 002F 0001", "03 02 FFFF"),
        (GasDetector, "06 0001 0019", "86 02"),
        (GasDetector, "06 0030 0065", "86 03"),
        (GasDetector, "10 0030", "90 03"),
        (GasDetector, "17 040E 0002 002F 0002 04 0001 0019", "17 04 0019 0065"),
        (Recorder, "03 0000 0001", "83 01"),
        (Recorder, "05 0000 FF00", "85 01"),
        (Recorder, "04 002F 0002", "84 02"),
    ],
)
def test_each_has_its_own_limits_and_exceptions(device, asked, answer):
    assert device().answer(bytes.fromhex(asked), over_tcp=True) == bytes.fromhex(answer)


async def test_a_broadcast_reaches_all_unanswered_and_a_wrong_checksum_reaches_none():
    meters = {0: ResistivityMeter(1.0), 1: ResistivityMeter()}
    spoiled, broadcast, read = b"\x02  P00080065DE\x03", b"\x02\x7f P000800647F\x03", b"\x02   0080D8\x03"
    assert await converse("shinko", meters, spoiled + broadcast + read, 15) == b"\x06   008000640E\x03"
    assert [meter.writes for meter in meters.values()] == [[(6, 8, 100)]] * 2


async def test_a_recorder_takes_two_connections_and_no_third():
    async with TcpServer(Bus("modbus-tcp", {1: Recorder()})) as server:
        streams = [await asyncio.open_connection(server.host, server.port) for _ in range(2)]
        await until(lambda: len(server.connections) == 2)
        streams.append(await asyncio.open_connection(server.host, server.port))
        assert await asyncio.wait_for(streams[2][0].read(), 20) == b""
        for _, writer in streams:
            writer.close()


def test_lock_3_spares_the_memory_and_a_new_action_zeroes_its_set_value():
    meter = ResistivityMeter()
    for item, value in [(0x06, 1500), (0x06, 1500), (0x30, 3), (0x05, 1)]:
        meter.write("holding", item, [value])
    assert (meter.items[0x06], meter.memory_writes) == (0, 2)
    meter.power_cycle()
    assert (meter.items[0x05], meter.items[0x06]) == (0, 1500)


def test_test_mode_and_timed_maintenance_end_after_ten_minutes_and_alarms_wait_out_their_delay():
    now = 0
    detector = GasDetector(0, clock=lambda: now)
    detector.write("holding", 53, [5])
    detector.write("holding", 47, [1, 30, 0x11])
    for now, status in [(0, 0x0014), (5, 0x0214), (599, 0x0214), (600, 0)]:
        assert detector.read("holding", 515, 1) == [status], now
    detector.main_unit_on = False
    with pytest.raises(Refused) as caught:
        detector.read("holding", 515, 1)
    assert caught.value.code == 4


def test_left_alone_they_show_good_water_clean_air_and_a_hot_oven():
    assert 1630 <= ResistivityMeter().read("holding", 0x80, 1)[0] <= 1770
    assert GasDetector().read("holding", 0x40E, 1)[0] <= 2
    assert 20 <= Recorder().channel(1) <= 25 < 100 < Recorder().channel(2)
