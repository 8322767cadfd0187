"""Time stamps in every spelling, and the zones that they are in."""

from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from sfcplan.common import zones
from sfcplan.common.reading import InputError, Notes
from tests.forecast.running import local_times, rates

ROME = ZoneInfo("Europe/Rome")


def stamped(*stamps, heading="time", **options):
    return local_times(f"{heading};a\n" + "".join(f"{stamp};1\n" for stamp in stamps), **options)


@pytest.mark.parametrize(
    "stamp",
    [
        *("2026-03-21 22:05", "2026-03-21T22:05:00.250Z", "2026-03-21T23:05:00+01:00"),
        *("2026-03-21 17:05:00 -0500", "2026-03-22 03:35:00+05:30", "2026-03-21 23:05:00+01"),
        *("2026-03-21 23:05:00 CET", "2026-03-21 22:05:00 +0000 UTC", "2026/03/21 22:05:00"),
        *("21/03/2026 22:05", "3/21/2026 10:05:00 PM", "3/21/26, 10:05\u202fp.m.", "21.3.26 22.05"),
        *("21-03-2026 22:05", "21 Mar 2026 22:05", "21-Mar-26 22:05", "21. März 2026 22:05"),
        *("March 21, 2026 10:05 PM", "Mar 21, 2026 @ 22:05:00.000", "Sat, 21 Mar 2026 22:05 GMT"),
        *("Sat Mar 21 22:05:00 UTC 2026", "Sat Mar 21 2026 23:05:00 GMT+0100 (Central Europe)"),
        *("2026年3月21日 22:05", "20260321T220500Z", "20260321220500", "46102.920138889"),
        *("1774130700", "1774130700.5", "1774130700000", "1774130700000000000"),
        *("21.03.2026 22:05:00 - 22:10:00", "3/21/2026 10:05 PM \u2013 3/21/2026 10:10 PM"),
        *("2026-03-21 22:05-22:10", "2026-03-21T22:05:00Z/2026-03-21T22:10:00Z"),
    ],
)
def test_each_spelling_is_the_same_moment(stamp):
    assert stamped(stamp) == ["2026-03-21 22:05:00"]


def test_twelve_oclock_is_midnight_in_the_morning_and_24_is_the_next_day():
    found = stamped("2026-03-21 12:05 AM", "2026-03-21 12:05 PM", "2026-03-21 24:00")
    assert found == ["2026-03-21 00:05:00", "2026-03-21 12:05:00", "2026-03-22 00:00:00"]


@pytest.mark.parametrize(("other", "date"), [("25/12/2026", "04-03"), ("12/25/2026", "03-04")])
def test_one_date_settles_day_against_month_for_all(other, date):
    assert stamped("03/04/2026 10:00", f"{other} 10:00")[0] == f"2026-{date} 10:00:00"


def test_dates_that_could_be_either_ask_for_the_option():
    with pytest.raises(InputError, match="Pass --date-order"):
        stamped("03/04/26 10:00", "03/05/26 10:00")
    for order, date in (("dmy", "2026-04-03"), ("mdy", "2026-03-04"), ("ymd", "2003-04-26")):
        assert stamped("03/04/26 10:00", date_order=order) == [f"{date} 10:00:00"]


def test_dates_whose_last_part_counts_the_days_ask_for_the_option():
    with pytest.raises(InputError, match="may start with the year"):
        stamped("26/02/13 10:00", "26/02/14 10:00", "26/02/15 10:00")


def test_dates_in_both_orders_are_refused():
    with pytest.raises(InputError, match=r"has the day first and .* has the month first"):
        stamped("25/03/2026 10:00", "03/26/2026 10:00")


def test_a_date_that_contradicts_the_option_is_refused():
    with pytest.raises(InputError, match="not a time stamp with --date-order mdy"):
        stamped("12/03/2026 10:00", "13/03/2026 10:00", date_order="mdy")


def test_epoch_seconds_that_a_spreadsheet_rounded_are_named_as_such():
    with pytest.raises(InputError, match="a spreadsheet has rounded it"):
        stamped("1.77413E+12", "1.77413E+12")


def test_times_with_a_zone_move_to_the_cycles_clock_and_those_without_stay():
    assert stamped("2026-07-01T10:00Z", time_zone=ROME) == ["2026-07-01 12:00:00"]
    assert stamped("2026-07-01 10:00", time_zone=ROME) == ["2026-07-01 10:00:00"]


def test_the_option_or_the_heading_may_give_the_zone():
    stamp, noon = "2026-07-01 10:00", ["2026-07-01 12:00:00"]
    assert stamped(stamp, time_zone=ROME, file_time_zone=ZoneInfo("UTC")) == noon
    assert stamped(stamp, time_zone=ROME, heading="Time (UTC)") == noon
    assert stamped(stamp, heading="Time (UTC-02:00)") == noon
    assert stamped(stamp, heading="Time zone: America/Noronha\ntime") == noon


def test_an_abbreviation_with_several_meanings_asks_for_the_zone():
    with pytest.raises(InputError, match="--file-time-zone"):
        stamped("2026-07-01 10:00 IST")
    kolkata = ZoneInfo("Asia/Kolkata")
    assert stamped("2026-07-01 10:00 IST", file_time_zone=kolkata) == ["2026-07-01 04:30:00"]


def test_a_copy_of_a_sample_counts_once_and_an_hour_measured_twice_counts_twice():
    rows = [("01:30", 1), ("01:30", 1), ("02:30", 2), ("02:30", 3), ("03:30", 4), ("04:30", 5)]
    text, notes = "".join(f"2026-10-25 {clock},{rate}\n" for clock, rate in rows), Notes()
    assert rates(text, "bps", notes=notes) == {"file": [1, 2, 3, 4, 5]}
    assert "Left out: 1 repeated sample" in notes.understood
    assert "more than once" in notes.warnings[0]


@pytest.mark.parametrize("name", ["Europe/Rome", "America/St_Johns", "Australia/Lord_Howe"])
def test_conversion_in_bulk_agrees_with_the_standard_library(name):
    zone, instants = ZoneInfo(name), np.arange(1_760_000_400, 1_800_000_000, 1800)
    clocks = (datetime.fromtimestamp(instant, zone) for instant in instants.tolist())
    local = zones.to_local(instants, zone)
    assert local.tolist() == [clock.replace(tzinfo=UTC).timestamp() for clock in clocks]
    assert (zones.to_local(zones.to_instants(local, zone), zone) == local).all()
