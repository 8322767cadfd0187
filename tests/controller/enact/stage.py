"""The transition loop against a real API server, with a plan and a clock that the test sets.

On a clock that moves only when told to, lead times are met however busy the machine is.
"""

import asyncio
import threading
from contextlib import suppress
from datetime import timedelta
from functools import partial

from sfcplan.api.policy import PlacementPolicy
from sfcplan.controller.enact import loop
from sfcplan.controller.enact.transition.step import step
from sfcplan.controller.kube.client import Client
from sfcplan.controller.kube.credentials import find_credentials
from sfcplan.controller.kube.resources import CHAINS, INPUTS, PODS, POLICIES
from sfcplan.controller.state.clock import Clock
from sfcplan.controller.state.domain import Domain, View
from sfcplan.model.plan import Cost, Plan, SiteUsage, SolverNotes, Usage
from sfcplan.model.settings import Algorithm
from tests.controller.enact.audit import Audit
from tests.controller.enact.observing import planned_cores
from tests.controller.enact.plans import CORE, DRAIN, LEAD, MONDAY, desired_state
from tests.controller.enact.recording import PodFacts, stops_of
from tests.controller.manifests import chain, function, policy, site
from tests.waiting import eventually

SETTLE = timedelta(seconds=5)
TEMPLATE = {
    "spec": {
        "terminationGracePeriodSeconds": 5,
        "containers": [{"name": "nf", "image": "registry.k8s.io/pause:3.10"}],
    }
}


class SteppedClock(Clock):
    """A clock that moves only when the test sets it."""

    def __init__(self):
        self.time = MONDAY
        self.sleeps = 0
        """How often the loop has ended a turn with nothing more to do."""

    def now(self):
        return self.time

    async def sleep_until(self, moment, wake):
        def waiting():
            return not wake.is_set() and (moment is None or self.time < moment)

        self.sleeps += waiting()
        while waiting():
            with suppress(TimeoutError):
                await asyncio.wait_for(wake.wait(), 0.02)


