"""Mistakes that only show between objects: each is told where it is, and costs nothing else."""

from sfcplan.controller.kube.resources import (
    CHAINS,
    FORECASTS,
    FUNCTIONS,
    POLICIES,
    REVISIONS,
    SITES,
    TOPOLOGIES,
)
from tests.controller.manifests import chain, forecast, function, network, policy, site, topology
from tests.controller.observing import export, planned, policy_status, wait_for
from tests.waiting import eventually


def test_a_faulty_chain_says_why_and_the_others_are_planned(namespace, start_operator):
    faulty = {
        "MissingForecast": chain("no-forecast", forecast="dya"),
        "UnknownNode": chain("no-node", egress="eastt"),
        "Unplaced": chain("no-room", scale=60),
    }
    greedy = {"containers": [{"name": "nf", "resources": {"limits": {"memory": "4Gi"}}}]}
    namespace.apply(network(), list(faulty.values()), function(template={"spec": greedy}))
    operator = start_operator()

    status = planned(namespace)

    assert (status["placedChains"], status["unplacedChains"]) == (1, 3)
    assert operator.metric("sfcplan_unplaced_chains") == 3
    wait_for(namespace, CHAINS, "video", "Placed")
    for reason, each in faulty.items():
        name = each["metadata"]["name"]
        assert wait_for(namespace, CHAINS, name, reason)["status"] == "False"
        assert namespace.condition(CHAINS, name, "Stalled")["reason"] == reason
        assert len(eventually(lambda reason=reason: namespace.events(reason))) == 1
    assert "Declare memory: 4Gi" in wait_for(namespace, FUNCTIONS, "firewall", "Valid")["message"]
    assert 'Did you mean "east"?' in namespace.condition(CHAINS, "no-node")["message"]


def test_a_fault_in_a_site_or_the_network_keeps_the_last_good_plan(namespace, start_operator):
    namespace.apply(network())
    operator = start_operator()
    good = planned(namespace)

    namespace.apply(site("east", 0.01, node="atlantis"), chain("new"))
    assert (
        "CloudInfrastructure/east"
        in wait_for(namespace, POLICIES, "default", "UnknownNode")["message"]
    )
    wait_for(namespace, SITES, "east", "UnknownNode")
    wait_for(namespace, CHAINS, "new", "NoPlan")
    assert operator.metric("sfcplan_plan_valid") == 0

    operator.kill()
    namespace.delete(TOPOLOGIES, "backbone")
    operator = start_operator()
    wait_for(namespace, POLICIES, "default", "NoTopology")
    assert policy_status(namespace)["activeRevision"] == good["activeRevision"]
    assert namespace.condition(CHAINS, "video")["status"] == "True"
    assert namespace.status(CHAINS, "video")["sites"] == "west"
    assert operator.metric("sfcplan_cycle_cost") > 0

    namespace.apply(topology(), site("east", 0.05))
    assert planned(namespace, after=good)["placedChains"] == 2
    assert [each["type"] for each in policy_status(namespace)["conditions"]] == ["Ready"]


def test_a_served_chain_that_loses_its_forecast_stays_in_later_plans(namespace, start_operator):
    namespace.apply(network())
    operator = start_operator()
    first = planned(namespace)

    namespace.delete(FORECASTS, "day")
    wait_for(namespace, CHAINS, "video", "MissingForecast")
    assert planned(namespace) == policy_status(namespace)
    assert namespace.names(REVISIONS) == {first["activeRevision"]}

    operator.kill()
    namespace.apply(forecast("night"), chain("backup", "night"), chain("copy", "day"))
    start_operator()
    planned(namespace, after=first)

    plan = export(namespace)
    assert {flow["chain"] for flow in plan["flows"]} == {"video", "backup"}
    assert [entry["chain"] for entry in plan["unplaced"]] == ["copy"]


def test_without_a_policy_or_with_two_the_objects_say_so(namespace, start_operator):
    namespace.apply(network()[1:])
    start_operator()
    wait_for(namespace, CHAINS, "video", "NoPolicy")

    namespace.apply(policy())
    first = planned(namespace)
    namespace.apply(policy("stray", currency="EUR"))

    wait_for(namespace, POLICIES, "stray", "Conflict")
    assert planned(namespace)["activeRevision"] == first["activeRevision"]
