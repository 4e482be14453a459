import math
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

from parallel_mdvrp.algorithms import budget as budgets
from parallel_mdvrp.algorithms.brils import allocation
from parallel_mdvrp.algorithms.brils.ils import accepts, iterate
from parallel_mdvrp.algorithms.brils.memo import keep_better, known_value, new_memo
from parallel_mdvrp.algorithms.brils.params import BrilsParams
from parallel_mdvrp.algorithms.brils.perturbation import extract
from parallel_mdvrp.algorithms.brils.search import search
from parallel_mdvrp.algorithms.brils.state import new_ils_state
from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.algorithms.method import Task
from parallel_mdvrp.core.problem import problem_of
from parallel_mdvrp.core.recombination.pool import RoutePool
from parallel_mdvrp.core.rng import new_rng
from parallel_mdvrp.core.routes.layout import new_routes
from parallel_mdvrp.formats.reading import read
from parallel_mdvrp.model.checker import check_tours
from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from tests.brute_force import optimum
from tests.strategies import instances, random_instance

pytestmark = pytest.mark.filterwarnings("ignore:overflow")  # Hashes, in uncompiled routines.
PLAIN = ("duration", "mixed_fleet", "speed")


def steps_of(instance, iterations, pool=None, **params):
    task = Task(instance.anonymous(), 0, Budget(iterations=iterations), pool=pool)
    return list(search(task, BrilsParams(**params)))


def cost_of(instance, steps):
    verdicts = [check_tours(instance, step.best) for step in steps if step.best]
    assert all(verdict.feasible for verdict in verdicts)
    return verdicts[-1].cost if verdicts else math.inf


def on_a_line(customers, **options):
    """Depots at 0 and 100."""
    return Instance.from_arrays([(0, 0), (100, 0)], [(x, 0) for x in customers], **options)


def drawn_maps(
    instance, policy, bias=0.999999, reach=np.inf, count=1, rivals=allocation.EVERY_DEPOT
):
    allocator, rng = allocation.new_allocator(problem_of(instance)), new_rng(0)
    maps = np.full((count, len(instance.ids)), allocation.FREE, np.int32)
    for depot_of in maps:
        allocation.allocate(allocator, depot_of, rivals, policy, bias, reach, rng)
    return Counter(map(tuple, maps[:, instance.num_depots :].tolist()))


def test_priority_goes_by_marginal_savings_not_by_distance():
    allocator = allocation.new_allocator(problem_of(on_a_line([10, 60, -30, 45])))
    assert allocator.priority.tolist() == [[4, 2, 5, 3], [3, 5, 2, 4]]
    assert allocator.margin.tolist() == [[100, 80, 10, -20], [20, -10, -80, -100]]


def test_the_three_policies():
    instance = on_a_line([10, 20, 30, 40], vehicles=1, capacity=[4, 6.5])
    assert set(drawn_maps(instance, allocation.ROUND_ROBIN, count=20)) == {(0, 0, 1, 1)}
    assert set(drawn_maps(instance, allocation.MOST_ROOM, count=20)) == {(0, 1, 1, 1)}
    by_chance = drawn_maps(instance, allocation.RANDOM_TURNS, count=200)
    assert {sum(depots) for depots in by_chance} == {0, 1, 2, 3, 4}


def test_a_depot_draws_from_its_list_by_a_geometric_distribution():
    # The first depot has the most room, and spends it on its first draw.
    limits = {"vehicles": 1, "capacity": [1.5, 1], "max_duration": [200, 1]}
    instance = on_a_line([10, 20, 30, 40, 55, 60, 70, 80, 90], **limits)
    allocator, rng, first = allocation.new_allocator(problem_of(instance)), new_rng(0), Counter()
    allocator.ranking[:] = 1
    for _ in range(600):
        depot_of = np.full(len(instance.ids), allocation.FREE, np.int32)
        allocation.allocate(allocator, depot_of, (0, 1), allocation.MOST_ROOM, 0.6, np.inf, rng)
        first[depot_of[2:].argmin()] += 1 / 600
    assert [first[0], first[1], first[2]] == pytest.approx([0.6, 0.24, 0.096], abs=0.05)


def test_a_depot_out_of_reach_draws_only_what_the_others_have_no_room_for():
    instance = on_a_line([10, 20, 30, 40], vehicles=1, capacity=3)
    assert set(drawn_maps(instance, allocation.ROUND_ROBIN, reach=5.0, count=9)) == {(0, 0, 0, 1)}


def test_the_demon_allows_one_step_back_no_greater_than_the_last_step_forward():
    scalars = {"base": 100.0, "credit": 0.0, "age": 10}
    offers = [101.0, 90.0, 101.0, 95.0, 96.0, 94.0, 95.5, 94.5]
    verdicts = [accepts(scalars, value, 1e6) for value in offers]
    assert verdicts == [False, True, False, True, False, True, False, True]
    assert scalars["base"] == 94.5


def test_the_cache_keeps_the_better_and_forgets_what_it_has_overwritten():
    memo, key = new_memo(4, 4), np.uint64(1)
    assert keep_better(memo, key, np.array([1, 2, 3]), 9.0) == 9.0
    worse = np.array([3, 1, 2])
    assert (keep_better(memo, key, worse, 10.0), worse.tolist()) == (9.0, [1, 2, 3])
    assert keep_better(memo, key, np.array([2, 1, 3]), 8.0) == known_value(memo, key) == 8.0
    assert known_value(memo, np.uint64(17)) == math.inf  # The same slot.
    keep_better(memo, np.uint64(2), np.arange(14), 1.0)
    assert known_value(memo, key) == math.inf


