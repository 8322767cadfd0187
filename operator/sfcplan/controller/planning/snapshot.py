"""The problem that a namespace's objects make at one moment, or the faults that prevent one."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from sfcplan.controller.kube.resources import (
    CHAINS,
    FORECASTS,
    FUNCTIONS,
    POLICIES,
    SITES,
    TOPOLOGIES,
    Object,
    Resource,
)
from sfcplan.controller.planning.debouncer import measurement, was_queried
from sfcplan.controller.revisions.revision import Revision, Specs
from sfcplan.controller.state.domain import Objects
from sfcplan.controller.state.ownership import by_age
from sfcplan.manifests.assembly import Inputs, assemble
from sfcplan.manifests.document import Document
from sfcplan.manifests.faults import Fault
from sfcplan.manifests.warnings import warnings_of
from sfcplan.model.problem import Problem
from sfcplan.model.settings import Bursting, Settings

NO_PEAKS = "NoPeaks"


@dataclass(frozen=True, kw_only=True, eq=False)
class Snapshot:
    """The checked input of one namespace, with a digest that identifies it."""

    faults: tuple[Fault, ...] = ()
    warnings: tuple[Fault, ...] = ()
    """What is valid, and yet unlikely to be meant."""
    blockers: tuple[Fault, ...] = ()
    """The faults for which there is no problem to plan."""
    problem: Problem | None = None
    settings: Settings = field(default_factory=Settings)
    bursting: Bursting = field(default_factory=Bursting)
    automatic: bool = False
    """Whether plans become active without approval."""
    specs: Specs = field(default_factory=dict)
    digest: str = ""
    declared: str = ""
    """A digest of what manifests say of the problem, without the peaks that were measured."""
    awaits_prometheus: bool = False
    """Some forecast has no peaks, and its first query has not ended yet."""


def oldest_policy(objects: Objects) -> Object | None:
    return next(iter(by_age(objects[POLICIES].values())), None)


def forecast_references(spec: Object) -> dict[str, Object]:
    """Those of a chain's spec, by field."""
    return {field: spec[field] for field in ("forecast", "returnForecast") if field in spec}


def take_snapshot(objects: Objects, active: Revision | None) -> Snapshot:
    """A served chain whose input goes bad is planned as it last was, so that it stays served."""
    policy = oldest_policy(objects)
    objects = {**objects, POLICIES: {policy["metadata"]["name"]: policy} if policy else {}}
    inputs = _assemble(objects)
    unmeasured = (objects[FORECASTS][f.name] for f in inputs.faults if f.reason == NO_PEAKS)
    snapshot = Snapshot(
        faults=inputs.faults,
        warnings=tuple(warnings_of(inputs.resources)),
        settings=inputs.settings,
        bursting=inputs.bursting,
        automatic=not policy or policy["spec"].get("approval") != "Manual",
        awaits_prometheus=not all(map(was_queried, unmeasured)),
    )
    if (problem := inputs.problem) is None:
        local = (CHAINS.kind, FORECASTS.kind)
        return replace(snapshot, blockers=tuple(f for f in inputs.faults if f.kind not in local))

    served = {flow.chain for flow in active.plan.flows} if active else set()
    broken = served.intersection(entry.chain for entry in problem.rejected)
    if active and broken:
        objects = _with_last_good(objects, inputs, broken, active.specs())
        last_good = _assemble(objects).problem or problem
        lost = broken - last_good.chains.keys()
        if lost and policy and policy["spec"]["mode"] == "Enact":
            # A plan without them would stop their Pods.
            blockers = (f for f in inputs.faults if f.kind == CHAINS.kind and f.name in lost)
            return replace(snapshot, blockers=tuple(blockers))
        rejected = tuple(entry for entry in problem.rejected if entry.chain not in last_good.chains)
        problem = replace(last_good, rejected=rejected)

    specs = _specs(objects, problem)
    return replace(
        snapshot,
        problem=problem,
        specs=specs,
        digest=_digest(problem, inputs.settings),
        declared=_digest(_unmeasured(problem, specs), inputs.settings),
    )


def _digest(problem: Problem, settings: Settings) -> str:
    kept_free = settings.keep_free_percent or ""  # no part of the settings' text
    return hashlib.sha256(f"{problem.digest}{settings}{kept_free}".encode()).hexdigest()[:20]


