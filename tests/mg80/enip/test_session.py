"""The traps of pycomm3, each against a peer that speaks literal bytes."""

import socket
import struct
import threading

import pytest
from hypothesis import given
from hypothesis import strategies as st

from controller.mg80.enip.session import Refusal, Session, parse_answer
from controller.mg80.link import LinkError

REPLY_REGISTER = (4, 105, 3)


def frame(command, data):
    return struct.pack("<HHII8sI", command, len(data), 1, 0, b"_pycomm_", 0) + data


def answer(message, extra=b""):
    items = struct.pack("<6xHIHH", 3 if extra else 2, 0, 0xB2, len(message))
    return frame(0x6F, items + message + extra)


@pytest.fixture
def ends():
    """An open session, and the unit's end of its connection."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        session = Session(*listener.getsockname(), timeout=2)
        opening = threading.Thread(target=session.open)
        opening.start()
        with listener.accept()[0] as peer:
            peer.settimeout(20)
            peer.sendall(frame(0x65, peer.recv(100)[24:]))
            opening.join()
            yield session, peer
            session.close()


def test_a_request_carries_no_route_path(ends):
    session, peer = ends
    peer.sendall(answer(b"\x90\0\0\0"))
    session.ask(0x10, (4, 104, 3), b"sixteen bytes...")
    assert peer.recv(200)[36:] == bytes.fromhex("b200 1800 10 03 2004 2468 3003") + b"sixteen bytes..."


def test_a_cip_error_is_raised_and_the_session_lives_on(ends):
    session, peer = ends
    peer.sendall(answer(b"\x8e\0\x01\x01\x06\x01"))
    with pytest.raises(Refusal, match="0x01/0x0106"):
        session.get(REPLY_REGISTER)
    peer.sendall(answer(b"\x8e\0\0\0next"))
    assert session.get(REPLY_REGISTER) == b"next"


@pytest.mark.parametrize("cut", [0, 1, 30])
def test_a_close_in_mid_frame_ends_the_wait(ends, cut):
    session, peer = ends
    peer.sendall(answer(b"\x8e\0\0\0data")[:cut])
    peer.shutdown(socket.SHUT_WR)
    with pytest.raises(LinkError, match="closed the connection"):
        session.get(REPLY_REGISTER)


def test_a_late_reply_is_never_taken_for_the_next_and_the_connection_is_reset(ends):
    session, peer = ends
    with pytest.raises(LinkError, match="no answer in time"):
        session.get(REPLY_REGISTER)
    peer.recv(200)
    session.close()
    with pytest.raises(ConnectionResetError):
        peer.recv(200)
    with pytest.raises(LinkError, match="no answer in time"):
        session.get(REPLY_REGISTER)


def test_a_reply_to_another_service_breaks_the_session(ends):
    session, peer = ends
    peer.sendall(answer(b"\x90\0\0\0"))
    with pytest.raises(LinkError, match="does not answer the request"):
        session.get(REPLY_REGISTER)
    peer.sendall(answer(b"\x8e\0\0\0late"))
    with pytest.raises(LinkError):
        session.get(REPLY_REGISTER)


def test_items_after_the_data_are_no_part_of_it():
    assert parse_answer(0x54, answer(b"\xd4\0\0\0data", b"\x00\x80\x02\x00ab")) == (b"data", {0: b"", 0x8000: b"ab"})


@given(st.integers(0, 48), st.binary(max_size=40))
def test_any_frame_is_an_answer_or_a_known_error(kept, noise):
    damaged = answer(b"\x8e\0\0\0data")[:kept] + noise
    try:
        assert parse_answer(0x0E, damaged).data in damaged
    except (ValueError, Refusal) as error:
        assert str(error)
