"""The statuses and the metrics follow the clock."""

from datetime import datetime

import pytest

from sfcplan.controller.kube.resources import CHAINS, POLICIES, SITES
from tests.cluster.proxy import HANG
from tests.controller.manifests import FAST_CYCLE, function, network, site
from tests.controller.observing import export, planned, policy_status
from tests.waiting import eventually


def moving_network():
    """The west is cheaper, but has room only for the quiet interval."""
    changes = [site("west", 0.03, cores=2), function(deploymentCost=1e-6)]
    return network(cycle=FAST_CYCLE), changes


def see_a_whole_cycle(namespace):
    for interval in (0, 1, 0):
        eventually(lambda wanted=interval: policy_status(namespace)["currentInterval"] == wanted)


def test_each_boundary_advances_the_statuses_and_ready_stays_true(namespace, start_operator):
    namespace.apply(*moving_network())
    start_operator()
    before = planned(namespace)

    def shows(interval, name, cores):
        status = policy_status(namespace)
        ends = datetime.fromisoformat(status["nextTransition"]).timestamp() % 6
        return (
            (status["currentInterval"], ends) == (interval, 3 * (interval + 1) % 6)
            and namespace.status(CHAINS, "video")["sites"] == name
            and namespace.status(SITES, name)["cores"] == cores
        )

    eventually(lambda: shows(0, "west", 1))
    eventually(lambda: shows(1, "east", 4))
    eventually(lambda: shows(0, "west", 1))
    assert policy_status(namespace)["conditions"] == before["conditions"]


def test_hourly_cost_over_a_cycle_adds_up_and_series_go_with_their_objects(
    namespace, start_operator
):
    namespace.apply(*moving_network(), site("middle", 0.09))
    operator = start_operator("--chain-metrics")
    status = planned(namespace)
    hourly = {}

    def scrape():
        samples = operator.metrics()
        (interval,) = (each.value for each in samples if each.name == "sfcplan_current_interval")
        costs = (each for each in samples if each.name == "sfcplan_hourly_cost")
        hourly[interval] = {each.labels["component"]: each.value for each in costs}
        return len(hourly) == 2

    eventually(scrape)
    labels = {"namespace": namespace.name, "policy": "default"}
    cost = export(namespace)["cost"]
    for part in ("cores", "bandwidth", "deployment"):
        assert cost[part] > 0
        assert sum(each[part] * 3 / 3600 for each in hourly.values()) == pytest.approx(cost[part])
        assert operator.metric("sfcplan_cycle_cost", component=part, **labels) == cost[part]
    assert operator.metric("sfcplan_site_cycle_cost") == pytest.approx(cost["cores"])
    assert operator.metric("sfcplan_chain_cycle_cost", chain="video") == pytest.approx(
        cost["total"]
    )
    assert operator.metric("sfcplan_site_cores", site="middle", provider="middle-cloud") == 0

    namespace.delete(SITES, "middle")
    planned(namespace, after=status)
    assert not [each for each in operator.metrics() if each.labels.get("site") == "middle"]


def test_a_stuck_solver_and_a_stuck_namespace_hold_up_no_boundary(
    namespace, new_namespace, start_operator, proxy
):
    other = new_namespace()
    other.apply(network())
    namespace.apply(*moving_network())
    with proxy.fault(HANG, "PATCH|POST", f"/{other.name}/"):
        operator = start_operator("--namespace", other.name, via=proxy)
        planned(namespace)
        eventually(lambda: not operator.solvers())

        namespace.apply(site("east", 0.04))
        for solver in eventually(operator.solvers):
            solver.suspend()
        eventually(lambda: operator.metric("sfcplan_solving", namespace=namespace.name))

        see_a_whole_cycle(namespace)
        assert operator.ready()
        assert namespace.condition(POLICIES, "default", "Reconciling")["status"] == "True"
        assert policy_status(other) == {"observedGeneration": -1}
