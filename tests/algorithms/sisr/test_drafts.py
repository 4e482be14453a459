"""Drafts against the routes that they mirror, and their prices against trying every place."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from parallel_mdvrp import Instance, solve
from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.algorithms.method import KernelSet
from parallel_mdvrp.algorithms.sisr.annealer import Annealer
from parallel_mdvrp.algorithms.sisr.drafts.scan import TAGS, mark_of, nothing_found, scan
from parallel_mdvrp.algorithms.sisr.drafts.values import price_of_load, value_of
from parallel_mdvrp.algorithms.sisr.params import SisrParameters
from parallel_mdvrp.core.jit.lanes import least
from parallel_mdvrp.core.plane import plane_of
from parallel_mdvrp.core.problem import problem_of
from parallel_mdvrp.core.routes.layout import new_routes, set_tours
from parallel_mdvrp.model.generators.synthetic import generate
from parallel_mdvrp.model.metric import Metric, distances_between
from tests.strategies import random_instance

SIMPLE = st.sets(st.sampled_from(["windows", "duration", "speed", "vehicle_cost", "mixed_fleet"]))
RATE = 3.0


def annealed(seed, features, hot=3.0, **params):
    problem = problem_of(random_instance(seed, 45, 2, features))
    annealer = Annealer(problem, SisrParameters(**params), seed)
    annealer.start(())
    list(annealer.cool(Budget(iterations=300), hot, hot / 2))
    return annealer


def record(table, index):
    return SimpleNamespace(**{name: table[name][index] for name in table.dtype.names})


def cells_of(drafts, route):
    head = drafts.heads[route]
    return slice(head["first"], head["first"] + head["size"] + 2)


@given(st.integers(0, 999), SIMPLE, st.sampled_from([2, 10, 100]))
def test_every_slot_mirrors_its_route(seed, features, removed):
    annealer = annealed(seed, features, mean_removed=removed, tail_rate=0.3, drop_rate=0.2)
    routes, drafts = annealer.routes, annealer.drafts
    assert drafts.heads["size"][: len(routes.size)].tolist() == routes.size.tolist()
    assert drafts.slot_of.tolist() == list(range(len(routes.size)))
    for route in np.flatnonzero(routes.size):
        cells, size = cells_of(drafts, route), routes.size[route]
        assert drafts.node[cells].tolist() == routes.nodes[route, : size + 2].tolist()
        assert drafts.leg[cells][1:] == pytest.approx(routes.legs[route, : size + 1], abs=1e-4)


@given(st.integers(0, 999), SIMPLE)
def test_a_scan_finds_what_trying_every_position_finds(seed, features):
    annealer = annealed(seed, features)
    problem, routes, drafts = annealer.problem, annealer.routes, annealer.drafts
    tours, trial = annealer.current(), new_routes(problem, 1, 50)
    assume(len(tours) > 1)
    customer = tours[-1][1]
    for route, (kind, *stops) in zip(np.flatnonzero(routes.size), tours[:-1], strict=False):
        exact = []
        for at in range(len(stops) + 1):
            set_tours(problem, trial, ((kind, *stops[:at], customer, *stops[at:]),))
            overtime = trial.overtime[0] - routes.overtime[route]
            exact.append(trial.length[0] - routes.length[route] + RATE * overtime)
        head = record(drafts.heads, route)
        # The time above the duration limit is only estimated for a route that is late as well.
        if problem.has_windows and head.limit < 1e14 and min(exact) > 0 and trial.overtime[0]:
            continue
        head.time_rate, place = RATE, record(drafts.places, customer)
        with np.errstate(all="ignore"):
            found = scan(problem, drafts, head, place, 7.0, 5, nothing_found())
        at, tag = divmod(mark_of(found, price := least(found.prices)), TAGS)
        assert price - 7 == pytest.approx(min(exact), abs=0.02, rel=1e-4)
        assert exact[at - 1] == pytest.approx(min(exact), abs=0.02, rel=1e-4) and tag == 5


def loaded(load):
    head = SimpleNamespace(capacity=10.0, tax_rate=0.5, load_rate=7.0, time_rate=0.0, barrier=0.0)
    vars(head).update(cost=0.0, overtime=0.0, size=1, excess=load - 10, slack=max(0.0, 10 - load))
    return head


@given(st.floats(0, 15), st.floats(0, 15))
def test_the_price_of_a_load_is_what_it_adds_to_the_value(load, demand):
    added = value_of(loaded(load + demand)) - value_of(loaded(load))
    assert price_of_load(loaded(load), demand) == pytest.approx(added, abs=1e-9)


def test_the_tax_draws_slack_together():
    taxes = [value_of(loaded(load)) + value_of(loaded(10.0 - load)) for load in (5.0, 8.0, 10.0)]
    assert taxes == [75, 66, 50]


@pytest.mark.parametrize(
    ("offset", "capacity", "taxed"), [(0, 4, False), (9e3, 4, True), (9e3, 1e9, False)]
)
def test_only_short_routes_far_from_their_depot_are_taxed(offset, capacity, taxed):
    points = np.random.default_rng(0).uniform(-50, 50, (24, 2))
    instance = Instance.from_arrays([(offset, 0)], points, capacity=capacity)
    packing = Annealer(problem_of(instance), SisrParameters(), 0).scalars["packing"]
    assert (packing * capacity > 10) == taxed


@pytest.mark.parametrize("windows", [False, True])
def test_far_origins_of_space_and_time_cost_no_precision(windows):
    near = generate("uniform", customers=60, depots=2, seed=1, windows=windows)
    far = replace(near, coords=near.coords + 5e7, windows=near.windows + 1e8 if windows else None)
    assert KernelSet.of(far) is KernelSet.PLANE
    costs = [solve(each, iterations=60_000).cost for each in (near, far)]
    assert costs[1] == pytest.approx(costs[0], rel=0.01)


@pytest.mark.parametrize("middle", [(179.9, 0.0), (5.0, 52.0), (0.0, 89.0), (-70.0, -33.0)])
def test_a_small_map_of_the_earth_is_flat_enough(middle):
    points = np.random.default_rng(0).uniform(-0.9, 0.9, (30, 2)) + middle
    points[:, 0] = (points[:, 0] + 180) % 360 - 180
    instance = Instance.from_arrays(points[:1], points[1:], metric=Metric.GREAT_CIRCLE)
    plane = plane_of(instance)
    true = distances_between(instance.metric, instance.coords, instance.coords)
    assert np.linalg.norm(plane - plane[:, None], axis=2) == pytest.approx(true, rel=1e-3, abs=1e-6)


@pytest.mark.parametrize(
    "instance",
    [
        Instance.from_arrays([(0, 0)], [(10, 10), (20, 5)], metric=Metric.GREAT_CIRCLE),
        Instance.from_arrays([(0, 0), (1e9, 0)], [(1, 1), (2, 1), (1e9, 1)]),
        Instance.from_arrays([(0, 0)], [(1e-9, 0), (0, 1e-9)]),
        *(random_instance(0, 5, 2, [each]) for each in ("open", "reloads", "asymmetric")),
    ],
)
def test_what_single_precision_or_a_plane_would_get_wrong_is_searched_exactly(instance):
    assert KernelSet.of(instance) is KernelSet.GENERAL
