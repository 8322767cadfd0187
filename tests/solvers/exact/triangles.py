"""Tiny seeded problems on three nodes, where the candidate paths are all the paths there are."""

import random
from fractions import Fraction
from itertools import combinations

from sfcplan.model.cycle import Cycle
from sfcplan.model.demand import Forecast
from sfcplan.model.problem import Chain, Function, Link, Node, Problem, Site

NODES = "abc"
MBPS = 1000
MS = 1_000_000
RULES = ("tight_links", "latency", "selectors", "committed", "egress_fees")
_SHAPES = (
    [("fw", "ids"), ("fw",), ("ids",)],
    [("fw", "ids"), ("ids", "fw")],
    [("fw", "fw"), ("ids",), ("fw",)],
)


def triangle(seed, *rules, intervals=None, peaks=None):
    """The same seed gives the same problem, but for what the rules add."""
    rng = random.Random(seed)
    intervals = intervals or rng.choice((2, 2, 3))

    def drawn(rule, *choices):
        choice = rng.choice(choices)
        return choice if rule in rules else None

    def site(name):
        price = rng.uniform(1, 2)
        bought = drawn("committed", None, 0, 0, 2)
        on_demand = rng.choice((None, 1.3 * price, 2.2 * price))
        billing = on_demand, bought is not None, bought or 0, drawn("egress_fees", 0, 0.01) or 0
        return Site(name, rng.choice(NODES), rng.randint(4, 9), price, *billing)

    def link(ends):
        capacity = drawn("tight_links", 250 * MBPS, 400 * MBPS, 550 * MBPS)
        return Link(ends, 1, rng.choice((1, 2, 9)), rng.choice((1, 2, 6)) * MS, capacity)

    def chain(name, functions):
        limit = drawn("latency", None, 4 * MS, 7 * MS)
        allowed = drawn("selectors", None, ("x", "y"), ("y", "z"))
        return Chain(name, *rng.choices(NODES, k=2), functions, name, Fraction(1), limit, allowed)

    def forecast():
        mbps = (rng.choice((0, 90, 180, 260, 350)) for _ in range(peaks or intervals))
        return Forecast(tuple(Fraction(each * MBPS) for each in mbps))

    move_cost = rng.choice((0, 0.5, 4))
    chains = [chain(f"chain-{n}", shape) for n, shape in enumerate(rng.choice(_SHAPES))]
    return Problem(
        sites={name: site(name) for name in "xyz"},
        functions={
            "fw": Function("fw", 600 * MBPS, 4, move_cost),
            "ids": Function("ids", 400 * MBPS, 5, 2 * move_cost),
        },
        nodes={name: Node(name) for name in NODES},
        links=tuple(map(link, combinations(NODES, 2))),
        forecasts={each.name: forecast() for each in chains},
        chains={each.name: each for each in chains},
        cycle=Cycle(intervals=intervals),
    )
