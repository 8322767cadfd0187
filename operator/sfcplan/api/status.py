"""The status of each kind. These models give the CRDs their schema, and check each write."""

from typing import Annotated, Literal

from pydantic import Field

from sfcplan.api.base import Model
from sfcplan.api.forecast import Peaks

Time = Annotated[str, Field(json_schema_extra={"format": "date-time"})]


class Condition(Model):
    """One aspect of the object's state."""

    type: str
    """What the condition is about. Every object has `Ready`. `Reconciling` is present only while
    work is under way, and `Stalled` only while nothing but a change of the input will help."""
    status: Literal["True", "False", "Unknown"]
    """Whether the condition holds."""
    reason: str
    """Why the condition has this status, as one word for programs to match."""
    message: str
    """Why the condition has this status, as a sentence for people."""
    last_transition_time: Time
    """When the condition's status last changed."""


class CommonStatus(Model):
    """What the operator has made of the object."""

    # To Flux an object with no status looks healthy. With this default it looks unseen.
    observed_generation: int = -1
    """The `metadata.generation` that this status describes. It is -1 until the operator has seen
    the object."""
    conditions: list[Condition] | None = Field(
        default=None,
        json_schema_extra={"x-kubernetes-list-type": "map", "x-kubernetes-list-map-keys": ["type"]},
    )
    """The object's state, with one entry for each type of condition."""


class CostStatus(Model):
    """What the plan costs per cycle, in the policy's currency."""

    total: float
    """The sum of `cores`, `bandwidth`, `deployment` and `fees`."""
    cores: float
    """The rent of cores at all sites."""
    bandwidth: float
    """The price of the links that are used, and the sites' egress fees."""
    deployment: float
    """The `deploymentCost` of every move of an instance between sites."""
    fees: float | None = None
    """The functions' licences and metered charges."""
    lower_bound: float
    """A cost that no valid plan of the placed chains can go below. The closer `total` is to it, the
    less a better plan could save."""


class DisturbanceStatus(Model):
    """What changing to the active plan interrupts, in the plan that it was made from."""

    instances: int
    """How many instances change their sites or lose a flow."""
    flows: int
    """How many flows move with those instances or leave them. Their open connections may end."""
    cost: float
    """The `deploymentCost` of those instances. It is paid once, and is not part of the cost of a
    cycle."""


class StuckInstance(Model):
    """An instance that cannot get the Pod that it should have."""

    instance: str
    """The instance's name in the plan."""
    site: str
    """The site where it should run."""
    reason: str
    """Why it is stuck, as one word, such as `PodNotReady` or `NoRoom`."""
    message: str
    """Why it is stuck, as a sentence."""


class Enactment(Model):
    """How the plan is being carried out. It is present for as long as there may be Pods."""

    revision: str | None = None
    """The PlanRevision that the Pods follow. It becomes `activeRevision` once a change has rested
    for `transition.settleTime`."""
    clusters: list[str] | None = None
    """The other clusters that may hold Pods. Each is given as the name of its kubeconfig's Secret,
    or as `SECRET/KEY` if the key is not `kubeconfig`."""
    stuck: list[StuckInstance] | None = None
    """The first 20 instances that cannot get the Pod that they should have."""


class OutageStatus(Model):
    """A site that is down, or has not been up again for long enough."""

    site: str
    """The name of the CloudInfrastructure."""
    reason: str
    """Why it was last found down, as one word, such as `NodesLost`."""
    message: str
    """Why it was last found down, as a sentence."""
    since: Time
    """When it went down."""
    up_since: Time | None = None
    """When it came back. It is used again once it has stayed up for `failover.restoreAfter`."""
    lost: bool | None = None
    """True once it has been down for `failover.after`. Plans then leave it out."""


class FailoverStatus(Model):
    """Present while the active revision stands in for another, to go around lost sites."""

    sites: list[str]
    """The lost sites that the active revision leaves out."""
    base_revision: str
    """The PlanRevision that would be active if no site were lost."""
    input_digest: str
    """A digest of what the failover was planned from, so that the operator does not plan the same
    again."""


class PolicyStatus(CommonStatus):
    """The plan that is being followed, and how far its cycle has got."""

    active_revision: str | None = None
    """The name of the PlanRevision that is being followed."""
    pending_revision: str | None = None
    """The name of the PlanRevision that waits for approval."""
    input_digest: str | None = None
    """A digest of the resources that were last planned, so that the operator does not plan the same
    again."""
    current_interval: int | None = None
    """The number of the interval that is running now, from 0."""
    next_transition: Time | None = None
    """When the next interval begins."""
    cost: CostStatus | None = None
    """What the active plan costs for one cycle, in the policy's currency."""
    cost_text: str | None = None
    """The total cost, rounded and with its currency, as `kubectl get` shows it."""
    disturbance: DisturbanceStatus | None = None
    """What is interrupted by the change to the active plan from the plan that it was made from."""
    placed_chains: int | None = None
    """How many chains the active plan serves."""
    unplaced_chains: int | None = None
    """How many chains the active plan leaves out. Each says why in its own status."""
    enactment: Enactment | None = None
    """How mode `Enact` is getting on. It is present for as long as there may be Pods."""
    outages: list[OutageStatus] | None = None
    """In mode `Enact`, the sites that are down, or have not yet been up again for long enough."""
    failover: FailoverStatus | None = None
    """Present while the active revision is a temporary one that leaves out lost sites."""


