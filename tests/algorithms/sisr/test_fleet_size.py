"""Giving up vehicles, changing their mix, and options that only allow more."""

import math
from dataclasses import replace

import numpy as np
import pytest

from parallel_mdvrp import InputError, Instance, VehicleType, check, read, solve
from parallel_mdvrp.model.generators.synthetic import generate
from tests.algorithms.sisr.test_sisr import costs_of, found
from tests.brute_force import optimum
from tests.fleets import mixes, random_fleet

# Two vehicles must each cross the map, where three need not.
CROSSING = Instance.from_arrays(
    [(0, 0)], [(50, 0), (-50, 0), (0, 50), (0, 51)], demand=[6, 6, 4, 4], capacity=10
)


@pytest.mark.parametrize("cores", [1, 2])
def test_the_count_comes_first_and_the_cost_holds_no_charge(cores):
    cheap, few = (
        solve(CROSSING, iterations=5_000, cores=cores, fewest_vehicles=each)
        for each in (False, True)
    )
    assert (len(cheap.routes), len(few.routes)) == (3, 2)
    assert cheap.cost < few.cost == pytest.approx(sum(route.distance for route in few.routes))


def test_the_papers_methods_refuse_it_by_name():
    with pytest.raises(InputError, match="the fewest vehicles first"):
        solve(CROSSING, algorithm="brils", iterations=1, fewest_vehicles=True)


@pytest.mark.parametrize(("seed", "features"), list(enumerate(mixes(40, seed=4))))
def test_finds_the_fewest_vehicles_of_tiny_instances(seed, features):
    instance = random_fleet(seed, 4 + seed % 2, 1, [each for each in features if each != "reloads"])
    instance = replace(instance, fewest_vehicles=True)
    reached = min(costs_of(instance, found(instance, 20_000)), default=math.inf)
    assert reached == pytest.approx(optimum(instance), rel=1e-9)


@pytest.mark.parametrize("cores", [1, 3])
def test_windows_leave_room_for_far_fewer_vehicles(cores):
    instance = generate("uniform", customers=300, depots=2, windows=True, seed=1)
    instance = replace(instance, capacity=instance.capacity * 3)
    cheap, few = (
        solve(instance, iterations=60_000, cores=cores, fewest_vehicles=each)
        for each in (False, True)
    )
    assert len(few.routes) <= len(cheap.routes) - 2


@pytest.mark.parametrize("seed", range(3))
def test_the_wholesaler_gives_up_the_vehicle_that_does_not_pay(public_data, seed):
    instance = read(public_data("days") / "wholesaler.xlsx")
    assert len(solve(instance, iterations=2_000_000, seed=seed).routes) == 18


def with_a_further_kind(instance):
    types = [replace(each, name="usual") for each in instance.vehicle_types]
    small = [replace(each, name="small", capacity=each.capacity[0] / 3) for each in types]
    return instance.with_fleet([*types, *small])


@pytest.mark.parametrize("windows", [False, True])
@pytest.mark.parametrize("option", ["allow_unserved", "reload", "kind"])
def test_what_only_allows_more_makes_no_worse_a_start(windows, option):
    instance = generate("uniform", customers=3_000, depots=4, seed=2, windows=windows)
    usual = solve(instance, iterations=30_000)
    wider = with_a_further_kind(instance) if option == "kind" else read(instance, **{option: True})
    solution = solve(wider, iterations=30_000)
    assert not solution.unserved and solution.cost < 1.02 * usual.cost


def test_one_vehicle_for_thousands_starts_from_one_tour():
    points = np.random.default_rng(0).uniform(0, 1000, (4_000, 2))
    instance = Instance.from_arrays([(500, 500)], points, vehicles=1)
    solution = solve(instance, iterations=1, allow_unserved=True)
    assert not solution.unserved and solution.cost < 0.85 * math.sqrt(4_000) * 1000


def test_few_vehicles_start_with_many_trips():
    points = np.random.default_rng(0).uniform(0, 1000, (2_000, 2))
    many = Instance.from_arrays([(500, 500)], points, capacity=20)
    few = read(many.with_fleet([VehicleType(count=5, capacity=20)]), reload=True)
    solution = solve(few, iterations=1)
    assert check(few, solution).feasible and solution.cost < 1.02 * solve(many, iterations=1).cost
