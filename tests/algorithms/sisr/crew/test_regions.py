import math
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from parallel_mdvrp import solve
from parallel_mdvrp.algorithms.sisr.annealer import Annealer
from parallel_mdvrp.algorithms.sisr.crew.regions import cut, new_regions, take_region
from parallel_mdvrp.algorithms.sisr.drafts.shelf import customers_in, put, tours_in
from parallel_mdvrp.algorithms.sisr.params import SisrParameters
from parallel_mdvrp.core.routes.packed import PackedTours
from parallel_mdvrp.model.generators.synthetic import generate
from parallel_mdvrp.model.metric import distances_between
from parallel_mdvrp.model.support.limits import exceeds
from parallel_mdvrp.model.tours import depot_of, new_tour, trip_loads, type_of
from tests.strategies import instances


class Region(NamedTuple):
    tours: tuple
    customers: list
    vehicles: np.ndarray
    depot_capacity: np.ndarray


def regions_of(instance, tours, shares, seed):
    annealer = Annealer(instance, SisrParameters(), 0)
    problem, own = annealer.problem, annealer.drafts.problem
    regions = new_regions(problem, shares, math.inf, seed)
    put(regions.wholes, 0, PackedTours.of(tours), annealer.customers)
    cut(regions)
    for number in range(len(shares)):
        take_region(regions, number, own, annealer.drafts.stops)
        customers = customers_in(problem, regions.parts, number).tolist()
        limits = own.vehicles.copy(), own.depot_capacity.copy()
        yield Region(tours_in(regions.parts, number), customers, *limits)


def dealt(instance, rng):
    """Any tours that keep to the fleets. They may break other limits."""
    slots = [
        kind for kind, each in enumerate(instance.vehicle_types) for _ in range(int(each.count))
    ]
    routes = rng.integers(1, min(len(slots), instance.num_customers) + 1)
    customers = rng.permutation(np.arange(instance.num_depots, len(instance.ids)))
    parts = np.array_split(customers, routes)
    return tuple(map(new_tour, rng.permutation(slots).tolist(), (part.tolist() for part in parts)))


def loads(instance, tours):
    totals = np.zeros(instance.num_depots)
    for tour in tours:
        totals[depot_of(instance, tour)] += sum(trip_loads(instance, tour))
    return totals


@given(instances(most=60), st.integers(0, 1000), st.integers(1, 9))
def test_regions_share_out_the_routes_the_fleets_and_the_depots(instance, seed, count):
    tours = dealt(instance, np.random.default_rng(seed))
    tours = tours[: len(tours) - seed % 2]
    regions = list(regions_of(instance, tours, [1] * count, seed))
    assert sum(bool(region.tours) for region in regions) == min(count, len(tours))
    everyone = list(range(instance.num_depots, len(instance.ids)))
    assert sorted(customer for region in regions for customer in region.customers) == everyone
    assert sorted(tour for region in regions for tour in region.tours) == sorted(tours)
    assert (sum(region.vehicles for region in regions) <= instance.vehicles).all()
    room = sum(region.depot_capacity for region in regions)
    assert not exceeds(room, instance.depot_capacity).any()
    assert room == pytest.approx(instance.depot_capacity)
    within = loads(instance, tours) <= instance.depot_capacity
    for region in regions:
        used = Counter(map(type_of, region.tours))
        assert all(region.vehicles[kind] >= used[kind] for kind in used)
        assert (loads(instance, region.tours) <= region.depot_capacity)[within].all()


def test_a_single_spare_vehicle_is_given_to_some_region_and_not_always_to_the_same():
    instance = generate(customers=200, depots=1, seed=1)
    tours = solve(instance, iterations=2000).tours(instance)
    instance = replace(instance, vehicles=np.array([len(tours) + 1.0]))
    takers = set()
    for seed in range(20):
        regions = regions_of(instance, tours, [1] * 3, seed)
        spare = [region.vehicles[0] - len(region.tours) for region in regions]
        assert sorted(spare) == [0, 0, 1]
        takers.add(spare.index(1))
    assert len(takers) > 1


@pytest.mark.parametrize("has_coordinates", [True, False])
def test_regions_are_compact_and_even_and_differ_each_time(has_coordinates):
    instance = generate(customers=800, depots=8, seed=2)
    tours, coords = solve(instance, iterations=5000).tours(instance), instance.coords
    if not has_coordinates:
        matrix = distances_between(instance.metric, coords, coords)
        instance = replace(instance, coords=None, distances=matrix)
    cuts = [list(regions_of(instance, tours, [1] * 4, seed)) for seed in range(20)]
    regions = [region.customers for each in cuts for region in each]
    assert np.std([*map(len, regions)]) < 70
    assert np.mean([coords[own].var(axis=0).sum() for own in regions]) < 0.55 * coords.var(0).sum()
    assert len({frozenset(frozenset(region.customers) for region in each) for each in cuts}) == 20


def test_a_larger_crew_gets_a_larger_region():
    instance = generate(customers=800, depots=8, seed=2)
    tours = solve(instance, iterations=5000).tours(instance)
    sizes = [[len(r.customers) for r in regions_of(instance, tours, [3, 1], k)] for k in range(20)]
    assert np.mean(sizes, axis=0) == pytest.approx([600, 200], abs=50)
