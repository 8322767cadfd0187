import math
from dataclasses import replace
from fractions import Fraction
from itertools import count

from hypothesis import given, settings
from hypothesis import strategies as st

from sfcplan.model.demand import Forecast, equal_parts, fewest_flows
from tests.problems import FIREWALL, MBPS, chain, crowded, problem


def test_an_interval_takes_the_largest_peak_that_overlaps_it():
    assert Forecast((1, 5, 2)).per_interval(2) == [5, 5]
    assert Forecast((1, 5)).per_interval(4) == [1, 1, 5, 5]
    assert Forecast((1, 5, 2, 3), repeats=2).per_interval(4) == [5, 3, 5, 3]


def test_an_intervals_mean_weighs_each_mean_by_the_time_that_it_overlaps():
    def means(intervals, repeats=1):
        forecast = Forecast((90, 90, 90), repeats, means_kbps=(30, 60, 0))
        return forecast.between(equal_parts(intervals)).means

    assert means(1) == [30]
    assert means(2) == [40, 20]
    assert means(4) == [30, 50, 40, 0]
    assert means(4, repeats=2) == [40, 20, 40, 20]
    assert means(3, repeats=2) == [45, 15, 30]


def test_without_means_an_interval_is_billed_at_its_rate():
    demand = problem([chain("video", [10, 50, 20])], intervals=2).demands["video"]
    assert demand.means_kbps == demand.rates_kbps == (50 * MBPS, 50 * MBPS)


def two_way(out_kbps, back_kbps):
    """The demand of a chain through the firewall, which carries 900,000 kbit/s."""
    one_way = problem([chain("video", [0] * len(out_kbps), return_forecast="back")])
    means = tuple(Fraction(peak, 2) for peak in back_kbps)
    forecasts = {"video": Forecast(out_kbps), "back": Forecast(back_kbps, means_kbps=means)}
    return replace(one_way, forecasts=forecasts).demands["video"]


def test_a_chain_is_split_by_both_directions_in_the_same_interval():
    assert two_way((800_000, 100_000), (100_000, 800_000)).flows == 1
    split = two_way((800_000, 100_000), (100_001, 800_000))
    assert (split.flows, split.loads_kbps) == (2, (450_001, 450_000))
    assert (split.return_kbps, split.return_means_kbps) == ((50_001, 400_000), (25_001, 200_000))


def test_rounding_each_direction_up_can_take_one_more_flow():
    assert two_way((900_002,), (899_998,)).flows == 2
    assert two_way((900_001,), (899_999,)).flows == 3


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.lists(st.tuples(*[st.integers(0, 60)] * 2), min_size=1, max_size=3), st.integers(2, 20))
def test_the_number_of_flows_is_the_least_that_fits(pairs, capacity):
    def fits(flows):
        return all(math.ceil(a / flows) + math.ceil(b / flows) <= capacity for a, b in pairs)

    assert fewest_flows(*zip(*pairs, strict=True), capacity) == next(filter(fits, count(1)))


def test_part_cores_step_up_without_float_error():
    tenths = replace(FIREWALL, capacity_kbps=1000, cores=1, step_millicores=100)
    assert [tenths.cores_needed(load) for load in (0, 300, 301, 700)] == [0.1, 0.3, 0.4, 0.7]
    assert replace(tenths, min_millicores=500).cores_needed(300) == 0.5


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
