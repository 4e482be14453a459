"""Rehoming and reloads: each price against the plain checker's view of the result."""

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from parallel_mdvrp.algorithms.sisr.iteration.rehome import price_rehoming, rehome
from parallel_mdvrp.algorithms.sisr.iteration.reloads import (
    overload_when_split,
    overtime_with_pair,
    tidy_reloads,
)
from parallel_mdvrp.core.problem import problem_of
from parallel_mdvrp.core.routes.layout import get_tours, new_routes, set_tours
from parallel_mdvrp.model.tours import tour_cost, trip_loads
from tests.strategies import instances, random_instance


def laid_out(instance, tour):
    problem = problem_of(instance)
    routes = new_routes(problem, 1, len(tour) + 2)
    set_tours(problem, routes, (tour,))
    return problem, routes


@given(instances(most=7), st.data())
def test_rehoming_costs_what_was_priced_and_picks_the_best_entry(instance, data):
    stops = tuple(data.draw(st.permutations(range(instance.num_depots, len(instance.ids)))))
    depot = data.draw(st.integers(0, instance.num_depots - 1))
    problem, routes = laid_out(instance, (0, *stops))
    added, first = price_rehoming(problem, routes, 0, depot)
    rehome(problem, routes, 0, depot, first)
    [moved] = get_tours(routes)
    turns = range(len(stops) if problem.plain else 1)
    best = min(tour_cost(instance, (depot, *stops[k:], *stops[:k])) for k in turns)
    assert tour_cost(instance, moved) == pytest.approx(best)
    assert tour_cost(instance, (0, *stops)) + added == pytest.approx(best)


@given(st.integers(0, 999), st.sampled_from(["duration", "windows", "durations"]), st.data())
def test_a_customer_with_a_reload_is_priced_as_it_turns_out(seed, feature, data):
    instance = random_instance(seed, 7, 2, ["reloads", "duration", feature])
    tour, at = (0, 2, 3, 4, 1, 5, 6, 7), data.draw(st.integers(0, 7))
    longer = (*tour[: at + 1], 1, 8, *tour[at + 1 :])
    (problem, routes), (_, result) = laid_out(instance, tour), laid_out(instance, longer)
    added = tour_cost(instance, longer) - tour_cost(instance, tour)
    overload = overload_when_split(problem, routes, 0, at, 0.0, instance.demand[8])
    assert routes.overload[0] + overload == pytest.approx(result.overload[0], abs=1e-6)
    overtime = overtime_with_pair(problem, routes, 0, at, (1, 8), added)
    assert overtime == pytest.approx(result.overtime[0], abs=1e-6)


@given(st.integers(0, 999), st.permutations([0, 1, 1, *range(2, 9)]))
def test_tidying_leaves_only_reloads_that_the_load_needs(seed, stops):
    instance = random_instance(seed, 7, 2, ["reloads"])
    assume(max(trip_loads(instance, (0, *stops))) <= 18)
    problem, routes = laid_out(instance, (0, *stops))
    tidy_reloads(problem, routes, 0, True)
    [tidied] = get_tours(routes)
    loads = trip_loads(instance, tidied)
    assert [node for node in tidied if node > 1] == [node for node in stops if node > 1]
    assert 0 < min(loads) <= max(loads) <= 18
    assert all(loads[k] + loads[k + 1] > 18 for k in range(len(loads) - 1))
    assert tour_cost(instance, tidied) <= tour_cost(instance, (0, *stops)) + 1e-9
