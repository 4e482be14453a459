"""Lower bounds, against brute force and against slow twins of their kernels."""

import math
from dataclasses import replace
from itertools import islice, permutations

import numpy as np
import pytest

from parallel_mdvrp import Instance, solve
from parallel_mdvrp.algorithms.bound.legs import Duals, new_graph, prices_for
from parallel_mdvrp.algorithms.bound.memory import forbid_circles
from parallel_mdvrp.algorithms.bound.pace import Pace
from parallel_mdvrp.algorithms.bound.pricing import Effort, Pricer
from parallel_mdvrp.algorithms.bound.proving import lower_bounds
from parallel_mdvrp.algorithms.bound.relaxation import relax
from parallel_mdvrp.algorithms.bound.routes import costs_of
from parallel_mdvrp.algorithms.bound.shares import leave_out, lower_shares, new_shares
from parallel_mdvrp.algorithms.bound.walks import Walker
from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.core.evaluation import tour_costs
from parallel_mdvrp.core.problem import problem_of
from parallel_mdvrp.core.routes.packed import PackedTours
from parallel_mdvrp.model.bounds import Bound
from parallel_mdvrp.model.errors import InfeasibleError, InputError
from parallel_mdvrp.model.support.roads import NO_ROAD
from tests.brute_force import optimum
from tests.days import day_mixes, random_day
from tests.fleets import mixes, random_fleet
from tests.strategies import FEATURES, random_instance

PATIENT = Pace(Budget(1e6), lambda: True)


def bounds(instance, seconds=60.0):
    return [each.cost for each in lower_bounds(instance, Budget(seconds))]


