"""A GitOps sync applies objects one by one, in any order. It is planned as one change."""

import itertools
import random

from sfcplan.controller.kube.resources import CHAINS, REVISIONS, SITES
from sfcplan.controller.planning.debouncer import (
    ChangeBatch,
    Debouncer,
    WatchEvent,
    fingerprint,
)
from tests.cluster.proxy import SLOW
from tests.controller.manifests import chain, network, site
from tests.controller.observing import LIST_OF_CHAINS, planned, policy_status
from tests.waiting import eventually


def first_due(changes):
    """When planning starts, given (time, object) changes."""
    batch = ChangeBatch(began=0)
    for moment, name in changes:
        if batch.touched and batch.due_at <= moment:
            break
        batch.add(name, moment)
    return batch.due_at


def test_one_edit_waits_a_second():
    assert first_due([(0, "a")]) == 1


def test_a_sync_of_three_minutes_is_waited_out_pauses_and_all():
    changes = [(number * 0.012 + 3 * (number // 5000), number) for number in range(15_000)]
    assert changes[-1][0] < first_due(changes) < changes[-1][0] + 6


def test_edits_that_never_rest_are_planned_after_ten_seconds():
    assert first_due((tick / 2, "a") for tick in range(1000)) == 10


def test_even_a_sync_that_never_ends_is_planned():
    assert first_due((tick / 2, tick) for tick in range(10_000)) == 300


def test_only_what_planning_reads_counts_as_a_change():
    debouncer = Debouncer()

    def counts(resource, generation=1, labels=None, listed=False):
        debouncer.batch = None
        body = {"metadata": {"uid": "u", "generation": generation, "labels": labels or {}}}
        debouncer.add(WatchEvent(resource, "network", "name", fingerprint(resource, body), listed))
        return debouncer.batch is not None

    assert not counts(CHAINS, listed=True)
    assert not counts(CHAINS, labels={"team": "a"})
    assert counts(CHAINS, generation=2)
    assert counts(SITES)
    assert counts(SITES, labels={"region": "eu"}, listed=True)


def test_a_sync_in_any_order_is_not_solved_object_by_object(namespace, start_operator):
    chains = [chain(f"chain-{number}", scale=0.2) for number in range(60)]
    early = [*network(), *chains[:20]]
    random.Random(0).shuffle(early)
    operator = start_operator()
    eventually(operator.ready)

    for each in (*early, *chains[20:]):
        namespace.apply(each)
        assert operator.ready()  # answered by the loop that plans, which has thus had a turn

    eventually(lambda: planned(namespace)["placedChains"] == 61)
    # A second, if this test itself was held up. Abandoned solves count too.
    assert operator.metric("sfcplan_solves_total") <= 2
    assert len(namespace.names(REVISIONS)) <= 2


def test_edits_that_disturb_every_read_are_still_planned(namespace, start_operator, proxy):
    namespace.apply(network())
    start_operator(via=proxy)
    before = planned(namespace)
    cores = itertools.count(101)

    def planned_between_edits():
        begun = reads.hits
        namespace.apply(site("east", 0.01, cores=next(cores)))
        eventually(lambda: reads.hits > begun)  # so the next edit falls into a read
        return policy_status(namespace)["activeRevision"] != before["activeRevision"]

    with proxy.fault(SLOW, "GET", LIST_OF_CHAINS) as reads:
        eventually(planned_between_edits)
