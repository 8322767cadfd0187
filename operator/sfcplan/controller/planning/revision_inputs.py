"""The input that each revision was made for. After an edit, that is not the present one."""

import asyncio
from dataclasses import dataclass
from weakref import WeakKeyDictionary

from sfcplan.controller.planning.snapshot import Snapshot, problem_of
from sfcplan.controller.revisions.history import History
from sfcplan.controller.revisions.revision import Revision, Specs
from sfcplan.controller.state.domain import Domain, Objects
from sfcplan.model.plan import Plan
from sfcplan.model.problem import Problem


@dataclass(frozen=True, eq=False)
class RevisionInput:
    """A revision's problem, and the specs that make it."""

    problem: Problem | None
    specs: Specs
    complete: bool = True
    """A revision of the first release stored no sites or links, and today's may lack some."""


class RevisionInputs:
    """Keeps each revision's input for as long as the revision, as reading it can take seconds."""

    def __init__(self, domain: Domain) -> None:
        self._domain = domain
        self._known: WeakKeyDictionary[Revision, RevisionInput] = WeakKeyDictionary()
        self._read_at: Snapshot | None = None

    async def of(self, revision: Revision, snapshot: Snapshot, history: History) -> RevisionInput:
        if snapshot is not self._read_at:
            self._read_at = snapshot  # what an input lacked may have come back
            self._known = WeakKeyDictionary({r: i for r, i in self._known.items() if i.complete})
        if snapshot.problem and revision is history.latest and history.planned == snapshot.digest:
            self._known[revision] = RevisionInput(snapshot.problem, snapshot.specs)
        elif revision not in self._known:
            objects = self._domain.view.objects
            self._known[revision] = await asyncio.to_thread(_read, revision, objects)
        return self._known[revision]


def _read(revision: Revision, present: Objects) -> RevisionInput:
    problem = problem_of(revision, present)
    complete = problem is not None and _covers(problem, revision.plan)
    return RevisionInput(problem, revision.specs(), complete)


def _covers(problem: Problem, plan: Plan) -> bool:
    return (
        plan.usage.chains.keys() <= problem.chains.keys()
        and plan.usage.sites.keys() <= problem.sites.keys()
        and all((link.source, link.target) in problem.arcs for link in plan.usage.links)
    )
