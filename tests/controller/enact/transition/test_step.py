"""What the transition step does when room is short, Pods fail, or the input changes."""

from dataclasses import replace

import pytest

from sfcplan.controller.enact.transition.actions import Create, Delete, Resize, StuckReason
from sfcplan.controller.enact.transition.resources import Overhead
from sfcplan.controller.enact.transition.state import ObservedState, PodPhase
from sfcplan.controller.enact.transition.step import step
from sfcplan.controller.state.steering import pods_in
from tests.controller.enact.plans import desired_state
from tests.controller.enact.transition.simulation import Simulation


def running(*arguments, **options):
    return Simulation(desired_state(*arguments, **options)).settle()


def stuck(simulation):
    return {each.instance: each.reason for each in simulation.decision.stuck}


def test_moves_through_full_sites_are_made_one_after_another():
    schedules = {"fw-0": "a2 b2", "fw-1": "b2 c2", "fw-2": "c2 d2"}
    simulation = running(schedules, dict.fromkeys("abcd", 2))
    simulation.run(hours=1)

    assert [create.site for _, create in simulation.calls(Create)] == ["d", "c", "b"]
    assert not simulation.harm()
    simulation.assert_at_plan()


def test_one_large_pod_is_stopped_rather_than_four_small_ones():
    schedules = {"ids-0": "a4 b4"} | {f"fw-{number}": "b1 a1" for number in range(4)}
    simulation = running(schedules, {"a": 4, "b": 4})
    simulation.run(hours=1)

    assert [pod.instance for pod in simulation.stopped_first] == ["ids-0"]
    assert simulation.checks.gaps == {"ids-0"}
    simulation.assert_at_plan()


def test_pods_that_shrink_as_they_swap_need_no_stop():
    simulation = running({"fw-0": "a4 b2", "fw-1": "b4 a2"}, {"a": 4, "b": 4})
    simulation.run(hours=1)

    assert not simulation.harm()
    simulation.assert_at_plan()


def test_growth_on_a_full_site_waits_for_the_shrink_at_the_boundary():
    simulation = running({"fw-0": "a1 a3", "fw-1": "a3 a1"}, {"a": 4})
    simulation.run(hours=1)

    assert simulation.harm() == simulation.checks.too_small == {"fw-0"}
    assert not simulation.calls(Create)
    simulation.assert_at_plan()


def test_nothing_is_stopped_for_a_pod_that_would_be_refused():
    simulation = running({"fw-0": "a1 b1", "fw-1": "b1 a1"}, {"a": 1, "b": 1})
    simulation.refuses = lambda create: True
    simulation.run(hours=1)

    assert simulation.placement() == {"fw-0": "a1", "fw-1": "b1"}
    assert StuckReason.POD_FAILED in stuck(simulation).values()
    assert not simulation.harm()


def test_the_old_pod_serves_and_grows_while_the_new_one_never_gets_ready():
    simulation = running({"fw-0": "a1 b3"})
    simulation.kubelets.never_ready = lambda pod: pod.site == "b"
    simulation.run(hours=1)

    assert simulation.placement() == {"fw-0": "a3 b3"}
    assert simulation.stop("fw-0").site == "a"
    assert stuck(simulation) == {"fw-0": StuckReason.POD_NOT_READY}
    assert not simulation.harm()


def test_a_hop_that_the_plan_lacks_takes_a_detour():
    simulation = running({"fw-0": "a1 b1", "ids-0": "c1 d1"}, chains={"web": [["fw-0", "ids-0"]]})
    simulation.kubelets.never_ready = lambda pod: pod.site == "b"
    simulation.run(hours=1)

    (route,) = simulation.stored["web"]
    assert route.paths == (("in", "planned", "a"), ("a", "detour", "d"), ("d", "planned", "out"))


