"""What a simulated MG80-PN claims to be."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from controller.sim.mg80.image import INPUT_SIZE, OUTPUT_SIZE

GSDML = Path(__file__).with_name("GSDML-V2.35-gaugectl-SimulatedMG80PN-20260101.xml")
MODEL = b"MG80-PN (simulated)"


class Submodule(NamedTuple):
    slot: int
    subslot: int
    module_ident: int
    submodule_ident: int
    input_size: int = 0
    output_size: int = 0


@dataclass(frozen=True)
class Device:
    """The defaults are those of the simulator's own GSDML file."""

    vendor_id: int = 0xFFFE
    device_id: int = 0x0080
    submodules: tuple[Submodule, ...] = (
        Submodule(0, 1, 1, 1),
        Submodule(0, 0x8000, 1, 0x8000),
        Submodule(0, 0x8001, 1, 0x8001),
        Submodule(1, 1, 0x100, 0x101, INPUT_SIZE, OUTPUT_SIZE),
    )
    """The image is shared out among those with input, in this order. The first of them takes the commands."""
    start_up_records: frozenset[int] = frozenset()
    """The indices of the records that may be written before the end of parameterisation."""

    @property
    def command_place(self) -> tuple[int, int]:
        return next((submodule.slot, submodule.subslot) for submodule in self.submodules if submodule.input_size)
