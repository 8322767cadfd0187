from itertools import product

import numpy as np
import pytest

from sfcplan.solvers.paper.dca import dca

# Figure 2 of the paper: three embeddings in three intervals, and the moves between them.
RUNNING = np.array([[62, 46, 26], [np.inf, 38, 20], [np.inf, np.inf, 7]])
MOVES = np.array([[0, 1, 3], [1, 0, 3], [3, 3, 0]])


def test_the_papers_example_follows_the_traffic_while_moves_are_cheap():
    assert dca(RUNNING, MOVES * 1) == ([0, 1, 2], 114)


def test_the_papers_example_moves_less_once_moves_are_dear():
    assert dca(RUNNING, MOVES * 6) == ([0, 1, 1], 132)


@pytest.mark.parametrize("seed", range(40))
def test_no_cyclic_sequence_is_cheaper(seed):
    rng = np.random.default_rng(seed)
    embeddings, intervals = rng.integers(1, 5), rng.integers(1, 6)
    running = rng.uniform(0, 10, (embeddings, intervals))
    running[1:][rng.random((embeddings - 1, intervals)) < 0.3] = np.inf
    switching = rng.uniform(0, 6, (embeddings, embeddings)) * (1 - np.eye(embeddings))

    def cost(sequence):
        return sum(running[e, t] + switching[sequence[t - 1], e] for t, e in enumerate(sequence))

    sequence, total = dca(running, switching)
    assert total == pytest.approx(cost(sequence))
    assert total == pytest.approx(min(map(cost, product(range(embeddings), repeat=intervals))))
