"""The audit that other tests rely on does find each kind of harm."""

from dataclasses import replace

import pytest

from tests.controller.enact.audit import Findings, Replay
from tests.controller.enact.recording import Event, PodFacts

POD = PodFacts(
    "uid", "fw-0", "a", ready=True, address="here", requested=2, allocated=2, ended=False
)
STOP = {"name": "fw-0", "pod": "first", "address": "here"}
SOUND = [("Need", "", {"fw-0": 2}), ("Pod", "first", POD), ("Chain", "web", [STOP])]


@pytest.mark.parametrize(
    ("event", "found"),
    [
        (("Pod", "first", POD), Findings()),
        (("Pod", "first", replace(POD, ready=False)), Findings(not_ready={"fw-0"})),
        (("Chain", "web", [STOP | {"pod": "other"}]), Findings(not_ready={"fw-0"})),
        (("Pod", "first", replace(POD, requested=1)), Findings(too_small={"fw-0"})),
        (("Need", "", {"fw-0": 3}), Findings(too_small={"fw-0"})),
        (("Chain", "web", [{"name": "fw-0"}]), Findings(unserved={"web"})),
        (("Pod", "first", replace(POD, requested=5)), Findings(overfull={"a"})),
        (("Pod", "second", POD), Findings(doubled={"fw-0"})),
    ],
)
def test_one_bad_event_is_found(event, found):
    replay = Replay({"a": 4})
    for kind, name, facts in [*SOUND, event]:
        replay.take(Event(0, 0, kind, "MODIFIED", name, facts))

    assert replay.found == found


@pytest.mark.parametrize(("cores", "found"), [(4, Findings()), (3, Findings(overfull={"a"}))])
def test_a_terminating_pod_holds_its_cores_but_is_no_double(cores, found):
    replay = Replay({"a": cores})
    for name, facts in [("first", replace(POD, ready=False, terminating=True)), ("second", POD)]:
        replay.take(Event(0, 0, "Pod", "ADDED", name, facts))

    assert replay.found == found
