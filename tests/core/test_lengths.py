from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from controller.core.lengths import MOST_COUNTS, format_length, from_mm, parse_length, to_mm
from controller.core.quantities import convert, parse_quantity
from controller.core.times import format_duration, parse_duration

counts = st.integers(-MOST_COUNTS, MOST_COUNTS)


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("12.3456 mm", 123456),
        ("-12.3456 mm", -123456),
        ("−0.01 mm", -100),
        ("12mm", 120000),
        ("12 MM", 120000),
        ("10 um", 100),
        ("10 \u00b5m", 100),
        ("10 \u03bcm", 100),
        ("0.1um", 1),
        ("１２．５　ｍｍ", 125000),
        ("12㎜", 120000),
        ("11,99 mm", 119900),
        ("0,005 mm", 50),
        (".5 mm", 5000),
        ("1e-3 mm", 10),
        ("0.5 in", 127000),
        ("9999.9999 mm", MOST_COUNTS),
    ],
)
def test_lengths_as_people_type_them(written, expected):
    assert parse_length(written) == expected


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("12", "has no unit"),
        ("12 m", "not a unit of length"),
        ("0.05 um", "finer than 0.1 µm"),
        ("12.00001 mm", "finer than 0.1 µm"),
        ("10000 mm", "beyond the range"),
        ("1,500 um", "thousands separator"),
        ("1.2.3 mm", "not a number"),
        ("1 000 um", "not a number"),
        ("10² um", "not a number"),
        ("1½ mm", "not a number"),
        ("nan mm", "not a number"),
        ("9" * 5000 + " mm", "not a number"),
    ],
)
def test_doubtful_lengths_are_refused(written, cause):
    with pytest.raises(ValueError, match=cause):
        parse_length(written)


@given(counts)
def test_every_length_reads_back_from_its_text_and_its_float(length):
    assert parse_length(format_length(length)) == length
    assert from_mm(to_mm(length)) == length


@given(counts)
def test_micrometres_are_tens_of_counts(length):
    sign, (whole, tenth) = "-" * (length < 0), divmod(abs(length), 10)
    assert parse_length(f"{sign}{whole}.{tenth} µm") == length


@given(st.text("0123456789.,+-eE mu µ１", max_size=14) | st.text(max_size=14))
def test_any_text_gives_a_length_in_range_or_a_reason(text):
    try:
        assert abs(parse_length(text)) <= MOST_COUNTS
    except ValueError as error:
        assert ". " in str(error)


@pytest.mark.parametrize("value", [float("nan"), float("inf"), 10_000.0])
def test_floats_outside_a_unit_s_range_are_refused(value):
    with pytest.raises(ValueError, match="beyond the range"):
        from_mm(value)


@pytest.mark.parametrize(
    ("written", "seconds", "shown"),
    [("500ms", 0.5, "500 ms"), ("1,5 s", 1.5, "1.5 s"), ("10 MIN", 600, "10 min"), ("８時間", 28800, "8 h")],
)
def test_durations(written, seconds, shown):
    assert parse_duration(written) == seconds
    assert format_duration(seconds) == shown


@pytest.mark.parametrize("written", ["10", "10 m", "-1 s"])
def test_doubtful_durations_are_refused(written):
    with pytest.raises(ValueError, match=r"unit|usable"):
        parse_duration(written)


@pytest.mark.parametrize(
    ("written", "unit", "expected"),
    [
        ("15 MΩ·cm", "kΩ·cm", 15000),
        ("15 Mohm-cm", "MΩ·cm", 15),
        ("1 kΩ·m", "MΩ·cm", Fraction(1, 10)),
        ("2 ppm", "ppb", 2000),
    ],
)
def test_conversions(written, unit, expected):
    assert convert(parse_quantity(written), unit) == expected


@pytest.mark.parametrize(("written", "unit"), [("15 mΩ·cm", "MΩ·cm"), ("1 ppm", "%LEL"), ("1 mV", "MV"), ("1", "mm")])
def test_units_of_different_kinds_do_not_convert(written, unit):
    with pytest.raises(ValueError, match="cannot be converted"):
        convert(parse_quantity(written), unit)
