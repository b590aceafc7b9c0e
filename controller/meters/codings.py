"""Makers' codings: rules that give a point's scale from the present values of other points.

Each takes the point's own scale and then the points that it uses, and raises ValueError if they make no sense.
"""

from collections.abc import Callable
from decimal import Decimal
from typing import Literal, NamedTuple

from controller.meters.points import Scale

CodingName = Literal[
    "decimal-places", "power-of-ten", "aer-resistivity", "aer-event", "ps-7-m-concentration", "ps-7-m-full-scale"
]
NO_UNIT = "none"
_AER_RANGES = {0: ("0.200", "2.00", "20.00", "100.0"), 1: ("2.00", "20.0", "200.0", "1000")}
_AER_ACTIONS_ON_RESISTIVITY = (1, 2, 8)


class Code(NamedTuple):
    """A point's whole number and, if it has choices, the name of that one."""

    number: int
    label: str = ""


class Coding(NamedTuple):
    scale: Callable[..., Scale]
    takes: tuple[str, ...]
    """What the points in `uses` must be. The choices of the one called `unit` are the possible units."""


def _power_of_ten(own: Scale, exponent: Code) -> Scale:
    if abs(exponent.number) > 10:
        raise ValueError(f"the meter asks for a scale of 10 to the power of {exponent.number}")
    return own._replace(factor=Decimal(10) ** exponent.number)


def _decimal_places(own: Scale, places: Code) -> Scale:
    return _power_of_ten(own, Code(-places.number))


def _aer_resistivity(_: Scale, unit: Code, measuring_range: Code) -> Scale:
    if unit.number not in _AER_RANGES or not 0 <= measuring_range.number <= 3:
        raise ValueError(f"unit {unit.number} with range {measuring_range.number} is not known")
    top = _AER_RANGES[unit.number][measuring_range.number]
    places = len(top.partition(".")[2])
    return Scale(factor=Decimal(10) ** -places, unit=unit.label, low=Decimal(0), high=Decimal(top))


def _aer_event(own: Scale, action: Code, unit: Code, measuring_range: Code) -> Scale:
    """The manual does not say where the point of a temperature goes, so that stays as bare digits."""
    return _aer_resistivity(own, unit, measuring_range) if action.number in _AER_ACTIONS_ON_RESISTIVITY else own


def _full_scale(code: Code) -> Decimal:
    mantissa, exponent = divmod(code.number, 10)
    if not 1 <= mantissa <= 99 or exponent not in (0, 1, 2, 9):
        raise ValueError(f"the full-scale code {code.number:03d} is not known")
    return mantissa * Decimal(10) ** (-1 if exponent == 9 else exponent)


def _gas_unit(unit: Code) -> str:
    return "" if unit.label == NO_UNIT else unit.label


def _ps_7_m_concentration(_: Scale, code: Code, unit: Code) -> Scale:
    top = _full_scale(code)
    return Scale(factor=top / 100, unit=_gas_unit(unit), low=-top, high=top)


def _ps_7_m_full_scale(_: Scale, code: Code, unit: Code) -> Scale:
    # The register is the code itself, so the code gives the whole value.
    return Scale(factor=Decimal(0), offset=_full_scale(code), unit=_gas_unit(unit))


CODINGS: dict[CodingName, Coding] = {
    "decimal-places": Coding(_decimal_places, ("places",)),
    "power-of-ten": Coding(_power_of_ten, ("exponent",)),
    "aer-resistivity": Coding(_aer_resistivity, ("unit", "range")),
    "aer-event": Coding(_aer_event, ("action", "unit", "range")),
    "ps-7-m-concentration": Coding(_ps_7_m_concentration, ("full-scale code", "unit")),
    "ps-7-m-full-scale": Coding(_ps_7_m_full_scale, ("full-scale code", "unit")),
}
