from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest

from controller.results import moments
from controller.results.moments import parse_moment

TOKYO = ZoneInfo("Asia/Tokyo")


@pytest.mark.parametrize(
    ("written", "end", "expected"),
    [
        ("2026-01-05", False, "2026-01-04T15:00Z"),
        ("2026-01-05", True, "2026-01-05T15:00Z"),
        ("2026/1/5 6:00", True, "2026-01-04T21:00Z"),
        ("２０２６年１月５日", False, "2026-01-04T15:00Z"),
        ("2026-01-05T06:00:00.120Z", False, "2026-01-05T06:00:00.120Z"),
        ("2026-01-05 06:00 +01:00", False, "2026-01-05T05:00Z"),
        ("Today", False, "2026-03-01T15:00Z"),
        ("yesterday", True, "2026-03-01T15:00Z"),
        ("8h", False, "2026-03-01T12:00Z"),
        ("2 days ago", True, "2026-02-27T20:00Z"),
    ],
)
def test_typed_moments(written, end, expected, monkeypatch):
    monkeypatch.setattr(moments, "utc_now", lambda: datetime(2026, 3, 1, 20, tzinfo=UTC))
    assert parse_moment(written, TOKYO, end=end) == datetime.fromisoformat(expected)


@pytest.mark.parametrize("written", ["", "01/02/2026", "2026-02-30", "2026-01-05 25:00", "8", "-1h", "9999-12-31"])
def test_doubtful_ones_are_refused_with_examples(written):
    with pytest.raises(ValueError, match="Write 2026-01-05"):
        parse_moment(written, TOKYO, end=True)
