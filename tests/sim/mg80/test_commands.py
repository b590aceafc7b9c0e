"""The 31 commands, the error codes and the rules of the mailbox, in the manual's bytes."""

import asyncio
import socket
import time

import pytest
from hypothesis import given
from hypothesis import strategies as st

from controller.sim.mg80 import EthernetIpUnit, Variant
from tests.sim.mg80.client import OK, READ, WRITE, bench, connected, little
from tests.waiting import until

MINUS_12_3456_MM = bytes.fromhex("c01dfeff")
SETTINGS = [
    (0x04, 0x05, b"F", b"+1", b"-6"),
    (0x06, 0x07, b"9", b"0", b"1"),
    (0x09, 0x0A, b"A", b"+A  ", b"-0+F"),
    (0x0B, 0x0C, b"0", b"0", b"3"),
    (0x0D, 0x0E, b"E", b"1", b"8"),
    (0x0F, 0x10, b"1", b"0", b"4"),
    (0x11, 0x12, b"284", b"", MINUS_12_3456_MM),
    (0x13, 0x14, b"1I7", b"X", b"E"),
    (0x13, 0x14, b"0O0", b"X", b"7"),
    (0x16, 0x17, b"3", b"", MINUS_12_3456_MM),
    (0x19, 0x1A, b"4", b"", MINUS_12_3456_MM),
    (0x20, 0x21, b"5", b"0", b"1"),
]


@pytest.mark.parametrize(("set_code", "get_code", "address", "factory", "value"), SETTINGS)
async def test_a_setting_is_held_until_parameters_are_initialised(set_code, get_code, address, factory, value):
    async with bench() as (_, client):
        assert await client.command(get_code, address) == address + factory
        await client.do((set_code, address + value))
        assert await client.command(get_code, address) == address + value
        await client.do((0x3F, b""))
        assert await client.command(get_code, address) == address + factory


async def test_a_power_cycle_keeps_only_what_was_saved():
    async with bench() as (sim, client):
        await client.do((0x0D, b"05"), (0x3E, b""), (0x0D, b"06"), (0x0B, b"01"))
        sim.power_cycle()
        with pytest.raises((ConnectionError, asyncio.IncompleteReadError)):
            await client.register()
        async with connected(sim) as again:
            assert await again.register() == bytes(20)
            assert [await again.command(code, b"0") for code in (0x0E, 0x0C)] == [b"05", b"00"]


@pytest.mark.parametrize(
    ("code", "data", "error"),
    [
        (0x22, b"", b"ERR80"),
        (0x15, b"G", b"ERR05"),
        (0x05, b"G", b"ERR03"),
        (0x04, b"0+7", b"ERR03"),
        (0x0F, b"01", b"ERR03"),
        (0x0D, b"00", b"ERR03"),
        (0x13, b"0O08", b"ERR03"),
        (0x39, b"1", b"ERR03"),
        (0x16, b"0" + little(100_000_000), b"ERR03"),
        (0x0B, b"01x", b"ERR02"),
    ],
)
async def test_a_bad_request_is_refused_and_not_carried_out(code, data, error):
    async with bench() as (sim, client):
        assert await client.command(code, data) == error
        assert not sim.log and sim.frame("A").mode == 0


@given(st.integers(0, 0x40), st.lists(st.sampled_from(b"\0\0\00001189AFGIOX+- \xff"), max_size=12))
def test_any_request_gets_a_reply_and_leaves_an_image(code, data):
    sim = EthernetIpUnit()
    sim.mailbox.write(bytes([1, code, 0, 0, *data]).ljust(16, b"\0"), 0)
    assert sim.mailbox.reply[:4] == bytes([1, code, 0, 0]) and len(sim.mailbox.reply) == 16
    assert len(sim.image()) == 202


@pytest.mark.parametrize(("ignores", "mode"), [(True, 1), (False, 2)])
async def test_a_repeated_inc(ignores, mode):
    async with bench(variant=Variant(ignores_repeated_inc=ignores)) as (sim, client):
        await client.do((0x0B, b"01"))
        client.inc -= 1
        await client.do((0x0B, b"02"))
        assert sim.frame("A").mode == sim.times_carried_out(0x0B) == mode


async def test_a_reply_read_too_soon_is_err70_and_the_command_stands():
    async with bench() as (sim, client):

        async def hasty_read():
            await asyncio.sleep(0.21)
            await client.cip(client.request(0x3E))
            return (await client.register())[8:13] == b"ERR70"

        # On a loaded machine, haste can take more than one try.
        await until(hasty_read)
        await asyncio.sleep(0.21)
        assert (await client.register())[8:13] == OK
        assert sim.log[-1].inc == client.inc


async def test_a_request_too_soon_after_a_reply_is_refused():
    async with bench() as (sim, client):

        async def hasty_write():
            await asyncio.sleep(0.003)
            await client.register()
            await client.cip(client.request(0x15, b"0"))
            await asyncio.sleep(0.003)
            return (await client.register())[8:13] == b"ERR70"

        await until(hasty_write, 60)
        assert client.inc not in [executed.inc for executed in list(sim.log)[-1:]]


@pytest.mark.parametrize("awaits_confirmation", [True, False])
async def test_a_client_that_waited_is_not_blamed_for_a_late_simulator(awaits_confirmation):
    async with bench() as (_, client):
        client.writer.write(client.unconnected(client.request(0x3E)))
        time.sleep(0.21)  # noqa: ASYNC251 - the simulator shares this loop, so it has not seen the write yet
        if awaits_confirmation:
            if not hasattr(socket, "AF_PACKET"):
                pytest.skip("only Linux tells when data arrived")
            await client.receive()
        client.writer.write(client.unconnected(READ))
        if not awaits_confirmation:
            await client.receive()
        assert (await client.receive())[1][28:33] == OK


@pytest.mark.parametrize("header", [0, 4, 8])
async def test_the_reply_header(header):
    async with bench(variant=Variant(reply_header=header)) as (_, client):
        await client.do((0x15, b"0"))
        assert await client.register() == bytes(header) + b"\x01\x15\0\0OK000" + bytes(7)


async def test_big_endian_lengths():
    async with bench(variant=Variant(byte_order="big")) as (sim, client):
        await client.do((0x16, b"0" + bytes.fromhex("0001e240")), (0x18, b"0"))
        assert sim.value("A") == 123456
        assert (await client.image())[:4] == bytes.fromhex("0001e240")


async def test_length_unit_other_until_it_is_set_to_mm():
    async with bench(variant=Variant(other_length_unit=True)) as (sim, client):
        sim.move(1, 254)
        assert (await client.command(0x3A), await client.value()) == (b"1", 1000)
        await client.do((0x39, b"0"))
        assert (await client.command(0x3A), await client.value()) == (b"0", 254)


async def test_a_request_of_the_wrong_size_is_a_cip_error():
    async with bench() as (sim, client):
        assert (await client.cip(WRITE + bytes(15)))[0] == 0x13
        assert (await client.cip(WRITE + bytes(18)))[0] == 0x15
        assert not sim.log


def test_the_log_is_bounded():
    sim = EthernetIpUnit()
    for number in range(10_100):
        sim.mailbox.write(bytes([number % 256, 0x3A]) + bytes(14), 0)
    assert len(sim.log) == 10_000
