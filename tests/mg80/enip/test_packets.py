import struct

import pytest
from hypothesis import given
from hypothesis import strategies as st

from controller.mg80.enip.forward_open import encode_open
from controller.mg80.enip.packets import Consumer, heartbeat
from controller.mg80.link import Diagnostics
from controller.mg80.settings import UnitSettings

HOST = "127.0.0.2"


class Receiver:
    def __init__(self, **settings):
        self.diagnostics, self.images = Diagnostics(), []
        self.consumer = Consumer(HOST, UnitSettings(host=HOST, **settings), self)

    def take_image(self, image, since):
        self.images.append(image)

    def take(self, *packets, host=HOST):
        for each in packets:
            self.consumer.take(each, host, 0)
        return self


def packet(sequence, header=b""):
    data = b"\0\0" + header + bytes([sequence & 0xFF]) * 202
    return bytes.fromhex("0200 0280 0800 44332211") + struct.pack("<IHH", sequence, 0xB1, len(data)) + data


def test_forward_open_bytes():
    settings = UnitSettings(host=HOST, interval="2 ms", heartbeat="2 ms")
    assert encode_open(settings, bytes.fromhex("0100 0910 02000000"), 0x11223344) == bytes.fromhex(
        "0a05 00000000 44332211 0100 0910 02000000 07 000000 d0070000 2848 d0070000 cc48 01 04 2004 2401 2c6f 2c7c"
    )


def test_heartbeat_bytes():
    head = "0200 0280 0800 44332211 05000100 b100"
    assert heartbeat(0x11223344, 0x10005, True) == bytes.fromhex(head + "2800 0500 01000000") + bytes(34)
    assert heartbeat(0x11223344, 0x10005, False) == bytes.fromhex(head + "2400 0500") + bytes(34)


def test_the_sequence_number_wraps_and_gaps_are_counted():
    receiver = Receiver().take(*map(packet, (0xFFFF_FFFE, 0xFFFF_FFFF, 0, 0xFFFF_FFFF, 4, 4)))
    assert [image[0] for image in receiver.images] == [0xFE, 0xFF, 0, 4]
    assert receiver.diagnostics == Diagnostics(images_missed=3, packets_old=1, packets_duplicate=1)


def test_a_run_idle_header_on_the_input_is_taken_off():
    assert Receiver(run_idle="both").take(packet(9, b"\1\0\0\0")).images == [b"\x09" * 202]


@pytest.mark.parametrize(
    ("stray", "host"),
    [(packet(1), "127.0.0.3"), (packet(1) + b"\0", HOST), (packet(1).replace(b"\xb1", b"\xb2"), HOST)],
    ids=["another host", "too long", "another item"],
)
def test_a_foreign_packet_is_dropped(stray, host):
    receiver = Receiver().take(stray, host=host)
    assert (receiver.images, receiver.diagnostics) == ([], Diagnostics(packets_foreign=1))


def test_dropped_packets_do_not_feed_the_watchdog():
    receiver, barks = Receiver().take(packet(5)), []
    receiver.consumer.watch(lambda: barks.append(True))
    for _ in range(4):
        assert not barks
        receiver.take(packet(5), packet(4), packet(6)[:-1]).consumer.age(0.4)
    assert barks


@given(st.lists(st.integers(0, 255)))
def test_images_only_ever_move_forward(sequences):
    receiver = Receiver().take(*map(packet, sequences))
    records = [number for at, number in enumerate(sequences) if number > max(sequences[:at], default=-1)]
    assert [image[0] for image in receiver.images] == records


@given(st.integers(0, 222), st.binary(max_size=230))
def test_any_packet_is_a_whole_image_or_is_counted(kept, noise):
    receiver = Receiver().take(packet(1)[:kept] + noise)
    dropped = receiver.diagnostics.packets_short + receiver.diagnostics.packets_foreign
    assert ([len(image) for image in receiver.images], dropped) in (([202], 0), ([], 1))
