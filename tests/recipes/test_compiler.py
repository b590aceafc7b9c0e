from fractions import Fraction

import pytest

from controller.recipes.description import recipe_to_json
from tests.recipes.compiling import GAP, compiled, faults


def measuring(keys):
    return f"{GAP}steps:\n  - measure:\n      M: {{{keys}}}\n"


@pytest.mark.parametrize(
    ("keys", "low", "high"),
    [
        ("min: 11.99 mm, max: 12010 um", "11.99", "12.01"),
        ("nominal: 12 mm, tolerance: 10 um", "11.99", "12.01"),
        ("nominal: 12mm, tolerance: ±10 µm", "11.99", "12.01"),
        ("nominal: 12mm, tolerance: +/-0.01 mm", "11.99", "12.01"),
        ("nominal: 12 mm, tolerance: [-5 um, +20 um]", "11.995", "12.02"),
        ("nominal: 12 mm, tolerance: +20/-5 um", "11.995", "12.02"),
        ("nominal: 12 mm, tolerance: 0/-11 um", "11.989", "12"),
        ("nominal: 12 mm, tolerance: [+18 um, +7 um]", "12.007", "12.018"),
        ("NOMINAL: １２ ｍｍ, Tolerance: １０μm", "11.99", "12.01"),
    ],
)
def test_forms_of_limits(keys, low, high):
    limits = compiled(measuring(f"frame: gap, {keys}")).checks[0].limits
    assert (limits.min, limits.max) == (Fraction(low), Fraction(high))


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("frame: gap, min: 2 mm, max: 1 mm", "the limits are crossed"),
        ("frame: gap, max: 12", "has no unit"),
        ("frame: gap, max: 0.01 um", "finer than 0.1 µm"),
        ("frame: gap, max: ", "max has no value"),
        ("frame: gap, mxa: 1 mm", "Did you mean 'max'?"),
        ("frame: gap, nominal: 12 mm", "judges nothing"),
        ("frame: gap, tolerance: 1 um", "needs 'nominal'"),
        ("frame: gap, nominal: 12 mm, tolerance: 1 um, max: 13 mm", "takes the place of min and max"),
        ("frame: gap, nominal: 12 mm, tolerance: +10 um", "is ambiguous"),
        ("frame: gap, nominal: 12 mm, tolerance: [5 um, 10 um]", "is ambiguous"),
        ("frame: gap, max: 1 mm, warn_max: 2 mm", "outside the limits"),
        ("frame: gap, zones: [5]", "has no zone '5'"),
        ("frame: gap, zones: []", "is not allowed"),
        ("frame: gap, zones: [1], samples: 2", "cannot be averaged"),
        ("frame: gpa, max: 1 mm", "Did you mean 'gap'?"),
        ("frame: gap, meter: Rinse.Resistivity", "stand together"),
        ("max: 1 mm", "does not say what to do"),
        ("meter: Rinse.Resistivty, min: 15", "Did you mean 'Resistivity'?"),
        ("meter: Rinse.Resistivity, min: 15 ppm", "cannot be converted to 'ppm'"),
        ("meter: Rinse.Resistivity, min: 15 MΩ·cm, max: 18", "has no unit"),
        ("meter: Rinse.Resistivity, mode: maximum", "no meaning beside meter"),
        ("meter: Oven.Computed1, max: 30 °C", "'points' in the plant file"),
        ("meter: Gas.Gas, max: 1", "is text"),
        ("expression: 1 mm + 1, max: 1 mm", "mixes mm with a plain number"),
        ("expression: 1 mm, max: 1", "has no unit"),
        ("expression: 2, max: 1 mm", "gives plain numbers"),
    ],
)
def test_faulty_measurements(keys, cause):
    [fault] = faults(measuring(keys))
    assert fault.startswith("6: ")
    assert cause in fault


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("steps: []", "is not allowed"),
        ("steps: [{wait: 1 s, start: gap}]", "share one step"),
        ("steps: [wait]", "needs a colon"),
        ("steps: [{wait: 5 s}]\ntimeout: 2 s", "waits alone take 5 s"),
        ("steps: [{wait: 1 s}]\nfinally: [{measure: {M: {frame: gap}}}]", "cannot take measurements"),
        ("steps: [{measure: {M: {frame: gap}}}, {measure: {M: {frame: gap}}}]", "measured twice"),
        ("steps: [{measure: {Verdict: {frame: gap}}}]", "taken by the result itself"),
        ("steps: [{wait_until: {frame: gap, settles: 1 um}}]", "the key 'timeout' is missing"),
        ("steps: [{wait_until: {frame: gap, timeout: 1 s}}]", "nothing to wait for"),
        ("steps: [{wait_until: {input: G1.3.0, timeout: 1 s}}]", "is not an input"),
        ("steps: [{pause: gap}, {wait_until: {frame: gap, settles: 1 um, timeout: 1 s}}]", "is paused here"),
        ("steps: [{set: {Rinse.Resistivity: 1}}]", "cannot be written"),
        ("steps: [{set: {Gas.Alarm1Level: 10}}]", "allow_protected_writes"),
        ("steps: [{reset: gap}, {master: {C: {frame: gap, size: 1 mm}}}]", "would undo the mastering"),
        ("steps: [{reset: gap}, {measure: {M: {frame: gap}}}]\nmastering: {}", "would undo the mastering"),
        ("steps: [{wait: 1 s}]\nmastering:", "mastering has no value"),
        ("steps: [{wait: 1 s}]\nschedule: {cron: '0 0 31 2 *'}", "never comes"),
        ("steps: [{repeat: {times: 250, steps: [{repeat: {times: 250, steps: [{wait: 1 s}]}}]}}]", "2000 steps"),
        (
            "steps: [{pause: gap}, {measure: {A: {frame: gap, zones: 1}, B: {frame: gap, mode: maximum, zones: 1}}}]",
            "judged in two modes",
        ),
    ],
)
def test_faulty_steps(text, cause):
    [fault] = faults(GAP + text)
    assert cause in fault


