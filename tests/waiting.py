"""Waiting on conditions, and ports to listen on."""

import asyncio
import inspect
import socket
import time

_given_ports = set()


async def until(condition, seconds=20, rest=0.005):
    """Returns the first truthy value of `condition`, which may be a coroutine function."""
    deadline = time.monotonic() + seconds
    while True:
        value = condition()
        if inspect.isawaitable(value):
            value = await value
        if value:
            return value
        assert time.monotonic() < deadline, f"not true within {seconds} s: {inspect.getsource(condition).strip()}"
        await asyncio.sleep(rest)


def free_port(host="127.0.0.1"):
    """Never the same one twice, since the first may not be in use yet."""
    while True:
        with socket.socket() as probe:
            probe.bind((host, 0))
            if (port := probe.getsockname()[1]) not in _given_ports:
                _given_ports.add(port)
                return port
