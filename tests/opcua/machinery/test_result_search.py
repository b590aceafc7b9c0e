from datetime import timedelta

import pytest
from asyncua import ua

from controller.opcua.machinery import result_search
from controller.opcua.machinery.models import RESULT, load_models
from controller.opcua.machinery.result_search import Search, TooBroad
from controller.opcua.services.outcomes import Refused
from controller.opcua.space.address_space import AddressSpace
from tests.opcua.event_watching import field, where
from tests.results.samples import NOON, add_all, diameter, result, skipped

PART, RECIPE, TIME, EVALUATION = map(field, ("PartId", "ExternalRecipeId", "CreationTime", "ResultEvaluation"))


@pytest.fixture(scope="module")
def space():
    space = AddressSpace()
    load_models(space)
    return space


@pytest.fixture
def search(space, store):
    add_all(
        store,
        [
            result(id="a", part="P2", minute=1),
            result(diameter(13.0), id="b", part="P1", minute=2),
            result(diameter(None), id="c", part="P2", minute=3, recipe="pin"),
            skipped(id="d", minute=4),
            result(id="e", part="Q1", minute=0),  # The clock was set back.
        ],
    )

    def run(*expression, order=(), most=0):
        paths = [[ua.RelativePathElement(TargetName=name) for name in field(path).BrowsePath] for path in order]
        written = where(*expression) if expression else None
        return "".join(Search(space, written, [*map(ua.RelativePath, paths)], most).run(store))

    return run


def at(minute):
    return NOON + timedelta(minutes=minute)


@pytest.mark.parametrize(
    ("expression", "found"),
    [
        ((), "edcba"),
        (("Equals", PART, "P2"), "ca"),
        (("Equals", "P2", PART), "ca"),
        (("Equals", field("ResultMetaData/PartId"), "P2"), "ca"),
        (("Equals", field("Result/ResultMetaData/PartId"), "P2"), "ca"),
        (("Equals", field("ResultId"), "b"), "b"),
        (("Equals", field("ResultId"), "z"), ""),
        (("Like", PART, "P%"), "cba"),
        (("IsNull", PART), "d"),
        (("Equals", EVALUATION, 1), "ea"),
        (("Equals", EVALUATION, 2), "b"),
        (("Equals", EVALUATION, 0), "dc"),
        (("Equals", field("ResultEvaluationCode"), 3), "c"),
        (("Between", TIME, at(1), at(3)), "cba"),
        (("GreaterThan", TIME, at(2)), "dc"),
        (("LessThanOrEqual", field("ProcessingTimes/EndTime"), at(1)), "ea"),
        (("LessThan", TIME, ua.win_epoch_to_datetime(2**63 - 1)), "edcba"),
        (("GreaterThan", field("Sequence"), 3), "ed"),
        (("GreaterThan", field("Sequence"), 2**64 - 1), ""),
        (("Equals", PART, "\udc80"), ""),
        (("And", ("Equals", PART, "P2"), ("Equals", RECIPE, "shaft")), "a"),
        (("And", ("Equals", PART, "P2"), ("Equals", PART, "P1")), ""),
        (("Or", ("Equals", PART, "P1"), ("Equals", RECIPE, "pin")), "cb"),
        (("Not", ("And", ("Equals", PART, "P2"), ("Equals", RECIPE, "shaft"))), "ecb"),
        (("Equals", field("JobId"), "J1"), ""),
        (("OfType", ua.NodeId(1002, RESULT)), "edcba"),
        (("OfType", ua.NodeId(ua.ObjectIds.ConditionType)), ""),
    ],
)
def test_a_filter_finds_its_results_newest_first(search, expression, found):
    assert search(*expression) == found


def test_results_are_ordered_before_the_list_is_cut(search):
    assert search(most=2) == "ed"
    assert search(order=["ResultMetaData/CreationTime"], most=3) == "eab"
    assert search(order=["PartId"]) == "bcaed"
    assert search(order=["PartId", "CreationTime"]) == "baced"


def test_a_misspelt_field_is_refused_rather_than_found_nowhere(search):
    with pytest.raises(Refused, match="Filter: element 0 is BadBrowseNameInvalid"):
        search("Equals", field("PartID"), "P1")
    for order in (["PartID"], ["ResultContent"], ["PartId"] * 9):
        with pytest.raises(Refused, match="OrderedBy"):
            search(order=order)


def test_a_search_gives_the_whole_answer_or_none(search, monkeypatch):
    monkeypatch.setattr(result_search, "MOST_IDS", 4)
    assert search(most=4) == "edcb"
    for most in (0, 5):
        with pytest.raises(TooBroad):
            search(most=most)
    monkeypatch.setattr(result_search, "LONGEST_SEARCH", -1)
    with pytest.raises(TooBroad):
        search(most=1)


def test_the_stores_indexes_keep_a_search_short(search, monkeypatch):
    monkeypatch.setattr(result_search, "MOST_EXAMINED", 2)
    assert search("And", ("Equals", PART, "P2"), ("Like", RECIPE, "p%")) == "c"
    assert search("And", ("GreaterThanOrEqual", TIME, at(1)), ("LessThanOrEqual", TIME, at(2))) == "ba"
    assert search("Equals", RECIPE, "pin") == "c"
    assert search("Equals", EVALUATION, 2) == "b"
    assert search("GreaterThanOrEqual", field("Sequence"), 4) == "ed"
    assert search("Equals", field("Sequence"), 1) == "a"
    assert search("Between", field("Sequence"), 2, 3) == "cb"
    assert search("Equals", field("ResultId"), "a") == "a"
    with pytest.raises(TooBroad):
        search("Like", RECIPE, "p%")
