from dataclasses import replace

import pytest

from sfcplan.model.disturbance import disturbance, uprooted
from sfcplan.model.plan import Disturbance, Flow, Instance, Layout
from tests.problems import FIREWALL, IDS, chain, problem

PROBLEM = problem(
    [chain(name, [1, 1], functions=["firewall", "ids"]) for name in ("video", "voice")],
    functions=[replace(FIREWALL, deployment_cost=10), replace(IDS, movable=False)],
)
# Sites are letters, one for each interval.
SITES = {"firewall-0": "we", "ids-0": "ww", "ids-1": "ee"}
FLOWS = {"video": "firewall-0 ids-0", "voice": "firewall-0 ids-1"}


def layout(sites=(), flows=(), cores=1):
    """A flow whose instances are None is left out. "+" marks a standby."""
    instances = (
        Instance(name, name.partition("-")[0], tuple(at), (cores,) * len(at))
        for name, at in (SITES | dict(sites)).items()
    )
    placed = (
        Flow(name.rstrip("+"), tuple(through.split()), (), standby=name.endswith("+"))
        for name, through in (FLOWS | dict(flows)).items()
        if through
    )
    return Layout(instances=tuple(instances), flows=tuple(placed), paths=())


@pytest.mark.parametrize(
    ("later", "disturbed", "lost_root"),
    [
        (layout(), (0, 0, 0), ()),
        (layout(cores=2), (0, 0, 0), ()),
        (layout(flows={"new": "firewall-0 ids-0"}), (0, 0, 0), ()),
        (layout(flows={"video+": "firewall-0 ids-1"}), (0, 0, 0), ()),
        (layout({"firewall-0": "ew"}), (1, 2, 10), ()),
        (layout({"ids-0": "ee"}), (1, 1, 1), ("video",)),
        (layout(flows={"voice": "firewall-0 ids-0"}), (1, 1, 1), ("voice",)),
        (layout({"firewall-1": "we"}, {"voice": "firewall-1 ids-1"}), (1, 1, 10), ()),
        (layout(flows={"voice": None}), (0, 0, 0), ("voice",)),
        (layout({"firewall-0": "wee", "ids-0": "www", "ids-1": "eee"}), (1, 2, 10), ()),
    ],
    ids=[
        "the same",
        "resized",
        "a new chain",
        "a new standby",
        "another schedule",
        "another site",
        "another instance",
        "a new instance at the same sites",
        "an unplaced chain",
        "more intervals",
    ],
)
def test_what_a_replan_disturbs(later, disturbed, lost_root):
    assert disturbance(layout(), later, PROBLEM.functions) == Disturbance(*disturbed)
    assert uprooted(layout(), later, PROBLEM) == lost_root


def test_a_flow_and_its_standby_are_told_apart():
    earlier = layout(flows={"video+": "firewall-0 ids-1"})
    swapped = layout(flows={"video": "firewall-0 ids-1", "video+": "firewall-0 ids-0"})
    assert disturbance(earlier, swapped, PROBLEM.functions) == Disturbance(2, 2, 2)


def test_a_deleted_chain_is_not_uprooted():
    remaining = replace(PROBLEM, chains={"video": PROBLEM.chains["video"]})
    assert uprooted(layout(), layout(flows={"voice": None}), remaining) == ()


def test_a_deleted_function_is_disturbed_at_no_cost():
    later = layout(flows={"video": "ids-0", "voice": "ids-1"})
    assert disturbance(layout(), later, {"ids": IDS}) == Disturbance(1, 2, 0)
