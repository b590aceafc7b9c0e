"""Units of measurement as OPC UA states them."""

from functools import lru_cache

from asyncua import ua

from controller.core.text import narrow

_UNECE = "http://www.opcfoundation.org/UA/units/un/cefact"
_NO_CODE = -1
_CODES = {
    "mm": ("MMT", "millimetre"),
    "μm": ("4H", "micrometre"),
    "°C": ("CEL", "degree Celsius"),
    "°F": ("FAH", "degree Fahrenheit"),
    "K": ("KEL", "kelvin"),
    "%": ("P1", "percent"),
    "ppm": ("59", "part per million"),
    "ppb": ("61", "part per billion"),
    "V": ("VLT", "volt"),
    "mV": ("2Z", "millivolt"),
    "A": ("AMP", "ampere"),
    "mA": ("4K", "milliampere"),
    "Ω": ("OHM", "ohm"),
    "kΩ·m": ("B50", "kiloohm metre"),
    "Hz": ("HTZ", "hertz"),
    "Pa": ("PAL", "pascal"),
    "kPa": ("KPA", "kilopascal"),
    "MPa": ("MPA", "megapascal"),
    "bar": ("BAR", "bar"),
    "s": ("SEC", "second"),
    "min": ("MIN", "minute"),
    "h": ("HUR", "hour"),
}


@lru_cache(maxsize=256)
def engineering_unit(symbol: str) -> ua.EUInformation:
    """A unit that UNECE Recommendation 20 lacks, such as MΩ·cm, has its symbol and no code."""
    code, name = _CODES.get(narrow(symbol), ("", symbol))
    unit_id = int.from_bytes(code.encode("ascii"), "big") if code else _NO_CODE
    return ua.EUInformation(_UNECE, unit_id, ua.LocalizedText(symbol), ua.LocalizedText(name))
