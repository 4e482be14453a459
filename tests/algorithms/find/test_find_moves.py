"""FIND's neighbourhoods against plain enumerations that ask the checker."""

import math
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from parallel_mdvrp.algorithms.find.moves import forced_move, three_route, two_route
from parallel_mdvrp.algorithms.find.params import FindParams
from parallel_mdvrp.algorithms.find.selection import Trio
from parallel_mdvrp.algorithms.find.state import TabuMemory
from parallel_mdvrp.core.moves.exchange import apply_exchange, span_of
from parallel_mdvrp.core.problem import problem_of
from parallel_mdvrp.core.routes.layout import get_tours, new_routes, set_tours
from parallel_mdvrp.core.routes.pricing import Penalties
from parallel_mdvrp.model.checker import check_tours
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.route_faults import tour_faults
from parallel_mdvrp.model.timing.costs import tour_cost
from parallel_mdvrp.model.timing.timetable import timetable
from parallel_mdvrp.model.tours import trip_loads

TOURS = ((0, 2, 3, 4), (1, 5, 6, 7, 8), (1, 9, 10))
NEVER = -math.inf


class Case:
    """Three feasible routes with little to spare, and some random moves tabu."""

    def __init__(self, seed):
        rng = np.random.default_rng(seed)
        points = rng.uniform(0, 100, (11, 2))
        needs = {"demand": rng.integers(1, 9, 9), "service": rng.uniform(0, 20, 9)}
        free = Instance.from_arrays(points[:2], points[2:], **needs)
        needs["capacity"] = max(trip_loads(free, tour)[0] for tour in TOURS) + 1
        needs["max_duration"] = max(timetable(free, tour).duration for tour in TOURS) + 5
        self.instance = Instance.from_arrays(points[:2], points[2:], **needs)
        self.problem = problem_of(self.instance)
        self.routes = new_routes(self.problem, 3, 9)
        set_tours(self.problem, self.routes, TOURS)
        self.tabu, self.resting = rng.random((3, 11)) < 0.2, rng.random(11) < 0.3
        self.memory = TabuMemory(2 * self.tabu, 1 * self.resting, np.ones(3, int), None, None, None)

    def gain(self, tours, honour_tabu=True):
        barred = any(self.tabu[k, c] for k, t in enumerate(tours) for c in set(t) - set(TOURS[k]))
        if (honour_tabu and barred) or any(any(tour_faults(self.instance, t)) for t in tours):
            return math.inf
        return sum(tour_cost(self.instance, t) for t in tours) - self.cost(TOURS)

    def cost(self, tours):
        verdict = check_tours(self.instance, tours)
        assert verdict.feasible
        return verdict.cost

    def assert_best(self, move, values):
        assert move.value == pytest.approx(min(values, default=math.inf))
        for trade in (trade for trade in move.trades if trade.route >= 0):
            one, other = (
                span_of(self.problem, self.routes, *trade[k : k + 3], trade.reverse) for k in (0, 3)
            )
            apply_exchange(self.problem, self.routes, one, other)
        if move.value < math.inf:
            after = get_tours(self.routes)
            assert self.cost(after) - self.cost(TOURS) == pytest.approx(move.value)


CASES = st.builds(Case, st.integers(0, 10**6))


def six_moves(one, other):
    for given_away, taken in ((1, 0), (0, 1), (1, 1), (2, 0), (0, 2), (2, 2)):
        places = range(1, len(one) + 1 - given_away), range(1, len(other) + 1 - taken)
        for i, j, way in product(*places, (1, -1)):
            yield (
                one[:i] + other[j : j + taken][::way] + one[i + given_away :],
                other[:j] + one[i : i + given_away][::way] + other[j + taken :],
            )


def without(tour, customer):
    return tuple(node for node in tour if node != customer)


def insertions(tour, customer):
    return [(*tour[:at], customer, *tour[at:]) for at in range(1, len(tour) + 1)]


@given(CASES, st.booleans())
def test_two_route_finds_the_best_of_the_six_moves(case, aspiring):
    neighbours = [(*pair, TOURS[2]) for pair in six_moves(*TOURS[:2])]
    aspired = math.inf if aspiring else NEVER
    strict = Penalties(0.0, 0.0)
    move, bound = two_route(case.problem, case.routes, case.memory, (0, 1), strict, aspired)
    assert bound == pytest.approx(min(case.gain(tours, False) for tours in neighbours))
    case.assert_best(move, [case.gain(tours, not aspiring) for tours in neighbours])


@given(CASES)
def test_three_route_finds_the_best_chain(case):
    first, second, third = TOURS
    values = [
        case.gain((without(first, comer), without(entered, pushed), last))
        for comer, pushed in product(first[1:], second[1:])
        for entered, last in product(insertions(second, comer), insertions(third, pushed))
        if abs(entered.index(comer) - entered.index(pushed)) > 1
    ]
    move = three_route(case.problem, case.routes, case.memory, Trio(0, 1, 2), NEVER)
    case.assert_best(move, values)


@given(CASES)
def test_the_forced_move_is_the_best_to_another_depot(case):
    values = []
    for source, target in ((0, 1), (0, 2), (1, 0), (2, 0)):
        for customer in (c for c in TOURS[source][1:] if not case.resting[c]):
            for entered in insertions(TOURS[target], customer):
                tours = [without(tour, customer) for tour in TOURS]
                tours[target] = entered
                values.append(case.gain(tours, honour_tabu=False))
    case.assert_best(forced_move(case.problem, case.routes, case.memory), values)


@pytest.mark.parametrize("tenure", ["7", "10/4", "1.5/3", "1/2/3"])
def test_a_tenure_is_a_range_of_whole_numbers(tenure):
    with pytest.raises(InputError, match="two whole numbers"):
        FindParams.parse({"tenure": tenure})
