from datetime import datetime
from itertools import islice
from zoneinfo import ZoneInfo

import pytest

from controller.recipes.cron import parse_cron
from controller.recipes.schema import ScheduleKeys
from controller.recipes.timetable import Timetable


def times(schedules, after, count, zone="Europe/Berlin"):
    zone = ZoneInfo(zone)
    timetable = Timetable([ScheduleKeys.model_validate(each) for each in schedules], zone)
    due = islice(timetable.after(datetime.fromisoformat(after).replace(tzinfo=zone)), count)
    return [f"{moment.astimezone(zone):%a %m-%d %H:%M%z}"[:-2] for moment in due]


@pytest.mark.parametrize("line", ["0 0 * * 0", "0 0 * * 7", "0 0 * * SUN", "@weekly"])
def test_weekday_zero_is_sunday(line):
    assert times([{"cron": line}], "2026-01-01", 2) == ["Sun 01-04 00:00+01", "Sun 01-11 00:00+01"]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("0 6 * * mon-fri", ["Thu 01-01", "Fri 01-02", "Mon 01-05"]),
        ("0 6 * * 5-7", ["Fri 01-02", "Sat 01-03", "Sun 01-04"]),
        ("0 6 * * sat-sun", ["Sat 01-03", "Sun 01-04", "Sat 01-10"]),
        ("0 6 6 * fri", ["Fri 01-02", "Tue 01-06", "Fri 01-09"]),
        ("0 6 */2 * fri", ["Fri 01-09", "Fri 01-23", "Fri 02-13"]),
        ("0 6 31 feb mon", ["Mon 02-02", "Mon 02-09", "Mon 02-16"]),
        ("0 6 1 */6 *", ["Thu 01-01", "Wed 07-01", "Fri 01-01"]),
    ],
)
def test_days(line, expected):
    assert [due[:9] for due in times([{"cron": line}], "2026-01-01", 3)] == expected


def test_a_time_of_day_comes_once_over_both_clock_changes():
    daily = [{"cron": "30 2 * * *"}]
    assert times(daily, "2026-03-28", 3) == ["Sat 03-28 02:30+01", "Sun 03-29 03:30+02", "Mon 03-30 02:30+02"]
    assert times(daily, "2026-10-24", 3) == ["Sat 10-24 02:30+02", "Sun 10-25 02:30+02", "Mon 10-26 02:30+01"]


def test_an_hourly_line_follows_real_time_over_both_clock_changes():
    def clock(after):
        return [due[10:] for due in times([{"cron": "*/30 * * * *"}], after, 5)]

    assert clock("2026-03-29 01:00") == ["01:30+01", "03:00+02", "03:30+02", "04:00+02", "04:30+02"]
    assert clock("2026-10-25 01:45") == ["02:00+02", "02:30+02", "02:00+01", "02:30+01", "03:00+01"]


def test_several_schedules_merge_in_the_plant_s_zone():
    schedules = [{"every": "8 h"}, {"cron": "0 8,9 * * *"}]
    assert [due[10:] for due in times(schedules, "2026-01-01 01:23", 3, "Asia/Tokyo")] == [
        "08:00+09",
        "09:00+09",
        "16:00+09",
    ]


@pytest.mark.parametrize("line", ["0 0 * *", "60 * * * *", "*/0 * * * *", "0 5-1 * * *", "0 0 * * 8", "0 0 * foo *"])
def test_faulty_lines(line):
    with pytest.raises(ValueError, match=r"five fields|not a valid"):
        parse_cron(line)
