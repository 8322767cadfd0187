"""The status of each kind. These models give the CRDs their schema, and check each write."""

from typing import Annotated, Literal

from pydantic import Field

from sfcplan.api.base import Model
from sfcplan.api.forecast import Peaks

Time = Annotated[str, Field(json_schema_extra={"format": "date-time"})]


class Condition(Model):
    """One aspect of the object's state."""

    type: str
    """Ready is on every object. Reconciling and Stalled are present only while they are true."""
    status: Literal["True", "False", "Unknown"]
    """Whether the condition holds."""
    reason: str
    """The cause, as one word."""
    message: str
    """The cause, as a sentence."""
    last_transition_time: Time
    """When the status last changed."""


class CommonStatus(Model):
    """What the operator has made of the object."""

    # To Flux an object with no status looks healthy. With this default it looks unseen.
    observed_generation: int = -1
    """The generation that this status describes."""
    conditions: list[Condition] | None = Field(
        default=None,
        json_schema_extra={"x-kubernetes-list-type": "map", "x-kubernetes-list-map-keys": ["type"]},
    )
    """The object's conditions."""


class CostStatus(Model):
    """What the plan costs per cycle, in the policy's currency."""

    total: float
    """The sum of the components."""
    cores: float
    """The rent of cores."""
    bandwidth: float
    """Links and egress fees."""
    deployment: float
    """Moves of instances between sites."""
    fees: float | None = None
    """The functions' licences and metered charges."""
    lower_bound: float
    """No valid plan of the placed chains costs less."""


class DisturbanceStatus(Model):
    """What changing to the active plan interrupts, in the plan that it was made from."""

    instances: int
    """The instances that move or lose a flow."""
    flows: int
    """The flows that move with those, or leave them. Their open connections may end."""
    cost: float
    """The deployment costs of those instances. It is paid once, and is no part of a cycle's."""


class StuckInstance(Model):
    """An instance that cannot get the Pod that it should have."""

    instance: str
    """Its name in the plan."""
    site: str
    """Where it should be."""
    reason: str
    """The cause, as one word."""
    message: str
    """The cause, in full."""


class Enactment(Model):
    """How the plan is being carried out. It is present for as long as there may be Pods."""

    revision: str | None = None
    """The PlanRevision that the Pods follow. It trails activeRevision by the settle time."""
    clusters: list[str] | None = None
    """The other clusters that may hold Pods, each as SECRET, or SECRET/KEY for an unusual key."""
    stuck: list[StuckInstance] | None = None
    """The first 20 instances that are stuck."""


class OutageStatus(Model):
    """A site that is down, or has not been up again for long enough."""

    site: str
    """Its CloudInfrastructure."""
    reason: str
    """Why it was last found down, as one word."""
    message: str
    """The same, in full."""
    since: Time
    """When it went down."""
    up_since: Time | None = None
    """When it came back. It is used again once it has stayed up for failover.restoreAfter."""
    lost: bool | None = None
    """True once it has been down for failover.after. Plans then go around it."""


class FailoverStatus(Model):
    """Present while the active revision stands in for another, to go around lost sites."""

    sites: list[str]
    """The sites that it goes around."""
    base_revision: str
    """The PlanRevision that it stands in for."""
    input_digest: str
    """Identifies what it was made for. The same is not planned again."""


class PolicyStatus(CommonStatus):
    """The plan that is being followed, and where in its cycle we are."""

    active_revision: str | None = None
    """The PlanRevision that is being followed."""
    pending_revision: str | None = None
    """The PlanRevision that waits for approval."""
    input_digest: str | None = None
    """Identifies the input that was planned last. The same input is not planned again."""
    current_interval: int | None = None
    """The interval of the cycle that is running, from 0."""
    next_transition: Time | None = None
    """When the next interval begins."""
    cost: CostStatus | None = None
    cost_text: str | None = None
    """The total, rounded and with its currency, for display."""
    disturbance: DisturbanceStatus | None = None
    placed_chains: int | None = None
    """How many chains the active plan serves."""
    unplaced_chains: int | None = None
    """How many chains it leaves out. Each says why in its own status."""
    enactment: Enactment | None = None
    outages: list[OutageStatus] | None = None
    """In mode Enact, the sites that are down or have just been."""
    failover: FailoverStatus | None = None


