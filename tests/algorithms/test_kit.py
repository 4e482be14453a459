"""The public kit, judged by the plain checker."""

import re
import runpy
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

from parallel_mdvrp import InputError, check, read, solve
from parallel_mdvrp.algorithms import kit
from parallel_mdvrp.model.checker import check_tours
from parallel_mdvrp.model.route_faults import tour_faults
from parallel_mdvrp.model.timing.costs import tour_cost
from tests.brute_force import optimum
from tests.strategies import FEATURES, random_instance

HANDLED = [each for each in FEATURES if each not in ("reloads", "depot_capacity")]
MANUAL = Path(__file__).parents[2] / "docs/own-method.md"


def drawn(seed, customers):
    rng = np.random.default_rng(seed)
    features = [each for each in HANDLED if rng.random() < 0.3]
    return random_instance(seed, customers, 1 + seed % 3, features)


def require_sound(instance, plan):
    verdict = check_tours(instance, plan.tours)
    missing = [f"customer {instance.ids[node]!r} is not visited" for node in plan.missing]
    assert (list(verdict.violations), verdict.cost) == (missing, pytest.approx(plan.cost))


@pytest.mark.parametrize("seed", range(30))
def test_every_change_leaves_valid_routes_at_their_stated_cost(seed):
    instance = drawn(seed, 30)
    plan = kit.Plan(instance, seed)
    kit.savings(plan, 1.0 if seed % 2 else 0.3)
    for removal in (kit.remove_at_random, kit.remove_worst, kit.remove_strings):
        for insertion in (kit.insert_greedily, kit.insert_by_regret):
            require_sound(instance, plan)
            before = len(plan.missing)
            removal(plan, 6)
            require_sound(instance, plan)
            assert len(plan.missing) > before
            insertion(plan)
            require_sound(instance, plan)
            cost, missing = plan.cost, plan.missing
            kit.improve(plan)
            assert plan.cost <= cost + 1e-9 and plan.missing == missing


@pytest.mark.parametrize("seed", range(20))
def test_a_customer_goes_where_trying_every_place_would_put_it(seed):
    instance = drawn(seed, 12)
    kit.insert_greedily(plan := kit.Plan(instance, seed))
    kit.remove(plan, [customer := plan.tours[0][1]])
    types = [tour[0] for tour in plan.tours]
    free = [(k,) for k, each in enumerate(instance.vehicle_types) if types.count(k) < each.count]
    added = [
        tour_cost(instance, longer) - tour_cost(instance, tour)
        for tour in (*plan.tours, *free)
        for at in range(1, len(tour) + 1)
        if not any(tour_faults(instance, longer := (*tour[:at], customer, *tour[at:])))
    ]
    cost, missing = plan.cost, plan.missing
    kit.insert_by_regret(plan)
    assert missing != [customer] or plan.cost == pytest.approx(cost + min(added))


def test_a_copy_is_its_own_and_a_seed_repeats():
    def course(seed):
        kit.savings(plan := kit.Plan(read("p21"), seed), 0.2)
        twin, tours = plan.copy(), plan.tours
        kit.remove_strings(twin, 20)
        assert plan.tours == tours != twin.tours
        return twin.tours

    assert course(1) == course(1) != course(2)


def test_local_search_shortens_a_poor_plan():
    kit.insert_greedily(plan := kit.Plan(read("p21")))
    before = plan.cost
    kit.improve(plan)
    assert plan.cost < 0.95 * before


def test_distances_and_neighbours_are_the_instances():
    instance = random_instance(0, 9, 2, ["asymmetric"])
    assert np.allclose(
        kit.distances(instance) + np.diag(instance.distances.diagonal()), instance.distances
    )
    both_ways = instance.distances + instance.distances.T
    for place, near in enumerate(kit.neighbours(instance, 4)):
        assert len(near) == 4 and place not in near and min(near) >= 2
        assert all(both_ways[place, a] <= both_ways[place, b] for a, b in pairwise(near))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda plan: kit.remove(plan, [0]), "0 is not the number of a customer"),
        (lambda plan: kit.remove(plan, [10**6]), "not the number of a customer"),
        (lambda plan: kit.savings(plan, 0), "the bias is 0"),
        (lambda _: kit.Plan(read("p12"), tours=((0, 5), (1, 5))), "a customer twice"),
        (lambda _: kit.Plan(read("p12"), tours=((7, 5),)), "vehicle type"),
        (lambda _: kit.Plan(read("p12", reload=True)), "the kit cannot handle reloads"),
    ],
)
def test_misuse_is_refused_before_any_kernel(call, cause):
    with pytest.raises(InputError, match=cause):
        call(kit.Plan(read("p12")))


def test_the_manuals_alns(tmp_path):
    page = MANUAL.read_text(encoding="utf-8")
    code = re.findall(r"```python\n(.*?)```", page, re.DOTALL)[1]
    assert len(code.splitlines()) < 60 and all(f"`{name}" in page for name in kit.__all__)
    (path := tmp_path / "alns.py").write_text(code, encoding="utf-8")
    assert runpy.run_path(str(path))["METHOD"].handles == kit.HANDLES
    solution = solve("p12", algorithm=path, iterations=4000)
    assert check(read("p12"), solution).feasible and solution.cost < 1.015 * read("p12").best_known
    for instance in (drawn(seed, 4) for seed in range(6)):
        cost = solve(instance, algorithm=path, iterations=300).cost
        assert optimum(instance) - 1e-9 <= cost < 1.1 * optimum(instance)
