"""Whole cycles on a real API server, with every event of Pods and chains on record."""

from unittest.mock import ANY

from sfcplan.controller.kube.resources import CHAINS, PODS
from tests.cluster.proxy import HANG
from tests.controller.enact.plans import DRAIN, LEAD
from tests.controller.enact.upgrade import create_again
from tests.waiting import eventually


def test_pods_grow_shrink_and_move_through_a_whole_cycle(stage):
    schedules = {"fw-0": "a1 a2 a1 a1", "ids-0": "a1 a1 a1 b1"}
    stage.enact(schedules, chains={"web": [["fw-0", "ids-0"]]})

    for crossed in (1, 2):  # before it grows, and before it shrinks
        stage.prepare({"fw-0": "a2", "ids-0": "a1"})
        stage.cross()
        stage.reach_plan()
        # The Pods may be right already, and a loop that sleeps through two boundaries sees one.
        eventually(lambda n=crossed: stage.metric("transition_lateness_seconds_count") == n)
    for site_before, site_after in ("ab", "ba"):
        stage.prepare({"fw-0": "a1", "ids-0": "a1 b1"})
        assert stage.stops("web")[1]["site"] == site_before
        stage.cross()
        eventually(lambda site=site_after: stage.stops("web")[1]["site"] == site)
        stage.wait_for({"fw-0": "a1", "ids-0": "a1 b1"})
        stage.reach_plan()

    assert not stage.findings()
    assert len(stage.audit.uids("fw-0")) == 1
    assert len(stage.audit.uids("ids-0")) == 3
    assert stage.metric("moves_total") == 2
    assert stage.metric("resizes_total", direction="up") == 1
    assert stage.metric("resizes_total", direction="down") == 1
    eventually(lambda: stage.metric("transition_lateness_seconds_count") == 4)
    eventually(lambda: stage.metric("site_running_cores", site="a", provider="cloud") == 2)


def test_a_chains_status_is_its_steering_table(stage):
    stage.enact({"fw-0": "a1", "fw-1": "b1"}, chains={"web": [["fw-0"], ["fw-1"]]})

    pods = {pod.instance: (name, pod) for name, pod in stage.pods().items()}
    assert stage.namespace.status(CHAINS, "web")["flows"] == [
        {
            "id": int(instance[-1]),
            "version": ANY,
            "share": 0.5,
            "instances": [
                {
                    "name": instance,
                    "function": "fw",
                    "site": pod.site,
                    "pod": name,
                    "address": pod.address,
                    "addresses": [pod.address],
                }
            ],
            "paths": [["in", "planned", pod.site], [pod.site, "planned", "out"]],
        }
        for instance, (name, pod) in sorted(pods.items())
    ]


def test_the_scheduler_places_each_pod_by_its_sites_target(stage, kubelet):
    stage.enact({"fw-0": "a1", "fw-1": "b1"})

    for pod in stage.namespace.list(PODS):
        node = stage.namespace.cluster.api.call("GET", f"/api/v1/nodes/{pod['spec']['nodeName']}")
        assert node["metadata"]["labels"]["site"] == pod["metadata"]["labels"]["sfcplan.dev/site"]
        assert node["spec"]["taints"][0]["value"] == stage.namespace.name


def test_a_full_site_is_emptied_before_its_pods_grow(stage, kubelet):
    kubelet.stop_answer = lambda pod: "Terminating"
    stage.enact({"fw-0": "a2 a4", "fw-1": "a2 b2"}, {"a": 4})

    stage.prepare({"fw-0": "a2", "fw-1": "a2 b2"})
    eventually(lambda: stage.stops("fw-1")[0]["site"] == "b")
    stage.come_to_rest()
    assert stage.placement() == {"fw-0": "a2", "fw-1": "a2 b2"}
    stage.outlast_a_drain()
    assert stage.placement() == {"fw-0": "a2", "fw-1": "a2? b2"}
    kubelet.stop_answer = lambda pod: "Done"
    stage.wait_for({"fw-0": "a4", "fw-1": "b2"})
    stage.cross()
    stage.reach_plan()

    assert not stage.findings()


