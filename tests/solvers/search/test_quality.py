"""Ceilings on the cost of seeded plans, so that a search which has grown worse is noticed.

Search also weighs the paper's plan, so "never behind the paper" would hold even if it did nothing.
Each ceiling is a little above the worst of five seeds of the search.
"""

from dataclasses import replace

import pytest

from benchmarks.deployments import Edge, Managed, Transit
from benchmarks.scenarios import FAMILIES
from sfcplan.model.settings import Algorithm, Effort, Settings
from sfcplan.solvers import solve

NSFNET = replace(FAMILIES["nsfnet-14"], chains=120, site_cores=256)
ZONES = replace(FAMILIES["nsfnet-zones"], chains=120, site_cores=80)


@pytest.mark.parametrize(
    ("scenario", "most_gap", "least_saving"),
    [
        pytest.param(NSFNET, 0.011, 0.08, id="the paper's"),
        pytest.param(ZONES, 0.04, 0.118, id="scarce cores"),
        pytest.param(FAMILIES["europe"], 0.014, 0.031, id="commitments"),
        pytest.param(FAMILIES["europe-rules"], 0.019, None, id="full links"),
        pytest.param(Transit(), 0.135, 0.08, id="egress"),
        pytest.param(Edge(chains=120), 0.185, 0.21, id="machines"),
        pytest.param(Managed(tenants=8), 0.175, 0.105, id="tenants"),
    ],
)
def test_a_hundred_chains_are_planned_near_the_bound(scenario, most_gap, least_saving):
    problem = replace(scenario, seed=7).problem()
    ours = solve(problem, Settings(effort=Effort.QUICK))
    assert not ours.unplaced
    assert ours.cost.gap <= most_gap
    if least_saving:
        papers = solve(problem, Settings(Algorithm.LCBC_DCA))
        assert 1 - ours.cost.total / papers.cost.total >= least_saving
