"""Series come onto one clock, and whatever that assumes is named."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from sfcplan.analysis.replay.measurements import measure
from sfcplan.common.reading import InputError
from sfcplan.model.cycle import Cycle
from tests.analysis.replay.histories import HOUR, MONDAY, series
from tests.forecast.running import read
from tests.report.plans import small_problem

ONE = small_problem()
TWO = replace(ONE, forecasts=dict.fromkeys(["day", "up.link"], ONE.forecasts["day"]))
ROME = ZoneInfo("Europe/Rome")


def mbps(measured):
    return np.nan_to_num(measured.rates_bps / 1e6, nan=-1).tolist()


def test_a_whole_cycle_of_every_forecast_needs_no_warning():
    measured = measure(TWO, [series("Up Link", [90] * 4), series("day", [80] * 4)])
    assert (mbps(measured), measured.warnings) == ([[80] * 4, [90] * 4], ())


def test_gaps_late_starts_and_coarser_steps_are_filled_and_named():
    fine = series("day", [100, 200, None, None, 300, 400, 500, 600], step=3 * HOUR)
    coarse = series("up.link", [70, 80, 90], start=MONDAY + 6 * HOUR + 20)
    measured = measure(TWO, [fine, coarse])
    assert mbps(measured) == [
        [100, 200, 200, 200, 300, 400, 500, 600],
        [-1, -1, 70, 70, 80, 80, 90, 90],
    ]
    gap, late, repeated = measured.warnings
    assert gap.startswith('"day": samples are missing, for as long as 6 h up to 2026-02-02 09:00')
    assert late.startswith('"up.link": the series begins late')
    assert repeated.startswith('"up.link": samples are 6 h apart, and are repeated every 3 h')


def test_jitter_shifts_no_sample_and_of_two_in_one_step_the_higher_counts():
    polled = series("day", range(100, 132), step=HOUR)
    polled.local_times[1::3] += np.resize([-7, 9], 11)
    polled.local_times[20] -= HOUR - 60
    measured = measure(ONE, [polled])
    assert mbps(measured) == [[*range(100, 119), 120, 120, *range(121, 132)]]
    assert "the highest counts" in measured.warnings[-1]


def test_strays_missing_series_a_short_history_and_a_wrong_unit_are_named():
    history = [series("day", [2000] * 2), series("up.link", [None]), series("other", [1])]
    measured = measure(TWO, history)
    assert (measured.unused, measured.unmeasured) == (["other"], ["up.link"])
    stray, missing, short, unit = measured.warnings
    assert stray.startswith('"other": no chain uses')
    assert missing.startswith('"up.link": the history has no samples')
    assert "covers 12 h, which is less than a cycle, with nothing for 12:00–00:00" in short
    assert "10 times its forecasts" in unit


@pytest.mark.parametrize("stamp", ["%FT%T%z", "%F %T"])
@pytest.mark.parametrize(
    ("day", "intervals"),
    [((3, 29), [0, 0, 1, 1, 3, 3, 4, 4]), ((10, 25), [0, 0, 1, 1, 2, 2, 2, 2])],
)
def test_when_clocks_change_samples_keep_their_order_and_follow_the_wall_clock(
    stamp, day, intervals
):
    midnight = datetime(2026, *day, tzinfo=ROME).astimezone(UTC)
    moments = [(midnight + n * timedelta(minutes=30)).astimezone(ROME) for n in range(8)]
    rows = "".join(f"{moment:{stamp}},{100 + n}\n" for n, moment in enumerate(moments))
    history = read("time,day\n" + rows, "Mbps", time_zone=ROME)
    measured = measure(
        replace(ONE, cycle=Cycle(intervals=24, time_zone=ROME.key)), [history["day"]]
    )
    assert mbps(measured) == [list(range(100, 108))]
    assert measured.intervals.tolist() == intervals


@pytest.mark.parametrize(
    ("history", "since", "cause"),
    [
        (series("night", [1, 2]), None, 'The series are "night", and the forecasts "day"'),
        (series("day", [1]), None, "nothing to replay"),
        (series("day", [1, 2]), MONDAY + 7 * HOUR, "ends at 2026-02-02 06:00, before --since"),
        (series("day", [1, 2], step=24 * HOUR), None, "the plan changes every 12 h"),
        (series("day", [1, *[None] * 9999, 1, 1], step=HOUR), None, "stray time stamp"),
    ],
)
def test_history_that_cannot_be_replayed_is_refused_with_the_cause(history, since, cause):
    with pytest.raises(InputError, match=cause):
        measure(ONE, [history], since)
