"""Small plans laid out in the tests themselves, so that each figure can be worked out on paper.

    west ──── middle ──── east        a link costs 1 per Gbit/s and hour, and takes 1 ms
    `cheap`   `dear`                  a core costs 1 and 2 per hour

The cycle is a day in two intervals of 12 hours, and a firewall takes a core per 100 Mbit/s.
"""

from dataclasses import replace
from fractions import Fraction

import networkx as nx

from sfcplan.model.appraisal import appraise
from sfcplan.model.billing import best_commitments
from sfcplan.model.cycle import Cycle
from sfcplan.model.demand import Forecast
from sfcplan.model.plan import Flow, Instance, Layout, Plan, SolverNotes, Unplaced
from sfcplan.model.problem import Chain, Fees, Function, Link, Node, Problem, Site
from sfcplan.model.settings import Algorithm

DAYS_PER_MONTH = 730 / 24
CHEAP = Site("cheap", "west", 100, 1.0, provider="acme")
DEAR = Site("dear", "middle", 100, 2.0, provider="globex")
COMMITTED = replace(CHEAP, committed=True, on_demand_price=1.5)
VIDEO = Chain("video", "west", "east", ("firewall",), "day")
VOICE = replace(VIDEO, name="voice")
FIREWALL = Function("firewall", 400_000, 4, deployment_cost=5)
GIB = 1000 * 2**30  # resources are counted in thousandths

# Markup of HTML, Markdown, GitHub, Rich, Jinja, terminals and spreadsheets at once.
MARKUP = "=1+1 </script><img src=x id=leak> `a|b` **c** [red]d[/x] @e #1 {{7*7}} \x1b[2J \"'&amp;"
MARKUP_SHOWN = MARKUP.replace("\x1b", "\\x1b")


def link(one, other, price=1.0, capacity_kbps=None):
    return Link((one, other), 200, price, 1_000_000, capacity_kbps)


def small_problem(
    sites=(CHEAP, DEAR), chains=(VIDEO,), mbps=(100, 300), links=None, firewall=FIREWALL, **fields
):
    links = links or (link("west", "middle"), link("middle", "east"))
    nodes = {site.node for site in sites}.union(*(each.between for each in links))
    defaults = {"cycle": Cycle(intervals=len(mbps)), "nodes": {name: Node(name) for name in nodes}}
    return Problem(
        sites={site.name: site for site in sites},
        functions={"firewall": firewall},
        links=tuple(links),
        forecasts={"day": Forecast(tuple(Fraction(1000 * peak) for peak in mbps))},
        chains={chain.name: chain for chain in chains},
        **defaults | fields,
    )


def real_problem(resource="memory", tenant="acme", per_instance_hour=1.0):
    """Video has return traffic, a tenant and a standby; `cheap` sells machines of 4 cores.

    The firewall takes 1.1 and 3.3 cores, with 0.1 of overhead and 2Gi, and has a licence.
    """
    firewall = replace(
        FIREWALL,
        step_millicores=100,
        overhead_millicores=100,
        resources=((resource, 2 * GIB),),
        fees=Fees(per_instance_hour),
    )
    video = replace(
        VIDEO, return_forecast="day", return_scale=Fraction(1, 10), tenant=tenant, standby=True
    )
    cheap = replace(CHEAP, machine_cores=4, resources=((resource, 8 * GIB),))
    return small_problem(
        [cheap, DEAR, replace(DEAR, name="far", node="east")], [video], firewall=firewall
    )


def plan_of(problem, reason="no room", standby="dear", **sites):
    """Each named chain gets firewalls of its own: at one site, or at one per interval."""
    graph = nx.Graph()
    graph.add_weighted_edges_from((*each.between, each.price) for each in problem.links)
    instances, flows, paths = [], [], {}
    wanted = [(name, where, False) for name, where in sites.items()]
    wanted += [(name, standby, True) for name in sites if problem.chains[name].standby]
    for name, where, is_standby in wanted:
        chain, demand = problem.chains[name], problem.demands[name]
        where = (where,) * problem.cycle.intervals if isinstance(where, str) else where
        cores = tuple(map(problem.functions["firewall"].cores_needed, demand.loads_kbps))
        routes = tuple(
            tuple(
                paths.setdefault(tuple(nx.dijkstra_path(graph, *ends)), len(paths))
                for ends in ((chain.ingress, node), (node, chain.egress))
            )
            for node in (problem.sites[site].node for site in where)
        )
        for number in range(demand.flows):
            instance = f"{name}{'-standby' * is_standby}-{number}"
            instances.append(Instance(instance, "firewall", where, cores))
            flows.append(Flow(name, (instance,), routes, is_standby))
    unplaced = tuple(Unplaced(name, reason) for name in problem.chains if name not in sites)
    return priced(problem, instances, flows, paths, unplaced)


def priced(problem, instances, flows, paths, unplaced=()):
    """With the best commitments, and a bound that puts the cost 25% above it."""
    layout = Layout(
        commitments=best_commitments(problem, instances),
        instances=tuple(instances),
        flows=tuple(flows),
        paths=tuple(paths),
        unplaced=unplaced,
    )
    appraisal = appraise(problem, layout)
    return Plan(
        **vars(layout),
        algorithm=Algorithm.SEARCH,
        cost=replace(appraisal.cost, lower_bound=appraisal.cost.total / 1.25),
        currency=problem.currency,
        cycle=problem.cycle,
        solver=SolverNotes(),
        usage=appraisal.usage,
    )


def marked_up():
    """A problem and its plan, with MARKUP wherever a manifest takes free text."""
    problem = small_problem(
        sites=[replace(CHEAP, provider=MARKUP, node=MARKUP), DEAR],
        chains=[replace(VIDEO, ingress=MARKUP), replace(VOICE, ingress=MARKUP)],
        links=[link(MARKUP, "middle"), link("middle", "east")],
        currency=MARKUP,
    )
    return problem, plan_of(problem, reason=MARKUP, video=("cheap", "dear"))
