"""The advice forecasts from the past alone, and names the cheapest choice that meets the limit."""

from dataclasses import replace

import pytest

from sfcplan.analysis.replay.advice import advise
from sfcplan.common.reading import InputError
from tests.analysis.replay.histories import HOUR, MONDAY, replayed, series
from tests.report.plans import CHEAP, DEAR, FIREWALL, plan_of, small_problem

PROBLEM = small_problem([CHEAP], mbps=[100])


def advised(tuesday, limit=0, problem=PROBLEM, since=MONDAY + 24 * HOUR, most_kbps=10**9):
    """Monday is flat at 100 Mbit/s. Also gives the forecast peaks that were planned for."""
    planned = []

    def make_plan(variant, _method):
        planned.extend(variant.forecasts["day"].peaks_kbps)
        return plan_of(variant, **{"video": "cheap"} if planned[-1] <= most_kbps else {})

    history = series("day", [100] * 4 + tuesday)
    replay = replayed(problem, plan_of(problem, video="cheap"), history, since=since)
    return advise(problem, replay, limit, make_plan), planned


def test_forecasts_never_see_the_counted_samples():
    _, planned = advised([390] * 4)
    assert planned == [100_000] * 5 + [120_000, 150_000]


def test_it_names_the_cheapest_that_meets_the_limit_with_and_without_bursting():
    advice, _ = advised([100, 100, 100, 200], limit=20)
    assert (advice.cheapest.outcome.bursting, advice.cheapest.outcome.cost.cores) == (None, 24)

    advice, _ = advised([100, 100, 100, 200])
    assert advice.cheapest.outcome.cost.cores == 48
    assert advice.cheapest.outcome.bursting.target_percent == 90  # needs no more link capacity
    assert advice.cheapest_plan_alone.method.headroom_percent == 20


def test_it_says_when_only_a_sites_room_stands_in_the_way():
    tight = small_problem([replace(CHEAP, cores=2)], mbps=[100])
    advice, _ = advised([200, 300, 300, 300], problem=tight)
    assert advice.cheapest is None
    assert advice.held_back.outcome.held_back.site_room == {"cheap": pytest.approx(300 / 11)}


def test_where_a_full_site_holds_bursting_back_it_plans_again_with_room_to_spare():
    def make_plan(variant, _method):
        fits = variant.demands["video"].rates_kbps[0] <= variant.sites["cheap"].cores * 10_000
        return plan_of(variant, video="cheap" if fits else "dear")

    firewall = replace(FIREWALL, cores=40)  # a core for 10 Mbit/s
    problem = small_problem([replace(CHEAP, cores=10), DEAR], mbps=[100], firewall=firewall)
    history = series("day", [100] * 4 + [110] * 4)
    replay = replayed(problem, plan_of(problem, video="cheap"), history, since=MONDAY + 24 * HOUR)
    best = advise(problem, replay, 0, make_plan).best_by_forecast()[0]
    assert (best.keep_free_percent, best.outcome.bursting.target_percent) == (15, 90)
    assert best.outcome.total.percent == 0


def test_a_plan_that_leaves_a_chain_out_is_not_taken_for_cheap():
    advice, _ = advised([100] * 4, most_kbps=120_000)
    assert advice.cheapest.outcome.cost.cores == 24
    assert advice.warnings == [
        'percentile 99 plus 50% is left out, as it finds no room for "video"'
    ]


def test_it_needs_a_cycle_of_history_before_since():
    with pytest.raises(InputError, match="Pass a later --since"):
        advised([100] * 4, problem=small_problem([CHEAP]), since=MONDAY + 12 * HOUR)
