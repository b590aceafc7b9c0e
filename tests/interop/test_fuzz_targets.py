"""Keeps the fuzz targets working. `make fuzz` is what looks for faults."""

import pytest

from tests.fuzz import text_targets
from tests.fuzz.__main__ import fuzz
from tests.fuzz.targets import TARGETS


@pytest.mark.parametrize("name", TARGETS)
def test_a_target_s_seeds_reach_its_properties_and_spoilt_ones_are_survived(name):
    check, seeds = TARGETS[name][:2]
    assert sum(map(check, seeds)) >= len(seeds) / 2
    assert not check(b"")
    for seed in seeds:
        for place in range(0, len(seed), len(seed) // 8 + 1):
            check(seed[:place])
            check(seed[:place] + bytes([seed[place] ^ 1]) + seed[place + 1 :])


def test_a_target_notices_a_parser_that_is_one_count_off(monkeypatch):
    parse_length = text_targets.parse_length
    monkeypatch.setattr(text_targets, "parse_length", lambda text: parse_length(text) + 1)
    with pytest.raises(AssertionError):
        text_targets.length(b"12 mm")


def test_atheris_runs_a_target():
    campaign = fuzz("class-1", TARGETS["class-1"], "-runs=500", "-seed=1")
    assert campaign == (500, [], "")
