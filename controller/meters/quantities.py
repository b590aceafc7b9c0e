"""Units of measure as people spell them, and exact conversion between those of one quantity."""

import re
from decimal import Decimal

from controller.core.text import narrow, quoted

_SIZES = {
    "MΩ·cm": ("resistivity", Decimal(10**6)),
    "kΩ·cm": ("resistivity", Decimal(1000)),
    "Ω·cm": ("resistivity", Decimal(1)),
    "kΩ·m": ("resistivity", Decimal(10**5)),
    "Ω·m": ("resistivity", Decimal(100)),
    # Not "%": it is as often a share of full scale as of volume.
    "ppm": ("concentration", Decimal(1000)),
    "ppb": ("concentration", Decimal(1)),
    "V": ("voltage", Decimal(1000)),
    "mV": ("voltage", Decimal(1)),
    "A": ("current", Decimal(1000)),
    "mA": ("current", Decimal(1)),
    "MPa": ("pressure", Decimal(10**6)),
    "bar": ("pressure", Decimal(10**5)),
    "kPa": ("pressure", Decimal(1000)),
    "hPa": ("pressure", Decimal(100)),
    "Pa": ("pressure", Decimal(1)),
    "min": ("time", Decimal(60_000)),
    "s": ("time", Decimal(1000)),
    "ms": ("time", Decimal(1)),
}
_SPELLINGS = {"degc": "°C", "°c": "°C", "oc": "°C", "ppm": "ppm", "ppb": "ppb", "%lel": "%LEL", "vol%": "%"}
_RESISTIVITY = re.compile(r"([MkK]?) ?(?:Ω|(?i:ohms?))[ ·・•⋅∙.*-]?((?i:c?m))")


def standard_unit(written: str) -> str:
    """`Mohm-cm` is `MΩ·cm` and `℃` is `°C`. A unit that is not known stays as it was written."""
    unit = narrow(written)
    if match := _RESISTIVITY.fullmatch(unit):
        return f"{match[1].replace('K', 'k')}Ω·{match[2].lower()}"
    return _SPELLINGS.get(unit.casefold().replace(" ", ""), unit if unit in _SIZES else written.strip())


def convertible(source: str, target: str) -> bool:
    source, target = standard_unit(source), standard_unit(target)
    if source in _SIZES and target in _SIZES:
        return _SIZES[source][0] == _SIZES[target][0]
    return narrow(source) == narrow(target)


def exact(number: Decimal | float) -> Decimal:
    """A float counts as the decimal that it prints as, so that 25.3 lies exactly on a limit of 25.3."""
    return Decimal(repr(number)) if isinstance(number, float) else Decimal(number)


def convert(number: Decimal | float, source: str, target: str) -> Decimal:
    """Raises ValueError if the two units do not measure the same quantity."""
    if not convertible(source, target):
        raise ValueError(f"{quoted(source or 'no unit')} cannot be converted to {quoted(target or 'no unit')}")
    source, target = standard_unit(source), standard_unit(target)
    if source == target or source not in _SIZES:
        return exact(number)
    return exact(number) * _SIZES[source][1] / _SIZES[target][1]