class StopStatus(Model):
    """An instance that a flow passes through."""

    name: str
    """The instance's name in the plan."""
    function: str
    """Its NetworkFunction."""
    site: str
    """The CloudInfrastructure that it is at."""
    pod: str | None = None
    """Its Pod, in mode Enact."""
    address: str | None = None
    """The first of its addresses."""
    addresses: list[str] | None = None
    """That Pod's IP addresses, of both families, on the function's network."""
    cluster: str | None = None
    """Where that Pod is in another cluster, the name of the Secret with its kubeconfig."""


class FlowStatus(Model):
    """An equal share of the chain's traffic."""

    id: int | None = None
    """It stays the same while the chain has this flow."""
    version: str | None = None
    """It changes when the flow's Pods do."""
    share: float
    """Its share of new connections, from 0 to 1. That of a twin is 0 until it takes over."""
    standby: bool | None = None
    """True for a twin. Twins follow the working flows, and the n-th twin backs the n-th."""
    instances: list[StopStatus]
    """One for each function, in order."""
    paths: list[list[str]]
    """The nodes of each hop, from the ingress to the egress."""


class DrainingStatus(Model):
    """An earlier version of a flow. Open connections stay on it, and new ones keep away."""

    id: int
    """The flow's id."""
    version: str
    """The version that it had."""
    until: Time
    """Its Pods are kept at least until then."""
    instances: list[StopStatus]
    """One for each function, in order."""
    paths: list[list[str]]
    """The nodes of each hop, from the ingress to the egress."""


class ChainStatus(CommonStatus):
    """What the chain costs and where its traffic goes now."""

    cost: float | None = None
    """Its share of the plan's cost per cycle."""
    sites: str | None = None
    """The sites that it uses now, separated by commas."""
    flows: list[FlowStatus] | None = None
    """The steering table."""
    draining: list[DrainingStatus] | None = None
    """The earlier versions of its flows whose Pods still run."""


class ResourceStatus(Model):
    """What instances hold of a resource that the site limits, as Kubernetes quantities."""

    held: str
    """In the current interval."""
    peak: str
    """The most in any interval."""


class SiteStatus(CommonStatus):
    """What the plan rents here."""

    cores: int | None = None
    """The cores that are rented for the current interval, in whole machines."""
    held_cores: float | None = None
    """What instances hold of those, with their overhead."""
    resources: dict[str, ResourceStatus] | None = None
    """Each resource of spec.resources."""
    peak_cores: int | None = None
    """The most that are planned for any interval."""
    commitment: int | None = None
    """The cores to commit to, with billing Committed."""
    cost: float | None = None
    """The rent per cycle."""


class FunctionStatus(CommonStatus):
    """How the plan uses the function."""

    instances: int | None = None
    """How many instances of it the plan has."""
    cores: float | None = None
    """Their sizes in the current interval, added up, without their overhead."""


class ForecastStatus(CommonStatus):
    """Whether the forecast is usable, and what was measured for it."""

    peaks: Peaks | None = None
    """The last good peaks that were read from Prometheus."""
    means: Peaks | None = None
    """The mean rate under each of those peaks."""
    unit: str | None = None
    """Their unit: the spec's, when they were read."""
    period: str | None = None
    """The time that they cover."""
    samples: int | None = None
    """How many samples they were taken from."""
    last_refresh_time: Time | None = None
    """When they were read. The condition Refreshed says whether a later attempt failed."""
    source_digest: str | None = None
    """Identifies the query and cycle that gave them. A change of either is read at once."""


STATUS_OF: dict[str, type[CommonStatus]] = {
    "PlacementPolicy": PolicyStatus,
    "CloudInfrastructure": SiteStatus,
    "NetworkFunction": FunctionStatus,
    "TrafficForecast": ForecastStatus,
    "ServiceFunctionChain": ChainStatus,
}
"""The kinds whose status has more than the common fields."""
