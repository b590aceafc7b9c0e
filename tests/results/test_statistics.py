import json
import math
import random
import statistics
from datetime import timedelta
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from controller.core.errors import InputError
from controller.core.files import parse_source
from controller.results.model import Verdict
from controller.results.statistics import StatisticsSettings, drift, recipe_report, report_to_json
from controller.results.statistics.capability import indices
from controller.results.statistics.charts import D2, D3, histogram
from controller.results.statistics.nelson import broken_rules
from tests.results.samples import NOON, add_all, add_values, diameter, result, skipped

# Each subgroup has mean 12.001 and range 0.004. The squares about the mean add up to 10 µm² a subgroup.
STEADY = [11.999, 12.001, 12.003, 12.0, 12.002] * 5


def figures(store, **settings):
    return recipe_report(store, "shaft", StatisticsSettings(**settings)).measurements[0]


def test_figures_worked_by_hand(store):
    add_values(store, STEADY)
    found = figures(store)
    within, overall = 0.004 / 2.326, math.sqrt(50e-6 / 24)
    assert (found.count, found.mean, found.sigma, found.sigma_within) == approx((25, 12.001, overall, within))
    assert (found.cp, found.cpk) == approx((0.02 / 6 / within, 0.009 / 3 / within))
    assert (found.pp, found.ppk) == approx((0.02 / 6 / overall, 0.009 / 3 / overall))
    # The textbook factors for subgroups of five: A2 = 0.577, D3 = 0, D4 = 2.114.
    assert (found.xbar.lcl, found.xbar.ucl) == approx((12.001 - 0.577 * 0.004, 12.001 + 0.577 * 0.004), abs=2e-6)
    assert (found.range.lcl, found.range.centre, found.range.ucl) == approx((0, 0.004, 2.114 * 0.004), abs=4e-6)
    assert [point.sequence for point in found.xbar.points] == [5, 10, 15, 20, 25]
    assert found.note == ""


def test_without_subgroups_sigma_comes_from_moving_ranges(store):
    add_values(store, STEADY)
    found = figures(store, subgroup=1)
    moving_range = (5 * 0.009 + 4 * 0.003) / 24
    assert (found.xbar, found.range, found.sigma_within) == (None, None, approx(moving_range / 1.128))
    assert found.individuals.ucl == approx(12.001 + 2.66 * moving_range, abs=2e-6)


@pytest.mark.parametrize(
    ("low", "high", "expected"),
    [(8, 20, (1, 2 / 3)), (8, None, (None, 4 / 3)), (None, 20, (None, 2 / 3)), (0, 10, (5 / 6, -1))],
)
def test_indices_for_two_limits_one_limit_and_a_mean_outside_them(low, high, expected):
    assert indices(16, 2, low, high) == approx(expected)


@pytest.mark.parametrize("size", D2)
def test_range_constants_match_their_definition(size):
    step, below = 0.05, [statistics.NormalDist().cdf(n * 0.05) for n in range(-130, 131)]
    mean = step * sum(1 - p**size - (1 - p) ** size for p in below)
    square = step**2 * sum(
        (1 - high**size - (1 - low) ** size + (high - low) ** size) * (1 if j == 0 else 2)
        for i, low in enumerate(below)
        for j, high in enumerate(below[i:])
    )
    # The trapezoid rule overshoots by step² / 6 where the range is 0.
    assert (D2[size], D3[size]) == (approx(mean, abs=5e-4), approx(math.sqrt(square - step**2 / 6 - mean**2), abs=1e-4))


@pytest.mark.parametrize(
    ("values", "limits", "note", "given_indices"),
    [
        (STEADY[:24], {}, "too few values: 24 of 25", ""),
        ([12.0031], {}, "too few values: 1 of 25", ""),
        ([12.0031] * 30, {}, "all values are equal", ""),
        ([12.001] * 15 + [12.002] * 15, {}, "values within each subgroup are equal", "pp ppk"),
        (STEADY, {"low": None}, "Cp and Pp need two limits", "cpk ppk"),
        (STEADY, {"low": None, "high": None}, "neither a min nor a max", ""),
    ],
)
def test_an_index_that_cannot_be_given_is_missing_with_its_reason(store, values, limits, note, given_indices):
    add_values(store, values, **limits)
    found = figures(store)
    assert note in found.note
    assert [name for name in ("cp", "cpk", "pp", "ppk") if getattr(found, name) is not None] == given_indices.split()
    json.dumps(report_to_json(recipe_report(store, "shaft")), allow_nan=False)


def test_errors_aborts_and_skips_enter_no_figure_and_push_nothing_out(store):
    add_values(store, [*STEADY[:24], 12.02])
    before = figures(store, window=25)
    add_all(store, [result(diameter(99), verdict=Verdict.ERROR) for _ in range(300)])
    add_all(store, [result(diameter(99), verdict=Verdict.ABORTED), skipped(), result(diameter(99), recipe="other")])
    report = recipe_report(store, "shaft", StatisticsSettings(window=25))
    assert report.measurements == (before,)
    assert report_to_json(report).items() >= {"yield": 0.96, "pass": 24, "fail": 1, "error": 300, "aborted": 1}.items()


def test_no_runs_give_no_yield(store):
    report = recipe_report(store, "shaft")
    assert (report.recent.ratio, report.measurements, drift(report, 0)) == (None, (), {})
    assert report_to_json(report)["first"] is None


def test_a_recipe_without_limits_has_charts_but_no_yield(store):
    add_all(store, [result(diameter(value, None, None, verdict=Verdict.NONE)) for value in STEADY] + [skipped()])
    report = recipe_report(store, "shaft")
    assert (report.recent.ratio, report.count, report.measurements[0].xbar.centre) == (None, 25, approx(12.001))


