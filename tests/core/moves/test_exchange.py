import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from parallel_mdvrp.core.moves.exchange import apply_exchange, price_exchange, span_of
from parallel_mdvrp.core.problem import problem_of
from parallel_mdvrp.core.routes.layout import get_tours, new_routes, set_tours
from parallel_mdvrp.model.timing.costs import tour_cost
from parallel_mdvrp.model.timing.timetable import timetable
from parallel_mdvrp.model.tours import driven, trip_loads, vehicle_of
from tests.strategies import instances

PLAIN = ("duration", "asymmetric", "open", "vehicle_cost", "mixed_fleet", "speed")


def figures(instance, tours):
    """Cost, overload and overtime, by the plain model."""
    cost = overload = overtime = 0.0
    for tour in driven(tours):
        vehicle = vehicle_of(instance, tour)
        cost += tour_cost(instance, tour)
        overload += max(0, trip_loads(instance, tour)[0] - vehicle.capacity[0])
        overtime += max(0, timetable(instance, tour).duration - vehicle.max_duration)
    return cost, overload, overtime * instance.speed


@settings(max_examples=200)
@given(instances(features=PLAIN), st.randoms(use_true_random=True))
def test_an_exchange_does_and_costs_what_was_priced(instance, random):
    customers = random.sample(
        range(instance.num_depots, len(instance.ids)), k=instance.num_customers
    )
    cut = random.randint(0, len(customers))
    tours = [
        (random.randrange(instance.num_depots), *part)
        for part in (customers[:cut], customers[cut:])
    ]
    problem = problem_of(instance)
    routes = new_routes(problem, 2, len(customers))
    set_tours(problem, routes, tours)
    spans, runs = [], []
    for route, tour in enumerate(tours):
        first = random.randint(1, len(tour))
        stops, reverse = random.randint(0, len(tour) - first), random.random() < 0.5
        spans.append(span_of(problem, routes, route, first, stops, reverse))
        runs.append(tour[first : first + stops][:: -1 if reverse else 1])
    expected = [
        (*tour[: span.first], *run, *tour[span.first + span.stops :])
        for tour, span, run in zip(tours, spans, runs[::-1], strict=True)
    ]

    change = price_exchange(problem, routes, *spans)
    apply_exchange(problem, routes, *spans)

    assert get_tours(routes) == driven(expected)
    priced = [old + added for old, added in zip(figures(instance, tours), change, strict=True)]
    assert priced == pytest.approx(figures(instance, expected), abs=1e-6)
