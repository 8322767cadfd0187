"""The kinds: those that users declare, and the one that the operator writes."""

from sfcplan.api.base import Manifest
from sfcplan.api.chain import ServiceFunctionChain
from sfcplan.api.forecast import TrafficForecast
from sfcplan.api.function import NetworkFunction
from sfcplan.api.policy import PlacementPolicy
from sfcplan.api.revision import PlanRevision
from sfcplan.api.site import CloudInfrastructure
from sfcplan.api.topology import NetworkTopology

INPUT_KINDS: dict[str, type[Manifest]] = {
    kind.__name__: kind
    for kind in (
        PlacementPolicy,
        NetworkTopology,
        CloudInfrastructure,
        NetworkFunction,
        TrafficForecast,
        ServiceFunctionChain,
    )
}
KINDS: tuple[type[Manifest], ...] = (*INPUT_KINDS.values(), PlanRevision)
