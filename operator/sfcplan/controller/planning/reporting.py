"""Turns the outcome of planning into every object's status. The timeline adds what is current."""

import asyncio
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from functools import cached_property

from sfcplan.analysis.outage.layouts import unprotected_chains
from sfcplan.common.text import counted
from sfcplan.controller.kube.resources import (
    CHAINS,
    FORECASTS,
    FUNCTIONS,
    POLICIES,
    REVISIONS,
    SITES,
    TOPOLOGIES,
    Object,
    Resource,
)
from sfcplan.controller.planning.figures import cost_phrase, disturbance_sentence, failover_sentence
from sfcplan.controller.planning.readiness import Readiness
from sfcplan.controller.planning.snapshot import NO_PEAKS, Snapshot, forecast_references
from sfcplan.controller.revisions.history import History
from sfcplan.controller.revisions.names import names_input, renamed_for
from sfcplan.controller.revisions.store import cost_fields
from sfcplan.controller.state.domain import View
from sfcplan.controller.state.statuses import Statuses
from sfcplan.manifests.faults import Fault

_BATCH = 200  # statuses between two turns of the event loop
_VALID = Readiness(True, "Valid", "The spec is valid.")
_PLACED = Readiness(True, "Placed", "The active plan serves it.")
_UNPROTECTED = Readiness(True, "Placed", "It is served, but without a standby during a failover.")
_NO_POLICY = Readiness(False, "NoPolicy", "The namespace has no valid PlacementPolicy.")
_NO_PLAN = Readiness(False, "NoPlan", "It is not planned. The PlacementPolicy's status says why.")
_UNAPPROVED = Readiness(False, "AwaitingApproval", "The plan that serves it is not approved yet.")

Entry = tuple[Resource, str, Readiness | None, Object]


