"""Replays priced on paper, and what must hold of any replay."""

import random
from dataclasses import astuple, replace
from fractions import Fraction
from functools import cache

import numpy as np
import pytest

from sfcplan.analysis.replay import loads
from sfcplan.analysis.replay.results import Scope
from sfcplan.model.demand import Forecast
from sfcplan.model.problem import Fees
from sfcplan.model.settings import Algorithm, Settings
from sfcplan.solvers import solve
from tests.analysis.replay.histories import HOUR, MONDAY, replayed, series
from tests.problems import mixed
from tests.report.plans import (
    CHEAP,
    COMMITTED,
    FIREWALL,
    VIDEO,
    VOICE,
    plan_of,
    real_problem,
    small_problem,
)

SEEDS = range(6)


def test_a_surge_costs_each_strategy_what_it_does_on_paper():
    problem = small_problem([COMMITTED])
    plan = plan_of(problem, video="cheap")  # 1 core and then 3, of which 1 is committed
    history = series("day", [100, 400, 500, 200])
    alone, burst, autoscale = replayed(problem, plan, history, most={"firewall": 8000}).outcomes

    assert [each.cores.tolist() for each in (alone, burst, autoscale)] == [
        [1, 1, 3, 3],
        [1, 1, 4, 5],
        [1, 1, 4, 5],
    ]
    assert alone.total.percent == pytest.approx(100 * (300 + 200) / 1200)
    assert burst.total.percent == pytest.approx(100 * (300 + 100) / 1200)
    assert burst.total.unserved_gb == pytest.approx(0.4 * 6 * 450)
    assert alone.overloaded_percent == 50
    assert alone.cost.cores == pytest.approx(24 + 6 * 1.5 * (2 + 2))
    assert burst.cost.cores == pytest.approx(24 + 6 * 1.5 * (3 + 4))
    assert autoscale.cost.cores == pytest.approx(6 * 1.5 * (1 + 1 + 4 + 5))
    assert burst.cost.bandwidth == pytest.approx(2 * 12 * (0.1 + 0.3))  # links stay as planned
    hours = alone.losses[Scope.HOUR]
    assert [(hours[n].name, hours[n].percent) for n in hours.worst(9)] == [
        ("2026-02-02T06:00:00+00:00", pytest.approx(75)),
        ("2026-02-02T12:00:00+00:00", pytest.approx(40)),
    ]


def test_autoscale_shrinks_below_the_plan_and_samples_before_since_are_seen_but_not_counted():
    problem = small_problem([CHEAP])
    history = series("day", [0, 0, 0, 400, 100, 100, 100, 100])
    result = replayed(problem, plan_of(problem, video="cheap"), history, since=MONDAY + 24 * HOUR)
    assert [each.cores.tolist() for each in result.outcomes] == [
        [1, 1, 3, 3],
        [4, 1, 3, 3],
        [4, 1, 1, 1],
    ]
    assert [each.total.percent for each in result.outcomes] == [0, 0, 0]
    assert result.no_on_demand_price == ["cheap"]


def test_both_directions_load_the_working_flow_and_the_bill_follows_volume_and_machines():
    problem = real_problem()  # a tenth comes back; `cheap` sells machines of 4 cores
    problem = replace(
        problem,
        functions={"firewall": replace(problem.functions["firewall"], fees=Fees(1, 0.5, 0.01))},
        sites={name: replace(each, egress_per_gb=0.02) for name, each in problem.sites.items()},
    )
    plan = plan_of(problem, video="cheap")
    history = series("day", [100, 400, 400, 100])
    alone, burst, _ = replayed(problem, plan, history, most={"firewall": 8000}).outcomes

    gigabytes = 1.1 * 6 * 450
    twin = 12 * (1.1 + 3.3)  # core-hours, for which it rents 2 and then 4 cores at 2
    assert alone.total.percent == pytest.approx(100 * (330 + 110) / 1100)
    assert burst.cores.tolist() == pytest.approx([2.2, 2.2, 4.4 + 3.3, 4.4 + 3.3])
    assert burst.cost.cores == pytest.approx(12 * (4 + 8) + 2 * 12 * (2 + 4))
    assert burst.cost.fees == pytest.approx(2 * 24 + 0.5 * (12 * 5.5 + twin) + 0.01 * gigabytes)
    assert burst.cost.bandwidth == pytest.approx(2 * 2 * 12 * 0.44 + 0.02 * gigabytes)
    assert burst.losses[Scope.INSTANCE][1] == ("video-standby-0", 0, 0)


def test_a_limit_is_blamed_for_what_it_cost_and_the_higher_priority_gets_the_room():
    problem = small_problem([replace(CHEAP, cores=7)], [VIDEO, replace(VOICE, priority=1)], [100])
    plan = plan_of(problem, video="cheap", voice="cheap")
    history = series("day", [500, 500], step=12 * HOUR)
    burst = replayed(problem, plan, history, since=MONDAY + HOUR).outcomes[1]
    chains = burst.losses[Scope.CHAIN]
    assert {chains[n].name: chains[n].percent for n in (0, 1)} == {"video": 40, "voice": 20}
    assert burst.held_back.max_cores == {"firewall": 20}
    assert burst.held_back.site_room == {"cheap": 10}


