"""The sizes that bursting chooses, by hand and against the rule said one instance at a time."""

import math
import random
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from sfcplan.model.bursting import Limits, Samples, burst_sizes
from sfcplan.model.settings import Bursting


def limits_of(room, priority=(0,), capacity=400, full=4000, step=1000, most=8000, overhead=0):
    """By default a core carries 100 kbit/s."""
    values = capacity, full, step, step, most, overhead
    columns = (np.broadcast_to(each, len(priority))[:, None] for each in values)
    return Limits(*columns, np.array(priority), np.array(room))


def sizes_now(limits, loads, planned=1000, target=100):
    """At one site, a second after one sample."""
    column = np.array(loads)[:, None]
    samples, zero = Samples(np.array([0]), column), np.zeros_like(column)
    sizes = burst_sizes(Bursting(target), limits, samples, np.array([1]), zero, zero + planned)
    return [each[:, 0].tolist() for each in sizes]


def test_it_grows_after_a_surge_and_returns_to_the_plan_after_the_window():
    samples = Samples(np.arange(6) * 60, np.array([[0, 400, 241, 0, 0, 0]]))
    site = np.zeros((1, 6), np.int64)
    rule = Bursting(80, window_seconds=120)
    sizes = burst_sizes(rule, limits_of([99_000]), samples, samples.times, site, site + 2000)
    assert sizes.granted.tolist() == [[2000, 2000, 5000, 5000, 4000, 2000]]


def test_max_cores_and_then_the_site_hold_it_back_in_whole_steps():
    limits = limits_of([7000], step=2000, overhead=1500)
    assert sizes_now(limits, [1100], planned=2000) == [[12_000], [8000], [4000]]


def test_a_higher_priority_has_its_margin_first_and_equals_their_load_first():
    ranked, equal = (limits_of([7000], priority) for priority in ((0, 5), (0, 0)))
    assert sizes_now(ranked, [300, 300], target=50)[-1] == [1000, 6000]
    assert sizes_now(equal, [300, 300], target=50)[-1] == [4000, 3000]


def test_it_is_exact_where_the_products_pass_64_bits():
    limits = limits_of([10**9], (0, 0), capacity=10**12, full=1_024_000, step=1, most=1_024_000)
    assert sizes_now(limits, [10**12 // 2, 10**12 // 2 + 1])[-1] == [512_000, 512_001]


@pytest.mark.parametrize("seed", range(25))
def test_it_keeps_the_rule_and_gives_one_moment_what_it_gives_many(seed):
    rng, count, width = random.Random(seed), 6, 12

    def drawn(choices, *shape):
        return np.array(rng.choices(choices, k=math.prod(shape))).reshape(shape)

    times = np.array(sorted(rng.sample(range(100), 30)))
    moments = np.array(sorted(rng.sample(range(110), width)))
    samples = Samples(times, drawn([0, 0, *range(0, 900, 70)], count, len(times)))
    steps, overheads = drawn([250, 1000, 2000], count), drawn([0, 300], count)
    limits = limits_of([0, 0], drawn([0, 1], count), step=steps, overhead=overheads)
    site, planned = drawn([0, 1], count, width), drawn([1, 2], count, width) * limits.step

    def held(sizes):
        return np.array([((sizes + limits.overhead) * (site == n)).sum(axis=0) for n in (0, 1)])

    limits = replace(limits, room=held(planned).max(axis=1) + drawn([0, 3000, 9000], 2))
    rule = Bursting(rng.choice([55, 80, 100]), rng.choice([0, 7, 40]))
    sizes = burst_sizes(rule, limits, samples, moments, site, planned)

    left = limits.room[:, None] - held(sizes.granted)
    assert (left >= 0).all()
    assert not (sizes.granted % limits.step).any()
    for n, t in np.ndindex(count, width):
        earlier = samples.load_kbps[n, times < moments[t]].tolist()
        ages = moments[t] - times
        recent = samples.load_kbps[n, (ages > 0) & (ages <= rule.window_seconds)]
        peak = max([0, *earlier[-1:], *recent.tolist()])
        need = math.ceil(Fraction(peak * 1000, rule.target_percent * int(steps[n]))) * steps[n]
        assert sizes.allowed[n, t] == max(planned[n, t], min(need, 8000))
        assert planned[n, t] <= sizes.granted[n, t] <= sizes.allowed[n, t]
        assert sizes.granted[n, t] == sizes.allowed[n, t] or left[site[n, t], t] < steps[n]
    for t in range(width):
        seen = Samples(times[times < moments[t]], samples.load_kbps[:, times < moments[t]])
        alone = burst_sizes(rule, limits, seen, moments[[t]], site[:, [t]], planned[:, [t]])
        assert alone.granted[:, 0].tolist() == sizes.granted[:, t].tolist()
