from itertools import combinations

import numpy as np
import pytest
from hypothesis import given

from parallel_mdvrp.core.moves.reorder import three_opt, two_opt
from parallel_mdvrp.core.problem import problem_of
from parallel_mdvrp.model.timing.costs import tour_cost
from tests.strategies import instances


def reversals(tour):
    for first, stop in combinations(range(1, len(tour) + 1), 2):
        yield tour[:first] + tour[first:stop][::-1] + tour[stop:]


def reconnections(tour):
    for first, middle, stop in combinations(range(1, len(tour) + 1), 3):
        one, other = tour[first:middle], tour[middle:stop]
        for between in (one[::-1] + other[::-1], other + one, other + one[::-1], other[::-1] + one):
            yield tour[:first] + between + tour[stop:]


@pytest.mark.parametrize(("improve", "moves"), [(two_opt, reversals), (three_opt, reconnections)])
@given(instance=instances(9, ("speed",)))
def test_ends_where_no_move_gains_and_says_what_it_saved(improve, moves, instance):
    start = (0, *range(instance.num_depots, len(instance.ids)))
    nodes = np.array([*start, 0], np.int32)
    saved = improve(problem_of(instance).matrix, nodes, instance.num_customers)
    tour = tuple(nodes[:-1].tolist())
    cost = tour_cost(instance, tour)
    assert (tour[0], nodes[-1], sorted(tour)) == (0, 0, list(start))
    assert cost == pytest.approx(tour_cost(instance, start) - saved)
    assert all(tour_cost(instance, other) > cost - 1e-9 for other in moves(tour))
