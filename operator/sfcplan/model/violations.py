"""The rules that a well-formed layout can still break. No solver shares this code."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from sfcplan.common.text import cores_text, quantity
from sfcplan.model.plan import Layout, LinkUsage, SiteUsage
from sfcplan.model.problem import Problem
from sfcplan.model.traffic import Traffic
from sfcplan.model.units import MILLICORES, to_cores


def violations(
    problem: Problem,
    layout: Layout,
    traffic: Traffic,
    sites: Mapping[str, SiteUsage],
    links: Sequence[LinkUsage],
) -> Iterator[str]:
    yield from _sizes(problem, layout, traffic)
    yield from _instances(problem, layout)
    yield from _sites(problem, layout, sites)
    yield from _links(links)
    yield from _paths(problem, layout, traffic)
    yield from _chains(problem, layout)
    yield from _standbys(layout)


def _sizes(problem: Problem, layout: Layout, traffic: Traffic) -> Iterator[str]:
    functions = list(problem.functions.values())
    limits = [
        (f.capacity_kbps, f.cores * MILLICORES, f.step_millicores, f.min_millicores)
        for f in functions
    ]
    by_instance = np.array(limits, np.int64).reshape(-1, 4)[traffic.instance_function]
    capacity, most, step, least = by_instance.T[:, :, None]
    size, load = traffic.size, traffic.load
    # The products stay within 64 bits wherever the other two conditions hold.
    carries = (load <= capacity) & (size <= most) & (load * most <= size * capacity)
    in_steps = (size % step == 0) & (abs(traffic.exact_size - size) < 1e-6)
    wrong = ~(carries & in_steps & (size >= np.maximum(least, step)))
    for number in np.flatnonzero(wrong.any(axis=1)).tolist():
        instance, t = layout.instances[number], int(wrong[number].argmax())
        function = problem.functions[instance.function]
        rule = (
            f"it needs {function.cores_needed(int(load[number, t]))} and may have {function.cores}"
        )
        if not in_steps[number, t]:
            rule = f"its sizes are multiples of {to_cores(function.step_millicores)}"
        yield f"instance {instance.name} has {instance.cores[t]} cores in interval {t}; {rule}"


def _instances(problem: Problem, layout: Layout) -> Iterator[str]:
    for instance in layout.instances:
        function = problem.functions[instance.function]
        if not function.movable and len(set(instance.sites)) > 1:
            yield f"instance {instance.name} moves, and function {function.name} is not movable"
        if function.allowed_sites is not None:
            for site in sorted(set(instance.sites).difference(function.allowed_sites)):
                yield f"function {function.name} may not use site {site}"


def _sites(problem: Problem, layout: Layout, usage: Mapping[str, SiteUsage]) -> Iterator[str]:
    for name, site in problem.sites.items():
        held, rented = max(usage[name].held), max(usage[name].cores)
        commitment = layout.commitments.get(name, 0)
        if held > site.usable_cores:
            limit = "is cordoned" if site.cordoned else f"has {site.cores}"
            yield f"site {name} holds {cores_text(held)} cores and {limit}"
        for resource, use in usage[name].resources.items():
            if max(use.held) > use.limit:
                peak, limit = quantity(max(use.held)), quantity(use.limit)
                yield f"site {name} holds {peak} of {resource} and has {limit}"
        if site.committed and commitment < site.committed_cores:
            yield f"site {name} commits {commitment} cores; {site.committed_cores} are bought"
        if site.committed and site.on_demand_price is None and commitment < rented:
            yield f"site {name} commits {commitment} of {rented} cores and sells none on demand"
        if commitment % site.machine_cores:
            yield f"site {name} commits {commitment} cores; a machine has {site.machine_cores}"


def _links(links: Sequence[LinkUsage]) -> Iterator[str]:
    for link in links:
        if link.capacity_kbps is not None and max(link.load_kbps) > link.capacity_kbps:
            yield (
                f"link {link.source} to {link.target} carries {max(link.load_kbps)} kbit/s "
                f"and takes {link.capacity_kbps}"
            )


def _paths(problem: Problem, layout: Layout, traffic: Traffic) -> Iterator[str]:
    for number in traffic.astray():
        yield f"chain {layout.flows[number].chain} has a path that does not join its hop's ends"
    for flow, on_links in zip(layout.flows, traffic.latency_ns().max(axis=1).tolist(), strict=True):
        chain = problem.chains[flow.chain]
        if chain.max_latency_ns is not None:
            latency = on_links + problem.processing_ns(chain)
            if latency > chain.max_latency_ns:
                limit = chain.max_latency_ns / 1e6
                yield f"chain {chain.name} takes {latency / 1e6:g} ms and may take {limit:g} ms"


def _chains(problem: Problem, layout: Layout) -> Iterator[str]:
    sites = {instance.name: instance.sites for instance in layout.instances}
    tenants: defaultdict[str, set[str | None]] = defaultdict(set)
    for flow in layout.flows:
        chain = problem.chains[flow.chain]
        for name in flow.instances:
            tenants[name].add(chain.tenant)
            if chain.allowed_sites is not None:
                for site in sorted(set(sites[name]).difference(chain.allowed_sites)):
                    yield f"chain {chain.name} may not use site {site}"
    for name, served in tenants.items():
        if len(served) > 1:
            yield f"instance {name} serves {len(served)} tenants"


def _standbys(layout: Layout) -> Iterator[str]:
    sites = {instance.name: instance.sites for instance in layout.instances}
    flows = layout.flows_by_key() if any(flow.standby for flow in layout.flows) else {}
    for key, twin in flows.items():
        if twin.standby:
            pair = flows[key._replace(standby=False)], twin
            working, backing = (
                zip(*map(sites.__getitem__, f.instances), strict=True) for f in pair
            )
            for t, (ours, theirs) in enumerate(zip(working, backing, strict=True)):
                if common := set(ours).intersection(theirs):
                    where = f"site {min(common)} in interval {t}"
                    yield f"chain {key.chain} and its standby both use {where}"
                    break
