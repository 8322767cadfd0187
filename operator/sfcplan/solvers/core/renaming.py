"""Hands the names of an earlier plan's instances on, so that Pods stay where they can."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import count

from sfcplan.model.plan import FlowKey, Instance, Layout
from sfcplan.model.problem import Chain

_NAME = re.compile(r"[a-z0-9][-.a-z0-9]*")  # a document from elsewhere may hold anything
_UNKNOWN = object()


def inherit_names(layout: Layout, earlier: Layout, chains: Mapping[str, Chain]) -> Layout:
    """A name goes to an instance with the same sites if there is one, else with the same flows.

    A Pod keeps the state of its flows, so one that a tenant has left does not go to another.
    """
    old = {
        instance.name: instance for instance in earlier.instances if _NAME.fullmatch(instance.name)
    }
    new = {instance.name: instance for instance in layout.instances}
    old_at = dict(_stops(earlier))
    shared = Counter(
        (name, old_at[stop]) for stop, name in _stops(layout) if old_at.get(stop) in old
    )
    related = [pair for pair, _ in shared.most_common()]
    heirs: dict[str, str] = {}
    unclaimed = dict(old)

    def bequeath(name: str, old_name: str) -> None:
        if name not in heirs and old_name in unclaimed:
            heirs[name] = unclaimed.pop(old_name).name

    for name, old_name in related:
        if new[name].sites == old[old_name].sites:
            bequeath(name, old_name)
    alike: defaultdict[tuple[object, ...], list[str]] = defaultdict(list)
    old_tenant, tenant = _tenants(earlier, chains), _tenants(layout, chains)
    for instance in reversed(unclaimed.values()):
        alike[instance.function, instance.sites, old_tenant.get(instance.name, _UNKNOWN)].append(
            instance.name
        )
    for name, instance in new.items():
        if name not in heirs and (names := alike[instance.function, instance.sites, tenant[name]]):
            bequeath(name, names.pop())
    for name, old_name in related:
        bequeath(name, old_name)

    # A name that has just fallen free is not used again: its Pod may still be running.
    fresh = {each.function: _free_names(each.function, old) for each in new.values()}
    name_of = {name: heirs.get(name) or next(fresh[each.function]) for name, each in new.items()}
    renamed = (replace(instance, name=name_of[name]) for name, instance in new.items())
    return replace(
        layout,
        instances=tuple(
            sorted(renamed, key=lambda each: (each.function, len(each.name), each.name))
        ),
        flows=tuple(
            replace(flow, instances=tuple(name_of[name] for name in flow.instances))
            for flow in layout.flows
        ),
    )


def _tenants(layout: Layout, chains: Mapping[str, Chain]) -> dict[str, str | None]:
    """By instance. Where all its chains are gone, that is known only if there are no tenants."""
    if not any(chain.tenant for chain in chains.values()):
        return dict.fromkeys(instance.name for instance in layout.instances)
    flows = (flow for flow in layout.flows if flow.chain in chains)
    return {name: chains[flow.chain].tenant for flow in flows for name in flow.instances}


def _stops(layout: Layout) -> Iterator[tuple[tuple[FlowKey, str, int], str]]:
    """Each stop, as its flow, function and which visit to that it is, with its instance."""
    function_of = {instance.name: instance.function for instance in layout.instances}
    for key, flow in layout.flows_by_key().items():
        functions = [function_of.get(name, "") for name in flow.instances]
        for position, (function, name) in enumerate(zip(functions, flow.instances, strict=True)):
            yield (key, function, functions[:position].count(function)), name


def _free_names(function: str, taken: dict[str, Instance]) -> Iterator[str]:
    return (name for number in count() if (name := f"{function}-{number}") not in taken)
