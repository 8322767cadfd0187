"""Mode Plan, suspending, half-applied input, and the ways of leaving mode Enact."""

import pytest

from sfcplan.controller.enact.settling import LONGEST_WAIT
from sfcplan.controller.kube.resources import PODS, POLICIES
from tests.controller.enact.stage import SETTLE, TEMPLATE
from tests.waiting import eventually


def add_a_foreign_pod(stage):
    labels = {"sfcplan.dev/function": "fw", "sfcplan.dev/site": "a"}
    metadata = {"name": "not-ours", "labels": labels}
    stage.namespace.apply({"apiVersion": "v1", "kind": "Pod", "metadata": metadata, **TEMPLATE})


def test_mode_plan_makes_no_call_about_pods(proxy, new_stage):
    stage = new_stage(via=proxy)
    stage.declare({"fw-0": "a1 b1"}, mode="Plan")
    stage.start()
    stage.cross()
    for _ in ("wakes the loop", "ends after it has run"):
        stage.refresh()

    assert not stage.domain.registries
    assert not [path for _, path in proxy.requests if "/pods" in path]


def test_suspend_freezes_pods_and_steering(stage):
    stage.enact({"fw-0": "a1 b1", "fw-1": "a1 a1"})
    steered = stage.stops("fw-0"), stage.stops("fw-1")

    stage.change(POLICIES, "default", suspend=True)
    eventually(lambda: stage.condition()["reason"] == "Suspended")
    stage.namespace.delete(PODS, steered[1][0]["pod"])
    stage.cross()
    stage.wait_for({"fw-0": "a1"})
    assert stage.take_turn() == []
    assert stage.placement() == {"fw-0": "a1"}
    assert (stage.stops("fw-0"), stage.stops("fw-1")) == steered

    stage.change(POLICIES, "default", suspend=False)
    stage.reach_plan()


def test_a_revision_that_is_replaced_before_the_input_rests_moves_no_pod(stage):
    stage.enact({"fw-0": "a1"})

    for half_applied in ("b1", "c2", "a1"):
        stage.refresh(settled=False)
        stage.declare({"fw-0": half_applied})
        stage.refresh()
        eventually(lambda: stage.condition()["reason"] == "Waiting")
        stage.take_turn()
        stage.clock.time += SETTLE * 0.6
        stage.come_to_rest()
        assert stage.placement() == {"fw-0": "a1"}
    stage.settle()
    stage.reach_plan()

    assert len(stage.audit.uids("fw-0")) == 1


def test_input_that_never_rests_is_followed_in_the_end(stage):
    stage.enact({"fw-0": "a1"})

    stage.declare({"fw-0": "b1"})
    stage.refresh(settled=False)
    stage.settle()
    stage.clock.time += LONGEST_WAIT

    stage.reach_plan()


def test_leaving_enact_removes_only_our_pods_even_if_the_operator_was_away(stage):
    stage.enact({"fw-0": "a1"})
    add_a_foreign_pod(stage)

    stage.stop()
    stage.namespace.patch(POLICIES, "default", {"spec": {"mode": "Plan"}})
    stage.start()
    eventually(lambda: stage.tick() or "enactment" not in stage.status())

    eventually(lambda: stage.namespace.names(PODS) == {"not-ours"})
    assert not stage.findings().not_ready
    eventually(lambda: not stage.domain.registries)


@pytest.mark.parametrize("restarted", [False, True])
def test_enact_that_never_had_the_right_to_pods_can_be_left(proxy, new_stage, restarted):
    stage = new_stage(via=proxy)
    stage.declare({"fw-0": "a1"})

    with proxy.fault(403, path="/pods"):
        stage.start()
        stage.settle()
        eventually(lambda: stage.condition()["reason"] == "Stuck")
        if restarted:
            stage.stop()
        stage.namespace.patch(POLICIES, "default", {"spec": {"mode": "Plan"}})
        (stage.start if restarted else stage.refresh)()

        eventually(lambda: "Enacted" not in str(stage.status()) and not stage.domain.registries)
    assert "enactment" not in stage.status()


def test_without_remote_sites_a_deleted_policy_takes_its_pods_with_no_operator(stage):
    stage.enact({"fw-0": "a1"})
    add_a_foreign_pod(stage)
    stage.stop()

    stage.namespace.delete(POLICIES, "default")

    eventually(lambda: stage.namespace.names(PODS) == {"not-ours"})
    assert not stage.namespace.names(POLICIES)
