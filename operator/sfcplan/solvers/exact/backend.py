"""Builds a linear program over integers with a known solution, and solves it with CP-SAT.

Of OR-Tools' back ends, CP-SAT proved these programs soonest. It also counts in whole numbers, so
no tolerance lets a link overflow by a kbit/s.
"""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor

from ortools.sat.python import cp_model

Variable = cp_model.IntVar
Reading = Callable[[Variable], int]
"""A solution: the value of each variable."""

# CP-SAT's tolerances are absolute, so costs are scaled until the known plan costs this much.
_SCALED_COST = 10_000


def weighted(terms: Iterable[tuple[Variable, int]]) -> cp_model.LinearExpr:
    pairs = list(terms)
    return cp_model.LinearExpr.weighted_sum([v for v, _ in pairs], [int(w) for _, w in pairs])


class IntegerModel:
    """Each variable is made with its value in the known solution, which is the warm start."""

    def __init__(self) -> None:
        self._model = cp_model.CpModel()
        self._costs: list[tuple[Variable, float]] = []
        self.true = self.integer(1, 1, 1)

    def binary(self, hint: bool) -> Variable:
        return self.integer(0, 1, int(hint))

    def integer(self, least: int, most: int, hint: int) -> Variable:
        variable = self._model.new_int_var(least, most, "")
        self._model.add_hint(variable, hint)
        return variable

    def require(self, constraint: cp_model.BoundedLinearExpression | bool) -> None:
        self._model.add(constraint)

    def split(self, whole: Variable, parts: Iterable[Variable]) -> None:
        """The parts add up to the whole. All are binary."""
        self._model.add_exactly_one([~whole, *parts])

    def charge(self, variable: Variable, cost: float) -> None:
        if cost:
            self._costs.append((variable, float(cost)))

    def minimise(
        self, known_cost: float, seconds: float, seed: int, found: Callable[[Reading], None]
    ) -> float:
        """Shows `found` each better solution, and returns a cost that none can go below."""
        unit = known_cost / _SCALED_COST
        # A term dearer than the whole known plan is never taken, and would only cost precision.
        costs = [min(cost / unit, 2 * _SCALED_COST) for _, cost in self._costs]
        self._model.minimize(cp_model.LinearExpr.weighted_sum([v for v, _ in self._costs], costs))
        solver = cp_model.CpSolver()
        solver.parameters.max_time_in_seconds = seconds
        solver.parameters.random_seed = seed
        solver.parameters.num_workers = 1
        solver.parameters.linearization_level = 2
        solver.parameters.catch_sigint_signal = False
        # Waiting here, and not inside the solver, is what lets Ctrl-C through.
        with ThreadPoolExecutor(1) as thread:
            solving = thread.submit(solver.solve, self._model, _Listener(found))
            try:
                status = solving.result()
            finally:
                solver.stop_search()
        if status in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID):
            raise RuntimeError(f"CP-SAT rejects a program that has a solution: {status.name}")
        return 0.0 if status == cp_model.UNKNOWN else float(solver.best_objective_bound * unit)


class _Listener(cp_model.CpSolverSolutionCallback):
    def __init__(self, found: Callable[[Reading], None]) -> None:
        super().__init__()
        self._found = found

    def on_solution_callback(self) -> None:
        self._found(self.value)
