"""What is planned when the input of a served chain goes bad."""

import pytest

from sfcplan.controller.kube.resources import INPUTS
from sfcplan.controller.planning.snapshot import take_snapshot
from sfcplan.controller.revisions.revision import Revision
from sfcplan.solvers import solve
from tests.controller.manifests import chain, forecast, network, topology


def snapshot_of(manifests, active=None):
    objects = {resource: {} for resource in INPUTS}
    by_kind = {resource.kind: objects[resource] for resource in INPUTS}
    for body in manifests:
        body["metadata"]["creationTimestamp"] = "2026-01-01T00:00:00Z"
        by_kind[body["kind"]][body["metadata"]["name"]] = body
    return take_snapshot(objects, active)


def revision_of(snapshot):
    plan = solve(snapshot.problem, snapshot.settings)
    return Revision.pack("default", snapshot.declared, plan, snapshot.specs)


def served():
    good = snapshot_of(network())
    return good, revision_of(good)


def test_the_declared_input_is_what_git_holds_whatever_was_measured():
    def measured(peaks, **spec):
        day = forecast() | {"spec": {"unit": "Mbps", "prometheus": {"query": "traffic"}}}
        day["status"] = {"peaks": peaks, "unit": "Mbps", "period": "168h"}
        return snapshot_of([*network(), day, chain("video", **spec)])

    today, tomorrow = measured([200, 900]), measured([300, 800])

    assert today.digest != tomorrow.digest
    assert today.declared == tomorrow.declared != measured([200, 900], scale=2).declared


def test_a_bad_edit_or_a_deleted_function_leaves_the_problem_as_it_was():
    good, active = served()
    edited = [*network(mode="Plan"), chain("video", egress="atlantis")]
    deleted = [body for body in network(mode="Plan") if body["kind"] != "NetworkFunction"]

    for manifests in (edited, deleted):
        snapshot = snapshot_of(manifests, active)
        assert [fault.name for fault in snapshot.faults] == ["video"]
        assert snapshot.digest == good.digest


def test_a_forecast_that_jumps_out_of_range_leaves_its_served_chain_as_it_was():
    good, active = served()
    manifests = [*network(mode="Plan"), forecast(peaks=(2e11, 1e12)), chain("tiny", scale=1e-9)]

    first = snapshot_of(manifests, active)
    replanned = revision_of(first)

    assert [(fault.name, fault.reason) for fault in first.faults] == [("video", "LimitExceeded")]
    assert first.problem.demands["video"] == good.problem.demands["video"]
    assert first.problem.chains["tiny"].forecast == "day"
    assert snapshot_of(manifests, replanned).digest == first.digest


def test_a_chain_that_cannot_be_kept_blocks_planning_only_where_it_has_pods():
    _, active = served()
    shrunk = topology()
    del shrunk["spec"]["links"][1]

    def without_the_east(mode):
        kept = [body for body in network(mode=mode) if body["metadata"]["name"] != "east"]
        return snapshot_of([*kept, shrunk], active)

    assert [entry.chain for entry in without_the_east("Plan").problem.rejected] == ["video"]
    assert without_the_east("Enact").problem is None
    assert [fault.reason for fault in without_the_east("Enact").blockers] == ["UnknownNode"]


@pytest.mark.parametrize("now", [[], [forecast("back", peaks=(2e11, 1e12))]])
def test_a_return_forecast_that_goes_bad_leaves_its_served_chain_as_it_was(now):
    both_ways = [*network(mode="Plan"), chain("video", returnForecast={"name": "back"})]
    good = snapshot_of([*both_ways, forecast("back")])
    active = revision_of(good)

    snapshot = snapshot_of([*both_ways, *now], active)

    assert [fault.name for fault in snapshot.faults] == ["video"]
    assert snapshot.problem.demands == good.problem.demands
