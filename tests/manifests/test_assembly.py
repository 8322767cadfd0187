"""Each field of the resources reaches the problem, in the model's units."""

from fractions import Fraction

import pytest

from sfcplan.model.problem import Fees, Function
from sfcplan.model.settings import Bursting
from tests.manifests.sample import DOMAIN, LINK, edited, manifest, read

GIB = 2**30 * 1000
NIGHT = manifest("TrafficForecast", "night", "{unit: Gbps, peaks: [0.4], means: [0.1]}")
FIRST_RELEASES_DIGEST = "489f2d4b9b764a895dd4036287e7f38cdeb55c0e75e0e99adc71a520aae19132"

# What is written in the sample, and what is written after it.
LATER_FIELDS = [
    ("cores: 4", "\n  coreStep: 0.1"),
    ("cores: 4", "\n  minCores: 2"),
    ("cores: 4", "\n  overheadCores: 0.25"),
    ("cores: 4", "\n  resources: {memory: 1.5Gi, intel.com/sriov: 2}"),
    ("cores: 4", "\n  latency: 50us"),
    ("cores: 4", "\n  movable: false"),
    ("cores: 4", "\n  siteSelector: {matchLabels: {a: b}}"),
    ("cores: 4", "\n  fees: {perInstanceHour: 1, perCoreHour: 2, perGB: 3}"),
    ("cores: 64", ", resources: {memory: 384Gi}"),
    ("Hour: 0.05", ", machineCores: 16"),
    ("Hour: 0.05", ", sameProviderEgressPerGB: 0"),
    ("[100, 900]", ", means: [50, 300]"),
    ("egress: east", ", returnForecast: {name: night, scale: 0.5}"),
    ("egress: east", ", tenant: acme"),
    ("egress: east", ", standby: true"),
]


def with_fields(fields):
    text = DOMAIN + NIGHT
    for place, field in fields:
        text = edited(place, place + field, text)
    inputs = read(text)
    assert inputs.faults == ()
    return inputs.problem


def test_the_fields_of_a_function():
    assert with_fields(LATER_FIELDS).functions["firewall"] == Function(
        "firewall",
        capacity_kbps=900_000,
        cores=4,
        step_millicores=100,
        min_millicores=2000,
        overhead_millicores=250,
        resources=(("intel.com/sriov", 2000), ("memory", 3 * GIB // 2)),
        latency_ns=50_000,
        movable=False,
        allowed_sites=(),
        fees=Fees(1, 2, 3),
    )


def test_the_fields_of_a_site_and_a_chain():
    problem = with_fields(LATER_FIELDS)
    site, chain, demand = problem.sites["edge"], problem.chains["video"], problem.demands["video"]
    assert (site.machine_cores, site.same_provider_egress_per_gb) == (16, 0)
    assert site.resources == (("memory", 384 * GIB),)
    assert (chain.tenant, chain.standby, chain.return_scale) == ("acme", True, Fraction(1, 2))
    assert demand.flows == 2  # for 900 Mbit/s out and 200 back
    assert (demand.rates_kbps, demand.means_kbps) == ((50_000, 450_000), (25_000, 150_000))
    assert (demand.return_kbps, demand.return_means_kbps) == ((100_000,) * 2, (25_000,) * 2)


def test_a_forecast_that_only_comes_back_is_part_of_the_problem():
    assert list(with_fields(LATER_FIELDS).forecasts) == ["day", "night"]
    assert list(with_fields([]).forecasts) == ["day"]


def test_a_link_without_a_length_has_its_own_latency_and_price():
    text = edited(LINK, "{between: [west, east], latency: 3ms, pricePerGbpsHour: 0.1}")
    (link,) = read(text).problem.links
    assert (link.latency_ns, link.price) == (3_000_000, 0.1)


def test_input_without_the_later_fields_keeps_the_first_releases_digest():
    defaults = [
        ("cores: 4", "\n  coreStep: 1\n  overheadCores: 0\n  resources: {}\n  latency: 0s"),
        ("cores: 4", "\n  movable: true\n  fees: {perGB: 0}"),
        ("Hour: 0.05", ", machineCores: 1"),
        ("egress: east", ", standby: false"),
    ]
    assert with_fields([]).digest == with_fields(defaults).digest == FIRST_RELEASES_DIGEST


def test_each_later_field_changes_the_digest():
    digests = {with_fields([field]).digest for field in LATER_FIELDS}
    assert len(digests - {FIRST_RELEASES_DIGEST}) == len(LATER_FIELDS)


@pytest.mark.parametrize(
    ("means", "expected"),
    [
        (", means: [50, 300]", (50_000, 300_000)),
        ("", (100_000, 900_000)),
        # Left behind by a release that renewed only the peaks.
        (", means: [50, 300, 70]", (100_000, 900_000)),
        (", means: [200, 300]", (100_000, 900_000)),
    ],
)
def test_measured_means_count_only_where_they_suit_the_peaks(means, expected):
    measured = f"prometheus: {{query: up}}}}\nstatus: {{peaks: [100, 900]{means}"
    assert (
        read(edited("peaks: [100, 900]", measured)).problem.demands["video"].means_kbps == expected
    )


def test_how_to_burst_is_read_beside_the_problem_and_changes_nothing_that_is_planned():
    text = edited("intervals: 2}", "intervals: 2}, burst: {targetUtilization: 60, window: 1h}")
    plain, bursting = read(DOMAIN), read(edited("cores: 4", "cores: 4\n  maxCores: 6", text))
    assert bursting.bursting == Bursting(60, 3600, {"firewall": 6000})
    assert plain.bursting == Bursting()
    assert (bursting.problem.digest, bursting.settings) == (FIRST_RELEASES_DIGEST, plain.settings)