def test_the_window_slides_and_subgroups_stay_together(store):
    add_values(store, [None] + [13] * 10 + STEADY + [12.0, 12.0])
    report = recipe_report(store, "shaft", StatisticsSettings(window=25))
    assert (report.recent.ratio, report.recent.errors, report.total.errors) == (1, 0, 1)
    assert report.total.ratio == 27 / 37
    assert [point.value for point in report.measurements[0].xbar.points] == approx([12.001] * 4)


def test_a_period_selects_its_own_runs(store):
    add_values(store, [13] * 3 + STEADY + [14] * 3)
    report = recipe_report(store, "shaft", since=NOON + timedelta(minutes=3), until=NOON + timedelta(minutes=28))
    assert (report.count, report.recent.ratio, report.measurements[0].mean) == (25, 1, approx(12.001))


@pytest.mark.parametrize("old", [{"high": 12.02}, {"low": None}, {"unit": "in"}])
def test_figures_start_afresh_and_say_so_when_limits_or_unit_change(store, old):
    add_values(store, STEADY)
    add_values(store, STEADY, **old)
    add_values(store, [12.005] * 3)
    found = figures(store)
    assert (found.count, found.mean, found.cpk) == (3, approx(12.005), None)
    assert report_to_json(recipe_report(store, "shaft"))["measurements"][0]["change"] == {
        "time": "2026-01-25T12:50:00.000Z",
        "sequence": 51,
        "old_unit": old.get("unit", "mm"),
        "old_min": old.get("low", 11.99),
        "old_max": old.get("high", 12.01),
        "left_out": 50,
    }


def test_a_new_measurement_does_not_restart_the_others(store):
    add_values(store, STEADY)
    store.add(result(diameter(), diameter(name="Length")), "")
    counts = [(each.name, each.count, each.change) for each in recipe_report(store, "shaft").measurements]
    assert counts == [("Diameter", 26, None), ("Length", 1, None)]


def test_a_wild_subgroup_is_marked_on_the_range_chart(store):
    add_values(store, [*STEADY, 11.98, 12.02, 12, 12, 12])
    assert [point.rules for point in figures(store).range.points] == [()] * 5 + [(1,)]


PATTERNS = {
    1: ([0, 3.1], [0, 3]),
    2: ([0.5, 0.5, 1.5] * 3, [0.5] * 4 + [0] + [0.5] * 8),
    3: ([-0.5, -0.3, -0.1, 0.1, 0.3, 0.5], [-0.5, -0.3, -0.1, -0.1, 0.1, 0.3, 0.5]),
    4: ([0.5, -0.5] * 7, [0.5, -0.5] * 3 + [-0.5, 0.5] * 4),
    5: ([2.1, 0, 2.1], [2.1, -2.1, 0, 2.1, 2]),
    6: ([1.1, 1.1, 0, 1.1, 1.1], [1.1, 1.1, -1.1, 0, 1.1, 1.1]),
    7: ([0.5, 0.5, -0.5] * 5, [0.5, 0.5, -0.5] * 4 + [1.1, 0, 0]),
    8: ([1.1, 1.1, -1.1, -1.1] * 2, [1.1] * 8),
}


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("rule", PATTERNS)
def test_each_nelson_rule_fires_on_its_last_point_and_not_on_a_near_miss(rule, side):
    pattern, near_miss = (broken_rules([12 + side * z / 1000 for z in each], 12, 0.001) for each in PATTERNS[rule])
    assert pattern == [()] * (len(pattern) - 1) + [(rule,)]
    assert not any(rule in broken for broken in near_miss)


def test_drift_is_told_for_the_newest_run_and_the_chosen_rules_only(store):
    def signal(*rules):
        report = recipe_report(store, "shaft", StatisticsSettings(alarm=rules))
        return drift(report, report.sequence - 1).get(report.sequence, "")

    add_values(store, [*STEADY[:20], 12.03])
    assert signal(1) == "", "too few values for limits"
    add_values(store, [*STEADY, 12.03])
    assert signal(1, 2) == "Diameter: one point more than 3 sigma from the centre (Nelson rule 1)"
    assert signal(2, 3) == signal() == ""
    add_values(store, [12.001])
    assert signal(1) == ""


def test_a_gauges_resolution_leaves_no_gaps_in_the_histogram():
    scatter = random.Random(1)
    found = histogram([round(12 + 0.0005 * round(scatter.gauss(0, 1.2)), 4) for _ in range(400)])
    assert found.edges[1] - found.edges[0] == approx(0.0005)
    assert all(found.counts)


@given(st.lists(st.floats(width=32, allow_nan=False, allow_infinity=False), min_size=1))
def test_a_histogram_holds_every_value_in_a_few_bins(values):
    found = histogram(values)
    assert sum(found.counts) == len(values)
    assert len(found.counts) == len(found.edges) - 1 <= 42
    slack = (found.edges[1] - found.edges[0]) / 1000
    assert found.edges[0] - slack <= min(values) <= max(values) < found.edges[-1]


@pytest.mark.parametrize(
    ("text", "message"),
    [("alarm: [9]", "less than or equal to 8"), ("window: 10", "25"), ("subgroup: 25\nwindow: 30", "Use 125 or more")],
)
def test_unusable_settings_are_refused(text, message):
    with pytest.raises(InputError, match=message):
        parse_source(text, Path("shaft.yaml")).validate(StatisticsSettings)


def test_one_alarm_rule_needs_no_list():
    assert parse_source("Alarm: 1", Path("shaft.yaml")).validate(StatisticsSettings).alarm == (1,)