@pytest.mark.parametrize("answer", ["Refused", "Infeasible", "Deferred"])
def test_a_pod_that_cannot_grow_is_replaced_before_the_boundary(answer):
    simulation = running({"fw-0": "a1 a3"})
    before = simulation.stop("fw-0").pod
    simulation.kubelets.resize_answer = answer
    simulation.run(hours=1)

    assert simulation.stop("fw-0").pod != before
    assert not simulation.harm()
    simulation.assert_at_plan()


@pytest.mark.parametrize("phase", [PodPhase.ENDED, PodPhase.UNREADY])
def test_a_chain_lets_go_of_a_pod_that_is_no_longer_ready(phase):
    simulation = running({"fw-0": "a1"})
    before = simulation.stop("fw-0").pod
    simulation.kubelets.change(before, phase=phase)
    simulation.run(minutes=1)

    assert simulation.stop("fw-0").pod != before
    # The kubelet restarts a container that is merely unready.
    assert (before in simulation.pods) == (phase is PodPhase.UNREADY)


def test_an_unreachable_cluster_holds_up_only_its_own_instances():
    schedules = {"fw-0": "b1 b2", "fw-1": "a1 b1", "fw-2": "b1 a1", "fw-3": "a1 c2"}
    simulation = running(schedules, remote="b")
    there = simulation.stop("fw-0")
    simulation.unreachable["b"] = "no answer"
    simulation.crash()
    simulation.run(hours=1)

    assert stuck(simulation) == dict.fromkeys(["fw-0", "fw-1"], StuckReason.CLUSTER_UNREACHABLE)
    assert simulation.stop("fw-0") == there
    assert [simulation.stop(chain).site for chain in schedules] == ["b", "a", "a", "c"]
    assert not simulation.checks.gaps
    simulation.unreachable.clear()
    simulation.run(minutes=5)
    simulation.assert_at_plan()


def test_a_missing_template_removes_no_pod_and_holds_back_a_move():
    simulation = running({"fw-0": "a1 a2", "fw-1": "a1 b1"})
    simulation.adopt(replace(simulation.desired, versions={}))
    simulation.run(hours=1)

    assert simulation.placement() == {"fw-0": "a2", "fw-1": "a1"}
    assert stuck(simulation) == {"fw-1": StuckReason.NO_TEMPLATE}


def test_a_chain_that_the_plan_leaves_out_keeps_its_pods_until_it_is_deleted():
    simulation = running({"fw-0": "a1", "fw-1": "a1"})
    simulation.adopt(desired_state({"fw-0": "a1"}))
    simulation.run(minutes=10)
    assert (simulation.log, simulation.decision.unplanned) == ([], ("fw-1",))

    simulation.delete_chain("fw-1")
    simulation.run(minutes=1)
    simulation.assert_at_plan()


@pytest.mark.parametrize("stops", [["fw-1"], ["fw-1", "ids-0"], ["fw-1", "fw-0"]])
def test_a_chain_that_the_plan_leaves_out_waits_a_minute_for_pods_that_are_not_ready(stops):
    schedules = dict.fromkeys(["fw-0", *stops], "a1")
    simulation = running(schedules, chains={"fw-0": [["fw-0"]], "web": [stops]})
    simulation.adopt(desired_state({"fw-0": "a1"}))
    row = simulation.settle().stored["web"]
    last = row[0].stops[-1].pod

    simulation.kubelets.fail(last)  # as when its kubelet restarts
    simulation.run(seconds=20)
    assert last not in pods_in(simulation.stored["web"])
    simulation.kubelets.start(last)
    simulation.run(minutes=5)
    assert (simulation.stored["web"], simulation.log) == (row, [])

    simulation.kubelets.fail(last)
    simulation.run(minutes=2)
    assert last not in simulation.pods


def test_a_chain_that_the_plan_leaves_out_gives_way_to_one_that_it_places():
    simulation = running({"fw-0": "a2"}, {"a": 2})
    simulation.adopt(desired_state({"fw-1": "a2"}, {"a": 2}))
    simulation.run(minutes=2)

    assert [pod.instance for pod in simulation.stopped_first] == ["fw-0"]
    assert simulation.stored["fw-0"] == ()
    simulation.assert_at_plan()