@dataclass(frozen=True)
class Report:
    """What one pass of planning concluded, ready to be written as statuses."""

    view: View
    snapshot: Snapshot
    history: History | None
    blocked_by: Readiness | None
    """Why the input as it stands has no plan, or why the approved one is not followed."""

    async def write_objects(self, statuses: Statuses) -> None:
        for count, (resource, name, readiness, fields) in enumerate(self._entries()):
            if readiness:
                body = self.view.objects.get(resource, {}).get(name)
                generation = body["metadata"]["generation"] if body else 1
                fields["observedGeneration"] = generation
                readiness.write(statuses, resource, name)
            statuses.set(resource, name, fields)
            if count % _BATCH == 0:
                await asyncio.sleep(0)

    def write_policies(self, statuses: Statuses) -> None:
        for name, policy in self.view.objects[POLICIES].items():
            statuses.set(POLICIES, name, {"observedGeneration": policy["metadata"]["generation"]})
            if name == self.view.policy_name:
                statuses.set(POLICIES, name, self._policy_fields())
                self._policy_readiness().write(statuses, POLICIES, name)
            else:
                message = (
                    f'A namespace has one PlacementPolicy, and "{self.view.policy_name}" is it.'
                )
                Readiness.stalled("Conflict", message).write(statuses, POLICIES, name)

    def _policy_readiness(self) -> Readiness:
        if self.blocked_by:
            return self.blocked_by
        plan, pending = self.view.plan, self.history.pending if self.history else None
        if pending:
            message = f"Revision {pending.name} waits for spec.approvedRevision to name it."
            message += disturbance_sentence(pending.plan)
            return Readiness(plan is not None, "AwaitingApproval", message)
        assert plan
        message = f"It serves {counted(len(plan.usage.chains), 'chain')} for {cost_phrase(plan)}."
        if plan.unplaced:
            message += f" It leaves out {len(plan.unplaced)}, such as {plan.unplaced[0].chain}."
        if plan.solver.cut_short:
            message += " The time limit cut the search short."
        message += failover_sentence(self.view.lost_sites)
        return Readiness(True, "Planned", message + self._better_approval())

    def _better_approval(self) -> str:
        """A change that leaves the plan as it is makes no revision, and so asks for no approval."""
        policy, declared = self.view.policy, self.snapshot.declared
        if policy is None or policy.spec.approval != "Manual":
            return ""
        approved = policy.spec.approved_revision
        if approved is None or names_input(approved, declared):
            return ""
        name = renamed_for(approved, policy.name, declared)
        return f" To be able to rebuild it from Git alone, approve it as {name}."

    def _policy_fields(self) -> Object:
        if not (history := self.history):
            return {}
        plan = self.view.plan
        disturbance = plan.solver.disturbance if plan else None
        failover = None
        if (stand_in := history.stand_in) and (base := history.active):
            made_for = {"baseRevision": base.name, "inputDigest": stand_in.digest}
            failover = {"sites": sorted(stand_in.sites), **made_for}
        return {
            "failover": failover,
            "activeRevision": self.view.revision,
            "pendingRevision": history.pending.name if history.pending else None,
            "inputDigest": history.planned or None,
            **(cost_fields(plan) if plan else {"cost": None, "costText": None}),
            "disturbance": asdict(disturbance) if disturbance else None,
            "placedChains": len(plan.usage.chains) if plan else None,
            "unplacedChains": len(plan.unplaced) if plan else None,
        }

    def _entries(self) -> Iterator[Entry]:
        objects, plan = self.view.objects, self.view.plan
        for resource in (TOPOLOGIES, FORECASTS):
            for name in objects[resource]:
                yield resource, name, self._faults.get((resource.kind, name), _VALID), {}
        instances = Counter(each.function for each in plan.instances) if plan else Counter()
        for name in objects[FUNCTIONS]:
            fields: Object = {"instances": instances[name] if plan else None}
            yield (
                FUNCTIONS,
                name,
                self._faults.get((FUNCTIONS.kind, name)) or self._valid(name),
                fields,
            )
        for name in objects[SITES]:
            usage = plan.usage.sites.get(name) if plan else None
            fields = {
                "peakCores": max(usage.cores) if usage else None,
                "commitment": plan.commitments.get(name) if plan else None,
                "cost": _rounded(sum(usage.rent)) if usage else None,
            }
            yield SITES, name, self._faults.get((SITES.kind, name), _VALID), fields
        yield from self._revision_entries()
        for name in objects[CHAINS]:
            cost = plan.usage.chains.get(name) if plan else None
            yield CHAINS, name, self._chain_readiness(name), {"cost": _rounded(cost)}

    def _valid(self, function: str) -> Readiness:
        found = (each.message for each in self.snapshot.warnings if each.name == function)
        return replace(_VALID, message=_VALID.message + "".join(f" Warning: {m}." for m in found))

    def _revision_entries(self) -> Iterator[Entry]:
        if not (history := self.history):
            return
        for name, stored in history.stored.items():
            if name == self.view.revision:
                readiness = Readiness(True, "Active", "The policy follows this plan.")
            elif history.active and name == history.active.name:
                readiness = Readiness(True, "FailedOver", "A failover stands in for it.")
            elif history.pending and name == history.pending.name:
                readiness = Readiness(True, "Pending", "It waits for approval.")
            else:
                readiness = Readiness(True, "Superseded", "It is kept as history.")
            yield from ((REVISIONS, part, readiness, {}) for part in stored.metadata)

    def _chain_readiness(self, name: str) -> Readiness | None:
        """None leaves the chain's conditions as they are, until the solve has ended."""
        if fault := self._faults.get((CHAINS.kind, name)):
            return fault
        if self.view.policy is None:
            return _NO_POLICY
        if self.blocked_by and self.blocked_by.ready is None:
            return None
        if name not in self._edited_chains:
            if name in self._unplaced:
                return Readiness.stalled("Unplaced", self._unplaced[name])
            if self.view.plan and name in self.view.plan.usage.chains:
                return _UNPROTECTED if name in self._unprotected else _PLACED
        return _NO_PLAN if self.blocked_by else _UNAPPROVED

    @cached_property
    def _edited_chains(self) -> set[str]:
        """Those whose spec is not the one that the active plan was made for."""
        history = self.history
        if not (history and history.active and (self.blocked_by or history.pending)):
            return set()
        planned = history.active.specs()[CHAINS.kind]
        chains = self.view.objects[CHAINS].items()
        return {name for name, chain in chains if planned.get(name) != {"spec": chain["spec"]}}

    @cached_property
    def _unprotected(self) -> set[str]:
        history = self.history
        if not (history and history.stand_in and history.active):
            return set()
        return unprotected_chains(history.stand_in.revision.plan, history.active.plan)

    @cached_property
    def _unplaced(self) -> dict[str, str]:
        plan = self.view.plan
        return {entry.chain: entry.reason for entry in plan.unplaced} if plan else {}

    @cached_property
    def _faults(self) -> dict[tuple[str, str], Readiness]:
        by_object: dict[tuple[str, str], list[Fault]] = {}
        for fault in self.snapshot.faults:
            by_object.setdefault((fault.kind, fault.name), []).append(fault)
        return {key: self._refusal(faults) for key, faults in by_object.items()}

    def _refusal(self, faults: list[Fault]) -> Readiness:
        message = "; ".join(fault.message for fault in faults)
        return Readiness(False, faults[0].reason, message, not all(map(self._is_transient, faults)))

    def _is_transient(self, fault: Fault) -> bool:
        """Peaks that Prometheus has yet to give are nobody's mistake."""
        if fault.kind == CHAINS.kind and fault.reason == "MissingForecast":
            references = forecast_references(self.view.objects[CHAINS][fault.name]["spec"])
            return references[fault.field.split(".")[1]]["name"] in self._unmeasured
        return fault.reason == NO_PEAKS

    @cached_property
    def _unmeasured(self) -> set[str]:
        return {fault.name for fault in self.snapshot.faults if fault.reason == NO_PEAKS}


def blocked(blockers: tuple[Fault, ...]) -> Readiness:
    more = f" ({len(blockers) - 1} more faults)" if len(blockers) > 1 else ""
    return Readiness.stalled(blockers[0].reason, f"{blockers[0]}{more}")


def _rounded(cost: float | None) -> float | None:
    """Digits that nobody reads would be rewritten with every plan."""
    return None if cost is None else float(f"{cost:.6g}")
