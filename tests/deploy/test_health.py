"""What Argo CD shows for each state of an object. test_gitops.py does so for real objects."""

import pytest

from sfcplan.api.kinds import KINDS
from tests.deploy.argocd import health


def policy(*conditions, observed=2):
    fields = ("type", "status", "reason")
    listed = [dict(zip(fields, each.split(), strict=True), message="Why.") for each in conditions]
    status = {"observedGeneration": observed, "conditions": listed}
    return {"kind": "PlacementPolicy", "metadata": {"generation": 2}, "status": status}


@pytest.mark.parametrize("kind", [kind.__name__ for kind in KINDS])
def test_an_object_of_any_kind_is_progressing_until_it_has_a_status(kind):
    assert health({"kind": kind, "metadata": {"generation": 1}})[0] == "Progressing"


@pytest.mark.parametrize("condition", ["Ready True Planned", "Ready False SolverFailed"])
def test_the_verdict_on_an_older_spec_does_not_count(condition):
    assert health(policy(condition, observed=1))[0] == "Progressing"


@pytest.mark.parametrize(
    ("conditions", "status", "reason"),
    [
        (["Ready True Planned"], "Healthy", "Planned"),
        (["Ready True Planned", "Enacted False Progressing"], "Healthy", "Planned"),
        (
            ["Ready Unknown Progressing", "Reconciling True Progressing"],
            "Progressing",
            "Progressing",
        ),
        (["Ready False NoPeaks"], "Progressing", "NoPeaks"),
        (["Ready True Suspended", "Enacted False Suspended"], "Suspended", "Suspended"),
        (["Ready False AwaitingApproval"], "Suspended", "AwaitingApproval"),
        (["Ready True AwaitingApproval", "Enacted False Stuck"], "Degraded", "Stuck"),
        (["Ready False Unplaced", "Stalled True Unplaced"], "Degraded", "Unplaced"),
        (["Ready False SolverFailed"], "Degraded", "SolverFailed"),
        (["Ready False NoPolicy"], "Degraded", "NoPolicy"),
        (["Ready True Valid", "Refreshed False NoServer"], "Degraded", "NoServer"),
    ],
)
def test_the_health_is_that_of_the_gravest_condition(conditions, status, reason):
    assert health(policy(*conditions)) == (status, f"{reason}: Why.")