def test_nothing_bursts_above_a_commitment_where_no_cores_are_sold_on_demand():
    problem = small_problem([replace(COMMITTED, on_demand_price=None)])
    plan = plan_of(problem, video="cheap")
    alone, burst, autoscale = replayed(problem, plan, series("day", [400] * 4)).outcomes
    assert (burst.cores.tolist(), burst.cost) == ([1, 3, 3, 3], alone.cost)
    assert list(burst.held_back.site_room) == ["cheap"]
    assert autoscale.cost.cores == pytest.approx(6 * (1 + 4 + 4 + 4))


def test_a_split_chain_shares_its_series_and_a_forecast_without_one_stays_at_its_means():
    chains = [replace(VIDEO, scale=Fraction(7, 3)), replace(VOICE, forecast="calls")]
    problem = small_problem([CHEAP], chains, firewall=replace(FIREWALL, step_millicores=1))
    calls = Forecast((Fraction(90_000),), means_kbps=(Fraction(50_000),))
    problem = replace(problem, forecasts={**problem.forecasts, "calls": calls})
    plan = plan_of(problem, video="cheap", voice="cheap")
    alone = replayed(problem, plan, series("day", [0, 0, 300, 600])).outcomes[0]
    assert alone.load_cores.tolist() == [0.5, 0.5, 7.5, 14.5]
    assert alone.unserved_kbps.tolist() == [0, 0, 0, 700_000]


def test_a_plan_that_places_nothing_costs_and_loses_nothing():
    problem = small_problem()
    result = replayed(problem, plan_of(problem), series("day", [400] * 4))
    assert [(each.cost.total, each.total.percent) for each in result.outcomes] == [(0, 0)] * 3


@cache
def planned(seed):
    problem = mixed(seed, chains=8)
    return problem, solve(problem, Settings(Algorithm.LCBC_DCA))


def stormy(problem, seed):
    rng = random.Random(seed)
    return [
        series(name, [rng.choice([0, 50, 300, 1500]) for _ in range(40)], step=HOUR // 4)
        for name in problem.forecasts
    ]


def outcomes(seed, history):
    most = {"firewall": 8000, "ids": 16_000}
    return replayed(*planned(seed), *history, target=80, window=HOUR, most=most).outcomes


@pytest.mark.parametrize("seed", SEEDS)
def test_traffic_at_its_means_costs_what_was_planned_and_is_all_served(seed):
    problem, plan = planned(seed)
    history = []
    for name, forecast in problem.forecasts.items():
        means = [float(mean / 1000) for mean in forecast.means_kbps or forecast.peaks_kbps]
        history.append(series(name, (means * 3)[1:], step=HOUR, start=MONDAY + HOUR))
    alone = outcomes(seed, history)[0]
    assert astuple(alone.cost) == pytest.approx(astuple(replace(plan.cost, lower_bound=0)))
    assert (alone.total.unserved_gb, alone.total.load_gb > 0) == (0, True)


@pytest.mark.parametrize("seed", SEEDS)
def test_no_strategy_sees_the_sample_that_it_is_judged_on_or_a_later_one(seed):
    problem, moment = planned(seed)[0], random.Random(seed).randrange(5, 35)
    calm, surging = stormy(problem, seed), stormy(problem, seed)
    for one, other in zip(calm, surging, strict=True):
        one.rates[moment - 4 :] = other.rates[moment - 4 :] = 0
        other.rates[moment:] = 5e9
    for before, after in zip(outcomes(seed, calm), outcomes(seed, surging), strict=True):
        assert after.cores[: moment + 1].tolist() == before.cores[: moment + 1].tolist()
        assert after.unserved_kbps[moment] > 0 == before.unserved_kbps[moment]
        assert (after.cores[moment + 1] > before.cores[moment + 1]) == bool(after.bursting)


@pytest.mark.parametrize("seed", SEEDS)
def test_bursting_never_loses_more_and_the_losses_add_up_in_blocks_of_any_size(seed, monkeypatch):
    history = stormy(planned(seed)[0], seed)
    whole = alone, burst, _ = outcomes(seed, history)
    assert (burst.unserved_kbps <= alone.unserved_kbps).all()
    assert burst.cost.total >= alone.cost.total
    monkeypatch.setattr(loads, "_BLOCK_ENTRIES", 1)
    monkeypatch.setattr(loads, "_LEAST_BLOCK", 7)
    for one, other in zip(whole, outcomes(seed, history), strict=True):
        assert np.array_equal(one.cores, other.cores)
        assert astuple(one.cost) == pytest.approx(astuple(other.cost))
        assert 0 <= other.held_back.percent < other.total.percent
        for losses in other.losses.values():
            sums = losses.load_gb.sum(), losses.unserved_gb.sum()
            assert sums == pytest.approx(one.total[1:])
