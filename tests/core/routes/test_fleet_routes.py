"""The prices of real fleets against the plain checker, on random mixes of all constraints."""

import numpy as np
import pytest

from parallel_mdvrp.core.moves import fleet_insertion as insertion
from parallel_mdvrp.core.moves.insertion import detour
from parallel_mdvrp.core.problem import problem_of
from parallel_mdvrp.core.routes.fleet_pricing import may_serve
from parallel_mdvrp.core.routes.layout import new_routes, set_tours
from parallel_mdvrp.core.routes.state import is_feasible
from parallel_mdvrp.model.route_faults import tour_faults
from parallel_mdvrp.model.tours import leg_lengths, tour_cost
from tests.fleets import mixes, random_fleet


def cases(count):
    """An instance, one of its tours, and a customer who is not on that."""
    for seed, features in enumerate(mixes(count)):
        rng = np.random.default_rng(seed)
        instance = random_fleet(seed, 8, rng.integers(1, 4), features)
        for _ in range(6 if problem_of(instance).fleet else 0):
            customer, *stops = (
                instance.num_depots + rng.permutation(8)[: rng.integers(2, 7)]
            ).tolist()
            if instance.reloads and len(stops) > 1 and rng.random() < 0.7:
                stops.insert(rng.integers(1, len(stops)), int(rng.integers(instance.num_depots)))
            yield instance, (int(rng.integers(len(instance.vehicle_types))), *stops), customer


def evaluated(instance, tour):
    routes = new_routes(problem_of(instance), 1, 10)
    set_tours(problem_of(instance), routes, (tour,))
    return routes


def figures(instance, tour):
    routes = evaluated(instance, tour)
    return pytest.approx((routes.sums.cost[0], routes.overload[0], routes.overtime[0]), abs=1e-7)


def test_evaluation_agrees_with_the_checker():
    verdicts = []
    for instance, tour, _ in cases(400):
        routes = evaluated(instance, tour)
        verdicts.append(not any(tour_faults(instance, tour)))
        assert is_feasible(routes, 0) == verdicts[-1], list(tour_faults(instance, tour))
        if verdicts[-1]:
            assert routes.sums.cost[0] == pytest.approx(tour_cost(instance, tour))
    assert 0.2 < np.mean(verdicts) < 0.8


def test_an_insertion_comes_out_as_it_was_priced():
    tried = 0
    for instance, (own, *stops), customer in cases(150):
        problem, routes = problem_of(instance), evaluated(instance, (own, *stops))
        kin = problem.fleet.types[slice(*problem.fleet.kin_span[own])].tolist()
        others = [k for k in kin if all(may_serve(problem, k, stop) for stop in stops)]
        for kind in {own, *others[: len(others) * (routes.reloads[0] == 0)]}:
            for at in range(len(stops) + 1 if may_serve(problem, kind, customer) else 0):
                if not insertion.is_in_order(problem, routes, 0, at, customer):
                    assert any(tour_faults(instance, (kind, *stops[:at], customer, *stops[at:])))
                    continue
                added = detour(problem, routes, 0, at, customer)
                overload = insertion.overload_with(problem, routes, 0, kind, at, customer)
                times = insertion.times_with(problem, routes, 0, at, customer, added)
                priced = insertion.figures_of(
                    problem, kind, routes.length[0] + added, overload, times
                )
                assert priced == figures(instance, (kind, *stops[:at], customer, *stops[at:]))
                if problem.fleet.loads_by_leg and not problem.max_reloads:
                    assert (
                        insertion.least_overload_with(problem, routes, 0, kind, customer)
                        <= overload + 1e-9
                    )
                tried += 1
    assert tried > 1000


def test_a_new_route_and_a_new_trip_come_out_as_they_were_priced():
    trips = 0
    for instance, (own, *stops), customer in cases(200):
        problem, routes = problem_of(instance), evaluated(instance, (own, *stops))
        if not may_serve(problem, own, customer):
            continue
        assert insertion.figures_alone(problem, own, customer) == figures(instance, (own, customer))
        for at in range(len(stops) + 1 if instance.reloads else 0):
            for pair in ((0, customer), (customer, 0)):
                after = (own, *stops[:at], *pair, *stops[at:])
                added = sum(leg_lengths(instance, after)) - routes.length[0]
                priced = insertion.figures_with_reload(problem, routes, 0, at, pair, added)
                assert priced == figures(instance, after)
                trips += 1
    assert trips > 500
