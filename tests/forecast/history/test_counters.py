"""Counters that wrap, are reset or are rounded, and the spikes that pollers make of reboots."""

from datetime import timedelta

import numpy as np
import pytest

from sfcplan.common.reading import InputError, Notes
from tests.forecast.running import peaks, rates, run, table

STEP = 300
BYTES_PER_MBPS = STEP * 125_000


def daily(peak, seed, polls=288):
    """Mbit/s that swing between a third of the peak and the peak, with noise."""
    wave = 2 + np.sin(np.arange(polls) * 2 * np.pi / 288)
    return peak * wave / 3 * np.random.default_rng(seed).uniform(0.85, 1, polls)


def polled(mbps, bits=32, start=123_456_789, reboots=()):
    """The totals that an agent reports. A reboot comes a third of a step before its poll."""
    totals = [start]
    for poll, volume in enumerate(int(rate * BYTES_PER_MBPS) for rate in mbps):
        totals.append(volume // 3 if poll in reboots else (totals[-1] + volume) % 2**bits)
    return totals


def counted(totals, notes=None):
    (found,) = rates(table("octets", *totals), "bytes", counter=True, notes=notes).values()
    return np.array(found) / 1e6


def test_bursts_that_wrap_the_counter_nearly_every_time_make_the_peak():
    mbps = [105 if poll % 9 == 4 else 30 for poll in range(288)]
    result = run("-", "--unit=bytes", "--counter", stdin=table("in", *polled(mbps)))
    assert peaks(result) == {"in": [105] * 8}
    assert "polled every 5 min shows 114.5 Mbit/s at most" in result.stderr


@pytest.mark.parametrize("seed", range(20))
def test_every_wrap_counts_and_the_counter_is_noticed_without_the_option(seed):
    mbps = daily(np.geomspace(1, 112, 20)[seed], seed)
    totals = polled(mbps, start=seed * 200_000_000)
    assert counted(totals) == pytest.approx(mbps, abs=1e-3)
    with pytest.raises(InputError, match="Pass --counter"):
        rates(table("in", *totals), "bytes")


@pytest.mark.parametrize("seed", range(20))
def test_a_reboot_is_left_out_or_looks_like_traffic_that_was_seen(seed):
    random = np.random.default_rng(seed)
    mbps, reboots = daily(random.uniform(1, 50), seed), random.choice(288, 3, replace=False)
    assert counted(polled(mbps, reboots=reboots)).max() <= 2 * mbps.max()
    wide = polled(mbps, 64, start=10**13, reboots=reboots[:1])
    assert counted(wide) == pytest.approx(np.delete(mbps, reboots[0]), abs=1e-3)


def test_a_64_bit_counter_wraps_too_and_a_quiet_one_that_is_reset_does_not():
    notes, mbps = Notes(), daily(900, 0, 40)
    assert counted(polled(mbps, 64, start=2**64 - 10**11), notes) == pytest.approx(mbps, abs=0.01)
    assert (notes.understood[-1], notes.warnings) == ("Counted in: 1 counter wrap", [])
    assert counted(polled([1] * 60, 64, reboots=[50])).tolist() == [1] * 59


def test_a_failed_poll_or_a_slip_backwards_makes_no_traffic():
    totals = polled([1] * 40, start=2_000_000_000)
    assert counted([*totals[:20], 0, 0, *totals[22:]]).tolist() == [1] * 38
    assert counted([*totals[:-1], totals[-2] - 64]).tolist() == [1] * 39


def test_a_gap_in_which_wraps_may_have_been_missed_is_left_out():
    totals = polled([40] * 40)
    assert counted([*totals[:20], *[""] * 4, *totals[24:]]).tolist() == [40] * 35


@pytest.mark.parametrize("peak", [160, 1000, 10_000])
def test_polls_too_slow_to_count_the_wraps_are_refused(peak):
    with pytest.raises(InputError, match=r"too slowly to count its wraps.*ifHCInOctets"):
        counted(polled(daily(peak, 0)))


def test_steady_traffic_that_hourly_polls_cannot_show_is_warned_of():
    notes, text = Notes(), table("in", *polled([40] * 288)[::12], step=timedelta(hours=1))
    rates(text, "bytes", counter=True, notes=notes)
    assert "polled every 60 min shows 9.544 Mbit/s at most" in notes.warnings[0]


def test_a_counter_that_is_cleared_each_night_is_noticed():
    totals = polled(daily(500, 0, 72), 64, reboots=(23, 47))
    with pytest.raises(InputError, match="start again from nothing"):
        rates(table("in", *totals), "bytes")


@pytest.mark.parametrize(
    "shown",
    [
        lambda total: f"{total / 1e12:.2f} TB",
        lambda total: f"{total / 2**40:.3f} TiB",
        lambda total: f"{total:.3E}",
    ],
)
def test_totals_that_are_rounded_too_coarsely_for_the_step_are_refused(shown):
    totals = polled(daily(100, 0), 64, start=3 * 10**12)
    with pytest.raises(InputError, match="rounded too coarsely for a step of 5 min"):
        counted(map(shown, totals))


def test_totals_that_are_round_or_finely_rounded_are_read():
    mbps = daily(100, 0)
    shown = [f"{total / 1e9:.2f} GB" for total in polled(mbps, 64, start=3 * 10**12)]
    assert counted(shown) == pytest.approx(mbps, abs=0.3)
    stairs = [40] * 20 + [80] * 20 + [120] * 5 + [160] * 5
    assert counted(polled(stairs, 64, start=0)).tolist() == stairs


@pytest.mark.parametrize("seed", range(10))
def test_volumes_that_come_near_32_bits_are_no_counter(seed):
    notes, volumes = Notes(), daily(114, seed) * BYTES_PER_MBPS
    assert len(rates(table("in", *volumes.astype(int)), "bytes", notes=notes)["in"]) == 288
    assert notes.warnings == []


def test_an_impossible_sample_is_named_and_left_out_of_peaks_and_means():
    cells = [2**64 * 8 // 3600 if hour == 10 else 50_000_000 for hour in range(48)]
    result = run("-", stdin=table("in (bps)", *cells, step=timedelta(hours=1)))
    assert peaks(result) == peaks(result, "means") == {"in": [50] * 8}
    assert '"in": 4.099e+10 Mbit/s at 2026-02-02 10:00 is impossible' in result.stderr


@pytest.mark.parametrize(("burst", "warnings"), [(3_000, 1), (2_000, 0)])
def test_a_spike_that_a_port_could_carry_counts_and_a_far_one_is_named(burst, warnings):
    notes = Notes()
    assert max(rates(table("in", *[50] * 30, burst), "Mbps", notes=notes)["in"]) == burst * 1e6
    assert ["2026-02-02 02:30" in warning for warning in notes.warnings] == [True] * warnings
