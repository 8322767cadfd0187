"""Replays a run in which Nodes die and drains evict, against what the operator must still ensure.

Chains then go unserved and Pods overlap through no fault of its own, so only its acts are judged.
"""

from dataclasses import dataclass, field


@dataclass
class OutageFindings:
    """The harm that the operator did, by kind."""

    named_a_pod_that_is_gone: set = field(default_factory=set)
    """Chains that were pointed at a Pod which no longer existed."""
    deleted_a_pod_in_use: set = field(default_factory=set)
    """Instances whose Pod it deleted while a chain listed it, as serving or as draining."""
    overfilled: set = field(default_factory=set)
    """Sites at which it started or grew a Pod beyond their cores."""


def audit_outages(audit, site_cores):
    """The marks `Lost` give the Nodes that are lost from then on."""
    found, pods, named, lost, cut_off = OutageFindings(), {}, {}, set(), set()
    for event in audit.timeline():
        if event.kind == "Lost":
            lost = event.facts
        elif event.kind == "ServiceFunctionChain":
            if event.pods - named.get(event.name, set()) - pods.keys():
                found.named_a_pod_that_is_gone.add(event.name)
            named[event.name] = event.pods
        elif event.kind == "Pod":
            before, pod = pods.pop(event.name, None), event.facts
            if event.change != "DELETED":
                pods[event.name] = pod
            just_deleted = before and not before.terminating and pod.terminating and not pod.evicted
            if just_deleted and any(event.name in each for each in named.values()):
                found.deleted_a_pod_in_use.add(pod.instance)
            grew = before is None or pod.requested > before.requested
            if grew and _held(pod.site, pods.values(), cut_off) > site_cores[pod.site]:
                found.overfilled.add(pod.site)
        cut_off |= {pod.uid for pod in pods.values() if pod.node in lost}
    return found


def _held(site, pods, cut_off):
    """A Pod of a lost Node counts again once it is Ready, unless it has a successor by then."""
    here = [pod for pod in pods if pod.site == site and not pod.ended]
    instances = [pod.instance for pod in here]
    return sum(
        max(pod.requested, pod.allocated)
        for pod in here
        if pod.uid not in cut_off or (pod.ready and instances.count(pod.instance) == 1)
    )
