import json
from datetime import timedelta

import pytest

from controller.core.errors import OutOfRange
from controller.opcua.machinery.catch_up import results_after
from controller.results.json_form import result_to_json
from tests.results.samples import NOON, add_all, diameter, result, skipped


def after(store, sequence, most=0):
    batch = results_after(store, sequence, most)
    return [one["sequence"] for one in json.loads(batch.results)], batch.reached, batch.missing, batch.more


def test_an_empty_store_has_nothing_to_catch_up_with(store):
    assert results_after(store, 0, 0) == ("[]", 0, 0, False, store.id)


def test_results_come_in_the_order_of_storing_whatever_the_clock_did(store):
    add_all(store, [result(minute=5), skipped(minute=6), result(minute=0, part="軸-1")])
    assert after(store, 0, most=2) == ([1, 2], 2, 0, True)
    assert after(store, 2, most=1) == ([3], 3, 0, False)
    assert after(store, 3) == ([], 3, 0, False)
    assert json.loads(results_after(store, 2, 0).results) == [result_to_json(store.latest())]


def test_what_retention_removed_is_counted_wherever_it_was(store):
    add_all(store, [result(minute=minute) for minute in (0, 0, 9, 0, 9, 0)])
    store.prune(NOON + timedelta(minutes=1))
    assert after(store, 0) == ([3, 5], 6, 4, False)
    assert after(store, 0, most=1) == ([3], 3, 2, True)
    assert after(store, 3, most=1) == ([5], 6, 2, False)
    store.prune(NOON + timedelta(minutes=10))
    assert after(store, 2) == ([], 6, 4, False)


def test_a_client_that_is_ahead_of_the_store_is_told(store):
    add_all(store, [result()])
    for sequence in (2, 2**64 - 1):
        with pytest.raises(OutOfRange, match="ends at number 1"):
            results_after(store, sequence, 0)


def test_batches_fit_a_string_and_a_longer_result_does_not_block_the_way(store):
    huge = result(*(diameter(name=f"D{number}") for number in range(400)))
    add_all(store, [*(result() for _ in range(300)), huge, result()])
    sequences, reached, more = [], 0, True
    while more:
        batch = results_after(store, reached, 0)
        found, reached, missing, more = after(store, reached)
        assert (len(batch.results) <= 65_535, missing) == (found != [301], 0)
        sequences += found
    assert sequences == list(range(1, 303))
