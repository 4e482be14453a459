import math
from itertools import combinations, pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from parallel_mdvrp.algorithms.find.petals import Petals
from parallel_mdvrp.core.construction.districts import by_angle, districts
from parallel_mdvrp.core.construction.sweep import depot_line, sweep
from parallel_mdvrp.core.moves.geni import proximity_keys
from parallel_mdvrp.core.problem import problem_of
from parallel_mdvrp.model.checker import tour_faults
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.tours import tour_cost
from tests.brute_force import cheapest_tour
from tests.strategies import random_instance

SEEDS = st.integers(0, 10**6)


def petal_tours(instance, vehicles, time_used=0.0):
    problem = problem_of(instance)
    petals = Petals(problem, 0, districts(problem, instance.coords)[0], vehicles, 5)
    list(petals.generate(lambda: time_used))
    return petals.select(np.random.default_rng(0), noise=0.0)


@given(SEEDS)
def test_angles_rise_anticlockwise(seed):
    coords = np.random.default_rng(seed).normal(size=(20, 2))
    east, north = coords[by_angle(coords, np.arange(20), np.zeros(2))].T
    assert (np.diff((np.arctan2(north, east) + np.pi / 2) % (2 * np.pi)) > 0).all()


def test_a_customer_goes_to_the_nearest_depot_that_can_serve_it():
    depots, customers = [(0, 0), (5, 0), (50, 0)], [(1, 0), (1, 1)]
    limits = {"vehicles": [0, 1, 1], "capacity": [9, 2, 9]}
    instance = Instance.from_arrays(depots, customers, demand=[1, 5], **limits)
    found = districts(problem_of(instance), instance.coords)
    assert [order.tolist() for order in found] == [[], [3], [4]]


@given(SEEDS, st.integers(1, 6))
def test_a_sweep_cuts_the_order_into_routes_of_which_only_the_last_may_break_a_limit(seed, most):
    instance = random_instance(seed, 15, 1, ["duration"])
    problem, order = problem_of(instance), np.arange(1, 16, dtype=np.int32)
    line = depot_line(problem, 0)._replace(most=most)
    paths = sweep(problem, proximity_keys(problem.matrix), line, order, 3)
    assert len(paths) <= most
    assert [stop for path in paths for stop in sorted(path[1:-1])] == order.tolist()
    assert not any(any(tour_faults(instance, path[:-1])) for path in paths[: most - 1])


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
        assert sorted(stop for tour in tours for stop in tour[1:]) == list(range(1, 41))
        assert not any(any(tour_faults(instance, tour)) for tour in tours)
        costs.append(sum(tour_cost(instance, tour) for tour in tours))
    assert costs[1] < costs[0]


def test_short_of_time_it_tries_less_but_still_serves_everyone():
    instance = random_instance(0, 20, 1)
    assert petal_tours(instance, 2, time_used=0.3) == petal_tours(instance, 1)
    assert sorted(petal_tours(instance, 2, time_used=0.6)) == [(0, k) for k in range(1, 21)]
