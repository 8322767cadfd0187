"""A function with part cores, overhead, memory, fees and a standby, through the whole operator."""

import pytest

from sfcplan.controller.kube.resources import CHAINS, FUNCTIONS, PODS, POLICIES, SITES
from tests.controller.enact.observing import is_enacted
from tests.controller.enact.stage import TEMPLATE
from tests.controller.manifests import chain, forecast, function, policy, site, topology
from tests.controller.observing import export, planned
from tests.waiting import eventually


def manifests(target):
    network = topology()
    network["spec"]["links"][1] = {
        "between": ["middle", "east"],
        "latency": "1ms",
        "pricePerGbpsHour": 0.01,
    }
    nat = function(
        template=TEMPLATE,
        coreStep=0.1,
        overheadCores=0.25,
        resources={"memory": "1.5Gi", "licences": 1},
        movable=False,
        fees={"perInstanceHour": 0.5},
    )
    sites = [
        site(name, price, target=target(name), resources={"memory": "8Gi"})
        for name, price in (("west", 0.03), ("east", 0.05))
    ]
    timing = {"drainTime": "1s", "settleTime": "0s"}
    video = chain("video", standby=True, returnForecast={"name": "day", "scale": 0.5})
    return [policy(transition=timing), network, *sites, nat, forecast(peaks=[50]), video]


@pytest.mark.nodes
def test_it_is_shown_run_and_kept_through_a_restart_and_a_replan(namespace, target, start_operator):
    def flows():
        found = namespace.status(CHAINS, "video")["flows"]
        assert [(flow["share"], flow.get("standby")) for flow in found] == [(1, None), (0, True)]
        return found

    def pods():
        return {p["metadata"]["uid"]: p["spec"]["containers"][0] for p in namespace.list(PODS)}

    def sized(cpu):
        wanted = {"requests": {"cpu": cpu, "memory": "1536Mi"}, "limits": {"cpu": cpu}}
        return [container["resources"] for container in pods().values()] == [wanted] * 2

    namespace.apply(manifests(target))
    operator = start_operator()
    first = planned(namespace)
    assert first["cost"]["fees"] == pytest.approx(2 * 168 * 0.5)
    assert operator.metric("sfcplan_cycle_cost") == pytest.approx(first["cost"]["total"])
    assert {flow["instances"][0]["site"] for flow in eventually(flows)} == {"west", "east"}
    eventually(lambda: namespace.status(FUNCTIONS, "firewall")["cores"] == 0.6)
    eventually(lambda: namespace.status(SITES, "west")["heldCores"] == 0.55)
    west = namespace.status(SITES, "west")
    assert west["cores"] == 1
    assert west["resources"] == {"memory": {"held": "1536Mi", "peak": "1536Mi"}}
    assert operator.metric("sfcplan_site_resource_held", site="west") == 1.5 * 2**30

    namespace.patch(POLICIES, "default", {"spec": {"mode": "Enact"}})
    eventually(lambda: is_enacted(namespace) and all("pod" in f["instances"][0] for f in flows()))
    assert sized("300m")
    assert operator.metric("sfcplan_site_running_cores", site="west") == 0.55
    running, steered = pods().keys(), flows()

    operator.kill()
    namespace.apply(site("middle", 0.0001, target=target("middle")), forecast(peaks=[500]))
    start_operator()
    second = planned(namespace, after=first)
    eventually(lambda: is_enacted(namespace) and sized("3"))

    assert (pods().keys(), flows()) == (running, steered)
    assert second["disturbance"] == {"instances": 0, "flows": 0, "cost": 0}
    assert export(namespace)["format"] == 2
    notes = [event["note"] for event in namespace.events("RevisionActivated")]
    assert any(note.endswith("168.00 are fees. It disturbs no flow.") for note in notes)
