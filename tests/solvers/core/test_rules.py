import random

import numpy as np

from sfcplan.model.problem import Function
from sfcplan.model.units import MILLICORES
from sfcplan.solvers.core.data import prepare
from sfcplan.solvers.core.rules import OVERLOADED, sizes
from tests.problems import chain, problem


def test_a_size_is_exact_on_both_sides_of_every_step_however_large_the_numbers():
    rng = random.Random(0)
    for _ in range(50):
        function = Function(
            "firewall", rng.randint(1, 10 ** rng.randint(1, 12)), rng.randint(1, 1024)
        )
        capacity = function.capacity_kbps
        edges = (capacity * rng.randint(0, function.cores) // function.cores for _ in range(20))
        loads = [min(max(edge + side, 0), capacity) for edge in edges for side in (-1, 0, 1)]
        tables = prepare(problem([chain("x", [0])], functions=[function]), 1).tables

        found = sizes(tables, np.zeros(1), np.array([[*loads, capacity + 1]]))[0].tolist()

        assert found == [*(function.cores_needed(load) * MILLICORES for load in loads), OVERLOADED]