def test_all_faults_come_at_once_and_none_follows_from_another():
    text = """\
frames:
  a: {unit: G9, frame: A}
  b: {unit: G1, frame: B, comparator: {thresholds: [2 mm, 1 mm]}}
  c: {unit: G1, frame: C}
  d: {unit: G1, frame: c}
steps:
  - strat: [c]
  - pause: [a, b, e]
  - measure:
      X: {frame: c, min: 2 mm, max: 1 mm}
      Y: {frame: b, max: 1 mm}
      Z: {expression: X - Y, max: 1 mm}
scheduel: {every: 1 s}
"""
    assert [fault[:48] for fault in faults(text)] == [
        "4: a: the plant has no unit 'G9'. Use one of: G1",
        "5: thresholds: 1 mm follows 2 mm. Put them in ri",
        "7: d: frame C of G1 is already named 'c'. Use th",
        "9: the key 'strat' is not known here. Did you me",
        "10: pause: 'e' is not named under 'frames'. Use ",
        "12: X: the limits are crossed: min 2 mm is above",
        "15: the key 'scheduel' is not known here. Did yo",
    ]


def test_repeats_number_their_measurements():
    inner = "{repeat: {times: 2, steps: [{measure: {D: {frame: gap}}}]}}"
    recipe = compiled(
        f"{GAP}steps: [{{repeat: {{times: 2, steps: [{inner}]}}}}, {{measure: {{S: {{expression: range(D)}}}}}}]"
    )
    assert [check.name for check in recipe.checks] == ["D_1_1", "D_1_2", "D_2_1", "D_2_2", "S"]
    values = {"D_1_1": Fraction(1), "D_1_2": Fraction(4), "D_2_1": Fraction(2), "D_2_2": Fraction(3)}
    assert recipe.checks[-1].source.expression.evaluate(values) == 3


def test_a_limit_without_a_unit_on_a_switchable_meter_is_warned_of():
    [warning] = compiled(measuring("meter: Rinse.Resistivity, min: 15")).warnings
    assert (warning.line, warning.remedy) == (6, "State the unit, such as MΩ·cm.")


def test_spellings_are_understood_alike():
    plain = compiled(measuring("frame: gap, mode: peak-to-peak, max: 0.015 mm"))
    other = compiled(measuring("FRAME: gap, Mode: PEAK_TO_PEAK, max: １５µm"))
    assert recipe_to_json(plain) == recipe_to_json(other)
    assert recipe_to_json(plain)["steps"] == [
        {"measure": {"M": {"frame": "gap", "mode": "peak-to-peak", "max": "0.015 mm"}}}
    ]
