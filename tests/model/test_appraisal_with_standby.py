"""One layout with return traffic, a standby, fees and part cores: priced by hand, then spoilt.

The network is the line a - b - c, and the cycle one interval of two hours. The working flow
passes the guard at a and the NAT at b. Its twin passes both at c.
"""

from dataclasses import replace
from fractions import Fraction

import pytest

from sfcplan.model.appraisal import InvalidPlanError, appraise
from sfcplan.model.billing import best_commitments
from sfcplan.model.cycle import Cycle
from sfcplan.model.demand import Forecast
from sfcplan.model.plan import Flow, Instance, Layout
from sfcplan.model.problem import Chain, Fees, Function, Node, Problem, Site
from tests.problems import MBPS, MS, link

GIB = 2**30 * 1000
HOURS = 2
GUARD = Function(
    "guard",
    1000 * MBPS,
    cores=2,
    step_millicores=100,
    overhead_millicores=900,
    resources=(("memory", 4 * GIB),),
    latency_ns=MS,
    fees=Fees(per_instance_hour=5, per_core_hour=10, per_gb=0.1),
)
NAT = Function("nat", 1000 * MBPS, cores=8, step_millicores=2000, min_millicores=6000)
WEST = Site("west", "a", 8, 1.0, provider="one", egress_per_gb=0.04, resources=GUARD.resources)
MIDDLE = Site("middle", "b", 8, 2.0, provider="one", egress_per_gb=0.02, machine_cores=4)
EAST = Site("east", "c", 9, 3.0, provider="two", egress_per_gb=1)
VIDEO = Chain("video", "a", "c", ("guard", "nat"), "up", return_forecast="down", standby=True)
FORECASTS = {
    "up": Forecast((Fraction(200 * MBPS),), means_kbps=(Fraction(100 * MBPS),)),
    "down": Forecast((Fraction(400 * MBPS),), means_kbps=(Fraction(300 * MBPS),)),
    "idle": Forecast((Fraction(0),)),
}
UP_GB, DOWN_GB = 0.1 * 450 * HOURS, 0.3 * 450 * HOURS
LINKS_COST = HOURS * 2 * 0.6 * (2 + 5)  # the twin reserves as much as the working flow

WORKING = Flow("video", ("guard-0", "nat-0"), ((0, 1, 2),))
TWIN = Flow("video", ("guard-1", "nat-1"), ((3, 4, 4),), standby=True)
LAYOUT = Layout(
    instances=(
        Instance("guard-0", "guard", ("west",), (1.2,)),
        Instance("nat-0", "nat", ("middle",), (6,)),
        Instance("guard-1", "guard", ("east",), (1.2,)),
        Instance("nat-1", "nat", ("east",), (6,)),
    ),
    flows=(WORKING, TWIN),
    paths=(("a",), ("a", "b"), ("b", "c"), ("a", "b", "c"), ("c",)),
)


def case(*changed, mbps=None):
    """With these sites, functions and chains in place of those of the same name."""
    parts = {each.name: each for each in (GUARD, NAT, WEST, MIDDLE, EAST, VIDEO, *changed)}
    sites, functions, chains = (
        {name: each for name, each in parts.items() if isinstance(each, kind)}
        for kind in (Site, Function, Chain)
    )
    return Problem(
        cycle=Cycle(HOURS * 3600, 1),
        sites=sites,
        functions=functions,
        chains=chains,
        forecasts=FORECASTS,
        nodes={name: Node(name) for name in "abc"},
        links=(link("a", "b", 2, mbps=mbps), link("b", "c", 5)),
    )


def with_instance(name, **change):
    instances = (replace(i, **change) if i.name == name else i for i in LAYOUT.instances)
    return replace(LAYOUT, instances=tuple(instances))


def faults(problem, layout=LAYOUT):
    with pytest.raises(InvalidPlanError) as raised:
        appraise(problem, layout)
    return raised.value.faults


def test_a_site_rents_whole_machines_for_its_sizes_and_overheads():
    result = appraise(case(), LAYOUT)
    found = {name: (site.held, site.cores) for name, site in result.usage.sites.items()}
    assert found == {"west": ((2.1,), (3,)), "middle": ((6,), (8,)), "east": ((8.1,), (9,))}
    assert result.cost.cores == pytest.approx(HOURS * (3 * 1 + 8 * 2 + 9 * 3))


def test_a_commitment_is_in_whole_machines():
    committed = case(replace(MIDDLE, committed=True, on_demand_price=5.0))
    assert best_commitments(committed, LAYOUT.instances) == {"middle": 8}
    cost = appraise(committed, replace(LAYOUT, commitments={"middle": 4})).cost
    assert cost.cores == pytest.approx(HOURS * (3 * 1 + (4 * 2 + 4 * 5) + 9 * 3))
    assert faults(committed, replace(LAYOUT, commitments={"middle": 6})) == (
        "site middle commits 6 cores; a machine has 4",
    )


def test_links_are_priced_at_the_peak_and_egress_at_the_mean_of_working_flows():
    egress = (UP_GB + DOWN_GB) * (0.04 + 0.02)  # each direction leaves west, and middle
    assert appraise(case(), LAYOUT).cost.bandwidth == pytest.approx(LINKS_COST + egress)


