"""Layouts for a repair to start from. They need not be valid, as a repair keeps only what fits."""

from collections import Counter
from collections.abc import Collection, Container
from dataclasses import replace

from sfcplan.model.plan import Flow, FlowKey, Layout, Plan
from sfcplan.model.problem import Problem


def sites_used(layout: Layout) -> set[str]:
    return {site for instance in layout.instances for site in instance.sites}


def flows_through(layout: Layout, sites: Collection[str]) -> set[FlowKey]:
    """The flows that have an instance at one of the sites, in any interval."""
    there = {each.name for each in layout.instances if not set(each.sites).isdisjoint(sites)}
    flows = layout.flows_by_key().items()
    return {key for key, flow in flows if not there.isdisjoint(flow.instances)}


def without_standbys(plan: Plan, chains: Container[str], lost: Collection[str]) -> Plan:
    """Of each flow of these chains and its twin, only the one that has outlived the loss."""
    flows, broken = plan.flows_by_key(), flows_through(plan, lost)

    def survivor(key: FlowKey) -> Flow:
        twin = key._replace(standby=True)
        if key.chain in chains and key in broken and twin in flows and twin not in broken:
            return replace(flows[twin], standby=False)
        return flows[key]

    kept = (key for key in flows if not (key.standby and key.chain in chains))
    return replace(plan, flows=tuple(map(survivor, kept)))


def with_chains_of(plan: Plan, other: Layout, chains: Container[str]) -> Plan:
    """The plan, and these chains where the other one has them."""
    names, offset = {each.name for each in plan.instances}, len(plan.paths)
    flows = (
        replace(flow, routes=tuple(tuple(n + offset for n in route) for route in flow.routes))
        for flow in other.flows
        if flow.chain in chains
    )
    return replace(
        plan,
        instances=(*plan.instances, *(each for each in other.instances if each.name not in names)),
        flows=(*plan.flows, *flows),
        paths=plan.paths + other.paths,
    )


def with_immovables_of(plan: Plan, other: Layout, problem: Problem) -> Plan:
    """The plan, but with the instances that cannot move as the other one has them.

    A chain that runs on its former twins there has those instances here too, and stays as it is.
    """
    immovable = {name for name, function in problem.functions.items() if not function.movable}
    rooted = {each.name: each for each in other.instances if each.function in immovable}
    instances = {each.name: each for each in plan.instances}
    on_twins = unprotected_chains(other, plan)
    theirs = {key: flow for key, flow in other.flows_by_key().items() if key.chain not in on_twins}

    def rerouted(key: FlowKey, flow: Flow) -> Flow:
        left = [name for name in theirs[key].instances if name in rooted] if key in theirs else []

        def counterpart(name: str) -> str:
            alike = (each for each in left if rooted[each].function == instances[name].function)
            if found := next(alike, None):
                left.remove(found)
            return found or name

        return replace(flow, instances=tuple(map(counterpart, flow.instances)))

    flows = tuple(rerouted(key, flow) for key, flow in plan.flows_by_key().items())
    return replace(plan, instances=tuple((instances | rooted).values()), flows=flows)


def with_names_of(plan: Plan, earlier: Layout, lost: Collection[str]) -> Plan:
    """Gives each instance's name back to the flows that did not use the lost sites.

    Names otherwise follow the majority, and flows that have to leave may outnumber those that stay.
    """
    kinds = [{i.name: (i.function, i.sites) for i in each.instances} for each in (earlier, plan)]
    flows, broken = plan.flows_by_key(), flows_through(earlier, lost)
    claims = Counter(
        (old, new)
        for key, flow in earlier.flows_by_key().items()
        if key in flows and key not in broken
        for old, new in zip(flow.instances, flows[key].instances, strict=False)
        if kinds[0][old] == kinds[1][new]
    )
    name_of = {each.name: each.name for each in plan.instances}
    bearer, settled = dict(name_of), set[str]()
    for (old, new), _ in claims.most_common():
        if settled.isdisjoint([old, name_of[new]]):
            rival, freed = bearer.pop(old, new), name_of[new]
            bearer.pop(freed, None)
            if rival != new:
                name_of[rival], bearer[freed] = freed, rival
            name_of[new], bearer[old] = old, new
            settled.add(old)
    return replace(
        plan,
        instances=tuple(replace(each, name=name_of[each.name]) for each in plan.instances),
        flows=tuple(
            replace(flow, instances=tuple(name_of[name] for name in flow.instances))
            for flow in plan.flows
        ),
    )


def unprotected_chains(stand_in: Layout, plan: Layout) -> set[str]:
    """The chains that have a standby in the plan, and are served without one in its stand-in."""
    served, twinned = (
        {f.chain for f in stand_in.flows},
        {f.chain for f in stand_in.flows if f.standby},
    )
    return {flow.chain for flow in plan.flows if flow.standby} & (served - twinned)
