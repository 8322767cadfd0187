"""Solving in child processes, so that it never holds up a watch, a probe or a boundary.

Each solve has a process of its own, which can be killed and takes its memory with it.
"""

import asyncio
import pickle
import sys
from asyncio.subprocess import PIPE, Process
from contextlib import suppress

from sfcplan.controller.planning import solver_process
from sfcplan.controller.planning.solver_process import Solved, SolveTask

SPARE_SECONDS = 60
# The solver keeps to the time limit itself. This is for compiling, packing, and a true hang.
GRACE_SECONDS = 300


class SolverError(Exception):
    """The process died or hung. Another try may succeed."""


class UnsolvableError(Exception):
    """The solver refused this input, and would again."""


class SolverPool:
    """Limits the solves that run at once, and keeps a spare process ready."""

    def __init__(self, limit: int) -> None:
        self._slots = asyncio.Semaphore(limit)
        self._spare: Process | None = None
        self._wanted = asyncio.Event()

    def warm_up(self) -> None:
        """Have a process load the solvers while the input is still settling."""
        self._wanted.set()

    async def keep_spare(self) -> None:
        try:
            while True:
                await self._wanted.wait()
                self._wanted.clear()
                self._spare = self._spare or await _spawn()
                try:
                    await asyncio.wait_for(self._wanted.wait(), SPARE_SECONDS)
                except TimeoutError:
                    await _end(self._take_spare())
        finally:
            await _end(self._take_spare())

    async def solve(self, task: SolveTask) -> Solved:
        limit = task.settings.time_limit_seconds + GRACE_SECONDS
        async with self._slots:
            process = self._take_spare() or await _spawn()
            try:
                async with asyncio.timeout(limit):
                    answer = await _ask(process, task)
            except TimeoutError:
                raise SolverError(f"the solver gave no answer in {limit:g} s") from None
            finally:
                await _end(process)
        if isinstance(answer, str):
            raise UnsolvableError(answer)
        return answer

    def _take_spare(self) -> Process | None:
        spare, self._spare = self._spare, None
        return spare if spare and spare.returncode is None else None


async def _spawn() -> Process:
    # Not with -m, under which the classes that it pickles would belong to `__main__`.
    command = (sys.executable, "-P", "-c", f"from {solver_process.__name__} import main; main()")
    try:
        return await asyncio.create_subprocess_exec(*command, stdin=PIPE, stdout=PIPE)
    except OSError as error:
        raise SolverError(f"the solver did not start: {error}") from error


async def _ask(process: Process, task: SolveTask) -> Solved | str:
    assert process.stdin
    assert process.stdout
    # Its stdin stays open: the end of it is how the child learns that we have died.
    process.stdin.write(await asyncio.to_thread(pickle.dumps, task))
    output = await process.stdout.read()
    status = await process.wait()
    if status < 0:
        raise SolverError(f"the solver was killed by signal {-status}. It may need more memory")
    if status:
        raise SolverError("the solver failed. The operator's log has the trace")
    answer: Solved | str = await asyncio.to_thread(pickle.loads, output)
    return answer


async def _end(process: Process | None) -> None:
    if process:
        with suppress(ProcessLookupError):
            process.kill()
        await process.communicate()
