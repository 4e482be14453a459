"""What the runner relies on, of every method in the registry."""

from itertools import pairwise

import pytest

from parallel_mdvrp.algorithms import budget as budgets
from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.algorithms.method import Task
from parallel_mdvrp.algorithms.registry import MODULES, method_named
from parallel_mdvrp.core.recombination.pool import RoutePool
from parallel_mdvrp.model.checker import check_tours
from parallel_mdvrp.model.constraints import constraints_of
from parallel_mdvrp.model.route_faults import tour_faults
from tests.strategies import FEATURES, random_instance

pytestmark = pytest.mark.parametrize("name", MODULES)
ITERATIONS = {"sisr": 60_000, "lar-grid": 12}


def search(name, instance, iterations=None):
    method, pool = method_named(name), RoutePool()
    budget = Budget(iterations=iterations or ITERATIONS.get(name, 400))
    steps = method.search(Task(instance, 7, budget, pool=pool), method.params())
    return [step.best for step in steps if step.best], pool


def features_for(name, *features):
    return sorted({*features, *["reloads"] * (name == "crevier")})


def test_repeats_exactly_wherever_the_slices_fall(name, monkeypatch):
    instance = random_instance(1, 30, 3, features_for(name, "duration"))
    usual, usual_pool = search(name, instance)
    monkeypatch.setattr(budgets, "SLICE_SECONDS", 1e-4)
    sliced, sliced_pool = search(name, instance)
    assert sliced[-1] == usual[-1]
    assert sliced_pool == usual_pool


def test_improves_feasibly_under_every_constraint_that_it_claims(name):
    for seed, feature in enumerate(FEATURES):
        instance = random_instance(seed, 14, 2, features_for(name, feature))
        if constraints_of(instance) <= method_named(name).handles:
            solutions, pool = search(name, instance)
            verdicts = [check_tours(instance, tours) for tours in solutions]
            assert verdicts, feature
            assert all(verdict.feasible for verdict in verdicts), feature
            assert all(later.cost < earlier.cost for earlier, later in pairwise(verdicts)), feature
            assert not [fault for tour in pool.routes for fault in tour_faults(instance, tour)]


@pytest.mark.parametrize(("customers", "depots"), [(1, 1), (1, 3), (2, 1), (3, 2)])
def test_serves_the_smallest_instances(name, customers, depots):
    instance = random_instance(0, customers, depots, features_for(name))
    solutions, _ = search(name, instance, 200)
    assert check_tours(instance, solutions[-1]).feasible
