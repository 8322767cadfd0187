from dataclasses import replace

import pytest

from sfcplan.analysis.consistency import contradictions
from sfcplan.api.document import dump_plan, load_plan
from sfcplan.model.plan import ResourceUsage
from tests.report.plans import plan_of, real_problem

PLAN = plan_of(real_problem(), video="cheap")


def with_site(**fields):
    sites = PLAN.usage.sites | {"cheap": replace(PLAN.usage.sites["cheap"], **fields)}
    return replace(PLAN, usage=replace(PLAN.usage, sites=sites))


def test_a_stored_plan_with_fees_standbys_and_machines_is_whole():
    assert load_plan(dump_plan(PLAN)) == PLAN
    assert not list(contradictions(PLAN))


@pytest.mark.parametrize(
    ("plan", "field"),
    [
        (replace(PLAN, cost=replace(PLAN.cost, fees=0)), "cost.total"),
        (replace(PLAN, flows=PLAN.flows[1:]), "flows[0].standby"),
        (with_site(held_cores=(1.2,)), "usage.sites.cheap.heldCores"),
        (
            with_site(resources={"memory": ResourceUsage(8, ())}),
            "usage.sites.cheap.resources.memory.held",
        ),
    ],
)
def test_an_edit_that_contradicts_the_rest_is_named(plan, field):
    assert [each.split(":")[0] for each in contradictions(plan)] == [field]