@pytest.mark.parametrize(
    ("providers", "egress"),
    [
        (("one", "one"), UP_GB * (0.01 + 0.02) + DOWN_GB * (0 + 0.04)),
        (("one", "two"), (UP_GB + DOWN_GB) * (0.04 + 0.02)),
        (("", ""), (UP_GB + DOWN_GB) * (0.04 + 0.02)),
    ],
)
def test_egress_within_a_provider_has_the_price_of_the_site_that_it_leaves(providers, egress):
    west = replace(WEST, provider=providers[0], same_provider_egress_per_gb=0.01)
    middle = replace(MIDDLE, provider=providers[1], same_provider_egress_per_gb=0)
    assert appraise(case(west, middle), LAYOUT).cost.bandwidth == pytest.approx(LINKS_COST + egress)


def test_a_standby_pays_licences_but_nothing_per_gb_and_overhead_pays_no_licence():
    result = appraise(case(), LAYOUT)
    cost = result.cost
    assert cost.fees == pytest.approx(2 * HOURS * (5 + 10 * 1.2) + 0.1 * (UP_GB + DOWN_GB))
    assert cost.total == pytest.approx(cost.cores + cost.bandwidth + cost.fees)
    assert result.usage.intervals[0].fees == pytest.approx(cost.fees)
    assert result.usage.chains == {"video": pytest.approx(cost.total)}


def test_return_traffic_loads_the_other_direction_of_each_link():
    loads = {(u.source, u.target): u.load_kbps for u in appraise(case(), LAYOUT).usage.links}
    out, back = (2 * 200 * MBPS,), (2 * 400 * MBPS,)
    assert loads == {("a", "b"): out, ("b", "c"): out, ("c", "b"): back, ("b", "a"): back}


def test_limits_may_be_met_exactly():
    exact = case(
        replace(VIDEO, max_latency_ns=3 * MS),
        replace(NAT, movable=False, allowed_sites=("east", "middle")),
        mbps=800,
    )
    memory = appraise(exact, LAYOUT).usage.sites["west"].resources["memory"]
    assert (memory.limit, memory.held) == (4 * 2**30, (4 * 2**30,))


@pytest.mark.parametrize(
    ("spoilt", "fault"),
    [
        (case(replace(WEST, cores=2)), "site west holds 2.1 cores and has 2"),
        (
            case(replace(WEST, resources=(("memory", 3 * GIB),))),
            "site west holds 4Gi of memory and has 3Gi",
        ),
        (case(replace(NAT, allowed_sites=("middle",))), "function nat may not use site east"),
        (case(replace(VIDEO, max_latency_ns=2 * MS)), "chain video takes 3 ms and may take 2 ms"),
        (case(mbps=799), "link b to a carries 800000 kbit/s and takes 799000"),
        (case(replace(VIDEO, standby=False)), "chain video has 1 standby flows and needs 0"),
    ],
)
def test_a_broken_limit_is_named(spoilt, fault):
    assert faults(spoilt) == (fault,)


@pytest.mark.parametrize(
    ("name", "cores", "rule"),
    [
        ("guard-0", 1.1, "it needs 1.2 and may have 2"),  # enough for either direction alone
        ("guard-0", 1.25, "its sizes are multiples of 0.1"),
        ("guard-0", 1.2001, "its sizes are multiples of 0.1"),
        ("guard-0", 2.1, "it needs 1.2 and may have 2"),
        ("nat-0", 7, "its sizes are multiples of 2"),
    ],
)
def test_a_wrong_size_is_named(name, cores, rule):
    assert faults(case(), with_instance(name, cores=(cores,))) == (
        f"instance {name} has {cores} cores in interval 0; {rule}",
    )


def test_a_size_below_the_minimum_is_wrong_though_it_carries_the_load():
    roomy = replace(NAT, capacity_kbps=10_000 * MBPS)
    (fault,) = faults(case(roomy), with_instance("nat-0", cores=(4,)))
    assert fault.endswith("it needs 6 and may have 8")


def test_a_standby_must_exist_and_avoid_every_site_of_its_flow():
    assert faults(case(), replace(LAYOUT, flows=(WORKING,))) == (
        "chain video has 0 standby flows and needs 1",
    )
    beside_the_nat = with_instance("guard-1", sites=("middle",))
    twin = replace(TWIN, routes=((1, 2, 4),))
    assert faults(
        case(replace(MIDDLE, cores=12)), replace(beside_the_nat, flows=(WORKING, twin))
    ) == ("chain video and its standby both use site middle in interval 0",)


@pytest.mark.parametrize("tenants", [("acme", "other"), ("acme", None), ("acme", "acme")])
def test_only_chains_of_one_tenant_share_an_instance(tenants):
    voice = Chain("voice", "a", "a", ("guard",), "idle", tenant=tenants[1])
    problem = case(replace(VIDEO, tenant=tenants[0]), voice)
    layout = replace(LAYOUT, flows=(WORKING, TWIN, Flow("voice", ("guard-0",), ((0, 0),))))
    if len(set(tenants)) == 1:
        assert appraise(problem, layout).cost == appraise(case(), LAYOUT).cost
    else:
        assert faults(problem, layout) == ("instance guard-0 serves 2 tenants",)
