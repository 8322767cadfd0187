"""A plan document reads back whole, and has the lowest format that holds it."""

import json
from dataclasses import replace

import pytest

from sfcplan.api.document import DocumentError, dump_plan, load_plan
from sfcplan.model.appraisal import appraise
from sfcplan.model.plan import Disturbance, Plan, SolverNotes
from sfcplan.model.problem import Fees
from sfcplan.model.settings import Algorithm
from tests.model.test_appraisal_with_standby import GUARD, LAYOUT, VIDEO, case


def plan(fees=False, standby=False, part_cores=False):
    """It always has return traffic, means, overhead, memory and machines of several cores."""
    problem = case(
        replace(GUARD, fees=GUARD.fees if fees else Fees(), overhead_millicores=500),
        replace(VIDEO, standby=standby),
    )
    guards = {"cores": (1.2 if part_cores else 2,)}
    instances = [replace(i, **guards) if i.function == "guard" else i for i in LAYOUT.instances]
    flows = 2 if standby else 1
    layout = replace(LAYOUT, instances=tuple(instances[: 2 * flows]), flows=LAYOUT.flows[:flows])
    found = appraise(problem, layout)
    return Plan(
        **vars(layout),
        algorithm=Algorithm.SEARCH,
        cost=found.cost,
        usage=found.usage,
        currency="USD",
        cycle=problem.cycle,
        solver=SolverNotes(disturbance=Disturbance(1, 2, 0.5), fresh_disturbance_cost=7),
    )


@pytest.mark.parametrize(
    ("holds", "format_"), [((), 1), (["fees"], 2), (["standby"], 2), (["part_cores"], 2)]
)
def test_only_what_the_first_release_would_misread_is_format_2(holds, format_):
    written = plan(**dict.fromkeys(holds, True))
    text = dump_plan(written)
    assert json.loads(text)["format"] == format_
    assert load_plan(text) == written


def test_whole_sizes_stay_integers_and_only_a_twin_is_marked():
    text = dump_plan(load_plan(dump_plan(plan(standby=True, part_cores=True))))
    assert '"cores": [1.2]' in text
    assert '"cores": [6]' in text
    assert [flow.get("standby") for flow in json.loads(text)["flows"]] == [None, True]


def test_a_later_format_is_refused_with_the_way_out():
    with pytest.raises(DocumentError, match="format 3 needs a later sfcplan"):
        load_plan(dump_plan(plan()).replace('"format": 1', '"format": 3'))
