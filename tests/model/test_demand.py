from dataclasses import replace
from fractions import Fraction

from sfcplan.model.demand import Forecast
from tests.problems import FIREWALL, MBPS, chain, crowded, problem


def test_an_interval_takes_the_largest_peak_that_overlaps_it():
    assert Forecast((1, 5, 2)).per_interval(2) == [5, 5]
    assert Forecast((1, 5)).per_interval(4) == [1, 1, 5, 5]
    assert Forecast((1, 5, 2, 3), repeats=2).per_interval(4) == [5, 3, 5, 3]


def test_a_scaled_rate_is_rounded_up_without_float_error():
    exact = problem([chain("video", [100, 0], scale=Fraction("1.1"))])
    assert exact.demands["video"].rates_kbps == (110_000, 0)
    ragged = problem([chain("video", [1], scale=Fraction("0.0001"))])
    assert ragged.demands["video"].rates_kbps == (1,)


def test_a_chain_is_split_to_fit_its_smallest_function():
    split = problem([chain("video", [1201, 100], functions=["firewall", "ids"])])
    assert (split.demands["video"].flows, split.demands["video"].rates_kbps) == (
        3,
        (400_334, 33_334),
    )


def test_an_idle_chain_is_one_flow_and_holds_one_core():
    assert problem([chain("idle", [0])]).demands["idle"].flows == 1
    assert FIREWALL.cores_needed(0) == 1


def test_cores_step_up_one_kbps_past_a_whole_share():
    assert FIREWALL.cores_needed(225 * MBPS) == 1
    assert FIREWALL.cores_needed(225 * MBPS + 1) == 2


def test_the_digest_ignores_order_and_sees_any_change():
    original = crowded(1)
    turned = tuple(replace(link, between=link.between[::-1]) for link in original.links[::-1])
    shuffled = replace(original, chains=dict(reversed(original.chains.items())), links=turned)
    assert shuffled.digest == original.digest
    assert replace(original, links=original.links[1:]).digest != original.digest
