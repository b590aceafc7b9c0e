"""A private network for PROFINET tests: a veth pair in a network namespace of its own.

The test's thread enters the namespace, so whatever it opens or starts meanwhile is in there too, with a loopback of
its own. The namespace has no name, and vanishes with the last of them, even if the test run is killed.
"""

import ctypes
import functools
import ipaddress
import itertools
import os
import secrets
import shutil
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import dataclass

import pytest

_NEW_NETWORK = 0x40000000
_subnets = itertools.cycle(ipaddress.IPv4Network("192.0.2.0/24").subnets(new_prefix=26))
_home = []


@dataclass
class Cable:
    near: str
    """The controller's interface."""
    far: str
    """The units' interface."""
    network: ipaddress.IPv4Network

    def address(self, number):
        """1 is the controller's."""
        return str(self.network[number])

    def make(self):
        ip(
            f"link add {self.near} type veth peer name {self.far}",
            f"address add {self.address(1)}/{self.network.prefixlen} dev {self.near}",
            *(f"link set {name} up" for name in ("lo", self.near, self.far)),
        )


def ip(*commands):
    subprocess.run(["ip", "-batch", "-"], input="\n".join(commands), text=True, check=True, timeout=60)


@functools.cache
def obstacle():
    if sys.platform != "linux":
        return "PROFINET tests need Linux"
    if not (shutil.which("ip") and shutil.which("unshare")):
        return "PROFINET tests need the commands ip and unshare"
    trial = subprocess.run(["unshare", "--net", "ip", "link", "add", "type", "veth"], capture_output=True, check=False)
    if trial.returncode:
        return f"PROFINET tests need root, for a network namespace and raw sockets: {trial.stderr.decode().strip()}"
    return None


def _call(function, *arguments):
    if getattr(ctypes.CDLL(None, use_errno=True), function)(*arguments):
        raise OSError(ctypes.get_errno(), f"{function} failed")


@contextmanager
def _namespace():
    if _home:
        yield
        return
    _home.append(os.open("/proc/thread-self/ns/net", os.O_RDONLY))
    try:
        _call("unshare", _NEW_NETWORK)
        yield
    finally:
        _call("setns", _home[0], _NEW_NETWORK)
        os.close(_home.pop())


@contextmanager
def cable():
    """Skips the test where this cannot be had, except in CI."""
    if reason := obstacle():
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)
    with _namespace():
        name = f"pn{secrets.token_hex(4)}"
        made = Cable(name, f"{name}-far", next(_subnets))
        made.make()
        yield made
