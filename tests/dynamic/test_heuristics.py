"""The construction against a slow twin, and the annealing against brute force."""

from statistics import mean

import pytest
from hypothesis import given
from hypothesis import strategies as st

from parallel_mdvrp.dynamic.audit import restricted
from parallel_mdvrp.dynamic.construction import IMPACT
from parallel_mdvrp.dynamic.planner import Planner
from parallel_mdvrp.model.checker import check_tours
from parallel_mdvrp.model.route_faults import tour_faults
from parallel_mdvrp.model.timing.costs import tour_cost
from parallel_mdvrp.model.tours import new_tour, stops_of
from tests.brute_force import optimum
from tests.dynamic.cases import HONOURED, timed_instances
from tests.strategies import random_instance


def tours_of(planner):
    return tuple(sorted(new_tour(vehicle.depot, vehicle.planned) for vehicle in planner.adopt()))


def constructed(instance):
    planner = Planner(instance, seed=0)
    planner.load([], 0.0, instance.num_customers)
    planner.insert(range(instance.num_depots, len(instance.ids)), IMPACT)
    return planner


def impact(instance, tour, at, customer, unrouted):
    """Equations 9 to 15, for a place after `tour[at]`."""
    (opens, closes), time = instance.windows.T, instance.travel_time
    free = 0.0
    for before, node in zip((tour[0], *tour), tour[: at + 1], strict=False):
        free = max(opens[node], free + time(before, node)) + instance.service[node]
    here, there = tour[at], (*tour, tour[0])[at + 1]
    reached = free + time(here, customer)
    start = max(reached, opens[customer])
    gaps = [
        max(closes[j] - opens[customer], closes[customer] - opens[j]) - time(customer, j)
        for j in unrouted - {customer}
    ]
    detour = time(here, customer) + time(customer, there) - time(here, there)
    onward = start + instance.service[customer] + time(customer, there)
    delay = max(opens[there], onward) - max(opens[there], free + time(here, there))
    internal = 0.8 * detour + 0.1 * delay + 0.1 * (closes[customer] - reached)
    return 0.33 * (start - opens[customer]) + 0.33 * mean(gaps or [0]) + 0.34 * internal


def slow_construction(instance):
    tours, unrouted = set(), set(range(instance.num_depots, len(instance.ids)))
    while True:
        homes = [tour[0] for tour in tours]
        idle = {(d,) for d, size in enumerate(instance.vehicles) if homes.count(d) < size}
        choices = [
            (impact(instance, tour, at, customer, unrouted), customer, tour, longer)
            for customer in unrouted
            for tour in tours | idle
            for at in range(len(tour))
            if not any(
                tour_faults(instance, longer := (*tour[: at + 1], customer, *tour[at + 1 :]))
            )
        ]
        if not choices:
            return tuple(sorted(tours))
        _, customer, tour, longer = min(choices)
        tours, unrouted = tours - {tour} | {longer}, unrouted - {customer}


@given(st.integers(0, 10**6), st.integers(1, 9), st.integers(1, 3), st.booleans())
def test_the_construction_inserts_by_least_impact(seed, customers, depots, limited):
    instance = random_instance(seed, customers, depots, ["windows"] + ["duration"] * limited)
    assert tours_of(constructed(instance)) == slow_construction(instance)


@given(timed_instances(most=20))
def test_annealing_keeps_the_plan_feasible_and_never_makes_it_dearer(instance):
    planner = constructed(instance)
    before = tours_of(planner)
    planner.improve(200)
    after = tours_of(planner)
    routed = restricted(
        instance, [instance.ids[node] for tour in before for node in stops_of(tour)]
    )
    renumbered = tuple(tuple(routed.index[instance.ids[node]] for node in tour) for tour in after)
    verdict = check_tours(routed, renumbered)
    assert verdict.violations == ()
    assert verdict.cost <= sum(tour_cost(instance, tour) for tour in before) + 1e-9


@pytest.mark.parametrize(("seed", "feature"), list(enumerate(HONOURED)))
def test_annealing_finds_the_optimum_of_a_tiny_instance(seed, feature):
    instance = random_instance(seed, 5, 2, ["windows", feature])
    planner = constructed(instance)
    planner.improve(30_000)
    verdict = check_tours(instance, tours_of(planner))
    assert verdict.feasible
    assert verdict.cost == pytest.approx(optimum(instance))
