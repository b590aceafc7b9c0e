"""Simulated Magnescale MG80 units on real sockets."""

from controller.sim.mg80.enip.unit import EthernetIpUnit
from controller.sim.mg80.measuring import AxisFault
from controller.sim.mg80.parts import MASTER, Part
from controller.sim.mg80.profinet.unit import ProfinetUnit
from controller.sim.mg80.unit import SimulatedUnit
from controller.sim.mg80.variant import Variant

__all__ = ["MASTER", "AxisFault", "EthernetIpUnit", "Part", "ProfinetUnit", "SimulatedUnit", "Variant"]
