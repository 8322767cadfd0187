"""The desired state that the active plan, the sites and the templates make."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from datetime import timedelta
from functools import cache, cached_property
from itertools import pairwise
from typing import TypeVar

from pydantic import BaseModel, ValidationError

from sfcplan.api.function import FunctionSpec
from sfcplan.api.policy import TransitionSpec
from sfcplan.api.quantity import amounts
from sfcplan.api.site import SiteSpec, Target
from sfcplan.api.topology import TopologySpec
from sfcplan.api.units import to_timedelta
from sfcplan.controller.enact.pods.template import PodTemplate, cluster_of, is_usable
from sfcplan.controller.enact.transition.resources import Overhead
from sfcplan.controller.enact.transition.state import DesiredState, TargetSite
from sfcplan.controller.kube.resources import FUNCTIONS, SITES, TOPOLOGIES, Object
from sfcplan.controller.state.domain import View
from sfcplan.controller.state.steering import HOME, Path
from sfcplan.manifests.topology import links_of
from sfcplan.model.plan import Layout, Plan
from sfcplan.model.units import to_millicores

Spec = TypeVar("Spec", bound=BaseModel)


@dataclass(frozen=True)
class AdoptedPlan:
    """A revision that the Pods follow, with the sites and templates of that moment."""

    revision: str | None
    desired: DesiredState
    templates: Mapping[tuple[str, str], PodTemplate]
    """By (function, site)."""
    clusters: frozenset[str]
    """Those in which the plan runs a Pod at some time."""
    providers: Mapping[str, str]

    @cached_property
    def has_twins(self) -> bool:
        return any(flow.standby for flow in self.desired.layout.flows)

    @cached_property
    def chains(self) -> frozenset[str]:
        return frozenset(flow.chain for flow in self.desired.layout.flows)


def adopt(view: View, plan: Plan, transition: TransitionSpec) -> AdoptedPlan:
    specs = dict(valid_specs(view.objects[SITES], SiteSpec))
    targets = {name: spec.target or Target() for name, spec in specs.items()}
    sites = {
        name: TargetSite(to_millicores(used.capacity), used.node, declared=False)
        for name, used in plan.usage.sites.items()
    }
    for name, spec in specs.items():
        # The plan's paths end at the node that the site had when the plan was made.
        node = sites[name].node if name in sites else spec.node
        cluster, limits = cluster_of(targets[name]), dict(amounts(spec.resources))
        sites[name] = TargetSite(to_millicores(spec.cores), node, cluster, limits=limits)
    functions = dict(valid_specs(view.objects[FUNCTIONS], FunctionSpec))
    overheads = {
        name: Overhead(to_millicores(spec.overhead_cores), dict(amounts(spec.resources)))
        for name, spec in functions.items()
    }
    bodies = {
        name: spec.template
        for name, spec in functions.items()
        if spec.template and is_usable(spec.template, overheads[name].named)
    }
    places = {(each.function, site) for each in plan.instances for site in each.sites}
    templates = {
        (function, site): PodTemplate(
            function, bodies[function], targets[site], overheads[function].named
        )
        for function, site in places
        if function in bodies and site in targets
    }
    desired = DesiredState(
        layout=plan,
        cycle=plan.cycle,
        sites=sites,
        versions={place: template.version for place, template in templates.items()},
        overheads=overheads,
        immovable=frozenset(name for name, spec in functions.items() if not spec.movable),
        lead=to_timedelta(transition.lead_time),
        drain=to_timedelta(transition.drain_time),
        drains=_drain_times(functions),
        min_ready=to_timedelta(transition.min_ready_time),
        networks={name: spec.network for name, spec in functions.items() if spec.network},
        detour=_detours(view.objects[TOPOLOGIES], plan),
    )
    clusters = frozenset(sites[site].cluster for _, site in places)
    providers = {name: used.provider for name, used in plan.usage.sites.items()}
    return AdoptedPlan(view.revision, desired, templates, clusters, providers)


def declared_clusters(view: View) -> frozenset[str]:
    """The other clusters that sites name, whether a plan uses them or not."""
    targets = (spec.target or Target() for _, spec in valid_specs(view.objects[SITES], SiteSpec))
    return frozenset(map(cluster_of, targets)) - {HOME}


def empty_plan(view: View, transition: TransitionSpec) -> AdoptedPlan:
    """The plan to run nothing."""
    nothing = Layout(instances=(), flows=(), paths=())
    drains = _drain_times(dict(valid_specs(view.objects[FUNCTIONS], FunctionSpec)))
    desired = DesiredState(layout=nothing, drain=to_timedelta(transition.drain_time), drains=drains)
    return AdoptedPlan(None, desired, {}, frozenset(), {})


def _drain_times(functions: Mapping[str, FunctionSpec]) -> dict[str, timedelta]:
    return {name: to_timedelta(s.drain_time) for name, s in functions.items() if s.drain_time}


def valid_specs(objects: Mapping[str, Object], model: type[Spec]) -> Iterator[tuple[str, Spec]]:
    for name, each in objects.items():
        try:
            yield name, model.model_validate(each.get("spec"))
        except ValidationError:
            continue  # the object's own status says what is wrong with it


def _detours(topologies: Mapping[str, Object], plan: Plan) -> Callable[[str, str], Path]:
    import networkx as nx  # a tenth of the operator's start, and only Enact needs it

    network: nx.Graph[str] = nx.Graph()
    for _, topology in valid_specs(topologies, TopologySpec):
        for link in links_of(topology):
            network.add_edge(*link.between, km=link.length_km)
    if not network:
        network.add_edges_from(link for path in plan.paths for link in pairwise(path))

    @cache
    def shortest(source: str, target: str) -> Path:
        if source == target:
            return (source,)
        try:
            return tuple(nx.shortest_path(network, source, target, weight="km"))
        except (nx.NetworkXNoPath, nx.NodeNotFound):
            return ()

    return shortest
