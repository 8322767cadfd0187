from dataclasses import replace

import pytest

from sfcplan.model.problem import Site
from sfcplan.model.settings import Effort, Settings
from sfcplan.solvers import solve
from tests.problems import FIREWALL, chain, link, problem

QUICK = Settings(effort=Effort.QUICK)


def two_towns(km_price, **billing):
    """Six chains of 2 cores in each town, which has machines of 24."""
    sites = [Site(node, node, 48, 1.0, machine_cores=24, **billing) for node in "ab"]
    chains = [chain(f"{node}-{n}", [450], node, node) for node in "ab" for n in range(6)]
    return problem(chains, sites, [link("a", "b", km_price)], [replace(FIREWALL, movable=False)])


@pytest.mark.parametrize("billing", [{}, {"committed": True}], ids=["Scheduled", "Committed"])
@pytest.mark.parametrize(("link_price", "cores", "bandwidth"), [(4, 24, 21.6), (5, 48, 0)])
def test_a_town_gives_up_its_machine_where_the_link_costs_less(
    billing, link_price, cores, bandwidth
):
    cost = solve(two_towns(link_price, **billing), QUICK).cost
    assert (cost.cores, cost.bandwidth) == (cores, pytest.approx(bandwidth))


def test_the_bound_counts_a_machine_at_each_site_that_a_chain_cannot_avoid():
    case = two_towns(0)
    chains = {name: replace(c, allowed_sites=(c.ingress,)) for name, c in case.chains.items()}
    cost = solve(replace(case, chains=chains), QUICK).cost
    assert cost.total == 48
    assert cost.lower_bound == pytest.approx(48, rel=0.01)
