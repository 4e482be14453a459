import numpy as np
import pytest
from hypothesis import given, settings

from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.algorithms.lar.assignment import assign_borderline, assign_core
from parallel_mdvrp.algorithms.lar.fleet import repair
from parallel_mdvrp.algorithms.lar.improvement import FORBIDDING, improve
from parallel_mdvrp.algorithms.lar.lookahead import LookAhead
from parallel_mdvrp.algorithms.lar.params import LarParams
from parallel_mdvrp.algorithms.lar.search import search
from parallel_mdvrp.algorithms.method import Task
from parallel_mdvrp.core.problem import problem_of
from parallel_mdvrp.core.routes.layout import get_tours, new_routes, set_tours
from parallel_mdvrp.formats.reading import read
from parallel_mdvrp.model.checker import check_tours
from parallel_mdvrp.model.instance import Instance
from tests.plain_savings import savings_tours, undirected
from tests.strategies import instances, random_instance

PLAIN = ("duration", "mixed_fleet", "speed")
DEPOTS = [(0, 0), (100, 0)]


def ample():
    return Budget(iterations=100)


def laid_out(instance, tours):
    problem = problem_of(instance)
    routes = new_routes(problem, 3 * instance.num_customers, instance.num_customers)
    set_tours(problem, routes, tours)
    return problem, routes


def returned(generator):
    while True:
        try:
            next(generator)
        except StopIteration as stop:
            return stop.value


@pytest.mark.parametrize(
    ("params", "widths"),
    [
        ({"a1": 1}, (1,)),
        ({"a1": 4, "m": 1}, (4,)),
        ({"a1": 4, "m": 5}, (4, 1, 1, 1, 1)),
        ({"a1": 3, "a2": 3, "r": 1, "m": 3}, (3, 3, 2)),
        ({"a1": 2, "a2": 2, "r": 0, "m": 4}, (2, 2, 2, 2)),
    ],
)
@settings(max_examples=8)
@given(instance=instances(8, PLAIN))
def test_look_ahead_agrees_with_the_whole_tree(params, widths, instance):
    depot_of = np.zeros(len(instance.ids), np.int32)
    depot_of[: instance.num_depots] = -1
    planner = LookAhead(problem_of(instance), LarParams.parse(params), ample())
    customers = range(instance.num_depots, len(instance.ids))
    expected = savings_tours(instance, 0, customers, widths)
    assert undirected(returned(planner.plan(depot_of))) == expected


@pytest.mark.parametrize(
    ("epsilon", "fill", "depots"),
    [(1.0, 1.0, [0, 0, 0, 1]), (0.5, 1.0, [0, 0, -1, 1]), (1.0, 0.25, [0, -1, -1, 1])],
)
def test_core_customers_go_by_epsilon_while_their_depot_has_room(epsilon, fill, depots):
    customers = [(10, 0), (30, 0), (45, 0), (80, 0)]
    instance = Instance.from_arrays(DEPOTS, customers, vehicles=1, capacity=4)
    assert assign_core(problem_of(instance), epsilon, fill).depot_of[2:].tolist() == depots


@pytest.mark.parametrize(("feasible_only", "depot"), [(False, 0), (True, 1)])
def test_a_borderline_customer_may_overload_a_tour_unless_that_is_ruled_out(feasible_only, depot):
    instance = Instance.from_arrays(DEPOTS, [(30, 0), (55, 0)], vehicles=3, capacity=1)
    problem, routes = laid_out(instance, ((0, 2),))
    assignment = assign_core(problem, 0.5, 1.0)
    list(assign_borderline(problem, routes, assignment, feasible_only))
    assert assignment.depot_of[2:].tolist() == [0, depot]


def test_the_customer_with_most_to_lose_gets_the_last_place():
    instance = Instance.from_arrays(DEPOTS, [(48, 0), (42, 0)], vehicles=1, capacity=1)
    problem, routes = laid_out(instance, ())
    assignment = assign_core(problem, 0.5, 1.0)
    list(assign_borderline(problem, routes, assignment, False))
    assert assignment.depot_of[2:].tolist() == [1, 0]


def swaps(tours):
    """Sub-tours of up to three stops, against another or against nothing."""
    cuts = [
        (route, first, first + stops)
        for route, tour in enumerate(tours)
        for stops in range(4)
        for first in range(1, len(tour) + 1 - stops)
    ]
    for one, a, b in cuts:
        for other, c, d in cuts:
            if one < other:
                swapped = list(tours)
                swapped[one] = tours[one][:a] + tours[other][c:d] + tours[one][b:]
                swapped[other] = tours[other][:c] + tours[one][a:b] + tours[other][d:]
                yield tuple(swapped)


@pytest.mark.parametrize("seed", range(3))
def test_improvement_ends_where_no_swap_of_sub_tours_gains(seed):
    instance = random_instance(seed, 8, 2)
    problem, routes = laid_out(instance, ((0, 2, 3), (0, 4, 5), (1, 6, 7), (1, 8, 9)))
    list(improve(problem, routes, 4, 100, FORBIDDING, ample()))
    tours = get_tours(routes)
    verdict, others = check_tours(instance, tours), [check_tours(instance, t) for t in swaps(tours)]
    assert verdict.feasible
    assert min(other.cost for other in others if other.feasible) == pytest.approx(verdict.cost)


def test_repair_brings_a_plan_within_the_fleet():
    customers = [(10, 0), (10, 5), (20, 0), (20, 5)]
    instance = Instance.from_arrays(DEPOTS, customers, vehicles=1, capacity=2)
    problem, routes = laid_out(instance, ((0, 2, 3), (0, 4, 5)))
    list(repair(problem, routes, ample()))
    assert check_tours(instance, get_tours(routes)).feasible


@pytest.mark.parametrize(("name", "published"), [("p12", 1318.95), ("p14", 1365.69)])
def test_gives_the_costs_of_the_paper(name, published):
    instance = read(name)
    steps = search(Task(instance.anonymous(), 0, ample()), LarParams())
    verdict = check_tours(instance, [step.best for step in steps if step.best][-1])
    assert verdict.feasible
    assert verdict.cost == pytest.approx(published, abs=0.006)
