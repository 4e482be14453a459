import math
from itertools import combinations, pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from parallel_mdvrp.algorithms.find.petals import Petals
from parallel_mdvrp.core.construction.districts import districts
from parallel_mdvrp.core.problem import problem_of
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.route_faults import tour_faults
from parallel_mdvrp.model.timing.costs import tour_cost
from parallel_mdvrp.model.tours import stops_of
from tests.brute_force import cheapest_tour
from tests.strategies import random_instance

SEEDS = st.integers(0, 10**6)


def petal_tours(instance, vehicles, time_used=0.0):
    problem = problem_of(instance)
    petals = Petals(problem, 0, districts(problem, instance.coords)[0], vehicles, 5)
    list(petals.generate(lambda: time_used))
    return petals.select(np.random.default_rng(0), noise=0.0)


@given(SEEDS, st.integers(1, 7))
def test_petals_are_the_best_way_to_cut_the_circle(seed, customers):
    points = np.random.default_rng(seed).uniform(0, 100, (customers + 1, 2))
    instance = Instance.from_arrays(points[:1], points[1:], capacity=3)
    circle = 2 * districts(problem_of(instance), instance.coords)[0].tolist()

    def cost(first, stop):
        if stop - first > 3:
            return math.inf
        return tour_cost(instance, cheapest_tour(instance, 0, circle[first:stop]))

    best = min(
        sum(cost(*ends) for ends in pairwise([*cuts, cuts[0] + customers]))
        for count in range(customers)
        for cuts in combinations(range(customers), count + 1)
    )
    assert sum(tour_cost(instance, t) for t in petal_tours(instance, 1)) == pytest.approx(best)


def test_petals_of_two_vehicles_are_feasible_and_gain_on_those_of_one():
    instance, costs = random_instance(0, 40, 1, ["duration"]), []
    for vehicles in (1, 2):
        tours = petal_tours(instance, vehicles)
        assert sorted(stop for tour in tours for stop in stops_of(tour)) == list(range(1, 41))
        assert not any(any(tour_faults(instance, tour)) for tour in tours)
        costs.append(sum(tour_cost(instance, tour) for tour in tours))
    assert costs[1] < costs[0]


def test_short_of_time_it_tries_less_but_still_serves_everyone():
    instance = random_instance(0, 20, 1)
    assert petal_tours(instance, 2, time_used=0.3) == petal_tours(instance, 1)
    assert sorted(petal_tours(instance, 2, time_used=0.6)) == [(0, k) for k in range(1, 21)]
