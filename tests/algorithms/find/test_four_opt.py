from itertools import pairwise, permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from parallel_mdvrp.algorithms.find.four_opt import four_opt_star, price_four_opt
from parallel_mdvrp.core.moves.rewiring import NOBODY, rewire
from parallel_mdvrp.core.problem import problem_of
from tests.strategies import random_instance

SEEDS = st.integers(0, 10**6)


def length(problem, path):
    return sum(problem.matrix[leg] for leg in pairwise(path))


def closed_route(seed, size):
    """A random route of depot 0, as a row of nodes and as a list, and scratch for rewiring it."""
    problem = problem_of(random_instance(seed, size + 1))
    path = [0, *range(2, size + 2), 0]
    return problem, np.array(path, np.int32), np.zeros(len(path), np.int32), path


@given(SEEDS, st.integers(3, 12), st.integers(1, 5))
def test_each_four_opt_move_saves_its_price(seed, size, chain):
    problem, row, ring, path = closed_route(seed, size)
    for origin in range(size + 1):
        nodes = row.copy()
        move = price_four_opt(problem.matrix, nodes, size + 1, origin, min(chain, size - 2))
        rewire(nodes, size, move, NOBODY, ring)
        after = nodes.tolist()
        assert (after[0], sorted(after[1:-1]), after[-1]) == (0, path[1:-1], 0)
        assert length(problem, after) - length(problem, path) == pytest.approx(move.change)


def test_four_opt_star_comes_close_to_the_best_order():
    ratios = []
    for seed in range(20):
        problem, row, ring, path = closed_route(seed, 6)
        four_opt_star(problem.matrix, row, 6, 5, ring)
        best = min(length(problem, (0, *order, 0)) for order in permutations(path[1:-1]))
        ratios.append(length(problem, row) / best)
    assert np.mean(ratios) < 1.005
