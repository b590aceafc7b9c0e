"""Whole files: recipes, from their bytes to a runnable plan, and GSDML."""

import json
import math
import tempfile
from pathlib import Path

from controller.core.encodings import decode
from controller.core.errors import InputError
from controller.core.files import parse_source
from controller.core.resources import shipped
from controller.mg80.profinet.gsdml import read_gsdml
from controller.recipes.compiler import compile_recipe
from controller.recipes.description import recipe_to_json
from controller.recipes.plan import Master, Measure
from controller.recipes.step_schema import MeasurementKeys, StepKeys, WaitUntilKeys
from controller.sim.mg80.profinet.device import GSDML
from tests.fuzz.target import Target, assert_one_line, encoded
from tests.recipes.compiling import DEVICES

FILE = Path("fuzzed.yaml")


def _check_refusal(error, file):
    assert error.problems
    for problem in error.problems:
        assert problem.file == file
        assert_one_line(problem.cause)
        assert_one_line(problem.remedy)


def _compiled(text):
    return compile_recipe(parse_source(text, FILE), DEVICES)


def recipe(data):
    try:
        compiled = _compiled(decode(data, FILE))
    except InputError as error:
        _check_refusal(error, FILE)
        assert all(problem.line in range(1, len(data) + 2) for problem in error.problems)
        return False
    # A check that no step takes would go unjudged, and one that the result lacks could not fail it.
    taken = []
    for step in compiled.steps:
        taken += step.checks if isinstance(step, Measure) else ()
        taken += [each.correction for each in step.masterings] if isinstance(step, Master) else ()
    assert tuple(taken) == compiled.checks
    assert len({check.name for check in taken}) == len(taken)
    for check in taken:
        shown = check.unmeasured
        for limits in ((shown.min, shown.warn_min, shown.max), (shown.min, shown.warn_max, shown.max)):
            stated = [limit for limit in limits if limit is not None]
            assert stated == sorted(stated)
            assert all(map(math.isfinite, stated))
        assert shown.zones is None or set() < set(shown.zones) <= set(range(5))
    assert {frame.unit for frame in compiled.frames} <= set(compiled.units) <= set(DEVICES.units)
    assert len({(frame.unit, frame.letter) for frame in compiled.frames}) == len(compiled.frames)
    assert 0 < compiled.timeout < math.inf
    # Everything in it must be fit to store and to send.
    json.dumps([compiled.text, recipe_to_json(compiled)], ensure_ascii=False, allow_nan=False).encode()
    return True


def gsdml(data):
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder) / "fuzzed.xml").write_bytes(data)
        try:
            described = read_gsdml(file)
        except InputError as error:
            _check_refusal(error, file)
            return False
    submodules = described.submodules
    assert sum(submodule.input_size for submodule in submodules) == 202
    places = [(submodule.slot, submodule.subslot) for submodule in submodules]
    assert places == sorted(set(places))
    # PROFINET carries these in 16 bits.
    indexes = [index for submodule in submodules for index, _ in submodule.records]
    assert max(described.vendor_id, described.device_id, *indexes, *map(max, places)) < 2**16
    assert 16 not in indexes
    return True


_RECIPES = encoded(
    "version: 1\nname: a\nframes: {f: &f {unit: G1, frame: A}, g: {<<: *f, frame: B, axes: 1 - 2}}\nsteps:\n"
    "- repeat: {times: 2, steps: [{reset: f}, {measure: {R: {frame: f, nominal: 1 mm, tolerance: +2/-1 um}}}]}\n"
    "- measure: {S: {expression: 'range(R)', max: 1 um}}\n",
    'version: 1\nname: b\ndescription: "\\u00b5m"\ntimeout: 9 s\nsteps:\n- set: {Rinse.User1: 5, Rinse.Unit: 0}\n'
    "- wait_until: {input: G1.1.0, is: off, timeout: 1 s}\n- measure: {Gas: {meter: Gas.Concentration, max: 5 ppm}}\n",
)
_RECIPE_WORDS = [
    *(f"{key.rstrip('_')}: " for model in (StepKeys, MeasurementKeys, WaitUntilKeys) for key in model.model_fields),
    *("\n  - ", "&a ", "*a", "<<: ", "!!str ", "? ", "|\n", "---\n", "%YAML 1.1\n", '"\\ud800"', '"\\e"', '"\\n"'),
    *("[]", "{}", "~", "''", "1e99", "±", "：", "\u2028", "\x85"),
]
_RECIPE_PIECES = rb"(?<=: )[^\s,{}\[\]][^\n,{}\[\]]*|\w+(?=:)|\{[^{}]*\}"
_SMALL_GSDML = b"""<a><DeviceIdentity VendorID="0xFFFE" DeviceID="128"/>
<DeviceAccessPointItem ModuleIdentNumber="1"><UseableModules>
<ModuleItemRef ModuleItemTarget="m" AllowedInSlots="1..4"/></UseableModules></DeviceAccessPointItem>
<ModuleItem ID="m" ModuleIdentNumber="2"><UseableSubmodules>
<SubmoduleItemRef SubmoduleItemTarget="s" FixedInSubslots="1 2"/></UseableSubmodules></ModuleItem>
<SubmoduleItem ID="s" SubmoduleIdentNumber="3"><IOData><Input>
<DataItem Length="100"/><DataItem DataType="Unsigned8"/></Input></IOData>
<l><ParameterRecordDataItem Index="100" Length="8"><Const ByteOffset="1" Data="0x01,0x02"/>
<Ref DataType="BitArea" ByteOffset="0" BitOffset="2" BitLength="3" DefaultValue="5"/>
<Ref DataType="Float32" ByteOffset="4" DefaultValue="1.5"/></ParameterRecordDataItem></l></SubmoduleItem></a>"""
TARGETS = {
    "recipe": Target(
        recipe,
        [*_RECIPES, *map(Path.read_bytes, sorted(shipped("recipes").glob("*.yaml")))],
        1200,
        _RECIPE_WORDS,
        _RECIPE_PIECES,
    ),
    "gsdml": Target(
        gsdml, [_SMALL_GSDML, GSDML.read_bytes()], 5000, ["65536", "&#10;", "-1", "..", "0x", "nan"], rb'(?<==")[^"]*'
    ),
}
