"""Manual approval and rollback."""

from sfcplan.controller.kube.resources import CHAINS, POLICIES, REVISIONS
from tests.controller.manifests import chain, function, network, policy, site
from tests.controller.observing import export, planned, policy_status, wait_for
from tests.waiting import eventually


def approve(namespace, revision):
    namespace.apply(policy(approval="Manual", approvedRevision=revision))


def test_a_plan_waits_until_it_is_approved(namespace, start_operator):
    namespace.apply(network(approval="Manual"))
    operator = start_operator()
    waiting = planned(namespace, reason="AwaitingApproval")
    first = waiting["pendingRevision"]
    assert "activeRevision" not in waiting
    assert namespace.condition(POLICIES, "default")["status"] == "False"
    wait_for(namespace, CHAINS, "video", "AwaitingApproval")

    approve(namespace, first)
    assert planned(namespace)["activeRevision"] == first

    namespace.apply(site("east", 0.01))
    waiting = planned(namespace, after=waiting, reason="AwaitingApproval")
    assert waiting["activeRevision"] == first
    assert namespace.condition(POLICIES, "default")["status"] == "True"
    assert namespace.status(CHAINS, "video")["sites"] == "west"
    assert export(namespace, waiting["pendingRevision"])["cost"]["total"] < waiting["cost"]["total"]
    assert operator.metric("sfcplan_revision_pending") == 1

    operator.kill()
    approve(namespace, waiting["pendingRevision"])
    operator = start_operator()
    approved = planned(namespace)
    assert approved["activeRevision"] == waiting["pendingRevision"]
    assert "pendingRevision" not in approved
    assert operator.metric("sfcplan_solves_total") == 0


def test_an_older_revision_rolls_back_only_while_it_is_valid(namespace, start_operator):
    namespace.apply(network())
    start_operator()
    old = planned(namespace)
    namespace.apply(site("east", 0.01))
    new = planned(namespace, after=old)

    approve(namespace, old["activeRevision"])
    rolled_back = planned(namespace, reason="AwaitingApproval")
    assert rolled_back["activeRevision"] == old["activeRevision"]
    assert rolled_back["pendingRevision"] == new["activeRevision"]
    assert eventually(lambda: namespace.status(CHAINS, "video")["sites"] == "west")

    namespace.apply(site("east", 0.01, cores=2))
    approve(namespace, new["activeRevision"])
    refusal = wait_for(namespace, POLICIES, "default", "RevisionInvalid")
    assert "site east holds 4 cores and has 2" in refusal["message"]

    approve(namespace, "default-typo")
    wait_for(namespace, POLICIES, "default", "RevisionNotFound")
    assert policy_status(namespace)["activeRevision"] == old["activeRevision"]


def test_pruning_spares_the_active_the_pending_and_the_approved(namespace, start_operator):
    namespace.apply(network())
    start_operator()
    statuses = [planned(namespace)]
    for scale in (2, 3, 4):
        if scale == 4:
            approved = statuses[0]["activeRevision"]  # no longer valid, so it stays inactive
            namespace.apply(policy(approval="Manual", approvedRevision=approved))
        namespace.apply(chain("video", scale=scale))
        reason = "RevisionInvalid" if scale == 4 else "Planned"
        statuses.append(planned(namespace, after=statuses[-1], reason=reason))
    assert len(namespace.names(REVISIONS)) == 4

    namespace.patch(POLICIES, "default", {"spec": {"revisionHistoryLimit": 0}})

    kept = {approved, statuses[-1]["activeRevision"], statuses[-1]["pendingRevision"]}
    assert len(kept) == 3
    eventually(lambda: namespace.names(REVISIONS) == kept)


def test_a_plan_is_made_from_the_one_that_is_approved_meanwhile(namespace, start_operator):
    namespace.apply(network(approval="Manual"))
    namespace.apply(function(movable=False))
    start_operator()
    west = planned(namespace, reason="AwaitingApproval")
    namespace.apply(site("east", 0.01))
    east = planned(namespace, after=west, reason="AwaitingApproval")
    assert export(namespace, east["pendingRevision"])["instances"][0]["sites"] == ["east"] * 2

    approve(namespace, west["pendingRevision"])
    status = planned(namespace, reason="AwaitingApproval")

    assert status["activeRevision"] == west["pendingRevision"]
    assert export(namespace, status["pendingRevision"])["instances"][0]["sites"] == ["west"] * 2
