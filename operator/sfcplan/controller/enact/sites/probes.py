"""A tiny Pod that asks whether a site can run Pods, where its Nodes cannot be looked at.

It tells a bad template from an outage, and shows that a site with no Pods left is back. It is
enough that a kubelet takes it up, so its image need not be within reach.
"""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta

from sfcplan.api.site import Target
from sfcplan.controller.enact.pods.template import PodTemplate
from sfcplan.controller.enact.sites.evidence import UP, Verdict
from sfcplan.controller.enact.transition.actions import Create, Delete
from sfcplan.controller.enact.transition.state import Pod

FUNCTION = "site_probe"  # no NetworkFunction can have this name
PATIENCE = timedelta(seconds=15)
# What a kubelet has said of a Pod stays there after its Node has died, so we ask again.
RENEWAL = timedelta(seconds=30)

_UNANSWERED = Verdict(False, "ProbeFailed", "No Node has taken up a probe Pod.")
_MILLICORES = 10
_MEMORY = {"memory": "16Mi"}
_BODY = {
    "spec": {
        "terminationGracePeriodSeconds": 0,
        "automountServiceAccountToken": False,
        "securityContext": {
            "runAsNonRoot": True,
            "runAsUser": 65535,
            "seccompProfile": {"type": "RuntimeDefault"},
        },
        "containers": [
            {
                "name": "probe",
                "image": "registry.k8s.io/pause:3.10",
                "resources": {"requests": _MEMORY, "limits": _MEMORY},
                "securityContext": {
                    "allowPrivilegeEscalation": False,
                    "capabilities": {"drop": ["ALL"]},
                },
            }
        ],
    }
}


def probe_template(target: Target) -> PodTemplate:
    return PodTemplate(FUNCTION, _BODY, target)


def probe_name(site: str) -> str:
    """In the place of an instance's name, which always ends in a number."""
    return f"{site}-probe"


class Probes:
    """Keeps a probe at each site that is in doubt, and remembers what the last one found."""

    def __init__(self) -> None:
        self.verdicts: dict[str, Verdict] = {}
        self._made_at: dict[str, datetime] = {}
        """By site. It spaces the tries where probes are refused."""
        self._bound_at: dict[str, datetime] = {}
        """By UID. One that waits for a Node has no answer that could go stale."""

    def read(self, probes: Sequence[Pod], now: datetime) -> None:
        self._bound_at = {pod.uid: self._bound_at.get(pod.uid, now) for pod in probes if pod.node}
        for pod in (pod for pod in probes if not pod.leaving):
            if pod.node and not pod.stranded and (pod.ready or pod.trouble):
                self.verdicts[pod.site] = UP
            elif pod.stranded or now >= pod.created + PATIENCE:
                self.verdicts[pod.site] = _UNANSWERED

    def actions(
        self, probes: Sequence[Pod], doubtful: Mapping[str, Target], now: datetime
    ) -> list[Create | Delete]:
        self.verdicts = {site: each for site, each in self.verdicts.items() if site in doubtful}
        self._made_at = {site: at for site, at in self._made_at.items() if site in doubtful}

        def is_wanted(pod: Pod) -> bool:
            target = doubtful.get(pod.site)
            current = target is not None and pod.version == probe_template(target).version
            return current and now < self._bound_at.get(pod.uid, now) + RENEWAL

        staying = [pod for pod in probes if not pod.leaving]
        actions: list[Create | Delete] = [
            Delete(p) for p in staying if not (p.busy or is_wanted(p))
        ]
        for site in doubtful.keys() - {pod.site for pod in staying}:
            if site not in self._made_at or now >= self._made_at[site] + RENEWAL:
                self._made_at[site] = now
                actions.append(Create(probe_name(site), FUNCTION, site, _MILLICORES))
        return actions

    def deadlines(self, probes: Sequence[Pod]) -> Iterator[datetime]:
        yield from (pod.created + PATIENCE for pod in probes)
        yield from (at + RENEWAL for at in (*self._made_at.values(), *self._bound_at.values()))
