"""What `cgl`, `find` and `crevier` all promise."""

import math
from dataclasses import replace
from itertools import count, pairwise

import numpy as np
import pytest

from parallel_mdvrp.algorithms import budget as budgets
from parallel_mdvrp.algorithms.budget import Budget
from parallel_mdvrp.algorithms.method import Task
from parallel_mdvrp.algorithms.registry import method_named
from parallel_mdvrp.core.recombination.pool import RoutePool
from parallel_mdvrp.formats.reading import read
from parallel_mdvrp.model.checker import check_tours
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.tours import path_of, stops_of, type_of
from parallel_mdvrp.model.vehicles import Reloads
from tests.brute_force import optimum
from tests.strategies import random_instance

each_method = pytest.mark.parametrize("name", ["cgl", "find", "crevier"])


def steps_of(name, instance, iterations, seed=0, pool=None, budget=None, **params):
    method, budget = method_named(name), budget or Budget(iterations=iterations)
    steps = list(
        method.search(Task(instance.anonymous(), seed, budget, pool=pool), method.params(**params))
    )
    assert iterations is None or budget.done == iterations
    return steps


def best_of(instance, steps):
    """The last solution and its cost, after checking that all are feasible and ever cheaper."""
    found = [step.best for step in steps if step.best]
    verdicts = [check_tours(instance, tours) for tours in found]
    assert all(verdict.feasible for verdict in verdicts)
    assert all(later.cost < earlier.cost for earlier, later in pairwise(verdicts))
    return (found[-1], verdicts[-1].cost) if found else (None, math.inf)


@each_method
@pytest.mark.parametrize("seed", range(6))
def test_tiny_instances_agree_with_brute_force(name, seed):
    features = [["duration"], ["mixed_fleet"], ["duration", "speed"]][seed % 3]
    instance = random_instance(seed, 5, 1 + seed % 3, features)
    # On five customers the paper's diversification is too weak to leave every valley.
    params = {"diversification": 1.0} if name == "cgl" else {}
    steps = steps_of(name, instance, 3000, **params)
    assert best_of(instance, steps)[1] == pytest.approx(optimum(instance))


@pytest.mark.parametrize(
    ("vehicles", "reloads"),
    [
        ([1, 0, 0], Reloads((0, 1, 2), math.inf, 15.0, 0.25)),
        ([1, 0, 0], Reloads((1, 2))),
        ([1, 1, 0], Reloads((2,), 1)),
        ([2, 0, 0], Reloads((0, 1, 2), 1, 5.0)),
        ([2, 1, 0], Reloads((0, 1, 2), 0)),
    ],
)
def test_crevier_agrees_with_brute_force_on_reloads(vehicles, reloads):
    base = random_instance(sum(vehicles) + len(reloads.depots), 4, 3)
    demand = np.array([0, 0, 0, 9, 9, 9, 18], float)
    instance = replace(base, vehicles=np.array(vehicles, float), reloads=reloads, demand=demand)
    tours, cost = best_of(instance, steps_of("crevier", instance, 3000))
    assert cost == pytest.approx(optimum(instance))
    assert all(max(leg) >= 3 for tour in tours for leg in pairwise(path_of(instance, tour)))


@each_method
def test_iterations_repeat_exactly_wherever_the_slices_fall(name, monkeypatch):
    instance, outcomes = random_instance(1, 24, 2, ["reloads"] * (name == "crevier")), []
    for seconds, seed in ((1.0, 0), (1e-4, 0), (1.0, 1)):
        monkeypatch.setattr(budgets, "SLICE_SECONDS", seconds)
        pool = RoutePool()
        steps = steps_of(name, instance, 2500, seed, pool)
        tours, cost = best_of(instance, steps)
        assert pool.elite()[0][1] == pytest.approx(cost)
        assert all(check_tours(instance, kept).feasible for kept in pool.solutions)
        trials = [(trial.params, trial.cost) for step in steps for trial in step.trials]
        outcomes.append((tours, pool.routes, trials))
    assert outcomes[0] == outcomes[1] != outcomes[2]


@each_method
def test_the_fleet_limit_holds_when_all_customers_are_near_one_depot(name):
    points = np.random.default_rng(0).uniform(0, 10, (12, 2))
    depots = [(5, 5), (90, 0), (0, 90), (6, 6)]
    instance = Instance.from_arrays(depots, points, vehicles=[1, 1, 1, 0], capacity=4)
    tours, _ = best_of(instance, steps_of(name, instance, 1000))
    assert sorted(map(type_of, tours)) == [0, 1, 2]


@each_method
def test_with_too_few_vehicles_it_shows_what_comes_closest(name):
    instance = replace(random_instance(0, 12, 1), vehicles=np.ones(1))
    steps = steps_of(name, instance, 300)
    assert not any(step.best for step in steps)
    closest = [step.closest for step in steps if step.closest][-1]
    assert sorted(stop for tour in closest for stop in stops_of(tour)) == list(range(1, 13))


@each_method
@pytest.mark.parametrize("customers", [[(3, 4)], [(0, 0)] * 5, [(3, 4)] * 5])
def test_one_customer_or_all_in_one_place(name, customers):
    instance = Instance.from_arrays([(0, 0), (0, 0)], customers, demand=0)
    cost = best_of(instance, steps_of(name, instance, 200))[1]
    assert cost == pytest.approx(2 * math.hypot(*customers[0]))


@each_method
@pytest.mark.parametrize("seconds", [0, 0.05, 2])
def test_it_ends_when_the_clock_runs_out(name, seconds, monkeypatch):
    monkeypatch.setattr(budgets, "SLICE_SECONDS", 1e-4)
    ticks = count()
    budget = Budget(seconds, clock=lambda: next(ticks) / 1000)
    instance = random_instance(0, 12, 2, ["reloads"] * (name == "crevier"))
    cost = best_of(instance, steps_of(name, instance, None, budget=budget))[1]
    assert budget.elapsed < seconds + 0.1
    assert seconds < 1 or cost < math.inf


def test_find_stores_a_falling_cost_after_each_phase():
    instance = random_instance(2, 40, 2)
    trials = [trial for step in steps_of("find", instance, 4000) for trial in step.trials]
    names = ["fast improvement", "intensification", "diversification", "fast improvement"]
    assert [trial.params["phase"] for trial in trials[:4]] == names
    assert [trial.params["run"] for trial in trials[:4]] == [1, 1, 1, 2]
    assert trials[0].cost >= trials[1].cost >= trials[2].cost


@pytest.mark.parametrize(("name", "iterations"), [("cgl", 3000), ("find", 300)])
def test_the_tightest_benchmarks_come_out_feasible(name, iterations, public_data):
    for file in ("p04", "p07", "p11", "pr06", "pr10"):
        instance = read(public_data("cordeau") / file)
        assert best_of(instance, steps_of(name, instance, iterations))[0]
