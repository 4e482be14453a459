import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from parallel_mdvrp.core.moves import insertion
from parallel_mdvrp.core.problem import distance, problem_of
from parallel_mdvrp.core.routes.layout import get_tours, new_routes, set_tours
from parallel_mdvrp.core.routes.pricing import overload_added
from parallel_mdvrp.core.routes.state import UNROUTED, is_feasible, route_cost
from parallel_mdvrp.dynamic.moves import overtime_with
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import Metric
from parallel_mdvrp.model.route_faults import tour_faults
from parallel_mdvrp.model.timing.costs import tour_cost
from parallel_mdvrp.model.timing.timetable import timetable
from tests.strategies import FEATURES, instances

WITHOUT_RELOADS = [each for each in FEATURES if each != "reloads"]


def one_route(instance, random):
    stops = list(range(instance.num_depots, len(instance.ids)))
    random.shuffle(stops)
    tour = (random.randrange(instance.num_depots), *stops)
    problem = problem_of(instance)
    routes = new_routes(problem, 1, len(tour))
    set_tours(problem, routes, (tour,))
    return problem, routes, tour


@given(instances(6, WITHOUT_RELOADS), st.randoms())
def test_evaluation_agrees_with_the_checker(instance, random):
    problem, routes, tour = one_route(instance, random)
    assert route_cost(problem, routes, 0) == pytest.approx(tour_cost(instance, tour))
    assert is_feasible(routes, 0) == (not any(tour_faults(instance, tour)))
    if is_feasible(routes, 0):
        duration = timetable(instance, tour).duration * instance.speed
        assert routes.duration[0] == pytest.approx(duration)


@given(instances(6, WITHOUT_RELOADS), st.randoms())
def test_removal_and_insertion_cost_what_they_were_priced_at(instance, random):
    problem, routes, tour = one_route(instance, random)
    customer = tour[-1]
    shorter = routes.length[0] - insertion.shortcut(problem, routes, 0, len(tour) - 1)
    insertion.remove(problem, routes, 0, len(tour) - 1, 1)
    assert routes.length[0] == pytest.approx(shorter, abs=1e-9)
    assert routes.route_of[customer] == UNROUTED

    at = random.randint(0, routes.size[0])
    added = insertion.detour(problem, routes, 0, at, customer)
    overload = routes.overload[0] + overload_added(
        problem, tour[0], routes.load[0], problem.demand[customer]
    )
    overtime = overtime_with(problem, routes, 0, at, customer, added)
    insertion.insert(problem, routes, 0, at, customer)
    after = (*tour[: at + 1], customer, *tour[at + 1 : -1])
    assert get_tours(routes) == (after,)
    assert shorter + added + instance.vehicle_cost == pytest.approx(tour_cost(instance, after))

    fresh = new_routes(problem, 1, len(tour))
    set_tours(problem, fresh, (after,))
    for figures in ((overload, overtime), (routes.overload[0], routes.overtime[0])):
        assert figures == pytest.approx((fresh.overload[0], fresh.overtime[0]), abs=1e-7)
    assert routes.legs[0, : len(after)] == pytest.approx(fresh.legs[0, : len(after)])
    customers = slice(instance.num_depots, len(instance.ids))
    assert (routes.position[customers] == fresh.position[customers]).all()


@pytest.mark.parametrize("metric", Metric)
@pytest.mark.parametrize("customers", [30, 2100])
def test_distances_and_neighbours_agree_with_the_model(metric, customers):
    points = np.random.default_rng(1).uniform(-60, 60, (customers + 1, 2))
    instance = Instance.from_arrays(points[:1], points[1:], metric=metric)
    problem = problem_of(instance)
    assert problem.dense == (customers == 30)
    plain = [instance.distance(7, node) for node in range(customers + 1)]
    assert [distance(problem, 7, node) for node in range(customers + 1)] == pytest.approx(plain)
    near = [plain[node] for node in problem.neighbours[7]]
    assert near == pytest.approx(sorted(plain[1:])[1 : len(near) + 1])