class StopStatus(Model):
    """An instance that a flow passes through."""

    name: str
    """The instance's name in the plan."""
    function: str
    """The name of its NetworkFunction."""
    site: str
    """The name of the CloudInfrastructure that it is at."""
    pod: str | None = None
    """The name of its Ready Pod, in mode `Enact`. Without one the instance serves no traffic."""
    address: str | None = None
    """The first of `addresses`."""
    addresses: list[str] | None = None
    """The Pod's IPv4 and IPv6 addresses, on the function's `network` if it names one."""
    cluster: str | None = None
    """If the Pod is in another cluster, the name of the Secret with that cluster's kubeconfig."""


class FlowStatus(Model):
    """An equal share of the chain's traffic."""

    id: int | None = None
    """A number that names the flow within its chain. It stays the same while the chain has this
    flow."""
    version: str | None = None
    """Names the Pods that serve the flow. It changes when they or their first addresses do, and not
    for a resize or a new path."""
    share: float
    """The flow's share of the chain's new connections, from 0 to 1. A twin's is 0 until it takes
    over."""
    standby: bool | None = None
    """True if the flow is a twin. Twins are listed after the working flows, and the n-th twin backs
    the n-th working flow."""
    instances: list[StopStatus]
    """The instances that the flow passes through: one for each of the chain's functions, in
    order."""
    paths: list[list[str]]
    """The nodes that each hop crosses. The hops lead from the ingress to the first instance, from
    each instance to the next, and from the last to the egress."""


class DrainingStatus(Model):
    """An earlier version of a flow. Open connections stay on it, and new ones keep away."""

    id: int
    """The `id` of the flow that this is an earlier version of."""
    version: str
    """The `version` that the flow had."""
    until: Time
    """The time until which its Pods are kept, at least."""
    instances: list[StopStatus]
    """The instances that this version passes through, in order."""
    paths: list[list[str]]
    """The nodes that each of its hops crosses, as in `flows`."""


class ChainStatus(CommonStatus):
    """What the chain costs and where its traffic goes now."""

    cost: float | None = None
    """The chain's share of the plan's cost for one cycle."""
    sites: str | None = None
    """The sites that the chain uses now, separated by commas."""
    flows: list[FlowStatus] | None = None
    """Where the chain's traffic should go now. A chain that is too large for one instance is split
    into several equal flows."""
    draining: list[DrainingStatus] | None = None
    """Earlier versions of the flows, whose Pods still run. Open connections should stay on them,
    and new ones should not use them."""


class ResourceStatus(Model):
    """What instances hold of a resource that the site limits, as Kubernetes quantities."""

    held: str
    """The amount that instances hold in the current interval, as a Kubernetes quantity."""
    peak: str
    """The most that they hold in any interval."""


class SiteStatus(CommonStatus):
    """What the plan rents here."""

    cores: int | None = None
    """The cores that are rented for the current interval, in whole machines."""
    held_cores: float | None = None
    """How many of the rented cores instances hold, their `overheadCores` included."""
    resources: dict[str, ResourceStatus] | None = None
    """What instances hold of each resource that `spec.resources` lists."""
    peak_cores: int | None = None
    """The most cores that the plan rents in any interval."""
    commitment: int | None = None
    """With `billing: Committed`, the number of cores that the plan commits to. It includes
    `committedCores`."""
    cost: float | None = None
    """The rent of the site's cores for one cycle."""


class FunctionStatus(CommonStatus):
    """How the plan uses the function."""

    instances: int | None = None
    """How many instances of the function the plan has."""
    cores: float | None = None
    """The sum of their sizes in the current interval, without `overheadCores`."""


class ForecastStatus(CommonStatus):
    """Whether the forecast is usable, and what was measured for it."""

    peaks: Peaks | None = None
    """The peaks from the last successful reading of Prometheus. They stay in use if a later one
    fails."""
    means: Peaks | None = None
    """The mean rate that goes with each of those peaks."""
    unit: str | None = None
    """The unit of `peaks` and `means`, which is what `spec.unit` was when they were read."""
    period: str | None = None
    """The time that `peaks` and `means` cover."""
    samples: int | None = None
    """How many samples they were worked out from."""
    last_refresh_time: Time | None = None
    """When they were read. The condition `Refreshed` says whether a later attempt failed."""
    source_digest: str | None = None
    """A digest of the query and cycle that gave them. When either changes, the operator reads the
    history again at once."""


STATUS_OF: dict[str, type[CommonStatus]] = {
    "PlacementPolicy": PolicyStatus,
    "CloudInfrastructure": SiteStatus,
    "NetworkFunction": FunctionStatus,
    "TrafficForecast": ForecastStatus,
    "ServiceFunctionChain": ChainStatus,
}
"""The kinds whose status has more than the common fields."""
