"""Kill the operator at random while Pods grow and move, and look for any harm to a chain.

Run as `python -m benchmarks.kills`. It exits with 1 if it finds any.

The operators run on a clock that is set between their lives. Intervals last an hour, and a boundary
comes only once the Pods have grown for it, so the result does not depend on the machine's speed.
"""

import argparse
import random
import sys
import tempfile
import time
from contextlib import ExitStack, closing
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path

from benchmarks.respawning import RespawningOperator
from tests.cluster import rights
from tests.cluster.backends import temporary_cluster
from tests.cluster.kubelet import Kubelet
from tests.cluster.namespace import Namespace
from tests.controller.enact.audit import Audit, Findings
from tests.controller.enact.observing import (
    active_plan,
    is_at_plan,
    is_enacted,
    is_large_enough,
    planned_cores,
)
from tests.controller.enact.plans import MONDAY
from tests.controller.enact.stage import TEMPLATE
from tests.controller.manifests import chain, forecast, function, policy, site, topology
from tests.waiting import eventually

CORES = {"west": 24, "east": 200}
INTERVAL = timedelta(hours=1)
LEAD = INTERVAL / 2
LIVES_PER_STRETCH = 3
"""A stretch is a lead time, or the rest of an interval."""
LONGEST_LIFE_SECONDS = 1.5
"""Counted from when the operator is up, as a kill before that would test nothing."""
# These kills come as soon as a Pod or a chain changes, which is in the thick of a transition.
AIMED_SHARE = 0.5


@dataclass
class Result:
    """The harm that a run found, and how much happened in it."""

    findings: Findings
    boundaries: int
    pods: int
    events: int
    aimed_kills: int


def manifests(target):
    """The cheap west holds every instance in the trough, and about half at the peak."""
    cycle = {"period": "3h", "intervals": 3}
    transition = {"leadTime": f"{LEAD.seconds}s", "drainTime": "300ms", "settleTime": "0s"}
    prices = {"west": 0.03, "east": 0.05}
    return [
        policy(mode="Enact", cycle=cycle, transition=transition),
        topology(),
        *(site(name, prices[name], CORES[name], target=target(name)) for name in CORES),
        *(function(name, template=TEMPLATE) for name in ("firewall", "ids")),
        forecast(peaks=[400, 700, 1000]),
        *(chain(f"chain-{number}", functions=["firewall", "ids"]) for number in range(6)),
    ]


def run(namespace, folder, *, kills, seed, target=lambda site: {}):
    rng = random.Random(seed)
    with ExitStack() as stack:
        audit = stack.enter_context(closing(Audit(namespace)))
        namespace.apply(manifests(target))
        operator = stack.enter_context(closing(RespawningOperator(namespace, folder, MONDAY)))
        eventually(lambda: is_enacted(namespace))
        plan = active_plan(namespace)
        assert any(plan.moves())

        moment, aimed = MONDAY, 0
        audit.expect(planned_cores(plan, moment))
        for killed in range(kills):
            operator.wait_until_up()
            if killed % LIVES_PER_STRETCH == 0:
                moment = _move_on(namespace, operator, audit, plan, moment)
            aimed += _wait_for_the_moment(rng, audit)
            operator.kill()
        if (moment - MONDAY) % INTERVAL:  # a lead time has more Pods than the plan
            operator.wait_until_up()
            moment = _move_on(namespace, operator, audit, plan, moment)
            operator.kill()
        eventually(lambda: is_at_plan(namespace, plan, plan.cycle.interval_at(moment)))
        boundaries = (moment - MONDAY) // INTERVAL
        findings = audit.findings(CORES)
        return Result(findings, boundaries, len(audit.pods()), audit.events_so_far(), aimed)


def _move_on(namespace, operator, audit, plan, moment):
    """Set the next operator's clock to the start of the next stretch, and return that."""
    moment += LEAD
    cores = planned_cores(plan, moment)
    eventually(lambda: is_large_enough(namespace, cores))
    audit.expect(cores)
    operator.set_clock(moment)
    return moment


def _wait_for_the_moment(rng, audit):
    """Returns whether the moment came straight after a change."""
    deadline = time.monotonic() + rng.uniform(0, LONGEST_LIFE_SECONDS)
    aiming, before = rng.random() < AIMED_SHARE, audit.events_so_far()
    while time.monotonic() < deadline:
        if aiming and audit.events_so_far() > before:
            return True
        time.sleep(0.002)
    return False


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=100)
    parser.add_argument("--seed", type=int, default=0)
    options = vars(parser.parse_args())
    with (
        temporary_cluster() as cluster,
        Kubelet(cluster.kubeconfig, delay=0.1),
        tempfile.TemporaryDirectory() as folder,
    ):
        rights.grant(cluster)
        result = run(Namespace(cluster), Path(folder), **options)
    print(f"kills: {options['kills']}, of which straight after a change: {result.aimed_kills}")
    print(f"boundaries: {result.boundaries}, Pods: {result.pods}, events: {result.events}")
    for harm, names in vars(result.findings).items():
        print(f"{harm.replace('_', ' ')}: {', '.join(sorted(names)) or 'none'}")
    print("every instance is served again")
    sys.exit(bool(result.findings))


if __name__ == "__main__":
    main()
