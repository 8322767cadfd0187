"""`sfcplan forecast`: the peaks, the manifests, and what it tells the user."""

from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from sfcplan.forecast.peaks import Method, forecast
from sfcplan.forecast.series import Series
from sfcplan.forecast.writing import PeakFormat, manifest
from sfcplan.manifests.files import read_documents
from sfcplan.manifests.parsing import parse
from sfcplan.model.cycle import Cycle
from tests.forecast.running import MONDAY, hourly, peaks, run, table

BY_HOUR = hourly(7, lambda moment: 100 + moment.hour)
HOURS = timedelta(hours=1)


@settings(derandomize=True, max_examples=50, deadline=None)
@given(
    st.lists(st.floats(0, 1e12), min_size=1, max_size=60),
    st.sampled_from([1, 50, 90, 95, 99, 99.9, 100]),
)
def test_a_peak_is_the_next_higher_sample(rates, percentile):
    series = Series("a", np.arange(len(rates)), np.array(rates))
    made = forecast(series, Method(Cycle(intervals=1), percentile))
    assert made.peaks.tolist() == [np.percentile(rates, percentile, method="higher")]


@pytest.mark.parametrize(("period", "intervals"), [("24h", 7), ("168h", 28), ("8h", 3)])
def test_samples_fall_in_the_interval_that_the_operator_would_be_in(period, intervals):
    cycle = Cycle(int(period[:-1]) * 3600, intervals, "America/New_York")
    over_a_clock_change = datetime(2026, 3, 4, tzinfo=UTC)
    text = hourly(14, lambda moment: 1 + cycle.interval_at(moment), over_a_clock_change)
    options = ["--period", period, "--intervals", intervals, "--time-zone", cycle.time_zone]
    for percentile in (1, 100):
        found = peaks(run("-", *options, "--percentile", percentile, stdin=text))
        assert found == {"wan": list(range(1, intervals + 1))}


def test_a_week_starts_on_monday_and_has_intervals_of_three_hours():
    text = hourly(14, lambda moment: moment.isoweekday(), MONDAY + timedelta(days=3))
    result = run("-", "--period=weekly", stdin=text)
    assert peaks(result) == {"wan": [day for day in range(1, 8) for _ in range(8)]}
    assert "period: 168h" in result.stdout


@pytest.mark.parametrize("headroom", ["50", "50%"])
def test_headroom_is_a_percentage_on_top(headroom):
    found = peaks(run("-", "--intervals=2", "--headroom", headroom, stdin=BY_HOUR))
    assert found == {"wan": [166.5, 184.5]}


@pytest.mark.parametrize("option", ["--percentile=100", "--percentile=60", "--headroom=50"])
def test_a_mean_is_that_of_the_samples_whatever_the_percentile_or_headroom(option):
    result = run("-", "--intervals=2", option, stdin=BY_HOUR)
    assert peaks(result, "means") == {"wan": [105.5, 117.5]}
    assert "understated" not in result.stderr


def test_a_mean_that_bursts_lift_above_its_peak_is_cut_to_it_with_a_warning():
    bursty = hourly(7, lambda moment: 2500 if moment.hour == 0 else 100)
    cut, whole = (run("-", "--intervals=1", f"--headroom={h}", stdin=bursty) for h in (50, 150))
    assert (peaks(cut), peaks(cut, "means")) == ({"wan": [150]}, {"wan": [150]})
    assert (peaks(whole), peaks(whole, "means")) == ({"wan": [250]}, {"wan": [200]})
    assert ("understated" in cut.stderr, "understated" in whole.stderr) == (True, False)


@settings(derandomize=True, max_examples=200, deadline=None)
@given(
    st.lists(st.floats(0, 1e12) | st.floats(4e4, 6e4), min_size=1, max_size=9),
    st.sampled_from([1, 50, 100]),
    st.sampled_from([0, 0.01, 20]),
    st.sampled_from([0, 1e9]),
)
def test_no_mean_is_written_above_its_peak(rates, percentile, headroom, largest_of_others):
    series = Series("a", np.arange(len(rates)), np.array(rates))
    made = forecast(series, Method(Cycle(intervals=1), percentile, headroom))
    form = PeakFormat(max(largest_of_others, *made.peaks))
    spec = yaml.safe_load(manifest("a", made, "24h", form, []))["spec"]
    assert spec["means"][0] <= spec["peaks"][0]


def test_a_lookback_leaves_out_older_traffic():
    text = hourly(14, lambda moment: 900 if moment.day < 9 else 100)
    assert peaks(run("-", "--intervals=1", "--lookback=168h", stdin=text)) == {"wan": [100]}


def test_the_backtest_forecasts_the_last_days_without_them():
    text = hourly(6, lambda moment: 130 if moment.day > 5 and moment.hour < 6 else 100)
    result = run("-", stdin=text)
    assert "exceeded the forecast 25.0% of the time in the last 2 days" in result.stderr
    assert "by up to 30.0 Mbps" in result.stderr
    assert peaks(result)["wan"][:3] == [130, 130, 100]
    assert "never exceeded" in run("-", "--headroom=31", stdin=text).stderr


