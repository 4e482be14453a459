import math
from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from parallel_mdvrp import solve
from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.algorithms.crevier.covering import Relaxation, cover, cover_from_all
from parallel_mdvrp.algorithms.crevier.domains import Domains
from parallel_mdvrp.algorithms.crevier.generation import RouteGeneration
from parallel_mdvrp.algorithms.crevier.params import CrevierParams
from parallel_mdvrp.algorithms.crevier.repeats import without_repeats
from parallel_mdvrp.algorithms.crevier.rotations import (
    Rotation,
    cheapest_rotation,
    tour_of,
    without_needless_reloads,
)
from parallel_mdvrp.core.moves.geni import proximity_keys
from parallel_mdvrp.core.problem import problem_of
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.timing.costs import tour_cost
from parallel_mdvrp.model.vehicles import Reloads
from tests.strategies import random_instance


def on_a_line(customers, reloads=(0, 1, 2), limit=math.inf, **limits):
    """Depots at 0, 100 and 200; the vehicles are at the first."""
    places = [(x, 0) for x in (0, 100, 200)]
    instance = Instance.from_arrays(
        places, customers, vehicles=[2, 0, 0], reloads=Reloads(reloads, limit), **limits
    )
    return problem_of(instance), instance.coords


def covered(problem, routes, vehicles=1):
    found = cover(problem, routes, [0] * vehicles, Budget(iterations=1).portion(1), 100)
    dealt = found and found.routes
    return dealt and sorted(sorted(own) for own in dealt)


@given(st.integers(0, 10**6), st.integers(1, 3))
def test_the_cheapest_rotation_is_that_of_all_orders_directions_and_depots(seed, count):
    instance = random_instance(seed, 2 * count, 3, ["reloads"])
    problem, runs = problem_of(instance), tuple((3 + 2 * k, 4 + 2 * k) for k in range(count))
    best = math.inf
    for order, via in product(permutations(runs), product(range(3), repeat=count - 1)):
        for ways in product(*((run, run[::-1]) for run in order)):
            tour = [
                node for depot, way in zip((0, *via), ways, strict=True) for node in (depot, *way)
            ]
            best = min(best, tour_cost(instance, tour))
    found = tour_of(problem, cheapest_rotation(problem, Rotation(0, runs)))
    assert tour_cost(instance, found) == pytest.approx(best)


def test_a_rotation_too_long_to_enumerate_is_still_improved():
    instance = random_instance(0, 30, 3, ["reloads"])
    problem, before = problem_of(instance), Rotation(0, tuple((k, k + 1) for k in range(3, 33, 2)))
    after = cheapest_rotation(problem, before)
    assert sorted(map(sorted, after.runs)) == list(map(list, before.runs))
    costs = [tour_cost(instance, tour_of(problem, rotation)) for rotation in (after, before)]
    assert costs[0] < costs[1]


def test_a_reload_is_dropped_only_if_the_load_allows():
    problem, _ = on_a_line([(0, 1)] * 4, demand=[2, 1, 1, 2], capacity=3)
    joined = without_needless_reloads(problem, Rotation(0, ((3,), (4,), (5,), (6,))))
    assert joined.runs == ((3, 4), (5, 6))


def test_the_cover_pays_for_reaching_a_depot_and_for_coming_back():
    problem, _ = on_a_line([(190, 0)])
    assert covered(problem, [(2, 3, 2), (0, 3, 0)]) == [[(0, 3, 0)]]
    assert covered(problem, [(2, 3, 0), (0, 3, 0)]) == [[(0, 3, 0)]]


def test_the_cover_connects_two_depots_that_only_serve_each_other():
    problem, _ = on_a_line([(120, 0), (130, 0)])
    routes = [(1, 3, 2), (2, 4, 1), (0, 3, 1), (1, 4, 0)]
    assert covered(problem, routes) == [[(0, 3, 1), (1, 4, 0)]]