def tiny(seed, features):
    """Forfeits and charges are no costs, so it has neither."""
    instance = random_fleet(seed, 2 + seed % 3, 1 + seed // 3 % 2, features)
    if not seed % 4 and not instance.reloads:
        instance = random_fleet(seed, 5, 1, features)
    return replace(instance, allow_unserved=False, fewest_vehicles=False)


def test_bounds_rise_towards_the_optimum_and_never_pass_it_under_any_mix_of_constraints():
    ends = []
    for seed, features in enumerate(mixes(150, seed=5)):
        found, best = bounds(tiny(seed, features)), optimum(tiny(seed, features))
        assert found == sorted(set(found)) and found[-1] <= best, (seed, features)
        ends.append((found[-1], best))
    ends = np.array(ends)
    has_plan = np.isfinite(ends[:, 1])
    assert np.isclose(*ends[has_plan].T, rtol=1e-6).mean() > 0.5
    assert np.isinf(ends[~has_plan, 0]).mean() > 0.5


def test_no_bound_passes_the_optimum_of_a_working_day():
    shares = []
    for seed, features in enumerate(day_mixes(42, seed=5)):
        instance = random_day(seed, 2 + seed % 3, 1 + seed // 3 % 2, features)
        instance = replace(instance, allow_unserved=False, fewest_vehicles=False)
        found, best = bounds(instance)[-1], optimum(instance)
        assert found <= best, (seed, features)
        shares += [found / best] if 0 < best < math.inf else []
    assert np.median(shares) > 0.7


@pytest.mark.parametrize(("seed", "features"), list(enumerate(mixes(24, seed=6))))
def test_no_bound_is_above_a_plan_of_longer_routes(seed, features):
    instance = replace(random_fleet(seed, 22, 1 + seed % 3, features), allow_unserved=False)
    try:
        cost = solve(instance, iterations=20_000).cost
    except (InfeasibleError, InputError):
        cost = math.inf
    assert 0 < bounds(instance, 0.2)[-1] <= cost


def priced_at_random(seed, customers, features, capacity=None):
    instance = random_instance(seed, customers, 1 + seed % 2, features)
    if capacity:
        demand = np.append(np.zeros(instance.num_depots), 1 + np.arange(customers) % 3)
        instance = replace(instance, demand=demand, capacity=0 * instance.capacity + capacity)
    relaxed, rng = relax(instance), np.random.default_rng(seed)
    tolls = rng.uniform(0, 5, (customers, customers))
    gains, fees = rng.uniform(0, 90, customers), rng.uniform(0, 9, len(relaxed.kinds))
    return instance, relaxed, Duals(gains, fees, tolls + tolls.T)


def reduced_cost(duals, kind, cost, stops):
    stops = np.array(stops)
    paid = duals.gains[stops].sum() - duals.tolls[stops[:-1], stops[1:]].sum()
    return cost + duals.fees[kind] - paid


@pytest.mark.parametrize("seed", range(40))
def test_labelling_finds_the_best_of_all_routes(seed):
    rng = np.random.default_rng(seed)
    features = [each for each in FEATURES if each != "reloads" and rng.random() < 0.35]
    instance, relaxed, duals = priced_at_random(seed, 7, features, capacity=(0, 9, 12)[seed % 3])
    pricer, nodes = Pricer(new_graph(relaxed, PATIENT), PATIENT), relaxed.stops["node"]
    for stop in range(7):
        forbid_circles(pricer.memory, [stop, *set(range(7)) - {stop}, stop])
    orders = [order for length in range(1, 8) for order in permutations(range(7), length)]
    least, problem = 0.0, problem_of(instance)
    for kind, vehicle_type in enumerate(np.flatnonzero(problem.vehicles)):
        tours = PackedTours.of([(vehicle_type, *nodes[list(order)]) for order in orders])
        costs = tour_costs(problem, tours)
        feasible = np.flatnonzero(np.isfinite(costs))
        least = min([least, *(reduced_cost(duals, kind, costs[k], orders[k]) for k in feasible)])
    priced = pricer.price(duals, Effort.PROOF)
    found = zip(
        priced.routes.kinds, costs_of(relaxed, priced.routes), priced.routes.as_lists(), strict=True
    )
    assert min((reduced_cost(duals, *each) for each in found), default=0) == pytest.approx(least)
    assert priced.loss <= least + 1e-9


def walks_from(relaxed, route, room):
    yield route
    for stop in set(range(len(relaxed.stops))) - set(route[-2:]):
        if (size := relaxed.stops[stop]["size"]) <= room:
            yield from walks_from(relaxed, [*route, stop], room - size)


@pytest.mark.parametrize("seed", range(6))
def test_a_share_is_the_least_of_all_walks_through_its_stop(seed):
    features = [[], ["asymmetric"], ["open"]][seed % 3]
    instance, relaxed, duals = priced_at_random(seed, 12, features, capacity=5)
    walker, shares = Walker(new_graph(relaxed, PATIENT), PATIENT), new_shares(relaxed)
    leave_out(relaxed, shares, duals.gains)
    least, problem = np.full(12, math.inf), problem_of(instance)
    for kind, vehicle_type in enumerate(np.flatnonzero(problem.vehicles)):
        prices = prices_for(relaxed, kind, duals)
        lower_shares(relaxed, prices, *walker.both_ways(prices, True), shares)
        walks = list(walks_from(relaxed, [], relaxed.kinds[kind]["room"]))[1:]
        tours = PackedTours.of([(vehicle_type, *relaxed.stops["node"][walk]) for walk in walks])
        for cost, walk in zip(tour_costs(problem, tours), walks, strict=True):
            rate = reduced_cost(duals, kind, cost, walk) / relaxed.stops["size"][walk].sum()
            least[walk] = np.minimum(least[walk], rate)
    assert shares.rates == pytest.approx(least)


def test_a_bound_that_is_stopped_at_once_is_still_one():
    instance = random_instance(1, 2_100, 2)
    [first] = lower_bounds(instance, Budget(60.0), lambda: False)
    assert (first.proof, "capacities and fleet sizes" in first.relaxed) == ("shortest legs", True)
    assert 0 < first.cost < solve(instance, iterations=100).cost


def test_whole_costs_give_a_whole_bound():
    ring = np.where(np.roll(np.eye(6), 1, axis=1), 1, 100) * (1 - np.eye(6))
    assert bounds(Instance.from_arrays(1, 5, distances=ring))[-1] == 6


@pytest.mark.parametrize(
    ("bound", "cost", "words"),
    [
        (Bound("a", 100.0), 101.31, "at most 1.4% above the optimum"),
        (Bound("a", 100.0), 100.012, "at most 0.02% above the optimum"),
        (Bound("a", 100.0), 100.00001, "optimal"),
        (Bound("a", 9.0, "", ("the fewest vehicles first",)), 9, "at most 0.00% above the optimum"),
        (Bound("a", 0.0), 5.0, "no bound above 0"),
        (Bound("a", None, reason="why"), 5.0, "no valid bound: why"),
    ],
)
def test_what_a_bound_says_of_a_plan(bound, cost, words):
    assert bound.verdict(cost) == words
    assert Bound.from_dict(bound.to_dict()) == bound


def test_distances_that_are_worked_out_on_the_way_give_the_bound_of_their_matrix():
    plain = random_instance(2, 2_050, 2)
    matrix = np.linalg.norm(plain.coords[:, None] - plain.coords, axis=2)
    [worked_out, stored] = (
        [each.cost for each in islice(lower_bounds(instance, Budget(600.0)), 2)]
        for instance in (plain, replace(plain, distances=matrix))
    )
    assert worked_out == pytest.approx(stored)


def odd_instances():
    rng, plain = np.random.default_rng(0), random_instance(3, 5, 2)
    yield Instance.from_arrays([(0, 0)], np.zeros((0, 2)))
    yield Instance.from_arrays([(0, 0), (5, 5)], [(3, 4)], vehicles=[1, 0])
    yield Instance.from_arrays([(1, 1)], np.ones((4, 2)), capacity=2)
    yield Instance.from_arrays(
        [(0, 0)], rng.random((5, 2)), demand=[0, 0.1, 0.2, 0, 0.3], capacity=0.3
    )
    yield Instance.from_arrays([(8, 50)], 50 * rng.random((5, 2)), metric="great-circle")
    yield from (replace(plain, coords=plain.coords * factor) for factor in (1e-3, 1e6))
    roads = np.linalg.norm(plain.coords[:, None] - plain.coords, axis=2)
    roads[:2, 3] = roads[3, :2] = NO_ROAD
    yield replace(plain, distances=roads, max_duration=np.full(2, 1e6))


@pytest.mark.parametrize("instance", list(odd_instances()))
def test_odd_instances_get_a_close_bound(instance):
    assert 0.9 * optimum(instance) <= bounds(instance)[-1] <= optimum(instance)
