"""`sisr` and its teams on real fleets."""

import math
from dataclasses import replace

import numpy as np
import pytest

from parallel_mdvrp import InputError, Instance, Route, Solution, VehicleType, check, solve
from parallel_mdvrp.algorithms.registry import MODULES
from parallel_mdvrp.algorithms.sisr.iteration.anneal import anneal
from parallel_mdvrp.core.problem import problem_of
from parallel_mdvrp.core.recombination.partition import best_partition
from parallel_mdvrp.core.recombination.pool import RoutePool
from parallel_mdvrp.model.servable import require_servable
from parallel_mdvrp.model.vehicles import Reloads
from tests.algorithms.sisr.test_sisr import costs_of, found
from tests.brute_force import cheapest_tour, groupings, optimum
from tests.days import day_mixes, random_day
from tests.fleets import FLEET_FEATURES, mixes, random_fleet
from tests.strategies import random_instance

RING = [(10 * math.cos(k), 10 * math.sin(k)) for k in np.linspace(0, 2 * math.pi, 13)[:-1]]


def tiny(seed, features):
    instance = random_fleet(seed, 2 + seed % 3, 1 + seed // 3 % 2, features)
    if not seed % 4 and not instance.reloads:
        instance = random_fleet(seed, 5 + seed // 4 % 2, 1, features)
    # Where a detour can be shorter, the optimum may reload only as a short cut. sisr never does.
    is_metric = instance.distances is None and instance.durations is None
    return instance if is_metric else replace(instance, reloads=None)


@pytest.mark.parametrize(("seed", "features"), list(enumerate(mixes(120))))
def test_finds_the_optimum_of_tiny_instances(seed, features):
    instance = tiny(seed, features)
    best = optimum(instance)
    reached = min(costs_of(instance, found(instance, 20_000, pool=RoutePool())), default=math.inf)
    assert reached == pytest.approx(best, rel=1e-9)
    if best < math.inf:
        require_servable(instance)


@pytest.mark.parametrize("seed", range(12))
def test_assigned_goods_are_fetched_from_their_depots_at_the_least_cost(seed):
    rng = np.random.default_rng(seed)
    assigned = [[None, 0, [0, 1], [0, 2]][pick] for pick in rng.integers(4, size=4)]
    places = rng.uniform(0, 50, (3, 2)), rng.uniform(0, 50, (4, 2))
    limits = {"vehicles": [1, 0, 0], "capacity": 2, "demand": rng.integers(1, 3, 4)}
    instance = Instance.from_arrays(*places, allowed_depots=assigned, **limits)
    instance = replace(instance, reloads=Reloads((0, 1, 2)))
    assert min(costs_of(instance, found(instance, 20_000))) == pytest.approx(optimum(instance))


@pytest.mark.parametrize(("seed", "features"), list(enumerate(mixes(24, seed=1))))
def test_set_partitioning_finds_the_optimum_among_all_routes(seed, features):
    instance = tiny(seed, [*features, "unserved"])
    groups = {group for groups in groupings(instance) for group in groups}
    types = range(len(instance.vehicle_types))
    offered = [
        tour
        for k in types
        for group in sorted(groups)
        if (tour := cheapest_tour(instance, k, group))
    ]
    tours = best_partition(problem_of(instance), offered, (), 1000, None) or ()
    assert costs_of(instance, [tours]) == pytest.approx([optimum(instance)], rel=1e-9)


@pytest.mark.parametrize(("seed", "features"), list(enumerate(mixes(10, seed=2))))
@pytest.mark.parametrize(("customers", "agents"), [(25, 2), (300, 3)])
def test_a_team_honours_every_mix(seed, features, customers, agents):
    instance = random_fleet(seed, customers, 2, [*features, "unserved"])
    team = solve(instance, cores=agents, iterations=15_000)
    verdict = check(instance, team)
    assert verdict.violations == ()
    assert verdict.objective <= check(instance, solve(instance, iterations=300)).objective


@pytest.mark.parametrize("feature", FLEET_FEATURES)
def test_the_papers_methods_refuse_by_name(feature):
    instance = random_fleet(1, 30, 2, [feature])
    for name in set(MODULES) - {"sisr"}:
        with pytest.raises(InputError, match=f"{name} cannot handle"):
            solve(instance, algorithm=name, iterations=1)


@pytest.mark.parametrize("name", sorted(MODULES))
def test_every_method_takes_a_listed_fleet_with_one_plain_kind_per_depot(name):
    vans = [VehicleType(name=f"van {k}", depot="D2", count=1, capacity=4) for k in range(4)]
    instance = Instance.from_arrays([(50, 50), (0, 0)], RING, vehicle_types=vans)
    solution = solve(instance, algorithm=name, iterations=200)
    assert check(instance, solution).feasible
    assert [route.vehicle for route in solution.routes][:3] == ["van 0", "van 1", "van 2"]


@pytest.mark.parametrize(("truck_cost", "expected"), [(20, ["truck"]), (500, ["van"] * 4)])
def test_fixed_costs_decide_which_vehicles_are_taken_on(truck_cost, expected):
    types = [
        VehicleType(name="van", capacity=3, fixed_cost=50),
        VehicleType(name="truck", capacity=12, fixed_cost=truck_cost),
    ]
    instance = Instance.from_arrays([(0, 0)], RING, vehicle_types=types)
    other = solve(instance.with_fleet([types[expected[0] == "van"]]), iterations=2_000)
    solution = solve(instance, iterations=5_000, start_from=other)
    assert [route.vehicle for route in solution.routes] == expected


def test_a_far_group_is_served_if_its_prizes_pay_together():
    far = [(100 + x / 10, y / 10) for x, y in RING]
    for prize, unserved in ((20, 0), (15, 12)):
        solution = solve(Instance.from_arrays([(0, 0)], far, prizes=prize), iterations=20_000)
        assert len(solution.unserved) == unserved
    assert (solution.routes, solution.cost) == ((), 12 * 15)
    assert (
        solve(Instance.from_arrays([(0, 0)], far, prizes=15), cores=2, iterations=9_000).cost == 180
    )


def test_a_small_fleet_is_refused_with_the_option_that_serves_the_most():
    demand = [9, 1, 1, 1, 50, 5, 1, 1, 1, 4, 1, 1]
    instance = Instance.from_arrays([(0, 0)], RING, demand=demand, vehicles=2, capacity=10)
    with pytest.raises(InputError, match=r"total demand is 35.*--allow-unserved"):
        solve(replace(instance, demand=np.minimum(instance.demand, 9)), iterations=10)
    solution = solve(instance, iterations=20_000, allow_unserved=True)
    why = dict(zip(solution.unserved, solution.reasons, strict=True))
    assert why.keys() == {"1", "5"}
    assert "too full" in why["1"]
    assert why["5"] == "has demand 50, but no vehicle can take more than 10"
    assert solution.cost == pytest.approx(sum(route.distance for route in solution.routes))


def test_a_stop_that_would_fit_is_not_said_to_fit_nowhere():
    instance = Instance.from_arrays([(0, 0)], RING[:2], allow_unserved=True)
    [reason] = Solution.from_tours(instance, [(0, 1)]).reasons
    assert reason.startswith("has no place yet: none was found")


def test_where_all_stops_may_be_left_out_the_first_solution_is_feasible():
    for seed, features in enumerate(mixes(150, seed=3)):
        instance = random_fleet(seed, 30, 2, [*features, "unserved"])
        assert check(instance, solve(instance, iterations=1)).feasible


def test_a_start_without_vehicles_and_against_the_skills_is_mended():
    types = [
        VehicleType(name="dry", capacity=12),
        VehicleType(name="cold", capacity=3, skills="ice"),
    ]
    instance = Instance.from_arrays(
        [(0, 0)], RING, vehicle_types=types, skills=["ice", *[None] * 11]
    )
    start = Solution("", 0.0, (Route("D1", instance.ids[1:]),))
    solution = solve(instance, iterations=3_000, start_from=start)
    assert [route.vehicle for route in solution.routes if "1" in route.stops] == ["cold"]


def test_five_kernels_serve_every_mix():
    for seed, features in enumerate(mixes(40, seed=5)):
        solve(random_fleet(seed, 5, 2, [*features, "unserved"]), iterations=10)
    solve(Instance.from_arrays([(0, 0)], RING, capacity=4), iterations=10)
    solve(random_instance(0, 5, 2, ["windows"]), iterations=10)
    for seed, features in enumerate(day_mixes(14)):
        solve(random_day(seed, 5, 2, [*features, "unserved"]), iterations=10)
    assert len(anneal.signatures) == 5
