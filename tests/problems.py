"""Small problems for tests: built by hand, or drawn from a seed with every rule in play."""

import random
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from sfcplan.model.cycle import Cycle
from sfcplan.model.demand import Forecast
from sfcplan.model.problem import Chain, Fees, Function, Link, Node, Problem, Site

MBPS = 1000
MS = 10**6
FIREWALL = Function("firewall", 900 * MBPS, 4, deployment_cost=1)
IDS = Function("ids", 600 * MBPS, 8, deployment_cost=1)


def link(one, other, price=1.0, ms=1, mbps=None):
    return Link((one, other), 100, price, ms * MS, None if mbps is None else mbps * MBPS)


def chain(name, mbps, ingress="a", egress="c", functions=("firewall",), **rules):
    """A chain and its own forecast, which has a peak per interval."""
    forecast = Forecast(tuple(Fraction(peak * MBPS) for peak in mbps))
    return Chain(name, ingress, egress, tuple(functions), forecast=name, **rules), forecast


def problem(chains, sites=None, links=None, functions=(FIREWALL, IDS), intervals=None):
    """By default on the line a - b - c with one site at b, and with intervals of one hour."""
    sites = sites or [Site("middle", "b", 100, 1.0)]
    links = links or [link("a", "b"), link("b", "c")]
    intervals = intervals or len(chains[0][1].peaks_kbps)
    return Problem(
        cycle=Cycle(3600 * intervals, intervals),
        sites={site.name: site for site in sites},
        functions={function.name: function for function in functions},
        nodes={node: Node(node) for each in links for node in each.between},
        links=tuple(links),
        forecasts={each.name: forecast for each, forecast in chains},
        chains={each.name: each for each, _ in chains},
    )


def tiny(seed):
    """Few enough choices to try them all. The network is a line, so each hop has one path."""
    rng = random.Random(seed)
    shapes = rng.choice([[1, 1, 1], [2, 1], [2, 2], [2, 1, 1]])
    links = [_random_link(rng, *ends, tight=1200) for ends in pairwise("abc")]
    sites = [_random_site(rng, f"site-{n}", rng.choice("abc"), cores=(5, 14)) for n in range(2)]
    chains = [
        _random_chain(rng, f"chain-{n}", "abc", sites, ["firewall", "ids"][:length], 2, 550)
        for n, length in enumerate(shapes)
    ]
    return problem(chains, sites, links)


def crowded(seed, chains=25, cores=(20, 90)):
    """A ring with a chord, where cores and links run short and functions may repeat."""
    rng = random.Random(seed)
    nodes, intervals = "abcdef", rng.choice([1, 3, 4, 6])
    ends = [*pairwise(nodes + nodes[0]), ("a", "d")]
    links = [_random_link(rng, *pair, tight=chains * 150) for pair in ends]
    sites = [_random_site(rng, f"site-{n}", rng.choice(nodes), cores) for n in range(4)]
    drawn = []
    for number in range(chains):
        functions = rng.choices(["firewall", "ids"], k=rng.randint(1, 3))
        peak = rng.choice([0, 80, 300, 300, 1300])
        drawn.append(
            _random_chain(rng, f"chain-{number}", nodes, sites, functions, intervals, peak)
        )
    return problem(drawn, sites, links)


def mixed(seed, chains=14, cores=(32, 96)):
    """`crowded`, with the rules of real functions and bills drawn as well."""
    return with_real_rules(crowded(seed, chains, cores), seed)


def with_real_rules(plain, seed):
    rng = random.Random(f"rules {seed}")
    chains, forecasts = {}, {}
    for name, each in plain.chains.items():
        peaks = plain.forecasts[name].peaks_kbps
        means = tuple(peak * Fraction(rng.randint(3, 10), 10) for peak in peaks)
        forecasts[name] = Forecast(peaks, means_kbps=rng.choice([None, means, means]))
        chains[name] = replace(
            each,
            scale=Fraction(2, 3),
            return_forecast=rng.choice([None, rng.choice(sorted(plain.chains))]),
            return_scale=Fraction(1, 3),
            tenant=rng.choice([None, None, "red", "blue"]),
            standby=each.allowed_sites is None and rng.random() < 0.25,
        )
    return replace(
        plain,
        sites={name: _real_site(rng, each) for name, each in plain.sites.items()},
        functions={n: _real_function(rng, f, plain.sites) for n, f in plain.functions.items()},
        forecasts=forecasts,
        chains=chains,
    )


def _real_site(rng, site):
    machine = rng.choice([1, 1, 2, 4])
    return replace(
        site,
        cores=site.cores + -site.cores % machine,
        machine_cores=machine,
        provider=rng.choice(["north", "south"]),
        same_provider_egress_per_gb=rng.choice([None, 0, 0.001]),
        resources=rng.choice([(), (("memory", site.cores // 2 * 1000),)]),
    )


def _real_function(rng, function, sites):
    step = rng.choice([100, 250, 1000, 2000])
    allowed = tuple(sorted(rng.sample(sorted(sites), max(2, len(sites) - 1))))
    return replace(
        function,
        step_millicores=step,
        min_millicores=rng.choice([0, 0, 2000, 1000 * function.cores]),
        overhead_millicores=rng.choice([0, 0, 150, 1000]),
        resources=rng.choice([(), (("memory", 2000),)]),
        latency_ns=rng.choice([0, MS // 2]),
        movable=rng.random() < 0.6,
        allowed_sites=rng.choice([None, None, allowed]),
        fees=Fees(rng.choice([0, 0, 1.5]), rng.choice([0, 0, 0.4]), rng.choice([0, 0.003])),
    )


def _random_link(rng, one, other, tight):
    capacity = rng.choice([None, rng.randint(tight // 2, tight)])
    return link(one, other, price=rng.choice([0, 0.5, 3, 8]), ms=rng.randint(1, 3), mbps=capacity)


def _random_site(rng, name, node, cores):
    price, committed = rng.uniform(0.5, 2), rng.random() < 0.5
    return Site(
        name,
        node,
        cores=rng.randint(*cores),
        reserved_price=price,
        on_demand_price=rng.choice([None, 0.9 * price, 1.6 * price]),
        committed=committed,
        committed_cores=rng.choice([0, 0, 4]) if committed else 0,
        egress_per_gb=rng.choice([0, 0.004]),
    )


def _random_chain(rng, name, nodes, sites, functions, intervals, peak):
    allowed = tuple(sorted(site.name for site in rng.sample(sites, len(sites) // 2)))
    return chain(
        name,
        [rng.randint(0, peak) for _ in range(intervals)],
        rng.choice(nodes),
        rng.choice(nodes),
        functions,
        max_latency_ns=rng.choice([None, None, 8 * MS]),
        allowed_sites=rng.choice([None, None, None, allowed]),
        priority=rng.choice([0, 0, 5]),
    )