class Stage:
    """One namespace's transition loop, with the test in the place of the planner."""

    def __init__(self, namespace, target, kubeconfig, remote=None):
        """`target` gives a site's spec.target. `remote` is a namespace of a second cluster."""
        self.namespace, self.remote, self.target = namespace, remote, target
        self.kubeconfig = kubeconfig
        self.clock, self.audit = SteppedClock(), Audit(namespace, remote)
        self.plan, self._revisions, self._thread = None, 0, None
        self.steps = []
        """What each step observed, and what it decided."""

    def enact(self, schedules, cores=None, **options):
        """Declare all that a plan needs, start the loop and wait for the first interval's Pods."""
        self.declare(schedules, cores, **options)
        self.start()
        self.settle()
        self.reach_plan()
        return self

    def declare(self, schedules, cores=None, *, chains=None, mode="Enact"):
        self.revise(schedules, chains=chains)
        names = sorted({site for each in self.plan.instances for site in each.sites})
        self.cores = dict.fromkeys("abcd", 100) | (cores or {})
        self.namespace.apply(
            [policy(mode=mode)]
            + [site(name, 1, self.cores[name], target=self.target(name)) for name in names]
            + [function(name, template=TEMPLATE) for name in ("fw", "ids")]
            + [chain(name) for name in {flow.chain for flow in self.plan.flows}]
        )

    def revise(self, schedules, *, chains=None):
        desired = desired_state(schedules, chains=chains)
        self._revisions += 1
        self.plan = Plan(
            **vars(desired.layout),
            algorithm=Algorithm.SEARCH,
            cost=Cost(0, 0, 0, 0),
            currency="USD",
            cycle=desired.cycle,
            solver=SolverNotes(),
            usage=Usage((), {s: SiteUsage("cloud", s, 100, (), ()) for s in "abcd"}, (), {}),
        )

    def start(self):
        started = threading.Event()
        self._thread = threading.Thread(target=asyncio.run, args=[self._run(started)], daemon=True)
        self._thread.start()
        assert started.wait(60)

    def stop(self):
        if self._thread and self._thread.is_alive():
            self._loop.call_soon_threadsafe(self._task.cancel)
            self._thread.join(60)
            assert not self._thread.is_alive(), "the loop outlives its cancellation"

    def refresh(self, *, settled=True):
        """Show the loop what has been applied, as the planning loop would."""
        asyncio.run_coroutine_threadsafe(self._publish(settled), self._loop).result()

    def change(self, resource, name, **spec):
        self.namespace.patch(resource, name, {"spec": spec})
        self.refresh()

    def settle(self):
        eventually(lambda: self.condition()["reason"] == "Waiting")
        self.take_turn()
        self.clock.time += SETTLE

    def recorded_step(self, desired, now, observed, memory):
        decision = step(desired, now, observed, memory)
        self.steps.append((observed, decision))
        return decision

    def take_turn(self):
        """Have the loop take a whole turn on the present time and input. Returns its steps."""

        async def wake():
            self.domain.publish(self.domain.view)
            return self.clock.sleeps, len(self.steps)

        sleeps, steps = asyncio.run_coroutine_threadsafe(wake(), self._loop).result()
        eventually(lambda: self.clock.sleeps > sleeps)
        return self.steps[steps:]

    def come_to_rest(self):
        """Return once a step has seen the Pods as they now are, and found nothing to do."""

        def at_rest():
            observed, decision = self.take_turn()[-1]
            pods = self.pods()
            seen = {n: (p.ready, p.leaving, p.allocated / CORE) for n, p in observed.pods.items()}
            assert seen == {n: (p.ready, p.terminating, p.allocated) for n, p in pods.items()}
            assert not any(pod.busy for pod in observed.pods.values())
            return not (decision.actions or decision.rows)

        eventually(at_rest)

    def outlast_a_drain(self):
        """Whatever the loop means to delete is gone or terminating after this."""
        self.come_to_rest()
        self.clock.time += DRAIN
        self.come_to_rest()

    def go_to(self, moment):
        self.audit.expect(planned_cores(self.plan, moment))
        self.clock.time = moment

    def tick(self):
        """Let a little time pass, short of the boundary."""
        self.clock.time = min(self.clock.time + DRAIN / 3, self.boundary - timedelta(seconds=1))

    @property
    def boundary(self):
        return self.plan.cycle.next_boundary(self.clock.time)

    def prepare(self, placement):
        self.go_to(self.boundary - LEAD)
        self.wait_for(placement)

    def cross(self):
        self.go_to(self.boundary)

    def reach_plan(self):
        """Let drain times pass, until the Pods and the chains are as planned."""
        interval = self.plan.cycle.interval_at(self.clock.time)
        planned = {i.name: f"{i.sites[interval]}{i.cores[interval]}" for i in self.plan.instances}
        latest = self.boundary - 2 * LEAD

        def reached():
            if self.placement() != planned and not self.real_kubelet_is_at_work():
                self.clock.time = min(latest, self.clock.time + DRAIN / 3)
            assert self.placement() == planned
            pods = self.pods()
            for flow in self.plan.flows:
                pointed_at = {pods[stop["pod"]].instance for stop in self.stops(flow.chain)}
                assert set(flow.instances) <= pointed_at
            return self.condition()["reason"] == "AtPlan"

        eventually(reached)

    def real_kubelet_is_at_work(self):
        """On a start or a resize. It takes seconds, in which our clock would pass any timeout."""
        real = {node.name for node in self.namespace.cluster.nodes.values()}
        for pod in self.namespace.list(PODS) if real else ():
            if pod["spec"].get("nodeName") in real and "ownerReferences" in pod["metadata"]:
                facts, conditions = PodFacts.of(pod), pod["status"].get("conditions", [])
                refused = any(each["type"] == "PodResizePending" for each in conditions)
                resizing = facts.requested != facts.allocated and not refused
                if not facts.terminating and (pod["status"]["phase"] == "Pending" or resizing):
                    return True
        return False

    def wait_for(self, placement):
        def there():
            assert (found := self.placement()) == placement, found
            return True

        eventually(there)

    def pods(self):
        namespaces = filter(None, [self.namespace, self.remote])
        listed = (pod for namespace in namespaces for pod in namespace.list(PODS))
        return {
            pod["metadata"]["name"]: PodFacts.of(pod)
            for pod in listed
            if "sfcplan.dev/instance" in pod["metadata"].get("labels", {})
        }

    def placement(self):
        """{"fw-0": "a2 b3?"} is two cores at a, and three at b that are not Ready."""
        words = {}
        for pod in sorted(self.pods().values(), key=lambda pod: (pod.site, pod.allocated)):
            word = f"{pod.site}{pod.allocated:g}" + "?" * (not pod.ready)
            words[pod.instance] = f"{words.get(pod.instance, '')} {word}".strip()
        return words

    def stops(self, chain):
        return stops_of(self.namespace.get(CHAINS, chain))

    def status(self):
        return self.namespace.status(POLICIES, "default")

    def condition(self):
        return {each["type"]: each for each in self.status()["conditions"]}["Enacted"]

    def stuck(self):
        return eventually(lambda: self.status()["enactment"]["stuck"])

    def metric(self, name, **labels):
        return self.domain.registries[0].get_sample_value(f"sfcplan_{name}", labels)

    def findings(self):
        return self.audit.findings(self.cores)

    async def _run(self, started):
        self._loop, self._task = asyncio.get_running_loop(), asyncio.current_task()
        with suppress(asyncio.CancelledError):
            async with Client(partial(find_credentials, self.kubeconfig)) as client:
                self.domain = domain = Domain(self.namespace.name, client, self.clock)
                await self._publish(settled=True)
                started.set()
                async with asyncio.TaskGroup() as tasks:
                    for run in (domain.statuses.run(), domain.events.run(), loop.run(domain)):
                        tasks.create_task(run)

    async def _publish(self, settled):
        domain, objects = self.domain, {}
        for resource in INPUTS:
            writes = domain.statuses.writes
            items = (await domain.client.list(resource, domain.namespace)).items
            domain.statuses.observe(resource, items, writes)
            objects[resource] = {each["metadata"]["name"]: each for each in items}
        found = objects[POLICIES].get("default")
        declared = found and {key: found[key] for key in ("kind", "metadata", "spec")}
        domain.publish(
            View(
                objects=objects,
                policy_object=found,
                policy=declared and PlacementPolicy.model_validate(declared),
                revision=f"revision-{self._revisions}",
                plan=self.plan,
                settled=settled,
            )
        )
