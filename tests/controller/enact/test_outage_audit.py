"""The audit of a soak finds each harm that it looks for, and excuses only a lost Node's Pods."""

from dataclasses import replace
from types import SimpleNamespace

import pytest

from tests.controller.enact.outage_audit import OutageFindings, audit_outages
from tests.controller.enact.recording import Event, PodFacts

OLD = PodFacts("1", "fw-0", "a", True, "192.0.2.1", 4, 4, ended=False, node="first")
NEW = replace(OLD, uid="2", ready=False, node="second")


def pod(name, facts, change="MODIFIED"):
    return Event(0, 0, "Pod", change, name, facts)


def naming(*pods):
    return Event(0, 0, "ServiceFunctionChain", "MODIFIED", "web", [], frozenset(pods))


LOST = Event(0, 0, "Lost", "", "", {"first"})


@pytest.mark.parametrize(
    ("events", "found"),
    [
        ([pod("old", OLD, "DELETED"), naming("old")], {"named_a_pod_that_is_gone": {"web"}}),
        (
            [naming("old"), pod("old", replace(OLD, terminating=True))],
            {"deleted_a_pod_in_use": {"fw-0"}},
        ),
        ([naming("old"), pod("old", replace(OLD, terminating=True, evicted=True))], {}),
        ([pod("new", NEW)], {"overfilled": {"a"}}),
        ([pod("old", replace(OLD, requested=7))], {"overfilled": {"a"}}),
        ([LOST, pod("old", replace(OLD, ready=False)), pod("new", NEW)], {}),
    ],
)
def test_it_finds(events, found):
    audit = SimpleNamespace(timeline=lambda: [pod("old", OLD), *events])
    assert audit_outages(audit, {"a": 6}) == OutageFindings(**found)
