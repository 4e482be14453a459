import random
from itertools import combinations

import pytest
from hypothesis import assume, given

from parallel_mdvrp.core.problem import problem_of
from parallel_mdvrp.core.recombination.partition import best_partition
from parallel_mdvrp.core.recombination.pool import MAX_ROUTES, MAX_STOPS, RoutePool
from parallel_mdvrp.model.checker import check_tours
from parallel_mdvrp.model.instance import Instance
from tests.brute_force import cheapest_tour, optimum, partitions
from tests.strategies import instances


@given(instances(most=5))
def test_all_routes_give_the_optimum(instance):
    customers, depots = range(instance.num_depots, len(instance.ids)), range(instance.num_depots)
    groups = [group for size in range(1, 6) for group in combinations(customers, size)]
    tours = {(d, group): cheapest_tour(instance, d, group) for d in depots for group in groups}
    plans = (
        tuple(tours[at % len(depots), group] for at, group in enumerate(split))
        for split in partitions(list(customers))
    )
    start = next((p for p in plans if None not in p and check_tours(instance, p).feasible), None)
    assume(start)
    offered = [tour for tour in tours.values() if tour]
    verdict = check_tours(
        instance, best_partition(problem_of(instance), offered, start, 1000, None) or start
    )
    assert verdict.feasible
    assert verdict.cost == pytest.approx(optimum(instance))


def test_keeps_each_depots_fleet_limit():
    depots, customers = [(0, 0), (50, 0)], [(1, 0), (2, 0)]
    problem = problem_of(Instance.from_arrays(depots, customers, capacity=1, vehicles=1))
    offered = [(0, 2), (0, 3), (1, 2), (1, 3)]
    assert set(best_partition(problem, offered, ((0, 3), (1, 2)), 10, None)) == {(0, 2), (1, 3)}
    assert best_partition(problem, offered, ((0, 2), (1, 3)), 10, None) is None


@pytest.mark.parametrize(("count", "longest"), [(3 * MAX_ROUTES, 1), (4000, 2000)])
def test_a_pool_is_bounded_and_does_not_depend_on_the_order(count, longest):
    rng = random.Random(0)
    rated = [((number,) * rng.randint(1, longest), rng.random()) for number in range(count)]
    rated += [((count,), 1.0), *((tour, merit / 2) for tour, merit in rated[::7])]
    at_once = RoutePool(dict(sorted(rated, key=lambda route: -route[1])))
    at_once.trim()
    assert len(at_once.routes) <= MAX_ROUTES
    assert sum(map(len, at_once.routes)) < MAX_STOPS + longest
    for routes in (rated, rated[::-1], sorted(rated, key=lambda route: route[1])):
        pool = RoutePool()
        for first in range(0, len(routes), 1000):
            pool.add_routes(routes[first : first + 1000])
            assert len(pool.routes) <= 2 * MAX_ROUTES
            if longest > 1:
                pool.trim()
        pool.trim()
        assert list(pool.routes.items()) == list(at_once.routes.items())
