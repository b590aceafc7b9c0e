from datetime import timedelta

from controller.results import store as store_module
from controller.results.store import Query, ResultStore
from tests.results.samples import NOON, add_all, add_values, result

LATER = NOON + timedelta(days=30)


def kept(store):
    return [each.sequence for each in store.find(Query())]


def test_only_results_that_finished_before_the_moment_go(store):
    add_all(store, (result(minute=minute) for minute in (0, 1, 50, 2, 10, 11)))
    assert store.prune(NOON + timedelta(minutes=10)) == 3
    assert kept(store) == [3, 5, 6]


def test_numbers_and_counts_go_on_after_everything_was_pruned(store):
    add_values(store, [12] * 1100)
    assert store.prune(LATER) == 1100
    store.close()
    with ResultStore(store.path) as reopened:
        assert (reopened.latest(), reopened.count("shaft"), reopened.last_sequence()) == (None, 1100, 1100)
        assert reopened.add(result(), "").sequence == 1101
        assert [each.sequence for each in reopened.find(Query(since=NOON))] == [1101]


def test_what_any_forwarder_still_needs_stays(store):
    add_values(store, [12] * 6)
    store.outbox("postgresql").advance(0, 5, refused=[2])
    assert store.prune(LATER, ["postgresql", "mqtt"]) == 0
    store.outbox("mqtt").advance(0, 3)
    store.prune(LATER, ["postgresql", "mqtt"])
    assert kept(store) == [2, 4, 5, 6]
    store.prune(LATER, ["postgresql"])
    assert kept(store) == [2, 6]


def test_runs_are_stored_between_small_batches(store, monkeypatch):
    add_values(store, [12] * 500)
    left = []

    def between_batches(_seconds):
        store.add(result(minute=10**6), "")
        left.append(store.count_found(Query(until=LATER)))

    monkeypatch.setattr(store_module.time, "sleep", between_batches)
    store.prune(LATER)
    assert left == [436, 372, 308, 244, 180, 116, 52, 0]


def test_closing_the_store_ends_the_pruning(store, monkeypatch):
    add_values(store, [12] * 500)
    monkeypatch.setattr(store_module.time, "sleep", lambda _seconds: store.close())
    assert store.prune(LATER) == 64


def test_a_rewind_outlasts_a_delivery_that_was_under_way(store):
    outbox = store.outbox("mqtt")
    outbox.advance(0, 20)
    outbox.rewind(5)
    outbox.advance(20, 40)
    outbox.rewind(30)
    assert outbox.reached() == 5
