"""Late answers, echoing adapters, noise, and answers that come a byte at a time."""

import asyncio

import pytest

from controller.core.errors import DeviceRefused, OutcomeUnknown
from controller.sim.meters import PlainMeter, ResistivityMeter
from tests.meter_bench import SERIAL_PROTOCOLS, bench, on_every_link, on_serial_lines, subject_for
from tests.meters.skipping_clock import on_skipping_clock
from tests.waiting import until

TWINS = """
version: 1
protocols: [shinko, modbus-rtu, modbus-ascii, modbus-tcp]
requests: {registers: 1}
points:
  First: {holding: 1, access: read-write}
  Second: {holding: 2, access: read-write}
"""
NO_RETRIES = "interval: 1 h, timeout: 150 ms, retries: 0"


def twins(protocol, port="socket", keys=NO_RETRIES, **options):
    return bench(protocol, TWINS, PlainMeter(holding={1: 111, 2: 222}), port=port, keys=keys, **options)


async def first_good(meter, point):
    async def good():
        reading = await meter.read_fresh(point)
        return reading.good and reading

    return (await until(good)).value


async def settled(b):
    await first_good(b.meter, "Second")


@on_every_link
@pytest.mark.parametrize("lateness", ["hold", 0.25])
async def test_a_late_answer_is_never_taken_for_the_next_read_of_equal_length(protocol, port, lateness):
    async with twins(protocol, port) as b:
        await settled(b)
        b.sim.faults.once(lateness)
        assert (await b.meter.read_fresh("First")).value in (None, 111)
        assert await first_good(b.meter, "Second") == 222
        assert await first_good(b.meter, "First") == 111


@pytest.mark.parametrize("protocol", SERIAL_PROTOCOLS)
@on_skipping_clock
async def test_a_late_answer_is_not_taken_for_a_fresh_reading_of_the_same_point(protocol):
    async with twins(protocol) as b:
        await settled(b)
        b.sim.faults.once("hold")
        await b.meter.read_fresh("First")
        b.sim.tables["holding"][1] = 112
        assert await first_good(b.meter, "First") == 112


@pytest.mark.parametrize(
    ("protocol", "late"), [("modbus-rtu", bytes.fromhex("01 03 02 0064 B9AF")), ("modbus-ascii", b":010302006496\r\n")]
)
@on_skipping_clock
async def test_an_answer_that_turns_up_long_after_the_meter_recovered_voids_the_read(protocol, late):
    async with twins(protocol) as b:
        await settled(b)
        b.sim.faults.once("lose")
        await b.meter.read_fresh("First")
        assert await first_good(b.meter, "Second") == 222
        b.bus.noise = late
        assert not (await b.meter.read_fresh("Second")).good


@pytest.mark.parametrize("protocol", ["modbus-rtu", "modbus-ascii"])
@on_skipping_clock
async def test_a_meter_that_is_always_too_slow_is_never_believed(protocol):
    async with twins(protocol) as b:
        await settled(b)
        b.sim.faults.delay = 0.22
        for point, true in [("First", 111), ("Second", 222)] * 3:
            assert (await b.meter.read_fresh(point)).value in (None, true)


@pytest.mark.parametrize("protocol", SERIAL_PROTOCOLS)
@on_skipping_clock
async def test_a_late_confirmation_does_not_confirm_the_next_write(protocol):
    async with twins(protocol, keys="interval: 1 h, timeout: 200 ms") as b:
        b.sim.faults.once("hold", lambda heard: heard.is_write)
        await b.meter.write("First", 5)
        b.sim.faults.once("ignore", lambda heard: heard.is_write)
        with pytest.raises(OutcomeUnknown):
            await b.meter.write("Second", 5)


@on_serial_lines
@pytest.mark.parametrize(
    "wire",
    [{"echo": True}, {"noise": b"\x00\xff\x01\x03\x02:01\x06!"}, {"echo": True, "byte_by_byte": True, "noise": b"\1"}],
    ids=["echo", "noise", "all-byte-by-byte"],
)
async def test_echo_noise_and_trickling_give_the_right_value(protocol, port, wire):
    async with twins(protocol, port, keys="interval: 1 h, timeout: 5 s", **wire) as b:
        await b.meter.write("First", 515)
        assert [(await b.meter.read_fresh(point)).value for point in ("First", "Second")] == [515, 222]


async def test_a_tcp_answer_may_come_byte_by_byte():
    async with twins("modbus-tcp", keys="interval: 1 h, timeout: 5 s", byte_by_byte=True) as b:
        assert (await b.meter.read_fresh("Second")).value == 222


@pytest.mark.parametrize("protocol", SERIAL_PROTOCOLS)
@pytest.mark.parametrize("line", ["", "echo: true"], ids=["found-out", "stated"])
async def test_the_echo_of_a_write_is_not_taken_for_the_meters_consent(protocol, line):
    async with bench(protocol, "aer-102-se", ResistivityMeter(), line=line, echo=True) as b:
        b.sim.in_setting_menu = True
        with pytest.raises(DeviceRefused, match="keypad"):
            await b.meter.act("ClearKeypadFlag")


async def test_an_echo_that_is_a_valid_reply_but_for_its_last_byte_is_not_believed():
    """The request 04 03 02 B0 00 01 84 00 starts with a sound answer of 0xB000."""
    devices = [PlainMeter(holding={0x2B0: 7}) for _ in range(4)]
    profile = "version: 1\npoints: {Value: {holding: 0x2B0}}"
    async with bench(
        "modbus-rtu", profile, *devices, keys="interval: 1 h, timeout: 5 s", echo=True, byte_by_byte=True
    ) as b:
        sample = (await b.bank["M4"].read_all())["Value"]
    assert sample.exchanges[0].sent == bytes.fromhex("04 03 02B0 0001 8400")
    assert sample.reading.value == 7


@on_every_link
@pytest.mark.parametrize("mishap", ["corrupt", "shorten"])
async def test_a_damaged_answer_is_asked_for_again(protocol, port, mishap):
    subject = subject_for(protocol)
    async with bench(
        protocol, subject.profile, subject.device(), port=port, keys="interval: 1 h, timeout: 200 ms"
    ) as b:
        b.sim.faults.once(mishap, lambda heard: heard.address in (0x80, 0x40E))
        assert await first_good(b.meter, subject.point) == subject.value
        assert not b.sim.faults.pending


async def test_a_line_that_never_falls_silent_does_not_hold_a_read_for_ever():
    async with twins("modbus-rtu") as b:
        b.sim.faults.silent = True

        async def babble():
            while True:
                for connection in b.server.connections:
                    connection.transport.write(b"\x01\x03\xf0" * 50)
                await asyncio.sleep(0.001)

        babbling = asyncio.create_task(babble())
        reading = await b.meter.read_fresh("First")
        babbling.cancel()
    assert not reading.good


@pytest.mark.parametrize("protocol", ["modbus-rtu", "modbus-ascii"])
@on_skipping_clock
async def test_a_meter_that_ignores_the_loopback_test_still_recovers(protocol):
    async with twins(protocol) as b:
        await settled(b)
        for _ in range(99):
            b.sim.faults.once("ignore", lambda heard: heard.function == 8)
        b.sim.faults.once("hold")
        await b.meter.read_fresh("First")
        assert await first_good(b.meter, "Second") == 222
        assert len(b.sim.faults.pending) < 99