def test_full_sites_swap_by_stopping_one_pod_first_and_say_so(stage):
    stage.enact({"fw-0": "a1 b1", "fw-1": "b1 a1"}, {"a": 1, "b": 1})

    stage.cross()
    stage.reach_plan()

    found = stage.findings()
    (stopped,) = found.unserved
    assert found.not_ready == found.too_small == found.overfull == set()
    (event,) = eventually(lambda: stage.namespace.events("StopFirst"))
    assert f"Stopping {stopped} at" in event["note"]
    assert stage.metric("stop_first_total") == 1


def test_a_new_revision_is_adopted_make_before_break(stage):
    stage.enact({"fw-0": "a1", "ids-0": "a1"}, chains={"web": [["fw-0", "ids-0"]]})

    stage.revise({"fw-0": "a1", "ids-7": "a1"}, chains={"web": [["fw-0", "ids-7"]]})
    stage.refresh()
    stage.settle()
    stage.reach_plan()

    assert not stage.findings()
    assert len(stage.audit.uids("fw-0")) == 1
    assert stage.status()["enactment"] == {"revision": "revision-2"}


def test_nothing_is_written_between_transitions_nor_after_a_restart(proxy, new_stage):
    stage = new_stage(via=proxy).enact({"fw-0": "a1 a2", "fw-1": "a1 b1"})
    eventually(lambda: not stage.domain.statuses.backlog)
    before = len(proxy.writes)

    stage.go_to(stage.clock.time + 20 * DRAIN)
    stage.refresh()
    stage.come_to_rest()
    eventually(lambda: not stage.domain.statuses.backlog)
    stage.stop()
    stage.start()
    stage.come_to_rest()
    eventually(lambda: not stage.domain.statuses.backlog)

    assert proxy.writes[before:] == []


def test_an_instance_returns_to_a_site_where_its_last_pod_is_still_terminating(stage, kubelet):
    stage.enact({"fw-0": "a1 b1"})
    stage.prepare({"fw-0": "a1 b1"})
    stage.cross()
    eventually(lambda: stage.stops("fw-0")[0]["site"] == "b")
    kubelet.stop_answer = lambda pod: "Terminating"

    # The drain starts again with the next operator, and ends just before the way back begins.
    stage.stop()
    stage.go_to(stage.boundary - LEAD - 2 * DRAIN)
    stage.start()
    stage.outlast_a_drain()
    stage.go_to(stage.boundary - LEAD)
    eventually(lambda: sorted(stage.placement()["fw-0"].split()) == ["a1", "a1?", "b1"])
    kubelet.stop_answer = lambda pod: "Done"
    stage.cross()
    stage.reach_plan()

    assert not stage.findings()


def test_a_create_that_lands_after_the_next_operator_has_listed_makes_no_double(proxy, new_stage):
    stage = new_stage(via=proxy).enact({"fw-0": "a1 b1"})
    before_the_lead_time = stage.clock.time
    stage.prepare({"fw-0": "a1 b1"})
    stage.stop()
    name = next(name for name, pod in stage.pods().items() if pod.site == "b")
    sent = stage.namespace.get(PODS, name)
    stage.namespace.delete(PODS, name)
    stage.wait_for({"fw-0": "a1"})

    stage.go_to(before_the_lead_time)
    with proxy.fault(HANG, "GET", "/pods.*watch"):  # so the list is all that it knows
        stage.start()
        stage.come_to_rest()
        create_again(stage.namespace, {"apiVersion": "v1", "kind": "Pod"} | sent)
        stage.wait_for({"fw-0": "a1 b1"})
        creates = proxy.count("POST", "/pods")
        stage.go_to(stage.boundary - LEAD)
        stage.come_to_rest()

    assert proxy.count("POST", "/pods") > creates
    assert stage.placement() == {"fw-0": "a1 b1"}
    assert not stage.findings()
