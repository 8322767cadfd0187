"""The child process that makes one plan: a pickled task on stdin, a pickled answer on stdout."""

import gc
import os
import pickle
import signal
import sys
import threading
import time
from dataclasses import dataclass

from sfcplan.common.garbage import collect_less_often
from sfcplan.controller.revisions.revision import Revision, Specs
from sfcplan.model.plan import Plan
from sfcplan.model.problem import Problem
from sfcplan.model.settings import Settings


@dataclass(frozen=True)
class SolveTask:
    """All that a solver process needs to make a revision."""

    policy: str
    declared: str
    problem: Problem
    settings: Settings
    specs: Specs
    active: Plan | None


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
    # Loaded here, as the operator imports this module too, and before the task comes.
    from sfcplan.solvers import RefusedError, solve

    if not sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        return
    gc.disable()  # the task holds no garbage, and is kept until the end
    task: SolveTask = pickle.load(sys.stdin.buffer)
    gc.freeze()
    gc.enable()
    threading.Thread(target=_exit_with_the_operator, daemon=True).start()
    answer: Solved | str
    try:
        started = time.monotonic()
        plan = solve(task.problem, task.settings, task.active)
        seconds = time.monotonic() - started
        gc.disable()
        answer = Solved(Revision.pack(task.policy, task.declared, plan, task.specs), seconds)
    except RefusedError as error:
        answer = str(error)
    with answers:
        pickle.dump(answer, answers)
    os._exit(0)  # freeing a large plan piece by piece takes seconds


def _exit_with_the_operator() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)
