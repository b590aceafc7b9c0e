from pathlib import Path

import pytest

from controller.core.errors import InputError
from controller.core.files import parse_source
from controller.meters.bank import MeterBank
from controller.recipes.compiler import compile_recipe
from controller.recipes.scope import Devices
from controller.station.settings.plant import PlantFile

_SOURCE = parse_source(
    """
version: 1
name: test
lines: {rs485: {port: "socket://127.0.0.1:1", protocol: shinko}}
meters:
  Rinse: {profile: aer-102-se, line: rs485, address: 1}
  Gas: {profile: ps-7-m, host: 127.0.0.1, address: 20}
  Oven: {profile: 73vr2112, host: 127.0.0.2, points: {Channel1-12: {unit: °C}}}
""",
    Path("plant.yaml"),
)
_PLANT = _SOURCE.validate(PlantFile)
DEVICES = Devices(["G1", "G2"], MeterBank(_PLANT.lines, _PLANT.meters, _SOURCE))
HEAD = "version: 1\nname: test\n"
GAP = "frames: {gap: {unit: G1, frame: A, axes: 1}}\n"


def compiled(text):
    return compile_recipe(parse_source(text if "version:" in text else HEAD + text, Path("test.yaml")), DEVICES)


def faults(text):
    with pytest.raises(InputError) as raised:
        compiled(text)
    assert all(problem.remedy for problem in raised.value.problems)
    return [f"{problem.line}: {problem.cause}. {problem.remedy}" for problem in raised.value.problems]
