"""Drafts and their prices against the exact evaluation, on random mixes of all constraints.

Routines that are called from here run uncompiled.
"""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from parallel_mdvrp import Instance
from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.algorithms.kernel_sets import KernelSet
from parallel_mdvrp.algorithms.sisr.annealer import Annealer
from parallel_mdvrp.algorithms.sisr.drafts import editing, scan
from parallel_mdvrp.algorithms.sisr.drafts.table import copy_to_row, new_drafts
from parallel_mdvrp.algorithms.sisr.drafts.ways import distance_between, spot_of
from parallel_mdvrp.algorithms.sisr.iteration.insertions import in_routes
from parallel_mdvrp.algorithms.sisr.iteration.rehome import is_one_way, price_rehoming, rehome
from parallel_mdvrp.algorithms.sisr.iteration.reloads import tidy_reloads
from parallel_mdvrp.algorithms.sisr.iteration.values import draft_of, price_of_load, rework
from parallel_mdvrp.algorithms.sisr.params import SisrParameters
from parallel_mdvrp.core.evaluation import evaluate
from parallel_mdvrp.model.metric import Metric
from parallel_mdvrp.model.tours import leg_lengths, trip_loads
from tests.fleets import fleets, tours_with_a_stranger
from tests.strategies import instances, random_instance

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")  # Idle lanes overflow.


def taken_up(instance, tour, **params):
    """The drafts, the state and the head of one route that is being changed."""
    annealer = Annealer(instance, SisrParameters(**params), 0)
    annealer.drafts = new_drafts(annealer.problem, annealer.drafts.atlas, 1, 20)
    annealer.start((tour,))
    drafts, state = annealer.drafts, annealer.state
    state.heat.temperature = drafts.problem.scale
    head = draft_of(drafts, state, 0)
    rework(drafts, state, head)
    return drafts, state, head


def tour_in(drafts, head):
    return (int(head.vehicle_type), *drafts.row[: copy_to_row(drafts, head)].tolist())


def exactly(drafts, tour):
    return evaluate(drafts.problem, tour[0], np.array(tour[1:]))


def value(drafts, head, tour):
    cost, overload, overtime = exactly(drafts, tour)
    return cost + head.load_rate * overload + head.time_rate * overtime


def test_a_draft_has_the_figures_of_its_route_through_every_edit():
    for instance, tour, customer in tours_with_a_stranger(150, 2):
        drafts, state, head = taken_up(instance, tour)
        for edit, *arguments in ((editing.insert, 2, customer), (editing.remove, 1, 2)):
            edit(drafts, head, *arguments)
            rework(drafts, state, head)
            exact = exactly(drafts, tour_in(drafts, head))
            assert head.overload == pytest.approx(exact.overload, abs=1e-6)
            assert (head.overtime > 0.01) == (exact.overtime > 0.01)
            if not (drafts.has.windows and exact.overtime):
                assert (head.cost, head.overtime) == pytest.approx(exact[::2], rel=1e-5, abs=0.01)
        assert tour_in(drafts, head) == (tour[0], customer, *tour[2:])


def test_a_scan_finds_what_trying_every_position_finds():
    tried = 0
    for instance, (kind, *stops), customer in tours_with_a_stranger(250, 3):
        drafts, state, head = taken_up(instance, (kind, *stops), packing=0)
        longer = [(kind, *stops[:at], customer, *stops[at:]) for at in range(len(stops) + 1)]
        exact = np.array([value(drafts, head, each) for each in longer]) - head.value
        # How late a route is, is only estimated; and a depot's load is not the route's affair.
        is_late = [exactly(drafts, each).overtime > 0 for each in (*longer, (kind, *stops))]
        if drafts.has.depot_limits or head.disorder:
            continue
        fixed, request = (
            price_of_load(drafts, state, head, customer),
            scan.request_of(drafts, customer),
        )
        price, at = scan.cheapest(drafts, head, kind, request, fixed)
        if drafts.has.windows and (is_late[-1] or is_late[at - 1] or is_late[exact.argmin()]):
            continue
        assert [price, exact[at - 1]] == pytest.approx([exact.min()] * 2, abs=0.05, rel=1e-4)
        tried += 1
    assert tried > 400


def test_another_vehicle_or_a_reload_comes_out_as_it_was_priced():
    kinds = []
    for instance, (own, *stops), customer in tours_with_a_stranger(700, 3):
        drafts, state, head = taken_up(instance, (own, *stops), packing=0)
        if head.overtime or drafts.has.depot_limits or drafts.has.order or drafts.has.releases:
            continue
        price, route, at, kind, request, depot = in_routes(drafts, state, customer, 1e30)
        added = [(customer,), (depot, customer), (customer, depot)][request]
        after = (kind, *stops[: at - 1], *added, *stops[at - 1 :])
        is_estimate = exactly(drafts, after).overtime or (kind != own and drafts.has.leg_loads)
        if route == 0 and not is_estimate:
            assert price == pytest.approx(
                value(drafts, head, after) - head.value, abs=0.05, rel=1e-4
            )
            kinds.append(3 if kind != own else request)
    assert min(np.bincount(kinds)) > 5


