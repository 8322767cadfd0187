"""The metrics of mode Enact. Their series grow with sites and clusters, never with Pods."""

from collections import Counter as Tally
from collections.abc import Mapping

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram

from sfcplan.controller.enact.desired import AdoptedPlan
from sfcplan.controller.enact.transition.actions import Decision, StuckReason
from sfcplan.controller.enact.transition.state import ObservedState, PodPhase
from sfcplan.model.units import to_cores

_VERBS = ("create", "resize", "delete")


class EnactMetrics:
    """The series of one policy."""

    def __init__(self, registry: CollectorRegistry) -> None:
        def gauge(name: str, meaning: str, *labels: str) -> Gauge:
            return Gauge(f"sfcplan_{name}", meaning, labels, registry=registry)

        def counter(name: str, meaning: str, **label: tuple[str, ...]) -> Counter:
            made = Counter(f"sfcplan_{name}", meaning, list(label), registry=registry)
            # rate() misses the first event of a series that did not start at zero.
            for values in label.values():
                for value in values:
                    made.labels(value)
            return made

        self._running_cores = gauge(
            "site_running_cores", "Cores that Pods hold at the site.", "site", "provider"
        )
        self._burst_cores = gauge("burst_cores", "Cores that Pods have above the plan.", "site")
        self._pods = gauge("pods", "Pods in the clusters that answer.", "state")
        self._late = gauge("late_instances", "Instances not Ready at their planned site and size.")
        self.unserved = gauge("unserved_chains", "Chains with traffic that has no Ready Pods.")
        self._undersized = gauge("undersized_instances", "Instances that serve with too few cores.")
        self._stuck = gauge("stuck_instances", "Instances that cannot get their Pod.", "reason")
        self._up = gauge("remote_cluster_up", "Whether the cluster's Pods are known.", "secret")
        self.site_up = gauge("site_up", "0 while the site is down.", "site")
        self.moves = counter("moves", "Instances whose chains were switched to another site.")
        self.resizes = counter("resizes", "In-place resizes asked for.", direction=("up", "down"))
        self.stop_first = counter("stop_first", "Pods given up before their replacement was there.")
        self.calls = counter("pod_calls", "Calls about Pods that were accepted.", verb=_VERBS)
        self.failures = counter(
            "pod_failures", "Refused calls, and Pods that ended.", reason=(*_VERBS, "ended")
        )
        self.lateness = Histogram(
            "sfcplan_transition_lateness_seconds",
            "From a boundary until every instance is in place and every chain steered.",
            buckets=(0.1, 1, 5, 15, 30, 60, 120, 300, 900, 3600),
            registry=registry,
        )
        self.wake_delay = Histogram(
            "sfcplan_transition_wake_delay_seconds",
            "How long after its time the transition loop woke.",
            buckets=(0.01, 0.05, 0.1, 0.25, 0.5, 1, 5, 30),
            registry=registry,
        )

    def show(
        self,
        adopted: AdoptedPlan,
        observed: ObservedState,
        decision: Decision,
        held: Mapping[str, int],
        remote_up: Mapping[str, bool],
    ) -> None:
        self._burst_cores.clear()
        self._running_cores.clear()
        for site, millicores in held.items():
            cores = to_cores(millicores)
            self._running_cores.labels(site, adopted.providers.get(site, "")).set(cores)
            self._burst_cores.labels(site).set(to_cores(decision.burst.get(site, 0)))
        phases = Tally(pod.phase for pod in observed.pods.values())
        for phase in PodPhase:
            self._pods.labels(phase.name.lower()).set(phases[phase])
        reasons = Tally(each.reason for each in decision.stuck)
        for reason in StuckReason:
            self._stuck.labels(reason).set(reasons[reason])
        self._late.set(len(decision.late))
        self._undersized.set(len(decision.undersized))
        self._up.clear()
        for name, up in remote_up.items():
            self._up.labels(name).set(up)