def _unmeasured(problem: Problem, specs: Specs) -> Problem:
    written = {
        name: forecast
        for name, forecast in problem.forecasts.items()
        if "prometheus" not in specs[FORECASTS.kind][name]["spec"]
    }
    return problem if written == problem.forecasts else replace(problem, forecasts=written)


def problem_of(revision: Revision, present: Objects) -> Problem | None:
    """What the revision was made for. Present objects stand in for kinds that it did not store."""
    plan, specs = revision.plan, revision.specs()
    cycle = {
        "period": f"{plan.cycle.period_seconds}s",
        "intervals": plan.cycle.intervals,
        "timeZone": plan.cycle.time_zone,
    }
    policy = _body(POLICIES, "default", {"spec": {"cycle": cycle, "currency": plan.currency}})
    objects = {
        POLICIES: {"default": policy},
        SITES: {name: each for name, each in present[SITES].items() if name in plan.usage.sites},
        TOPOLOGIES: present[TOPOLOGIES],
    }
    for kind in (SITES, TOPOLOGIES, FUNCTIONS, FORECASTS, CHAINS):
        if kind.kind in specs:
            objects[kind] = {n: _body(kind, n, each) for n, each in specs[kind.kind].items()}
    return _assemble(objects).problem


def _assemble(objects: Objects) -> Inputs:
    return assemble([Document(each) for kind in objects.values() for each in kind.values()])


def _with_last_good(objects: Objects, inputs: Inputs, broken: set[str], specs: Specs) -> Objects:
    faulty = {(fault.kind, fault.name) for fault in inputs.faults}

    def restore(resource: Resource, names: Iterable[str]) -> dict[str, Object]:
        """The valid objects of a kind, and the stored spec of each of `names` that is not."""
        kind = resource.kind
        valid = {n: each for n, each in objects[resource].items() if (kind, n) not in faulty}
        return {n: _body(resource, n, specs[kind][n]) for n in names if n in specs[kind]} | valid

    chains = restore(CHAINS, broken)
    restored = {name: chains[name]["spec"] for name in broken if name in chains}
    references = [
        (name, each)
        for name, spec in restored.items()
        for each in forecast_references(spec).values()
    ]
    forecasts = restore(FORECASTS, (reference["name"] for _, reference in references))
    functions = restore(
        FUNCTIONS, (name for spec in restored.values() for name in spec["functions"])
    )

    # A forecast can be valid, and yet too large for a chain. Other chains may go on using it, so
    # that chain gets the stored one under another name.
    oversized = {
        f.name for f in inputs.faults if (f.kind, f.reason) == (CHAINS.kind, "LimitExceeded")
    }
    for reference in (each for name, each in references if name in oversized):
        alias = f"last-good.{reference['name'].removeprefix('last-good.')}"[:253].rstrip("-.")
        forecasts[alias] = _body(FORECASTS, alias, specs[FORECASTS.kind][reference["name"]])
        reference["name"] = alias
    return {**objects, CHAINS: chains, FORECASTS: forecasts, FUNCTIONS: functions}


def _body(resource: Resource, name: str, stored: Object) -> Object:
    metadata = {"name": name, **stored.get("metadata", {})}
    return {**stored, "kind": resource.kind, "metadata": metadata}


def _specs(objects: Objects, problem: Problem) -> Specs:
    def stored_part(resource: Resource, body: Object) -> Object:
        # How Pods are made is no part of the problem, and may hold what is not for all to read.
        spec = {k: value for k, value in body["spec"].items() if k not in ("template", "target")}
        if resource == SITES:
            return {"metadata": {"labels": body["metadata"].get("labels", {})}, "spec": spec}
        status = measurement(body)
        return {"spec": spec, "status": status} if status else {"spec": spec}

    planned: dict[Resource, Iterable[str]] = {
        CHAINS: problem.chains,
        FORECASTS: problem.forecasts,
        FUNCTIONS: problem.functions,
        SITES: problem.sites,
        TOPOLOGIES: objects[TOPOLOGIES],
    }
    return {
        resource.kind: {name: stored_part(resource, objects[resource][name]) for name in names}
        for resource, names in planned.items()
    }
