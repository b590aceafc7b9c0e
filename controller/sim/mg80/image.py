"""The 202 bytes of the input image."""

import struct

from controller.sim.mg80.measuring import REFERENCE_MARK, Measuring
from controller.sim.mg80.parameters import CHANNELS
from controller.sim.mg80.terminals import Terminals
from controller.sim.mg80.variant import ByteOrder

INPUT_SIZE = 202
OUTPUT_SIZE = 34
_SIGNALS, _STATUS, _COMPARATORS, _TERMINALS = 68, 117, 133, 181
_AT_MARK, _REFERENCE_PASSED, _PAUSED = 0x04, 0x08, 0x40
_QUADRATURE = (0b00, 0b01, 0b11, 0b10)
_VALUES = {"little": struct.Struct("<16I"), "big": struct.Struct(">16I")}


def build_image(measuring: Measuring, terminals: Terminals, order: ByteOrder) -> bytes:
    image = bytearray(INPUT_SIZE)
    values = [measuring.value(index) for index in range(CHANNELS)]
    if measuring.parameters.other_length_unit:
        values = [round(value * 1000 / 254) for value in values]
    _VALUES[order].pack_into(image, 0, *[value & 0xFFFFFFFF for value in values])
    _add_axes(image, measuring)
    _add_comparators(image, measuring)
    inversion = 0xFF * measuring.variant.active_bit
    for module, levels in enumerate(zip(terminals.inputs, terminals.outputs(), strict=True)):
        image[_TERMINALS + 2 * module : _TERMINALS + 2 * module + 2] = [level ^ inversion for level in levels]
    return bytes(image)


def _add_axes(image: bytearray, measuring: Measuring) -> None:
    paused = {axis for frame in measuring.parameters.frames if frame.paused for _, axis in frame.terms}
    for axis, gauge in enumerate(measuring.gauges[: measuring.axis_count]):
        image[_SIGNALS + 3 * axis] = _QUADRATURE[gauge.position & 3] | _AT_MARK * (gauge.position == REFERENCE_MARK)
        image[_STATUS + axis] = (
            int(gauge.fault) | _REFERENCE_PASSED * gauge.reference_passed | _PAUSED * (axis in paused)
        )


def _add_comparators(image: bytearray, measuring: Measuring) -> None:
    zero = ord("0") if measuring.variant.ascii_codes else 0
    set_zero = zero + measuring.variant.first_set - 1
    for index, frame in enumerate(measuring.parameters.frames):
        at = _COMPARATORS + 3 * index
        image[at] = measuring.zone(index)
        image[at + 1] = zero + frame.mode
        image[at + 2] = set_zero + frame.selected_set