@pytest.mark.parametrize(
    "limits", [{"max_duration": 50}, {"limit": 0}, {"reloads": (1,), "max_duration": 99}]
)
def test_the_cover_keeps_to_what_one_vehicle_may_drive(limits):
    problem, _ = on_a_line([(0, 20), (0, -20)], **limits)
    routes = [(0, 3, 0), (0, 4, 0)]
    assert covered(problem, routes) is None
    assert covered(problem, routes, vehicles=2) == [[(0, 3, 0)], [(0, 4, 0)]]


def test_a_dive_turns_a_fractional_cover_into_a_whole_one():
    problem, _ = on_a_line([(0, 20), (1, 20), (0, 21)])
    pairs = [(0, 3, 4, 0), (0, 4, 5, 0), (0, 3, 5, 0)]
    relaxation = Relaxation(problem, [(2, 3, 4, 5, 2), *pairs], [0, 0])
    dives = [relaxation.dive(1, np.random.default_rng(k), Budget(iterations=1)) for k in range(9)]
    assert all(len(dive) == 2 and set(dive) < set(pairs) for dive in dives)
    assert len(set(map(frozenset, dives))) > 1


def test_a_customer_covered_twice_stays_where_leaving_saves_least():
    problem, _ = on_a_line([(50, 1), (0, 30), (150, 0)])
    trips = [(0, 4, 3, 0), (0, 3, 1), (1, 5, 2), (1, 5, 1)]
    thinned = without_repeats(problem, proximity_keys(problem.matrix), trips, 3)
    assert thinned == [(0, 4, 0), (0, 3, 1), (1, 5, 2), (1, 1)]


def test_domains_are_discs_and_ellipses_with_the_customers_nearest_to_their_depots():
    problem, coords = on_a_line([(10, 0), (60, 900), (120, 5), (149, 0), (110, 40), (180, 0)])
    params = CrevierParams(outreach=0.5, ellipse_length=0.0, ellipse_width=(0.5, 0.5))
    wide = CrevierParams(ellipse_length=1e6, ellipse_width=(1e-7, 1e-7))
    domains, long = (
        Domains(problem, coords, np.arange(3), each, np.random.default_rng(0))
        for each in (params, wide)
    )
    assert sorted(domains.disc(0)) == [3, 7]
    assert sorted(domains.ellipse(0, 1)) == [3, 4]
    assert sorted(domains.ellipse(0, 2)) == [3, 5, 6, 7, 8]
    assert sorted(long.ellipse(0, 1)) == [3, 4, 5, 6, 8]


def test_the_pool_holds_feasible_routes_for_every_depot_and_pair():
    instance = random_instance(0, 30, 3, ["reloads"])
    problem, params = problem_of(instance), CrevierParams(domains=2)
    generation = RouteGeneration(problem, instance.coords, params, np.random.default_rng(0))
    list(generation.solve_subproblems(Budget(iterations=3000)))
    ends = {(route[0], route[-1]) for route in generation.routes}
    assert ends == {(0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2)}
    assert all(instance.demand[list(route)].sum() <= 18 for route in generation.routes)


def test_the_whole_pool_improves_on_a_known_cover():
    instance = Instance.from_arrays([(0, 0)], [(10, 0), (11, 0), (0, 10)], vehicles=2, capacity=2)
    problem, budget = problem_of(instance), Budget(60).portion(1)
    poor, good = [(0, 1, 3, 0), (0, 2, 0)], [(0, 1, 2, 0), (0, 3, 0)]
    start, found = cover(problem, poor, [0, 0], budget, 10), []

    def search():
        found.append((yield from cover_from_all(problem, poor + good, [0, 0], budget, start)))

    list(search())
    assert (found[0].routes, found[0].cost) == ([[good[0]], [good[1]]], pytest.approx(42))
    assert start.cost > 50


def test_the_user_is_told_when_packing_stood_in_for_a_cover():
    def notices_of(iterations):
        notices = []
        solve("p12", algorithm="crevier", iterations=iterations, notify=notices.append)
        return [notice for notice in notices if "found no cover" in notice]

    assert len(notices_of(1)) == 1
    assert not notices_of(3000)
