"""The child process that makes one plan: a pickled task on stdin, a pickled answer on stdout."""

import gc
import importlib
import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass

from sfcplan.common.garbage import collect_less_often
from sfcplan.controller.revisions.revision import Revision, Specs
from sfcplan.model.plan import Plan
from sfcplan.model.problem import Problem
from sfcplan.model.settings import Settings


@dataclass(frozen=True)
class OutageTask:
    """Asks for a plan that stands in for `base` while sites are lost."""

    base: Plan
    lost: frozenset[str]


@dataclass(frozen=True)
class SolveTask:
    """All that a solver process needs to make a revision."""

    policy: str
    declared: str
    problem: Problem
    settings: Settings
    specs: Specs
    active: Plan | None
    outage: OutageTask | None = None


@dataclass(frozen=True)
class Solved:
    """A solver process's answer, unless that is the text of a refusal."""

    revision: Revision
    seconds: float
    """In the algorithm itself."""


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the operator, which ends us
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # native solvers print

    collect_less_often()
    importlib.import_module("sfcplan.analysis.outage.repair")  # the solvers, before the task comes

    if not sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        return
    gc.disable()  # the task holds no garbage, and is kept until the end
    task: SolveTask = pickle.load(sys.stdin.buffer)
    gc.freeze()
    gc.enable()
    threading.Thread(target=_exit_with_the_operator, daemon=True).start()
    answer = work_on(task, before_packing=gc.disable)
    with answers:
        pickle.dump(answer, answers)
    os._exit(0)  # freeing a large plan piece by piece takes seconds


def work_on(task: SolveTask, before_packing: Callable[[], None] = lambda: None) -> Solved | str:
    # Not at the top, as the operator imports this module too.
    from sfcplan.analysis.outage.repair import plan_around
    from sfcplan.solvers import RefusedError, solve

    started = time.monotonic()
    try:
        if outage := task.outage:
            plan = plan_around(task.problem, task.settings, outage.base, outage.lost, task.active)
        else:
            plan = solve(task.problem, task.settings, task.active)
    except RefusedError as error:
        return str(error)
    seconds = time.monotonic() - started
    before_packing()
    return Solved(Revision.pack(task.policy, task.declared, plan, task.specs), seconds)


def _exit_with_the_operator() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)
