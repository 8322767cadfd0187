"""When a site is down, when it is lost, and when it is used again."""

from dataclasses import replace
from datetime import timedelta

import pytest

from sfcplan.controller.enact.sites.evidence import SLOW_START, UP, Evidence, Verdict
from sfcplan.controller.enact.sites.health import Delays, advance, after_a_blackout
from sfcplan.controller.enact.transition.state import Node, Pod, PodPhase
from sfcplan.controller.state.outages import read_outages, write_outages
from tests.controller.enact.plans import MONDAY

MINUTE = timedelta(minutes=1)
DELAYS = Delays(after=2 * MINUTE, restore_after=3 * MINUTE)
DOWN = Verdict(False, "NodesLost", "It has 1 Node: all lost.")

EDGE = {"site": "edge"}
WELL, LOST = Node(labels=EDGE), Node(labels=EDGE, lost=True)
CORDONED = Node(labels=EDGE, cordoned_since=MONDAY)
CONTROL_PLANE = Node(labels=EDGE | {"node-role.kubernetes.io/control-plane": ""})
READY = Pod(
    name="fw-0-a",
    instance="fw-0",
    function="fw",
    site="edge",
    node="0",
    version="",
    phase=PodPhase.READY,
    created=MONDAY,
    requested=1000,
    allocated=1000,
)
CRASHING = replace(READY, phase=PodPhase.UNREADY, trouble="CrashLoopBackOff")
STRANDED = replace(READY, phase=PodPhase.UNREADY, stranded=True)
PENDING = replace(READY, phase=PodPhase.UNREADY, node="", trouble="Unschedulable")


@pytest.mark.parametrize(
    ("nodes", "pods", "verdict", "probed"),
    [
        ([LOST, WELL], [STRANDED], "up", False),
        ([LOST, LOST, Node()], [READY], "NodesLost", False),
        ([LOST, CONTROL_PLANE], [], "NodesLost", False),
        ([CORDONED], [READY], "up", False),
        ([CORDONED], [PENDING], "NodesLost", False),
        ([WELL], [CRASHING, PENDING], "up", False),
        ([Node()], [PENDING], "NoNodes", True),
        ([Node()], [], None, False),
        (None, [STRANDED, READY], "up", False),
        (None, [STRANDED, PENDING], "PodsStranded", True),
        (None, [CRASHING], None, True),
        (None, [PENDING], None, True),
    ],
)
def test_a_site_is_judged_by_its_nodes_or_else_by_pods_that_are_not_at_fault(
    nodes, pods, verdict, probed
):
    named = nodes and {str(number): node for number, node in enumerate(nodes)}
    evidence, now = Evidence(pods=pods, nodes=named, selector=EDGE), MONDAY + SLOW_START

    found = evidence.verdict(now)

    assert (found and (found.reason or "up")) == verdict
    assert evidence.needs_probe(now, has_outage=False) == probed


def lost_by_the_minute(delays=DELAYS, **sites):
    """A letter for each minute: u is up, d down, ? unknown. The answer has L while a site is lost.

    The outages pass through a status each time, as they do when the operator is restarted.
    """
    outages, lost = {}, dict.fromkeys(sites, "")
    for minute, letters in enumerate(zip(*sites.values(), strict=True)):
        verdicts = dict(zip(sites, map({"u": UP, "d": DOWN}.get, letters), strict=True))
        outages = advance(outages, verdicts, MONDAY + minute * MINUTE, delays)
        outages = read_outages({"outages": write_outages(outages)["outages"] or []})
        for site in sites:
            lost[site] += "L" if site in outages and outages[site].lost else "."
    return lost


@pytest.mark.parametrize(
    ("story", "lost"),
    [
        ("udddduuuuu", "...LLLLL.."),
        ("ddudduddud", ".........."),
        ("ddduuuduuu", "..LLLLLLLL"),
        ("d???du????", "....LLLLLL"),
    ],
)
def test_each_delay_must_pass_without_a_break_and_end_on_a_verdict(story, lost):
    assert lost_by_the_minute(edge=story, other="u" * 10)["edge"] == lost
    assert lost_by_the_minute(None, edge=story, other="u" * 10)["edge"] == "." * 10


def test_no_site_is_given_up_while_there_is_no_other_to_go_to():
    assert lost_by_the_minute(one="ddddd", two="ddddu") == {"one": "....L", "two": "....."}
    assert lost_by_the_minute(one="dddduu", two="uuuddd") == {"one": "..LLL.", "two": ".....L"}


def test_time_in_which_we_were_cut_off_counts_for_neither_delay():
    outages = advance({}, {"lost": DOWN, "other": UP}, MONDAY, Delays(timedelta(), MINUTE))
    verdicts = {"lost": UP, "down": DOWN, "other": UP}
    outages = advance(outages, verdicts, MONDAY, DELAYS)

    outages = advance(after_a_blackout(outages), verdicts, MONDAY + 60 * MINUTE, DELAYS)

    assert {site: outage.lost for site, outage in outages.items()} == {"lost": True, "down": False}
