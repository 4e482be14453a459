from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from parallel_mdvrp import solve
from parallel_mdvrp.algorithms.sisr.team.regions import RegionCutter
from parallel_mdvrp.model.generators.synthetic import generate
from parallel_mdvrp.model.metric import distances_between
from parallel_mdvrp.model.route_faults import exceeds
from parallel_mdvrp.model.tours import depot_of, new_tour, stops_of, trip_loads, type_of
from tests.strategies import instances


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
    tours = dealt(instance, rng := np.random.default_rng(seed))
    regions = RegionCutter(instance).cut(tours, count := min(count, len(tours)), rng)
    assert len(regions) == count and all(region.tours for region in regions)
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
    cutter = RegionCutter(replace(instance, vehicles=np.array([len(tours) + 1.0])))
    takers = set()
    for seed in range(20):
        regions = cutter.cut(tours, 3, np.random.default_rng(seed))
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
    cutter, seen = RegionCutter(instance), set()
    for seed in range(5):
        regions = cutter.cut(tours, 4, np.random.default_rng(seed))
        stops = [[stop for tour in region.tours for stop in stops_of(tour)] for region in regions]
        assert 120 < min(map(len, stops)) <= max(map(len, stops)) < 280
        assert (
            np.mean([coords[own].var(axis=0).sum() for own in stops]) < 0.55 * coords.var(0).sum()
        )
        seen.add(frozenset(frozenset(own) for own in stops))
    assert len(seen) == 5
