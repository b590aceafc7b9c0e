"""A Shinko AER-102-SE in a rinse bath."""

from collections.abc import Sequence

from controller.sim.meters.device import BAD_VALUE, NO_SUCH_ADDRESS, Device, Refused, Table, wander

_CANNOT_BE_SET_NOW, _KEYPAD_IN_USE = 0x11, 0x12
_UNIT, _RANGE, _TEMPERATURE_DECIMALS, _LOCK, _CLEAR_KEYPAD_FLAG = 0x03, 0x04, 0x23, 0x30, 0x7F
_SETTINGS = (
    *((0x01, 0x0A), (0x0C, 0x0D), (0x10, 0x1B), (0x20, 0x23), (0x29, 0x29), (0x30, 0x33), (0x37, 0x37), (0x41, 0x41)),
    *((0x44, 0x5E), (0x63, 0x69), (0x6F, 0x77), (0x100, 0x107), (0x10F, 0x125), (0x127, 0x130), (0x139, 0x144)),
    *((0x147, 0x148), (0x200, 0x209)),
)
_MODES = (0x40, 0x42, 0x126)
_HIGHEST_CHOICE = {
    **dict.fromkeys((0x03, 0x23, 0x40, 0x42, 0x45, 0x6F, 0x100, 0x101, 0x102, 0x103, 0x125), 1),
    **dict.fromkeys((0x0C, 0x66, 0x69, 0x10F, 0x126), 2),
    **dict.fromkeys((0x04, 0x20, 0x30, 0x64, 0x111, 0x112, 0x113, 0x114), 3),
    **{0x147: 4, 0x31: 5, 0x63: 6, 0x05: 9, 0x50: 9, 0x51: 9, 0x52: 9},
}
_SET_VALUE_OF_ACTION = {0x05: 0x06, 0x50: 0x53, 0x51: 0x54, 0x52: 0x55}
_STORED_EVEN_UNDER_LOCK_3 = (0x03, 0x04, 0x30, 0x41, 0x44, 0x127, 0x128)
_DIGITS_A_MEGOHM = ((1000, 100, 100, 10), (100_000, 10_000, 10_000, 1000))
_TOP_DIGITS = (200, 200, 2000, 1000)


class ResistivityMeter(Device):
    functions = (3, 6)

    def __init__(self, resistivity: float | None = None) -> None:
        super().__init__()
        self.resistivity = resistivity
        """In MΩ·cm, whatever the meter's unit. None lets it wander around 17."""
        self.temperature = 25.0
        self.items = {item: 0 for first, last in _SETTINGS for item in range(first, last + 1)}
        self.items |= {0x02: 1000, _RANGE: 2, 0x0D: 2000, 0x22: 250, _TEMPERATURE_DECIMALS: 1, 0x32: 2000, 0x44: 1000}
        self.modes = dict.fromkeys(_MODES, 0)
        self.in_setting_menu = False
        self.has_unconfirmed_items = True
        """Whether it answers for 0081, 0090 and 0091."""
        self.memory_writes = 0
        self._stored = dict(self.items)

    def at_keypad(self, unit: int | None = None, measuring_range: int | None = None) -> None:
        """Unit 0 is MΩ·cm and 1 kΩ·cm; the ranges are 0 to 3."""
        for item, value in ((_UNIT, unit), (_RANGE, measuring_range)):
            if value is not None:
                self._set(item, value)

    def power_cycle(self) -> None:
        self.items, self.modes = dict(self._stored), dict.fromkeys(_MODES, 0)

    def check_count(self, count: int, most: int) -> None:
        super().check_count(count, 1)

    def read(self, table: Table, address: int, count: int) -> list[int]:
        if address == 0x80:
            megohms = wander(17.0, 0.6, 90) if self.resistivity is None else self.resistivity
            digits = round(megohms * _DIGITS_A_MEGOHM[self.items[_UNIT]][self.items[_RANGE]])
            return [max(-0x8000, min(digits, 0x7FFF))]
        if address in (0x81, 0x90, 0x91) and self.has_unconfirmed_items:
            return [round(self.temperature * 10 ** self.items[_TEMPERATURE_DECIMALS]) if address == 0x90 else 0]
        if address not in self.items:
            raise Refused(NO_SUCH_ADDRESS)
        return [self.items[address]]

    def write(self, table: Table, address: int, values: Sequence[int]) -> None:
        value = values[0] - (values[0] >> 15 << 16)
        if address == 0x01 or address not in (*self.items, *_MODES, _CLEAR_KEYPAD_FLAG):
            raise Refused(NO_SUCH_ADDRESS)
        if self.in_setting_menu:
            raise Refused(_KEYPAD_IN_USE)
        if any(self.modes.values()) and address not in (*_MODES, 0x41, 0x44, 0x127, 0x128):
            raise Refused(_CANNOT_BE_SET_NOW)
        if value not in self._allowed(address):
            raise Refused(BAD_VALUE)
        if address in _MODES:
            self.modes[address] = value
        elif address != _CLEAR_KEYPAD_FLAG:  # The manual does not say where that flag shows.
            self._set(address, value)

    def _allowed(self, item: int) -> range:
        if item in _HIGHEST_CHOICE:
            return range(_HIGHEST_CHOICE[item] + 1)
        if item == _CLEAR_KEYPAD_FLAG:
            return range(1, 2)
        if item == 0x0D or item in _SET_VALUE_OF_ACTION.values():
            return range(_TOP_DIGITS[self.items[_RANGE]] + 1)
        # The manual gives no other ranges; a display of four digits sets a limit all the same.
        return range(-0x8000, 0x8000) if item >= 0x200 else range(-9999, 10_001)

    def _set(self, item: int, value: int) -> None:
        if self.items[item] == value:
            return
        self.items[item] = value
        if item in _SET_VALUE_OF_ACTION:
            self._set(_SET_VALUE_OF_ACTION[item], 0)
        if self.items[_LOCK] != 3 or item in _STORED_EVEN_UNDER_LOCK_3:
            self._stored[item] = value
            self.memory_writes += 1
