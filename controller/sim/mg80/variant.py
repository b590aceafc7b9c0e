"""The points that the manuals leave open. A simulated unit can take either side of each."""

from dataclasses import dataclass
from typing import Literal

ByteOrder = Literal["little", "big"]


@dataclass(frozen=True)
class Variant:
    byte_order: ByteOrder | None = None
    """Of lengths in commands. None is the bus's own: little-endian on EtherNet/IP, big-endian on PROFINET."""
    image_byte_order: ByteOrder | None = None
    """Of lengths in the image. None is the same as in commands."""
    reply_header: int = 4
    """Bytes in front of the 16 of a reply: 0, 4 or 8."""
    ascii_codes: bool = False
    """The image's mode and set bytes are ASCII digits."""
    first_set: int = 1
    """What the image shows for comparator set 1."""
    active_bit: int = 0
    """The bit by which the image shows an active (low) terminal."""
    threshold_in_upper_zone: bool = True
    """A value equal to a threshold has reached it."""
    pause_freezes_zone: bool = True
    """A paused frame keeps its zone even when its mode or its comparator is changed."""
    ignores_repeated_inc: bool = True
    refuses_absent_axes: bool = False
    """A command that names an axis without a counter module gets ERR03."""
    image_lag: float = 0.004
    """Seconds from a command's write until the image shows its effect."""
    image_answers_get: bool = True
    """Assembly 124 answers Get_Attribute_Single."""
    output_run_idle: bool = True
    input_run_idle: bool = False
    configuration_instance: int = 1
    other_length_unit: bool = False
    """The unit starts in length unit "other", and shows millionths of an inch until it is set to mm."""
