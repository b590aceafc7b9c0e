"""A New Cosmos PS-7-M. Registers go by the manual's numbers."""

import struct
import time
from collections.abc import Callable, Sequence

from controller.sim.meters.device import BAD_VALUE, NO_SUCH_ADDRESS, Device, Refused, Table, wander

_MAIN_UNIT_SILENT, _BAD_SIZE = 4, 7
_FIRST, _LAST, _STATUS, _CONCENTRATION = 40001, 41321, 40516, 41039
_TEST, _TEST_CONCENTRATION, _MAINTENANCE, _TIMED = 40048, 40049, 40050, 0x11
_TEN_MINUTES = 600
_SHOWN_AT = {_TEST_CONCENTRATION: 40018, 40057: 40023} | {40051 + index: 40002 + index for index in range(6)}
_WRITABLE: dict[int, Sequence[int]] = {
    **dict.fromkeys((_TEST_CONCENTRATION, 40051, 40052, 40056, 40057), range(101)),
    **dict.fromkeys((40054, 40055, 41284, *range(41316, 41322)), range(0x10000)),
    **{_TEST: (0, 1), _MAINTENANCE: (0, 1, _TIMED), 40053: (0, 1, 2)},
}


def _from(first: int, data: bytes) -> dict[int, int]:
    return dict(enumerate(struct.unpack(f">{len(data) // 2}H", data), first))


def _factory_registers() -> dict[int, int]:
    network = bytes([192, 0, 2, 20, 255, 255, 255, 0, 192, 0, 2, 1])
    return {
        **dict(enumerate((500, 25, 50, 0, 0, 0, 0), 40001)),
        **_from(40009, b"NH3 "),
        **_from(40013, b"SIM0001 "),
        **_from(40021, b"--- "),
        **_from(40025, bytes([20, 20, 40, 40, 50, 50, 60, 60, 80, 80, 90, 90])),
        **{40011: 10, 40018: 0, 40019: 400, 40020: 100, 40023: 75, 40031: 112, 40032: 110, 41040: 101},
        **{41284: 0, 41297: 502, 41304: 1, 41308: 9600, 41309: 8, 41310: 1, 41311: 0, 41312: 20},
        **_from(41291, bytes(12)),
        **_from(41298, network),
        **_from(41305, bytes([2, 0, 0, 0, 0, 20])),
        **_from(41316, network),
    }


class GasDetector(Device):
    functions = (3, 6, 16, 23)

    def __init__(self, percent: int | None = None, clock: Callable[[], float] = time.monotonic) -> None:
        super().__init__()
        self.percent = percent
        """The concentration in % of full scale, which is 100 ppm at first. None lets it wander near 0."""
        self.registers = _factory_registers()
        self.main_unit_on = True
        self.warming_up = self.sensor_fault = self.converter_broken = self.low_flow = False
        self.maintenance = 0
        """The switch on the base unit: 0, 1 or 2."""
        self._clock = clock
        self._test_until = self._maintenance_until = float("-inf")
        self._exceeded_since: dict[int, float] = {}

    @property
    def testing(self) -> bool:
        return self._clock() < self._test_until

    @property
    def in_remote_maintenance(self) -> bool:
        return self._clock() < self._maintenance_until

    def _shown(self) -> int:
        if self.testing:
            return self.registers[40018]
        percent = round(wander(0.6, 1.0, 40)) if self.percent is None else self.percent
        return 0 if abs(percent) < self.registers[40007] else percent

    def _alarm(self, index: int, percent: int) -> bool:
        level, mode = self.registers[40002 + index], self.registers[40004]
        trips_low = mode == 1 or (mode == 2 and index == 1)
        if self.warming_up or not (percent <= level if trips_low else percent >= level):
            self._exceeded_since.pop(index, None)
            return False
        since = self._exceeded_since.setdefault(index, self._clock())
        return self._clock() - since >= self.registers[40005 + index]

    def _status(self, percent: int) -> int:
        # In maintenance the contacts stay still, but the word still shows the alarms, as in the manual's example.
        bits = {
            **{15: percent < 0, 13: self.low_flow, 11: self.converter_broken, 10: self.sensor_fault},
            **{9: self._alarm(0, percent), 8: self._alarm(1, percent), 7: self.warming_up},
            **{4: self.in_remote_maintenance, 2: self.testing, 1: self.maintenance == 2, 0: self.maintenance == 1},
        }
        return sum(on << bit for bit, on in bits.items())

    def check_count(self, count: int, most: int) -> None:
        if not 1 <= count <= most:
            raise Refused(_BAD_SIZE)

    def read(self, table: Table, address: int, count: int) -> list[int]:
        first, percent = _FIRST + address, self._shown()
        present = self.registers | {40017: self.testing, _STATUS: self._status(percent), _CONCENTRATION: abs(percent)}
        self._check_reach(first, count, first in present or first in _WRITABLE)
        return [present.get(number, 0xFFFF) for number in range(first, first + count)]

    def write(self, table: Table, address: int, values: Sequence[int]) -> None:
        first = _FIRST + address
        self._check_reach(first, len(values), first in _WRITABLE)
        taken = {number: value for number, value in enumerate(values, first) if number in _WRITABLE}
        if any(value not in _WRITABLE[number] for number, value in taken.items()):
            raise Refused(BAD_VALUE)
        for number, value in taken.items():
            if number == _TEST:
                self._test_until = self._clock() + _TEN_MINUTES * value
            elif number == _MAINTENANCE:
                self._maintenance_until = self._clock() + {0: 0, 1: float("inf"), _TIMED: _TEN_MINUTES}[value]
            else:
                self.registers[_SHOWN_AT.get(number, number)] = value

    def _check_reach(self, first: int, count: int, defined: bool) -> None:
        if not defined or first + count - 1 > _LAST:
            raise Refused(NO_SUCH_ADDRESS)
        if not self.main_unit_on and first < 41284:
            raise Refused(_MAIN_UNIT_SILENT)
