import fnmatch
from datetime import UTC, datetime

import pytest
from asyncua import ua
from hypothesis import given
from hypothesis import strategies as st

from controller.opcua.alarms.content_filter import MOST_ELEMENTS, ContentFilter, FilterRefused
from tests.opcua.event_watching import field, where

NOON = datetime(2026, 1, 25, 12, tzinfo=UTC)
SUBJECT = {
    "Severity": ua.Variant(800, ua.VariantType.UInt16),
    "Message": ua.Variant(ua.LocalizedText("G1 is not connected")),
    "Source": ua.Variant(ua.NodeId("Units.G1", 3)),
    "Time": ua.Variant(NOON),
    "Active": ua.Variant(True),
}
SEVERITY, MESSAGE, SOURCE, TIME, ACTIVE, ABSENT = map(field, (*SUBJECT, "Absent"))
TRUE, FALSE, NULL = ("Equals", 1, 1), ("Equals", 1, 2), ("Equals", ABSENT, 1)


class Names:
    def field(self, operand):
        return lambda subject: subject.get(operand.BrowsePath[0].Name, ua.Variant())

    def of_type(self, type_id):
        return lambda _: type_id == ua.NodeId(2041)


def passes(*expression):
    return ContentFilter(where(*expression), Names()).passes(SUBJECT)


def truth(expression):
    return True if passes(*expression) else False if passes("Not", expression) else None


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (("Equals", SEVERITY, 800.0), True),
        (("Equals", SEVERITY, "800"), True),
        (("Equals", SEVERITY, "high"), False),
        (("Equals", MESSAGE, "G1 is not connected"), True),
        (("Equals", SOURCE, ua.NodeId("Units.G1", 3)), True),
        (("Equals", SOURCE, "ns=3;s=Units.G1"), True),
        (("Equals", SOURCE, "Units.G1"), False),
        (("Equals", SOURCE, 3), False),
        (("Equals", ACTIVE, "true"), True),
        (("GreaterThan", SEVERITY, 800), False),
        (("GreaterThanOrEqual", SEVERITY, 800), True),
        (("LessThan", SEVERITY, 801), True),
        (("LessThanOrEqual", TIME, NOON), True),
        (("LessThan", TIME, 5), False),
        (("GreaterThan", SOURCE, SOURCE), False),
        (("Between", SEVERITY, 800, 800), True),
        (("Between", SEVERITY, 801, 900), False),
        (("InList", SEVERITY, 700, 800), True),
        (("InList", SEVERITY, 700), False),
        (("IsNull", ABSENT), True),
        (("IsNull", SEVERITY), False),
        (("OfType", ua.NodeId(2041)), True),
        (("Equals", ("BitwiseAnd", SEVERITY, 0xFF), 32), True),
        (("Equals", ("BitwiseOr", SEVERITY, 1), 801), True),
        (("Like", ("Cast", SEVERITY, ua.NodeId(12)), "8%"), True),
        (("Equals", ("Cast", 799.5, ua.NodeId(6)), SEVERITY), True),
        (("Cast", "0", ua.NodeId(1)), False),
        (("Cast", MESSAGE, ua.NodeId(11)), None),
        (NULL, None),
        (("And", TRUE, TRUE), True),
        (("And", NULL, TRUE), None),
        (("And", NULL, FALSE), False),
        (("Or", FALSE, FALSE), False),
        (("Or", NULL, TRUE), True),
        (("Or", NULL, FALSE), None),
        (("And", ACTIVE, SEVERITY), None),
    ],
)
def test_an_operator_gives_true_false_or_null(expression, expected):
    assert truth(expression) is expected


@pytest.mark.parametrize(
    ("pattern", "fits", "does_not"),
    [
        ("main%", "mainly", "remain"),
        ("%en%", "entail", "Enter"),
        ("_ould", "would", "should"),
        (r"5\%", "5%", "50"),
        ("5[%]", "5%", "5a"),
        (r"a\\", "a\\", "a"),
        ("abc[13-68]", "abc4", "abc7"),
        ("xyz[^dgh]", "xyza", "xyzg"),
        ("a.c(", "a.c(", "abc("),
        ("[z-ab]", "b", "z"),
        ("[", "[", ""),
        ("%a" * 100 + "b", "a" * 200 + "b", "a" * 200),
    ],
)
def test_like_follows_the_standards_wildcards(pattern, fits, does_not):
    assert passes("Like", fits, pattern)
    assert not passes("Like", does_not, pattern)


@given(st.text("ab", max_size=8), st.text("ab%_", max_size=6))
def test_like_agrees_with_shell_patterns(text, pattern):
    assert passes("Like", text, pattern) == fnmatch.fnmatchcase(text, pattern.replace("%", "*").replace("_", "?"))


@given(st.text("a%_[]^-\\", max_size=10))
def test_no_pattern_is_an_error(pattern):
    assert truth(("Like", "a-", pattern)) in (True, False)


def test_an_empty_filter_passes_everything():
    assert ContentFilter(ua.ContentFilter(), Names()).passes({})


@pytest.mark.parametrize(
    ("expression", "status", "operands"),
    [
        (("Equals", 1), "BadFilterOperandCountMismatch", []),
        (("OfType",), "BadFilterOperandCountMismatch", []),
        (("RelatedTo", 1, 2), "BadFilterOperatorUnsupported", []),
        (("OfType", "AlarmType"), "BadFilterOperandInvalid", ["BadFilterLiteralInvalid"]),
        (("Not", ua.ElementOperand(0)), "BadFilterOperandInvalid", ["BadFilterElementInvalid"]),
        (("And", True, ua.ElementOperand(7)), "BadFilterOperandInvalid", ["Good", "BadFilterElementInvalid"]),
        (("IsNull", ua.AttributeOperand()), "BadFilterOperandInvalid", ["BadFilterOperandInvalid"]),
        (("Like", MESSAGE, "_" * 257), "BadFilterOperandInvalid", ["Good", "BadFilterLiteralInvalid"]),
    ],
)
def test_a_faulty_element_is_refused_with_its_reason(expression, status, operands):
    with pytest.raises(FilterRefused, match="element 0 is Bad") as refused:
        passes(*expression)
    [element] = refused.value.result.ElementResults
    assert (element.StatusCode.name, [one.name for one in element.OperandStatusCodes]) == (status, operands)


def chain(length):
    """Each element uses the next one twice, so evaluating by recursion would never end."""
    both = [ua.ContentFilterElement(ua.FilterOperator.And, [ua.ElementOperand(n)] * 2) for n in range(1, length)]
    return ua.ContentFilter([*both, *where(*TRUE).Elements])


def test_the_longest_filter_is_evaluated_and_a_longer_one_refused():
    assert ContentFilter(chain(MOST_ELEMENTS), Names()).passes({})
    with pytest.raises(FilterRefused, match="more than 64 elements"):
        ContentFilter(chain(MOST_ELEMENTS + 1), Names())
