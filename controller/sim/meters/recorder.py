"""An MG 73VR recorder at an oven. Channels, coils and inputs count from 1, as in the manual."""

import struct
from collections.abc import Mapping, Sequence

from controller.sim.meters.device import NO_SUCH_ADDRESS, Device, Refused, Table, wander


class Recorder(Device):
    most_connections = 2

    def __init__(
        self,
        model: str = "73vr2112",
        variant: str | None = None,
        order: str | None = None,
        types: Mapping[int, str] | None = None,
    ) -> None:
        """`variant` is v3, v3-49 or v2; for a 73VR1100, its measured and computed pens, such as 96-32."""
        super().__init__()
        self.model = model.lower()
        self.functions = (1, 2, 4, 11, 5, 15) if self.model == "73vr3100" else (1, 2, 4, 11)
        self.order = order or ("CDAB" if self.model == "73vr1100" else "ABCD")
        self.channel_orders: dict[int, str] = {}
        """For a channel with an order of its own, as the pulse counts of an R1M-P4 have."""
        self.types = dict(types or {})
        """The type of each channel of a 73VR1100 or 73VR3100 that is not the usual one."""
        self.scales: dict[int, float] = {}
        """What one digit of a 73VR1100's whole-number channel stands for, if not 1."""
        self.channels: dict[int, float] = {}
        """Values to hold, in engineering units. Other channels wander: the first at room temperature, the rest hot."""
        self.computed: dict[int, float] = {}
        self.inputs: set[int] = set()
        self.coils: set[int] = set()
        self.alarm_coils: set[int] = set()
        """Outputs that an alarm holds on."""
        self._lay_out((variant or "").lower())

    def _lay_out(self, variant: str) -> None:
        if self.model == "73vr1100":
            self._measured, self._computed = map(int, (variant or "64-0").split("-"))
            pens = self._measured + self._computed
            self._computed_at, self._sizes = 2 * self._measured + 1, {"coil": 4 * pens + 1, "discrete": pens}
        elif self.model == "73vr3100":
            self._measured = self._computed = 64
            self._computed_at, self._sizes = 385, {"coil": 256, "discrete": 320}
        else:
            self._measured, self._computed = int(self.model[-2:]), 12
            self._computed_at = 49 if variant == "v3-49" else 25
            self._sizes = {"coil": 1, "discrete": 24 if variant == "v2" else 25}
        self._sizes["input"] = self._computed_at - 1 + 2 * self._computed

    def channel(self, number: int) -> float:
        if number in self.channels:
            return self.channels[number]
        return round(wander(22.5, 1.5, 300) if number == 1 else wander(140 + 10 * (number % 12), 3, 60 + number), 1)

    def _channel_words(self, number: int) -> tuple[int, list[int]]:
        """Its first register, and what stands there."""
        value, first = self.channel(number), 2 * number - 1
        kind = self.types.get(number, "int16" if self.model == "73vr3100" else "float32")
        if self.model == "73vr3100":
            value *= 100 if kind in ("int16", "float32") else 1
            first = number if kind.endswith("16") else 256 + first
        return first, _words(value / self.scales.get(number, 1), kind, self.channel_orders.get(number, self.order))

    def _registers(self) -> dict[int, int]:
        registers: dict[int, int] = {}
        for number in range(1, self._measured + 1):
            first, words = self._channel_words(number)
            registers.update(enumerate(words, first))
        for number in range(1, self._computed + 1):
            result = self.computed.get(number, self.channel(number))
            registers.update(enumerate(_words(result * 100, "float32", self.order), self._computed_at + 2 * number - 2))
        return registers

    def _numbers(self, table: Table, address: int, count: int) -> range:
        if address + count > self._sizes[table]:
            raise Refused(NO_SUCH_ADDRESS)
        return range(address + 1, address + count + 1)

    def check_count(self, count: int, most: int) -> None:
        if not 1 <= count <= most:
            raise Refused(NO_SUCH_ADDRESS)

    def read(self, table: Table, address: int, count: int) -> list[int]:
        numbers = self._numbers(table, address, count)
        if table == "input":
            registers = self._registers()
            return [registers.get(number, 0) for number in numbers]
        on = self.inputs if table == "discrete" else self.coils | self.alarm_coils
        return [number in on for number in numbers]

    def write(self, table: Table, address: int, values: Sequence[int]) -> None:
        for number, on in zip(self._numbers(table, address, len(values)), values, strict=True):
            (self.coils.add if on else self.coils.discard)(number)


def _words(value: float, kind: str, order: str) -> list[int]:
    if kind == "float32":
        data = struct.pack(">f", value)
    else:
        data = (round(value) & 0xFFFF_FFFF).to_bytes(4)[2 if kind.endswith("16") else 0 :]
    if len(data) == 4:
        data = bytes(data["ABCD".index(letter)] for letter in order)
    return list(struct.unpack(f">{len(data) // 2}H", data))