@given(st.integers(0, 999))
def test_the_tax_is_part_of_the_price_and_draws_slack_together(seed):
    points = np.random.default_rng(seed).uniform(-50, 50, (8, 2))
    instance = Instance.from_arrays([(9e3, 0)], points, capacity=4)
    drafts, state, head = taken_up(instance, (0, 1))
    taxes = []
    for customer in range(2, 5):
        taxes.append(price_of_load(drafts, state, head, customer))
        cost = head.cost
        editing.insert(drafts, head, 1, customer)
        assert rework(drafts, state, head) == pytest.approx(head.cost - cost + taxes[-1])
    assert np.array(taxes) / taxes[-1] == pytest.approx([5, 3, 1])


@pytest.mark.parametrize(
    ("offset", "capacity", "taxed"), [(0, 4, False), (9e3, 4, True), (9e3, 1e9, False)]
)
def test_only_short_routes_far_from_their_depot_are_taxed(offset, capacity, taxed):
    points = np.random.default_rng(0).uniform(-50, 50, (24, 2))
    instance = Instance.from_arrays([(offset, 0)], points, capacity=capacity)
    assert (Annealer(instance, SisrParameters(), 0).state.settings.packing * capacity > 10) == taxed


@given(fleets(45), st.sampled_from([2, 10, 100]))
def test_all_that_is_counted_stays_true_while_annealing(instance, removed):
    params = SisrParameters(mean_removed=removed, tail_rate=0.3, drop_rate=0.2, depot_rate=0.2)
    annealer = Annealer(instance, params, 0)
    annealer.start(())
    annealer.insert()
    list(annealer.cool(Budget(iterations=300), 3, 1))
    drafts, tours = annealer.drafts, annealer.current()
    used = np.bincount([tour[0] for tour in tours], minlength=len(drafts.free))
    assert (drafts.free + used).tolist() == annealer.problem.vehicles.tolist()
    assert drafts.free.min() >= 0 and drafts.counts.routes == len(tours)
    heads = drafts.heads[: len(drafts.slot_of)]
    for route, tour in zip(np.flatnonzero(heads["size"]), tours, strict=True):
        first, legs = heads[route]["first"] + 1, leg_lengths(instance, tour)
        assert drafts.leg[first : first + len(legs)] == pytest.approx(legs, abs=1e-4)
        for at, node in enumerate(tour[1:], 1):
            assert node < instance.num_depots or (drafts.route_of[node], drafts.position[node]) == (
                route,
                at,
            )
    assert sorted(annealer.absent) == sorted(
        set(annealer.customers) - {n for t in tours for n in t[1:]}
    )


@given(instances(most=7), st.data())
def test_rehoming_costs_what_was_priced_and_picks_the_best_entry(instance, data):
    stops = tuple(data.draw(st.permutations(range(instance.num_depots, len(instance.ids)))))
    depot = data.draw(st.integers(0, instance.num_depots - 1))
    drafts, state, head = taken_up(instance, (0, *stops))
    before, (added, first) = head.length, price_rehoming(drafts, head, depot)
    rehome(drafts, state, head, depot, first)
    turns = range(1 if is_one_way(drafts) or instance.reloads else len(stops))
    best = min(sum(leg_lengths(instance, (depot, *stops[k:], *stops[:k]))) for k in turns)
    assert [head.length, before + added] == pytest.approx([best, best], abs=1e-3)


@given(st.integers(0, 999), st.permutations([0, 1, 1, *range(2, 9)]))
def test_tidying_leaves_only_reloads_that_the_load_needs(seed, stops):
    instance = random_instance(seed, 7, 2, ["reloads"])
    drafts, state, head = taken_up(instance, (0, *stops))
    before, gained = head.value, tidy_reloads(drafts, state, 0.0)
    tidied = tour_in(drafts, head)
    loads = trip_loads(instance, tidied)
    assert [node for node in tidied if node > 1] == [node for node in stops if node > 1]
    assert min(loads) > 0 and all(loads[k] + loads[k + 1] > 18 for k in range(len(loads) - 1))
    assert gained == pytest.approx(before - head.value) and gained > -1e-3


@pytest.mark.parametrize("middle", [(179.9, 0.0), (5.0, 52.0), (0.0, 69.0), (-70.0, -33.0)])
@pytest.mark.parametrize("degrees", [0.1, 15])
def test_great_circles_are_measured_in_the_drafts(middle, degrees):
    points = np.random.default_rng(0).uniform(-degrees, degrees, (20, 2)) + middle
    points[:, 0] = (points[:, 0] + 180) % 360 - 180
    instance = Instance.from_arrays(points[:1], points[1:], metric=Metric.GREAT_CIRCLE)
    drafts = taken_up(instance, (0, 1))[0]
    measured = [
        distance_between(drafts, 0, spot_of(drafts, 3), spot_of(drafts, k)) for k in range(20)
    ]
    assert (KernelSet.of(instance) is KernelSet.PLANE) == (degrees < 1)
    assert measured == pytest.approx([instance.distance(3, k) for k in range(20)], rel=2e-5)


def test_what_single_precision_would_blur_on_a_plane_goes_by_a_matrix():
    instance = Instance.from_arrays([(0, 0), (1e9, 0)], [(1, 1), (2, 1), (1e9, 1)])
    assert taken_up(instance, (1, 4))[2].length == 2
