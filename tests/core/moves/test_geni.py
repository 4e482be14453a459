from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from parallel_mdvrp.core.moves import geni as moves
from parallel_mdvrp.core.problem import problem_of
from parallel_mdvrp.core.routes.layout import new_routes
from tests.strategies import random_instance

SEEDS = st.integers(0, 10**6)


def length(problem, path):
    return sum(problem.matrix[leg] for leg in pairwise(path))


def laid_out(seed, size, end, neighbours=3):
    """A random path from depot 0 to depot `end`; the last customer is left out of it."""
    problem = problem_of(random_instance(seed, size + 1))
    path, routes = [0, *range(2, size + 2), end], new_routes(problem, 1, size + 1)
    routes.nodes[0, : size + 2], routes.position[path[1:-1]] = path, range(1, size + 1)
    keys = moves.proximity_keys(problem.matrix)
    geni = moves.new_geni(problem.matrix, keys, routes, neighbours)
    moves.survey(geni, 0, routes.nodes[0], size)
    moves.lay_out(geni, 0, routes.nodes[0], size + 1, routes.position)
    return problem, routes, geni, path


@given(SEEDS, st.integers(0, 12), st.integers(0, 1))
def test_an_insertion_costs_its_price_and_no_more_than_one_beside_a_near_node(seed, size, end):
    problem, routes, geni, path = laid_out(seed, size, end)
    customer = size + 2
    near = sorted(set(path), key=lambda node: problem.matrix[customer, node])[:3]
    plain = min(
        length(problem, [here, customer, there]) - problem.matrix[here, there]
        for here, there in pairwise(path)
        if here in near or there in near
    )

    move = moves.price_insertion(geni, 0, size + 1, routes.position, customer)
    moves.apply_insertion(geni, 0, routes.nodes[0], size, move, customer)

    after = routes.nodes[0, : size + 3].tolist()
    assert (after[0], sorted(after[1:-1]), after[-1]) == (0, [*path[1:-1], customer], end)
    assert length(problem, after) - length(problem, path) == pytest.approx(move.change)
    assert move.change <= plain + 1e-9


@given(SEEDS, st.integers(1, 12), st.integers(0, 1))
def test_a_removal_saves_its_price_and_no_less_than_a_plain_one(seed, size, end):
    problem, routes, geni, path = laid_out(seed, size, end)
    at = 1 + seed % size
    plain = path[:at] + path[at + 1 :]

    move = moves.price_removal(geni, size + 1, at)
    moves.apply_removal(geni, 0, routes.nodes[0], size, move)

    after = routes.nodes[0, : size + 1].tolist()
    assert (after[0], sorted(after[1:-1]), after[-1]) == (0, plain[1:-1], end)
    assert length(problem, after) - length(problem, path) == pytest.approx(move.change)
    assert length(problem, after) <= length(problem, plain) + 1e-9


def test_geni_reorders_a_tangled_route_where_a_plain_insertion_cannot():
    _, routes, geni, _ = laid_out(0, 12, 0)
    assert moves.price_insertion(geni, 0, 13, routes.position, 14).change < 0
