"""Puts the resources of one namespace together as a problem.

A fault in a chain or a forecast costs only the chains that it touches. Any other fault blocks
planning, as a plan without a site or a link would move what is running for the sake of a typo.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from sfcplan.api.chain import ServiceFunctionChain
from sfcplan.api.forecast import TrafficForecast
from sfcplan.api.function import NetworkFunction
from sfcplan.api.policy import BurstSpec, PlacementPolicy, PolicySpec
from sfcplan.api.quantity import amounts
from sfcplan.api.site import CloudInfrastructure
from sfcplan.api.topology import NetworkTopology
from sfcplan.api.units import kbps, seconds
from sfcplan.manifests.chains import ChainReader, read_forecast
from sfcplan.manifests.document import Document
from sfcplan.manifests.faults import Fault
from sfcplan.manifests.limits import count_faults, flow_faults
from sfcplan.manifests.resources import Resources
from sfcplan.manifests.topology import links_of, nodes_of, topology_faults
from sfcplan.model.demand import Forecast
from sfcplan.model.plan import Unplaced
from sfcplan.model.problem import Fees, Function, Problem, Site
from sfcplan.model.settings import Bursting, Settings
from sfcplan.model.units import to_millicores

_LOCAL_KINDS = (ServiceFunctionChain.__name__, TrafficForecast.__name__)


@dataclass(frozen=True, slots=True)
class Inputs:
    """What the manifests of a namespace amount to."""

    problem: Problem | None
    """None where a fault blocks planning."""
    settings: Settings
    resources: Resources
    faults: tuple[Fault, ...]
    warnings: tuple[str, ...] = ()
    bursting: Bursting = field(default_factory=Bursting)
    """It is no part of the problem, so that a change to it causes no replan."""


def assemble(documents: Sequence[Document], earlier_faults: Iterable[Fault] = ()) -> Inputs:
    """Without a PlacementPolicy, the defaults apply."""
    resources = Resources()
    if excess := tuple(count_faults(Counter(document.kind for document in documents))):
        return Inputs(None, Settings(), resources, (*earlier_faults, *excess))
    faults = [*earlier_faults, *(fault for each in documents for fault in resources.add(each))]
    unreadable = any(not fault.kind for fault in faults)
    faults += _presence_faults(resources, documents, report_missing=not unreadable)
    policy = next((p.spec for p in resources.of(PlacementPolicy).values()), PolicySpec())
    topology = next(iter(resources.of(NetworkTopology).values()), None)
    # With a file unread, every name that it declares would be reported as missing.
    problem = _problem(resources, policy, topology, faults) if topology and not unreadable else None
    bursting = _bursting(policy.burst or BurstSpec(), resources)
    return Inputs(problem, policy.solver.to_settings(), resources, tuple(faults), bursting=bursting)


def _presence_faults(
    resources: Resources, documents: Sequence[Document], *, report_missing: bool
) -> Iterator[Fault]:
    for single in (PlacementPolicy, NetworkTopology):
        objects = resources.of(single)
        for each in objects.values() if len(objects) > 1 else ():
            cause = f"a namespace has one {single.__name__}, not {', '.join(sorted(objects))}"
            yield resources.fault(each, (), cause, "Conflict")
    kinds = {document.kind for document in documents}
    for needed, reason in ((NetworkTopology, "NoTopology"), (CloudInfrastructure, "NoSites")):
        if report_missing and needed.__name__ not in kinds:
            yield Fault(cause=f"there is no {needed.__name__}", reason=reason)


def _problem(
    resources: Resources, policy: PolicySpec, topology: NetworkTopology, faults: list[Fault]
) -> Problem | None:
    """Adds to `faults` whatever is wrong between the resources."""
    cycle, nodes = policy.cycle.to_cycle(), nodes_of(topology.spec)
    faults += topology_faults(resources, topology)
    forecasts: dict[str, Forecast] = {}
    for name, declared in resources.of(TrafficForecast).items():
        match read_forecast(resources, declared, cycle):
            case Forecast() as forecast:
                forecasts[name] = forecast
            case fault:
                faults.append(fault)

    reader = ChainReader(resources, nodes, forecasts)
    sites = resources.of(CloudInfrastructure)
    for site in sites.values():
        if (node := site.spec.node) not in nodes:
            cause = reader.no_node(node)
            faults.append(resources.fault(site, ("spec", "node"), cause, "UnknownNode"))
    declared_chains = resources.of(ServiceFunctionChain)
    faults += (fault for chain in declared_chains.values() for fault in reader.faults(chain))
    if any(fault.kind not in _LOCAL_KINDS for fault in faults):
        return None

    functions = {
        name: _function(each, reader) for name, each in resources.of(NetworkFunction).items()
    }
    faulty = _rejected_chains(faults)
    chains = {name: reader.chain(c) for name, c in declared_chains.items() if name not in faulty}
    for name, cause in flow_faults(chains, functions, forecasts, cycle.intervals):
        path = ("spec", "forecast")
        faults.append(resources.fault(declared_chains[name], path, cause, "LimitExceeded"))
    rejected = _rejected_chains(faults)
    chains = {name: chain for name, chain in chains.items() if name not in rejected}
    return Problem(
        cycle=cycle,
        currency=policy.currency,
        sites={name: _site(site) for name, site in sites.items()},
        functions=functions,
        nodes=nodes,
        links=links_of(topology.spec),
        forecasts={name: forecasts[name] for chain in chains.values() for name in chain.forecasts},
        chains=chains,
        rejected=tuple(rejected.values()),
    )


def _bursting(burst: BurstSpec, resources: Resources) -> Bursting:
    stated = ((name, each.spec.max_cores) for name, each in resources.of(NetworkFunction).items())
    most = {name: to_millicores(cores) for name, cores in stated if cores}
    return Bursting(burst.target_utilization, int(seconds(burst.window)), most)


def _rejected_chains(faults: list[Fault]) -> dict[str, Unplaced]:
    """Each with the first of its faults."""
    return {
        fault.name: Unplaced(fault.name, fault.message)
        for fault in reversed(faults)
        if fault.kind == ServiceFunctionChain.__name__
    }


def _site(site: CloudInfrastructure) -> Site:
    spec, pricing = site.spec, site.spec.pricing
    return Site(
        name=site.name,
        node=spec.node,
        cores=spec.cores,
        reserved_price=pricing.reserved_per_core_hour,
        on_demand_price=pricing.on_demand_per_core_hour,
        committed=pricing.billing == "Committed",
        committed_cores=pricing.committed_cores,
        egress_per_gb=float(pricing.egress_per_gb),
        provider=spec.provider or "",
        cordoned=spec.cordoned,
        machine_cores=pricing.machine_cores,
        same_provider_egress_per_gb=pricing.same_provider_egress_per_gb,
        resources=amounts(spec.resources),
    )


def _function(function: NetworkFunction, reader: ChainReader) -> Function:
    spec, fees = function.spec, function.spec.fees
    return Function(
        name=function.name,
        capacity_kbps=math.floor(kbps(spec.capacity)),
        cores=spec.cores,
        deployment_cost=float(spec.deployment_cost),
        step_millicores=to_millicores(spec.core_step),
        min_millicores=to_millicores(spec.min_cores or 0),
        overhead_millicores=to_millicores(spec.overhead_cores),
        resources=amounts(spec.resources),
        latency_ns=math.ceil(seconds(spec.latency) * 10**9),
        movable=spec.movable,
        allowed_sites=reader.selected(spec.site_selector),
        fees=Fees(float(fees.per_instance_hour), float(fees.per_core_hour), float(fees.per_gb)),
    )
