"""The protocol's waits and round trips with nothing else: the least that a run can take on this machine just now."""

import multiprocessing
import socket
import time

_WAIT = 0.002
_MESSAGE = bytes(64)


def _echo(port):
    with socket.create_connection(("127.0.0.1", port)) as peer:
        while message := peer.recv(len(_MESSAGE)):
            peer.sendall(message)


def bare_runs(commands, rounds):
    """The seconds of each. A command is a write and a read, with a wait between any two messages."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        unit = multiprocessing.get_context("spawn").Process(target=_echo, args=(listener.getsockname()[1],))
        unit.start()
        with listener.accept()[0] as link:
            _exchange(link)
            seconds = [_run(link, commands) for _ in range(rounds)]
        unit.join()
    return seconds


def _run(link, commands):
    time.sleep(_WAIT)
    began = time.perf_counter()
    _exchange(link)
    for _ in range(2 * commands - 1):
        time.sleep(_WAIT)
        _exchange(link)
    return time.perf_counter() - began


def _exchange(link):
    link.sendall(_MESSAGE)
    link.recv(len(_MESSAGE))
