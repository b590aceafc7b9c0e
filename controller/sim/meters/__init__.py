"""Simulated meters on real sockets and ptys. They decode the wire on their own, and share no code with the driver."""

from controller.sim.meters.bus import Bus
from controller.sim.meters.device import Device, Refused
from controller.sim.meters.gas_detector import GasDetector
from controller.sim.meters.plain_meter import PlainMeter
from controller.sim.meters.pty_server import PtyServer
from controller.sim.meters.recorder import Recorder
from controller.sim.meters.resistivity_meter import ResistivityMeter
from controller.sim.meters.tcp_server import TcpServer

__all__ = [
    "Bus",
    "Device",
    "GasDetector",
    "PlainMeter",
    "PtyServer",
    "Recorder",
    "Refused",
    "ResistivityMeter",
    "TcpServer",
]
