"""Revisions in the API server: large ones, half-written ones, deleted ones, and old formats."""

import base64
import json
import random

import pytest

from sfcplan.api.document import dump_plan, load_plan
from sfcplan.controller.kube.resources import CHAINS, POLICIES, REVISIONS
from sfcplan.controller.revisions.revision import Revision
from tests.cluster.api import RefusedError
from tests.cluster.base import ROOT
from tests.cluster.proxy import HANG, LOSE_ANSWER
from tests.controller.manifests import chain, network
from tests.controller.observing import export, planned, policy_status, run_sfcplan, wait_for
from tests.waiting import eventually

FORMAT_1 = ROOT / "tests/fixtures/format-1"


def bulky_chains():
    """Their specs are stored with the plan, and do not compress to less than etcd's limit."""
    noise = random.Random(0)

    def selector():
        values = [base64.b64encode(noise.randbytes(570)).decode() for _ in range(1000)]
        return {"matchExpressions": [{"key": "zone", "operator": "NotIn", "values": values}]}

    return [chain(f"bulky-{number}", siteSelector=selector()) for number in range(3)]


def test_a_large_revision_is_stored_in_parts_and_never_seen_in_half(
    namespace, start_operator, proxy
):
    namespace.apply(network(), bulky_chains())
    with proxy.fault(HANG, "POST", "/planrevisions", skip=2) as last_part:
        operator = start_operator(via=proxy)
        eventually(lambda: last_part.hits)
        operator.kill()
    parts = sorted(namespace.names(REVISIONS))
    name = parts[0].removesuffix(".part-2")
    assert parts == [f"{name}.part-2", f"{name}.part-3"]
    assert "activeRevision" not in policy_status(namespace)

    start_operator()

    assert planned(namespace)["activeRevision"] == name
    assert sum(len(part["spec"]["data"]) for part in namespace.list(REVISIONS)) > 2_000_000
    assert len(export(namespace)["flows"]) == 4
    with pytest.raises(RefusedError, match="immutable"):
        namespace.patch(REVISIONS, name, {"spec": {"data": ""}})


def test_what_is_deleted_of_the_active_revision_comes_back(namespace, start_operator):
    namespace.apply(network(), bulky_chains())
    operator = start_operator()
    name = planned(namespace)["activeRevision"]
    whole = namespace.names(REVISIONS)

    for part in (f"{name}.part-2", name):
        namespace.delete(REVISIONS, part)
        eventually(lambda: namespace.names(REVISIONS) == whole)
    assert operator.metric("sfcplan_solves_total") == 1

    operator.kill()
    namespace.delete(REVISIONS, f"{name}.part-3")
    refused = run_sfcplan(namespace.cluster, "export", "-n", namespace.name)
    assert (refused.returncode, refused.stdout) == (1, "")
    assert "part 3 is missing" in refused.stderr
    start_operator()
    eventually(lambda: namespace.names(REVISIONS) == whole and namespace.events("RevisionLost"))
    assert planned(namespace)["activeRevision"] == name


def test_a_revision_stored_just_before_a_crash_is_not_solved_again(
    namespace, start_operator, proxy
):
    namespace.apply(network())
    with proxy.fault(LOSE_ANSWER, "POST", "/planrevisions"):
        operator = start_operator(via=proxy)
        (name,) = eventually(lambda: namespace.names(REVISIONS))
        operator.kill()

    operator = start_operator()

    assert planned(namespace)["activeRevision"] == name
    assert operator.metric("sfcplan_solves_total") == 0


def test_deleting_the_policy_takes_revisions_tables_and_series_along(namespace, start_operator):
    namespace.apply(network())
    operator = start_operator()
    planned(namespace)

    namespace.delete(POLICIES, "default")

    wait_for(namespace, CHAINS, "video", "NoPolicy")
    eventually(lambda: "flows" not in namespace.status(CHAINS, "video"))
    eventually(lambda: not namespace.names(REVISIONS))
    assert not [sample for sample in operator.metrics() if "namespace" in sample.labels]


def test_a_stored_revision_of_format_1_is_exported(namespace):
    stored = json.loads((FORMAT_1 / "revision.json").read_text())
    namespace.apply(stored)

    words = ("export", "-n", namespace.name, stored["metadata"]["name"])
    done = run_sfcplan(namespace.cluster, *words)

    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == json.loads((FORMAT_1 / "plan.json").read_text())


def test_a_stored_revision_of_format_1_opens_with_its_specs():
    stored = json.loads((FORMAT_1 / "revision.json").read_text())

    revision = Revision.unpack("old", base64.b64decode(stored["spec"]["data"]))

    assert revision.plan.cost.total == stored["spec"]["cost"]["total"]
    assert revision.specs()[CHAINS.kind].keys() == revision.plan.usage.chains.keys()


def test_a_plan_document_of_format_1_loses_nothing():
    text = (FORMAT_1 / "plan.json").read_text()
    assert_kept(json.loads(text), json.loads(dump_plan(load_plan(text))))


def assert_kept(old, new):
    """Later releases may add fields, but keep those that were there."""
    if isinstance(old, dict):
        for name, value in old.items():
            assert_kept(value, new[name])
    elif isinstance(old, list):
        for pair in zip(old, new, strict=True):
            assert_kept(*pair)
    else:
        assert new == old