def test_a_weekly_backtest_holds_back_only_what_leaves_a_whole_week():
    said = run("-", "--period=168h", stdin=hourly(8, lambda moment: moment.hour)).stderr
    assert "in the last 1 day," in said
    assert "Back-test: none" in run("-", "--period=168h", stdin=BY_HOUR).stderr


def test_an_interval_without_samples_is_an_error_and_nothing_is_written():
    result = run("-", stdin=hourly(7, lambda moment: "" if 3 <= moment.hour < 6 else 100))
    assert (result.exit_code, result.stdout) == (2, "")
    assert '"wan" has no samples in 1 of 8 intervals (starting 03:00)' in result.stderr


def test_incomplete_series_can_be_skipped_but_not_all_of_them():
    text, options = table("a,b", *["1,"] * 24, step=HOURS), ["--unit=Mbps", "--skip-incomplete"]
    result = run("-", *options, stdin=text)
    assert list(peaks(result)) == ["a"]
    assert 'left out: "b" has no samples' in result.stderr
    assert run("-", *options, "--column=b", stdin=text).exit_code == 2


@pytest.mark.parametrize(
    ("days", "age", "warnings"),
    [(8, 0, []), (2, 0, ["thin", "thin"]), (8, 30, ["stale"]), (8, -30, ["the"])],
)
def test_thin_stale_or_future_history_is_warned_of(days, age, warnings):
    start = datetime.now(UTC) - timedelta(days=days + age)
    said = run("-", stdin=hourly(days, lambda moment: moment.hour, start)).stderr.splitlines()
    assert [line.split()[1] for line in said if line.startswith("Warning:")] == warnings


def test_a_little_traffic_is_not_rounded_to_none():
    beside_much = table("much,little", *["2e9,20"] * 24, step=HOURS)
    result = run("-", "--unit=bps", "--intervals=1", stdin=beside_much)
    assert "peaks: [0.00002]" in result.stdout
    alone = run("-", "--unit=bps", "--intervals=1", "--column=little", stdin=beside_much)
    assert (peaks(alone), "unit: bps" in alone.stdout) == ({"little": [20]}, True)


def test_any_heading_becomes_a_valid_and_distinct_name(tmp_path):
    headings = ["no", "y", "1e5", "0x1f", "2026-01-01", "Zürich ↔ Kraków", "eth0/1", "eth0:1"]
    headings += ["eth0-1-2", "東京", "大阪", "x" * 300, "null", "\x1b[2J\u2028kind: Pod"]
    row = ",".join("1" for _ in headings)
    result = run("-", "--unit=bps", stdin=table(",".join(headings), *[row] * 24, step=HOURS))
    (tmp_path / "out.yaml").write_text(result.stdout)
    names = {parse(each).name for each in read_documents([tmp_path]).documents}
    assert names == set(peaks(result))
    assert len(names) == len(headings)
    assert {"no", "y", "1e5", "zurich-krakow", "eth0-1", "eth0-1-2", "eth0-1-3"} <= names
    assert "\x1b" not in result.stdout + result.stderr


def test_the_name_option_names_one_series_and_starts_the_names_of_several():
    text = table("in,out", *["1,2"] * 24, step=HOURS)
    assert list(peaks(run("-", "--unit=bps", "--name=wan", stdin=text))) == ["wan-in", "wan-out"]
    assert list(peaks(run("-", "--unit=bps", "--name=wan", "--column=in", stdin=text))) == ["wan"]


@pytest.mark.parametrize(
    ("option", "advice"),
    [
        ("--unit=M", "is not a unit of traffic"),
        ("--time-zone=rome", 'Did you mean "Europe/Rome"?'),
        ("--file-time-zone=../etc", "IANA time zone database"),
        ("--period=5h", "divide 168h"),
        ("--lookback=14d", 'Did you mean "336h"?'),
        ("--step=0s", "from 1s"),
        ("--intervals=0", "from 1 to"),
        ("--percentile=0.95", "such as 95"),
        ("--percentile=nan", "such as 95"),
        ("--headroom=-5", "a percentage"),
    ],
)
def test_a_bad_option_is_named_with_the_way_out(option, advice):
    result = run("-", option, stdin=BY_HOUR)
    assert result.exit_code == 2
    assert result.stderr.startswith(option.partition("=")[0])
    assert advice in result.stderr


def test_an_error_starts_with_the_file_and_line(tmp_path):
    path = tmp_path / "wan.csv"
    assert run(path).stderr == f"{path}: cannot be read: No such file or directory\n"
    path.write_text(table("a", "1", "2", "three"))
    assert run(path).stderr.startswith(f'{path}:4: column "a": "three" is not a number')
