"""Today's operator takes over what the first release enacted, as `capture.py` recorded it."""

import json
import re

from sfcplan.controller.kube.resources import POLICIES
from tests.cluster.base import ROOT
from tests.controller.enact.upgrade import assert_takes_over, restore, what_must_stay
from tests.controller.observing import planned

ENACTED = ROOT / "tests/fixtures/format-1/enacted-namespace.json"


def test_an_upgrade_keeps_the_revision_every_pod_and_the_steering(
    namespace, kubelet, start_operator
):
    stored = json.loads(ENACTED.read_text())
    restore(namespace, stored)

    assert_takes_over(namespace, start_operator)

    kept, policy = what_must_stay(namespace), stored[0]
    assert kept["activeRevision"] == policy["spec"]["approvedRevision"]
    assert kept["pendingRevision"] is None
    assert kept["pods"].keys() == {o["metadata"]["name"] for o in stored if o["kind"] == "Pod"}
    assert len(kept["steering"]["split"]) == 2

    # That approval names no input. The one that the status offers instead changes nothing.
    offered = re.search(
        r"approve it as (\S+)\.", namespace.condition(POLICIES, "default")["message"]
    )
    namespace.patch(POLICIES, "default", {"spec": {"approvedRevision": offered[1]}})
    planned(namespace)
    assert "approve it as" not in namespace.condition(POLICIES, "default")["message"]
    assert what_must_stay(namespace) == kept
