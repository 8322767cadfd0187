"""The operator comes back to the plan after each fault, and tells the truth meanwhile."""

import os
import signal

from sfcplan.controller.kube.resources import CHAINS, POLICIES, REVISIONS, SECRETS
from tests.cluster import rights
from tests.cluster.namespace import Namespace
from tests.cluster.process import has_ended
from tests.cluster.proxy import CUT
from tests.controller.manifests import chain, network, site
from tests.controller.observing import planned, policy_status, wait_for
from tests.waiting import eventually


def test_a_killed_solver_is_reported_and_tried_again(namespace, start_operator):
    namespace.apply(network())
    operator = start_operator()

    eventually(operator.solvers)[0].kill()

    assert "signal 9" in wait_for(namespace, POLICIES, "default", "SolverFailed")["message"]
    planned(namespace)
    assert operator.metric("sfcplan_solves_total", result="failed") == 1


def test_a_killed_operator_takes_its_solver_along_and_its_successor_plans(
    namespace, start_operator
):
    namespace.apply(network())
    operator = start_operator()
    (solver,) = eventually(operator.solvers)

    os.kill(operator.pid, signal.SIGKILL)

    eventually(lambda: has_ended(solver))
    start_operator()
    assert namespace.names(REVISIONS) <= {planned(namespace)["activeRevision"]}


def test_conflicts_throttling_and_server_errors_only_delay_the_plan(
    namespace, start_operator, proxy
):
    namespace.apply(network())
    with (
        proxy.fault(500, "GET", r"/trafficforecasts\?", times=6) as lists,
        proxy.fault(429, "POST", "/planrevisions", times=2) as creations,
        proxy.fault(409, "PATCH", "/placementpolicies", times=2) as conflicts,
        proxy.fault(500, "PATCH", "/servicefunctionchains", times=5) as errors,
    ):
        operator = start_operator(via=proxy)
        status = planned(namespace)
        wait_for(namespace, CHAINS, "video", "Placed")

    assert [fault.hits for fault in (lists, creations, conflicts, errors)] == [6, 2, 2, 5]
    assert namespace.names(REVISIONS) == {status["activeRevision"]}
    assert operator.metric("sfcplan_solves_total") == 1


def test_a_change_is_seen_although_the_watches_have_gone_silent(namespace, start_operator, proxy):
    namespace.apply(network())
    operator = start_operator("--watch-timeout=3s", via=proxy)
    before = planned(namespace)
    eventually(operator.ready)

    proxy.silence_watches()
    namespace.apply(site("east", 0.01))

    assert planned(namespace, after=before)["cost"]["total"] < before["cost"]["total"]


def test_an_object_deleted_while_the_watch_was_lost_leaves_the_plan(
    namespace, start_operator, proxy
):
    namespace.apply(network(), chain("voice"))
    operator = start_operator(via=proxy)
    before = planned(namespace)
    watch = r"/servicefunctionchains\?.*watch=true"

    with proxy.fault(CUT, "GET", watch):
        proxy.cut_watches()
        eventually(lambda: operator.metric("sfcplan_watches_up") == 0)
        namespace.delete(CHAINS, "voice")
        with proxy.fault(410, "GET", watch, times=1) as expiry:
            eventually(lambda: expiry.hits)

    assert planned(namespace, after=before)["placedChains"] == 1
    eventually(lambda: operator.metric("sfcplan_watches_up") == 1)


def test_a_rotated_token_is_picked_up(namespace, start_operator, tmp_path):
    home = Namespace(namespace.cluster, rights.HOME)
    secret = {"apiVersion": "v1", "kind": "Secret", "metadata": {"name": namespace.name}}
    home.apply(secret)
    bound = {"apiVersion": "v1", "kind": "Secret", "name": namespace.name}
    old_token = rights.token(namespace.cluster, boundObjectRef=bound)
    token_file = tmp_path / "token"
    token_file.write_text(old_token)
    namespace.apply(network())
    operator = start_operator("--watch-timeout=2s", user={"tokenFile": str(token_file)})
    before = planned(namespace)

    home.delete(SECRETS, namespace.name)
    eventually(lambda: operator.metric("sfcplan_api_up") == 0)
    assert not operator.ready()
    token_file.write_text(rights.token(namespace.cluster))
    namespace.apply(site("east", 0.01))

    planned(namespace, after=before)
    eventually(operator.ready)


def test_a_withdrawn_right_is_named_and_its_return_is_enough(namespace, start_operator):
    def allow(*revision_verbs):
        rules = [
            {
                "apiGroups": ["sfcplan.dev"],
                "resources": ["*"],
                "verbs": ["get", "list", "watch", "patch"],
            },
            {"apiGroups": ["sfcplan.dev"], "resources": ["planrevisions"], "verbs": revision_verbs},
        ]
        namespace.apply(rbac("Role", rules=rules))

    def rbac(kind, **fields):
        header = {"apiVersion": "rbac.authorization.k8s.io/v1", "kind": kind}
        return header | {"metadata": {"name": "own"}} | fields

    namespace.apply(
        {"apiVersion": "v1", "kind": "ServiceAccount", "metadata": {"name": "own"}},
        rbac(
            "RoleBinding",
            roleRef={"kind": "Role", "name": "own"},
            subjects=[{"kind": "ServiceAccount", "name": "own"}],
        ),
        network(),
    )
    allow("create", "delete")
    operator = start_operator(
        user={"token": rights.token(namespace.cluster, namespace.name, "own")}
    )
    before = planned(namespace)

    allow("delete")
    namespace.apply(site("east", 0.01))
    eventually(
        lambda: (
            "cannot create" in namespace.condition(POLICIES, "default", "Reconciling")["message"]
        )
    )
    assert operator.metric("sfcplan_reconcile_errors_total") > 0
    assert policy_status(namespace)["activeRevision"] == before["activeRevision"]

    allow("create", "delete")
    planned(namespace, after=before)
    assert operator.metric("sfcplan_solves_total") == 2
