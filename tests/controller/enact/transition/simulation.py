"""The transition step on a virtual clock, against a cluster that is only a few dicts.

Calls take effect at once, while statuses are stored and kubelets answer after random delays:
the worst order for a chain. What must always hold is checked after every change.
"""

from collections import defaultdict
from datetime import timedelta

from sfcplan.controller.enact.transition.actions import Create, Resize
from sfcplan.controller.enact.transition.state import (
    Admission,
    ObservedState,
    PodFailure,
    PodPhase,
    StepMemory,
)
from sfcplan.controller.enact.transition.step import step
from sfcplan.controller.state.bursts import NO_BURSTS
from sfcplan.controller.state.steering import HOME, draining_pods, pods_in
from tests.controller.enact.plans import MONDAY
from tests.controller.enact.transition.agenda import Agenda
from tests.controller.enact.transition.checks import Checks
from tests.controller.enact.transition.kubelets import Kubelets


class Simulation:
    """The operator around the step, and the API server that it writes to."""

    def __init__(self, desired, start=MONDAY, seed=0):
        self._agenda = Agenda(start, seed)
        self.kubelets = Kubelets(self._agenda, lambda site: self.desired.sites[site].cluster)
        self.pods = self.kubelets.pods
        self.checks = Checks(self)
        self.stored, self.sent, self.stored_drains, self.sent_drains = {}, {}, {}, {}
        self.unreachable, self.failures, self.admissions = {}, {}, {}
        self.sees_nodes, self.bursts = True, NO_BURSTS
        self.refuses = lambda create: False
        self.log = []
        """(time, action) of every call."""
        self.stopped_first = []
        self.memory = StepMemory()
        self._writing, self._unlisting = defaultdict(set), defaultdict(set)
        self.adopt(desired)

    @property
    def now(self):
        return self._agenda.now

    def adopt(self, desired):
        self.desired = desired
        for flow in desired.layout.flows:
            self.stored.setdefault(flow.chain, ())
            self.sent.setdefault(flow.chain, ())

    def delete_chain(self, chain):
        del self.stored[chain], self.sent[chain]
        for each in (self._writing, self._unlisting, self.stored_drains, self.sent_drains):
            each.pop(chain, None)

    def crash(self):
        """Forget all that the operator knew. Its unanswered writes are lost."""
        self.memory, self.sent = StepMemory(), dict(self.stored)
        self.sent_drains = dict(self.stored_drains)
        self._writing.clear()
        self._unlisting.clear()
        self.admissions.clear()

    def run(self, **duration):
        self.run_until(self.now + timedelta(**duration))

    def run_until(self, end):
        for _ in range(20_000):
            acted = self.step()
            moment = self._agenda.next_call_or(self.now if acted else self.decision.wake_at)
            if moment > end:
                self._agenda.advance(end)
                return
            self._agenda.advance(moment)
        raise AssertionError("the step never comes to rest")

    def settle(self):
        """Run for ten minutes, and forget what it took."""
        self.run(minutes=10)
        self.log.clear()
        self.stopped_first.clear()
        self.checks.forget_harm()
        return self

    def stay_down(self, **duration):
        self.crash()
        self._agenda.advance(self.now + timedelta(**duration))

    def placement(self):
        return self.kubelets.placement()

    def harm(self):
        """Unserved chains, undrained versions, instances too small and Pods stopped first."""
        return self.checks.harm() | {pod.name for pod in self.stopped_first}

    def stop(self, chain):
        return self.stored[chain][0].stops[0]

    def calls(self, kind):
        return [(when, action) for when, action in self.log if isinstance(action, kind)]

    def assert_at_plan(self):
        self.checks.at_plan()
        assert not self.step()
        assert not any([self.decision.late, self.decision.stuck, self.decision.undersized])

    def step(self):
        """Returns whether it has done anything."""
        observed = ObservedState(
            pods={n: p for n, p in self.pods.items() if p.cluster not in self.unreachable},
            table=dict(self.sent),
            unconfirmed=frozenset().union(*self._writing.values()),
            draining={chain: drains for chain, drains in self.sent_drains.items() if drains},
            still_listed=frozenset().union(*self._unlisting.values()),
            nodes={HOME: self.kubelets.nodes} if self.sees_nodes else {},
            unreachable=self.unreachable,
            bursts=self.bursts,
            failures=self.failures,
            admissions=dict(self.admissions),
        )
        self.decision = decision = step(self.desired, self.now, observed, self.memory)
        self.memory = decision.memory
        self.stopped_first += decision.stopped_first
        for chain, row in decision.rows.items():
            self.checks.new_row(self.sent[chain], row)
            self._writing[chain] |= pods_in(self.sent[chain] + row)
            self.sent[chain] = row
        for chain, drains in decision.draining.items():
            self._unlisting[chain] |= draining_pods(self.sent_drains.get(chain, ()))
            self.sent_drains[chain] = drains
        for chain in sorted({*decision.rows, *decision.draining}):
            self._writing.setdefault(chain, set())
            self._agenda.within(
                2, self._store, chain, self.sent[chain], self.sent_drains.get(chain, ())
            )
        for action in decision.actions:
            self._call(action)
        self.checks.service()
        return bool(decision.rows or decision.draining or decision.actions)

    def _call(self, action):
        before = self.kubelets.held()
        self.log.append((self.now, action))
        if isinstance(action, Create):
            self._create(action)
        elif isinstance(action, Resize):
            self.kubelets.resize(action)
        else:
            self.checks.deletion(action.pod)
            self.kubelets.delete(action.pod)
        self.checks.room(before, self.kubelets.held())

    def _create(self, create):
        assert self.desired.sites[create.site].cluster not in self.unreachable
        version = self.desired.versions[create.function, create.site]
        if self.refuses(create):
            self.failures[create.instance] = PodFailure("refused", self.now + timedelta(minutes=1))
        elif create.dry_run:
            pod = self.kubelets.add_pod(create.instance, create.site, create.size)
            del self.pods[pod.name]
            admission = Admission(create.size, pod, self.now + timedelta(seconds=30))
            self.admissions[version, create.size] = admission
        else:
            self.failures.pop(create.instance, None)
            self.kubelets.add_pod(
                create.instance,
                create.site,
                create.size,
                PodPhase.UNREADY,
                version,
                overhead=create.overhead,
            )

    def _store(self, chain, row, drains):
        sent = self.sent.get(chain), self.sent_drains.get(chain, ())
        if chain in self._writing and (row, drains) == sent:
            self.checks.service()
            self.checks.drains(self.stored[chain], row, drains)
            self.stored[chain], self.stored_drains[chain] = row, drains
            del self._writing[chain]
            self._unlisting.pop(chain, None)