def test_a_site_that_is_made_too_small_loses_no_pod():
    simulation = running({"fw-0": "a2 a3", "fw-1": "a2 a2"})
    simulation.adopt(desired_state({"fw-0": "a2 a3", "fw-1": "a2 a2"}, {"a": 3}))
    simulation.run(hours=1)

    assert not simulation.calls(Delete)
    assert stuck(simulation) == {"fw-0": StuckReason.NO_ROOM}


@pytest.mark.parametrize(("limits", "stops"), [({"memory": 1}, 1), ({"memory": 2}, 0), ({}, 0)])
def test_a_swap_stops_a_pod_only_where_the_sites_lack_a_named_resource(limits, stops):
    desired = desired_state({"fw-0": "a1 b1", "fw-1": "b1 a1"})
    sites = {name: replace(site, limits=limits) for name, site in desired.sites.items()}
    overheads = {"fw": Overhead(named={"memory": 1})}
    simulation = Simulation(replace(desired, sites=sites, overheads=overheads)).settle()
    simulation.run(hours=1)

    assert len(simulation.stopped_first) == stops
    simulation.assert_at_plan()


def test_thousandths_of_a_core_fill_a_site_exactly():
    desired = desired_state({f"fw-{number}": "a1" for number in range(3)})
    tenths = tuple(replace(each, cores=(0.1,)) for each in desired.layout.instances)
    sites = desired.sites | {"a": replace(desired.sites["a"], millicores=300)}
    layout = replace(desired.layout, instances=tenths)

    Simulation(replace(desired, layout=layout, sites=sites)).settle().assert_at_plan()


def test_a_new_chain_enters_the_table_when_all_of_its_pods_are_ready():
    chains = {"web": [["fw-0", "ids-0"]]}
    simulation = Simulation(desired_state({"fw-0": "a1", "ids-0": "b1"}, chains=chains))
    simulation.kubelets.never_ready = lambda pod: pod.site == "b"
    simulation.run(minutes=5)

    assert simulation.stored == {"web": ()}


def test_a_pod_shrinks_for_a_new_revision_only_once_the_old_flows_have_left():
    simulation = running({"fw-0": "a4"}, chains={"web": [["fw-0"]], "voice": [["fw-0"]]})
    simulation.kubelets.never_ready = lambda pod: True
    chains = {"web": [["fw-0"]], "voice": [["fw-1"]]}
    simulation.adopt(desired_state({"fw-0": "a2", "fw-1": "b2"}, chains=chains))
    simulation.run(minutes=5)
    assert simulation.placement() == {"fw-0": "a4", "fw-1": "b2"}

    for name in simulation.pods:
        simulation.kubelets.change(name, phase=PodPhase.READY)
    while simulation.stop("voice").site == "a":
        assert not simulation.calls(Resize)
        simulation.run(milliseconds=1)
    simulation.run(minutes=1)
    simulation.assert_at_plan()


def test_no_room_names_what_is_scarce():
    desired = desired_state({"fw-0": "a1", "fw-1": "a1"})
    sites = desired.sites | {"a": replace(desired.sites["a"], limits={"memory": 6000 * 2**30})}
    overheads = {"fw": Overhead(named={"memory": 4000 * 2**30})}
    simulation = Simulation(replace(desired, sites=sites, overheads=overheads)).settle()

    (found,) = simulation.decision.stuck
    assert found.message == "other Pods leave too little of the site's 6Gi of memory"


def test_a_lower_overhead_frees_room_without_a_new_pod():
    def plan(schedule, overhead):
        desired = desired_state({"fw-0": schedule}, {"a": 3})
        return replace(desired, overheads={"fw": Overhead(overhead)})

    simulation = Simulation(plan("a1", 2000)).settle()
    observed = ObservedState(pods=simulation.pods, table=simulation.stored)

    (action,) = step(plan("a2", 1000), simulation.now, observed, simulation.memory).actions
    assert action == Resize(*simulation.pods.values(), 2000)
