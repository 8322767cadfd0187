"""From applied resources to a stored plan and statuses."""

from unittest.mock import ANY

import pytest
import yaml

from sfcplan.controller.kube.resources import CHAINS, INPUTS, POLICIES, REVISIONS, SITES
from tests.controller.manifests import chain, function, network, policy, site
from tests.controller.observing import (
    LIST_OF_CHAINS,
    export,
    planned,
    policy_status,
    run_sfcplan,
    wait_for,
)
from tests.waiting import eventually


def test_kubectl_apply_gives_a_ready_policy_and_a_plan_to_export(namespace, start_operator):
    start_operator()
    namespace.kubectl("apply", "-f", "-", stdin=yaml.safe_dump_all(network()))
    namespace.kubectl("wait", "--for=condition=Ready", "--timeout=90s", "placementpolicy/default")

    status, plan = policy_status(namespace), export(namespace)
    rent, transport = 84 * (1 + 4) * 0.03, 84 * (0.2 + 1.0) * 200 * 0.0001
    assert plan["cost"]["total"] == pytest.approx(rent + transport)
    assert status["cost"] == plan["cost"]
    assert namespace.names(REVISIONS) == {status["activeRevision"]}

    wait_for(namespace, CHAINS, "video", "Placed")
    served = namespace.status(CHAINS, "video")
    stop = {"name": plan["instances"][0]["name"], "function": "firewall", "site": "west"}
    paths = [["west"], ["west", "middle", "east"]]
    assert served["flows"] == [
        {"id": 0, "version": ANY, "share": 1, "instances": [stop], "paths": paths}
    ]
    assert served["cost"] == pytest.approx(rent + transport)
    assert eventually(lambda: namespace.status(SITES, "west")["peakCores"]) == 4
    namespace.kubectl("wait", "--for=condition=Ready", "--timeout=90s", "--all", "sfcplan")
    assert status["activeRevision"] in namespace.kubectl("get", "placementpolicy").stdout
    assert eventually(lambda: namespace.events("RevisionActivated"))


def test_a_change_is_replanned_and_only_statuses_are_touched(namespace, start_operator):
    namespace.apply(network())
    start_operator()
    first = planned(namespace)

    namespace.apply(site("east", 0.01))
    second = planned(namespace, after=first)

    assert second["cost"]["total"] < first["cost"]["total"]
    assert eventually(lambda: namespace.status(CHAINS, "video")["sites"] == "east")
    wait_for(namespace, REVISIONS, first["activeRevision"], "Superseded")
    for each in (each for resource in INPUTS for each in namespace.list(resource)):
        assert not {"annotations", "finalizers", "labels"} & each["metadata"].keys()
        ours = [m for m in each["metadata"]["managedFields"] if m["manager"] != "tests"]
        assert [manager.get("subresource") for manager in ours] == ["status"]


def test_search_repairs_the_active_plan_and_exact_may_refuse(namespace, start_operator):
    namespace.apply(network(solver={"effort": "Quick"}))
    operator = start_operator()
    first = planned(namespace)

    namespace.apply(chain("voice", scale=0.5))
    second = planned(namespace, after=first)
    assert export(namespace)["solver"]["repaired"]

    sites = [site(name, 0.03, cores=1_000_000) for name in ("west", "middle", "east")]
    large = [chain(f"large-{n}", scale=250, functions=["firewall"] * 8) for n in range(8)]
    namespace.apply(policy(solver={"algorithm": "Exact"}), sites, large)
    wait_for(namespace, POLICIES, "default", "Unsolvable")
    assert policy_status(namespace)["activeRevision"] == second["activeRevision"]
    assert operator.metric("sfcplan_solves_total", result="refused") == 1


def test_relabelling_a_site_moves_the_chains_that_select_it(namespace, start_operator):
    namespace.apply(network(), chain("video", siteSelector={"matchLabels": {"region": "eu"}}))
    start_operator()
    wait_for(namespace, CHAINS, "video", "Unplaced")

    namespace.patch(SITES, "east", {"metadata": {"labels": {"region": "eu"}}})

    wait_for(namespace, CHAINS, "video", "Placed")
    assert eventually(lambda: namespace.status(CHAINS, "video")["sites"] == "east")


