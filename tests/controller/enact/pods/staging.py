"""Shorthand for tests of Pods that do not get the size which the plan gives them."""

from sfcplan.controller.kube.resources import FUNCTIONS
from tests.controller.enact.stage import TEMPLATE
from tests.waiting import eventually

GUARANTEED = {"resources": {"limits": {"memory": "1Gi"}}}
RESTARTS = {"resizePolicy": [{"resourceName": "cpu", "restartPolicy": "RestartContainer"}]}


def template(spec=None, **container):
    (original,) = TEMPLATE["spec"]["containers"]
    return {"spec": TEMPLATE["spec"] | {"containers": [original | container]} | (spec or {})}


def begin(stage, schedules, cores=None, **function):
    """Start the loop with these fields in the function "fw", and wait for no Pod."""
    stage.declare(schedules, cores)
    stage.namespace.patch(FUNCTIONS, "fw", {"spec": function})
    stage.start()
    stage.settle()


def stuck_for(stage, reason, words):
    """Let time pass until the one instance that is stuck gives this account."""

    def told():
        stage.come_to_rest()
        stuck = stage.status()["enactment"].get("stuck", [])
        found = [(each["reason"], words in each["message"]) for each in stuck] == [(reason, True)]
        if not found:
            stage.tick()
        assert found, stuck
        return True

    eventually(told)


def let_minutes_pass(stage, minutes):
    for _ in range(2 * minutes):
        stage.outlast_a_drain()
