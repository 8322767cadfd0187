"""The child process that makes one plan: a pickled task on stdin, a pickled answer on stdout."""

import os
import pickle
import signal
import sys
import threading
from dataclasses import dataclass

from sfcplan.controller.revisions.revision import Revision, Specs
from sfcplan.model.problem import Problem
from sfcplan.model.settings import Settings


@dataclass(frozen=True)
class SolveTask:
    """All that a solver process needs to make a revision."""

    policy: str
    problem: Problem
    settings: Settings
    specs: Specs
    active_payload: bytes | None


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the operator, which ends us
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # native solvers print

    # Loaded here, as the operator imports this module too, and before the task comes.
    from sfcplan.solvers import RefusedError, solve

    if not sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        return
    task: SolveTask = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_exit_with_the_operator, daemon=True).start()
    start = Revision.unpack("", task.active_payload).plan if task.active_payload else None
    answer: Revision | str
    try:
        answer = Revision.pack(task.policy, solve(task.problem, task.settings, start), task.specs)
    except RefusedError as error:
        answer = str(error)
    with answers:
        pickle.dump(answer, answers)
    os._exit(0)  # freeing a large plan piece by piece takes seconds


def _exit_with_the_operator() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


if __name__ == "__main__":
    main()
