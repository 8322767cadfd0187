"""The kinds of object that the operator reads and writes, and where the API serves them."""

from dataclasses import dataclass
from typing import Any
from urllib.parse import quote

from sfcplan.api.base import API_VERSION
from sfcplan.api.kinds import INPUT_KINDS, KINDS

Object = dict[str, Any]
"""A Kubernetes object, as its JSON."""


@dataclass(frozen=True)
class Resource:
    """A kind of object, as the API serves it."""

    api_version: str
    kind: str
    plural: str

    @property
    def root(self) -> str:
        return f"/apis/{self.api_version}" if "/" in self.api_version else "/api/v1"

    def path(self, namespace: str | None, name: str = "", subresource: str = "") -> str:
        scope = ("namespaces", namespace) if namespace else ()
        steps = (*scope, self.plural, name, subresource)
        return "/".join([self.root, *(quote(step, safe="") for step in steps if step)])


OURS = {kind.__name__: Resource(API_VERSION, kind.__name__, kind.plural) for kind in KINDS}
INPUTS = tuple(OURS[kind] for kind in INPUT_KINDS)

POLICIES = OURS["PlacementPolicy"]
TOPOLOGIES = OURS["NetworkTopology"]
SITES = OURS["CloudInfrastructure"]
FUNCTIONS = OURS["NetworkFunction"]
FORECASTS = OURS["TrafficForecast"]
CHAINS = OURS["ServiceFunctionChain"]
REVISIONS = OURS["PlanRevision"]

BUDGETS = Resource("policy/v1", "PodDisruptionBudget", "poddisruptionbudgets")
EVENTS = Resource("events.k8s.io/v1", "Event", "events")
LEASES = Resource("coordination.k8s.io/v1", "Lease", "leases")
NAMESPACES = Resource("v1", "Namespace", "namespaces")
NODES = Resource("v1", "Node", "nodes")
PODS = Resource("v1", "Pod", "pods")
SECRETS = Resource("v1", "Secret", "secrets")