@settings(max_examples=20)
@given(instances(5, PLAIN))
def test_the_regional_variant_finds_the_optimum_of_tiny_instances(instance):
    steps = steps_of(instance, 1500, regional=True)
    assert cost_of(instance, steps) == pytest.approx(optimum(instance))


@pytest.mark.parametrize(
    ("reading", "name", "iterations", "gap"),
    [
        ({"regional": True}, "p16", 4000, 0.005),
        ({"literal": True}, "p12", 4000, 0.02),
        ({}, "p18", 60_000, 0.03),
    ],
)
def test_comes_near_the_best_known_within_the_fleet(reading, name, iterations, gap):
    instance = read(name)
    steps = steps_of(instance, iterations, **reading)
    assert cost_of(instance, steps) < (1 + gap) * instance.best_known


def test_refinement_improves_the_search_and_both_phases_are_reported():
    instance, pool = random_instance(0, 80, 2, ["duration"]), RoutePool()
    steps = steps_of(instance, 600, pool, refinement=0.8)
    searched, refined = (trial.cost for step in steps for trial in step.trials)
    assert refined < 0.995 * searched
    assert refined == pytest.approx(cost_of(instance, steps))
    assert pool.elite()[0][1] == pytest.approx(refined)
    assert all(check_tours(instance, tours).feasible for tours in pool.solutions)


@pytest.mark.parametrize("short_runs", [{"regional": True, "patience": 1}, {"patience": 1}])
def test_new_runs_begin_at_the_same_iterations_wherever_the_slices_fall(monkeypatch, short_runs):
    instance, pools = random_instance(3, 40, 3), (RoutePool(), RoutePool())
    steps_of(instance, 1500, pools[0], **short_runs)
    monkeypatch.setattr(budgets, "SLICE_SECONDS", 1e-4)
    steps_of(instance, 1500, pools[1], **short_runs)
    assert pools[0].solutions
    assert pools[0] == pools[1]


def test_a_depot_without_vehicles_is_left_alone():
    instance = replace(random_instance(0, 12), vehicles=np.array([0.0, 9.0]))
    assert cost_of(instance, steps_of(instance, 100)) < math.inf


@pytest.mark.parametrize("reading", [{}, {"literal": True}, {"regional": True}])
def test_with_too_few_vehicles_it_ends_with_the_closest_plan(reading):
    instance = on_a_line([10, 20, 80], demand=2, vehicles=1, capacity=3)
    steps = steps_of(instance, 200, **reading)
    assert cost_of(instance, steps) == math.inf
    (fault,) = check_tours(instance, steps[-1].closest).violations
    assert "vehicle count" in fault


def test_an_interval_has_two_ends():
    assert BrilsParams.parse({"pm": "0.6", "p": "0.2/0.3"}).perturbation == (0.2, 0.3)
    with pytest.raises(InputError, match="perturbation has 3 values"):
        BrilsParams.parse({"p": "0.1/0.2/0.3"})


def test_two_readings_at_once_are_refused():
    with pytest.raises(InputError, match="choose one"):
        BrilsParams(literal=True, regional=True)


def test_only_the_two_rivals_draw_and_the_rest_go_to_their_nearest_depot():
    places = [(x, 0) for x in (10, 40, 60, 190)]
    instance = Instance.from_arrays([(0, 0), (100, 0), (200, 0)], places, vehicles=1, capacity=1)
    maps = drawn_maps(instance, allocation.ROUND_ROBIN, count=9, rivals=(0, 1))
    assert set(maps) == {(0, 0, 1, 2)}
    roomy = replace(instance, capacity=np.full(3, 9.0))
    assert {depots[3] for depots in drawn_maps(roomy, 0, count=9, rivals=(0, 1))} <= {0, 1}


def test_a_rival_is_drawn_from_the_other_depots_by_a_geometric_distribution():
    instance = Instance.from_arrays([(x, 0) for x in range(8)], [(-1, 0)])
    allocator, rng = allocation.new_allocator(problem_of(instance)), new_rng(0)
    drawn = Counter(allocation.draw_rival(allocator, 8, 1, 0.6, rng) for _ in range(1000))
    assert [drawn[depot] / 1000 for depot in range(4)] == pytest.approx(
        [0.6, 0, 0.24, 0.1], abs=0.04
    )


def test_a_perturbation_frees_a_depots_share_of_customers_side_by_side():
    problem = problem_of(on_a_line(range(1, 81)))
    state = new_ils_state(problem, new_routes(problem), BrilsParams(perturbation=0.25), 0)
    for _ in range(20):
        state.depot_of[:] = 0
        assert extract(problem, state, 0.999999) == (0, 1)
        freed = np.flatnonzero(state.depot_of == allocation.FREE)
        assert (len(freed), np.ptp(freed)) == (10, 9)


def test_fewer_customers_than_depots_are_routed():
    instance = Instance.from_arrays([(0, 0), (10, 0), (20, 0)], [(1, 0), (19, 0)])
    assert cost_of(instance, steps_of(instance, 300)) == pytest.approx(4)


def test_a_map_that_changes_nothing_is_not_drawn_again():
    problem = problem_of(Instance.from_arrays([(0, 0)], [(1, 0), (2, 0)]))
    routes = new_routes(problem, 2)
    state = new_ils_state(problem, routes, BrilsParams(), 0)
    for _ in range(50):
        iterate(problem, routes, state, 1)
        assert state.scalars[0]["repeats"] == 0