def test_relabelling_a_site_moves_the_functions_that_select_it(namespace, start_operator):
    namespace.apply(network())
    elsewhere = {"matchExpressions": [{"key": "retired", "operator": "DoesNotExist"}]}
    namespace.apply(function(siteSelector=elsewhere, deploymentCost=7))
    operator = start_operator()
    first = planned(namespace)
    assert "disturbance" not in first

    namespace.patch(SITES, "west", {"metadata": {"labels": {"retired": "yes"}}})

    assert planned(namespace, after=first)["disturbance"] == {"instances": 1, "flows": 1, "cost": 7}
    assert operator.metric("sfcplan_plan_disturbed_flows") == 1
    told = "It disturbs 1 instance and 1 flow, for 7.00 USD once."
    eventually(lambda: any(told in e["note"] for e in namespace.events("RevisionActivated")))


def test_a_few_changes_among_many_chains_are_read_without_a_list(namespace, start_operator, proxy):
    namespace.apply(network(), [chain(f"small-{n}", scale=0.01) for n in range(70)])
    operator = start_operator(via=proxy)
    eventually(operator.ready)
    first = planned(namespace)

    namespace.apply(chain("video", scale=2), chain("new", scale=0.01))
    namespace.delete(CHAINS, "small-0")
    wait_for(namespace, CHAINS, "new", "Placed")
    eventually(lambda: len(namespace.status(CHAINS, "video")["flows"]) == 2)
    eventually(lambda: planned(namespace, after=first)["placedChains"] == 71)

    assert proxy.count("GET", LIST_OF_CHAINS) == 1


def test_a_restart_neither_solves_nor_writes(namespace, start_operator, proxy):
    namespace.apply(network(), chain("lost", forecast="missing"))
    first = start_operator()
    status = planned(namespace)
    eventually(lambda: first.metric("sfcplan_status_backlog") == 0)
    assert first.stop() == 0
    assert "Traceback" not in first.log

    second = start_operator("--resync=1s", via=proxy)
    eventually(lambda: second.metric("sfcplan_plan_valid"))
    # The loop lists again only after a whole pass, in which a solve or a write would have begun.
    passes = proxy.count("GET", LIST_OF_CHAINS)
    eventually(lambda: proxy.count("GET", LIST_OF_CHAINS) >= passes + 2)
    eventually(lambda: second.metric("sfcplan_status_backlog") == 0)

    assert second.metric("sfcplan_solving") == 0
    assert second.metric("sfcplan_solves_total") == 0
    assert policy_status(namespace) == status
    assert proxy.writes == []


def test_suspend_holds_a_change_back_until_it_is_lifted(namespace, start_operator):
    namespace.apply(network())
    operator = start_operator()
    before = planned(namespace)

    namespace.apply(policy(suspend=True), site("east", 0.01))
    assert wait_for(namespace, POLICIES, "default", "Suspended")["status"] == "True"
    # The pass that reports on this later edit has read the site's new price too.
    namespace.apply(policy(suspend=True, revisionHistoryLimit=5))
    planned(namespace, reason="Suspended")

    assert (operator.metric("sfcplan_solving"), operator.metric("sfcplan_solves_total")) == (0, 1)
    assert namespace.names(REVISIONS) == {before["activeRevision"]}
    assert "nextTransition" not in policy_status(namespace)

    namespace.apply(policy())
    assert planned(namespace, after=before)["cost"]["total"] < before["cost"]["total"]


def test_export_says_why_there_is_nothing_to_print(namespace):
    def complaint(*words):
        done = run_sfcplan(namespace.cluster, "export", "-n", namespace.name, *words)
        assert (done.returncode, done.stdout) == (1, "")
        return done.stderr

    assert "there is no PlacementPolicy" in complaint()
    namespace.apply(policy())
    assert "Is the operator running?" in complaint()
    assert "PlanRevision/other: there is no such revision" in complaint("other")
