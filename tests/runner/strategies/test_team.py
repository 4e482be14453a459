"""The team as a pure strategy, with its tasks run in this process."""

import json
import math
from dataclasses import replace
from threading import Event

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from parallel_mdvrp import InfeasibleError, InputError, Instance, check, read, solve
from parallel_mdvrp.algorithms.budget import PlannedBudget
from parallel_mdvrp.algorithms.sisr.params import SisrParameters
from parallel_mdvrp.algorithms.sisr.team import shape
from parallel_mdvrp.algorithms.sisr.team.sharing import RegionAnneal
from parallel_mdvrp.model.checker import check_tours
from parallel_mdvrp.model.generators.synthetic import generate
from parallel_mdvrp.model.metric import distances_between
from parallel_mdvrp.runner.strategies.team import crews
from parallel_mdvrp.runner.strategies.team.phase import TeamSetup
from parallel_mdvrp.runner.strategies.team.state import TeamState
from parallel_mdvrp.runner.strategies.team.team import Team
from parallel_mdvrp.runner.worker.agent import Outcome
from parallel_mdvrp.runner.worker.tasks import Result, SearchInput
from tests.brute_force import optimum
from tests.strategies import FEATURES, instances, random_instance

SHAPES = {
    "one solution in regions": (600, 3, 6000, {"Descent", "RegionAnneal"}),
    "one solution for two crews": (2400, 20, 1500, {"Descent", "RegionAnneal"}),
    "several solutions in regions": (400, 8, 20_000, {"Descent", "RegionAnneal", "Breeder"}),
    "a population": (60, 3, 30_000, {"Descent", "Founder", "Breeder"}),
}


def setup_of(instance, agents, iterations):
    return TeamSetup(instance, SisrParameters(), agents, 3, PlannedBudget(iterations=iterations))


def play(team, instance, loses=lambda slot: False):
    """One round. Gives its tasks, and the iterations that they made."""
    planned, results, made = team.plan(None), [], 0
    for slot, task in enumerate(planned.tasks):
        *_, outcome, result = task.run(SearchInput(instance, None), planned.budget.begin(), Event())
        assert isinstance(outcome, Outcome) and isinstance(result, Result)
        results.append(None if loses(slot) else result.value)
        made += outcome.iterations * len(task.agents)
    team.merge(results)
    return planned.tasks, made


@pytest.mark.parametrize("name", SHAPES)
def test_each_shape_spends_exactly_its_budget_and_goes_on_alike_from_any_stored_round(name):
    customers, agents, iterations, expected = SHAPES[name]
    instance = random_instance(1, customers, 3, ("duration", "depot_capacity"))
    setup = setup_of(instance, agents, iterations)
    steady, restored, kinds, total = Team(setup), Team(setup), set(), 0
    while not steady.is_over:
        tasks, made = play(steady, instance)
        assert [number for task in tasks for number in task.agents] == list(range(agents))
        kinds, total = kinds | {type(task.work).__name__ for task in tasks}, total + made
        restored.plan(None)  # A round that a kill cuts off leaves no trace.
        stored = json.loads(json.dumps(restored.state.to_dict()))
        play(restored := Team(setup, TeamState.from_dict(stored)), instance)
    assert kinds == expected and total == agents * iterations
    assert restored.is_over and restored.state.best == steady.state.best
    verdict = check_tours(instance, steady.state.best.tours)
    assert verdict.feasible and verdict.cost == pytest.approx(steady.state.best.cost)


@settings(max_examples=25)
@given(st.integers(0, 10**6), st.sets(st.sampled_from(FEATURES)).map(sorted), st.booleans())
def test_every_merged_best_keeps_every_constraint_even_if_reports_are_lost(seed, features, lossy):
    instance, rng = random_instance(seed, 60, 3, features), np.random.default_rng(seed)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(shape, "_SMALLEST", shape._Size(2, 15))
        patch.setattr(shape, "_SMALLEST_OF_PIECES", shape._Size(2, 15))
        patch.setattr(crews, "COUNTED_CREW", 2)
        patch.setattr(shape, "_ROOMY", shape._Size(2, 15))
        team, regions = Team(setup_of(instance, 4 + seed % 5, 1500)), 0
        while not team.is_over:
            tasks, _ = play(team, instance, lambda slot: lossy and slot and rng.random() < 0.2)
            regions += sum(isinstance(task.work, RegionAnneal) for task in tasks)
            for candidate in team.state.candidates:
                faults = check_tours(instance, candidate.tours).violations
                assert not [each for each in faults if "visited" in each or "fleet" in each]
            if team.state.best:
                verdict = check_tours(instance, team.state.best.tours)
                assert verdict.feasible and verdict.cost == pytest.approx(team.state.best.cost)
    assert team.state.best and regions


@settings(max_examples=15)
@given(instances(most=5))
def test_a_team_finds_the_optimum_of_tiny_instances(instance):
    # Where a detour can be shorter, the optimum may reload only as a short cut. sisr never does.
    assume(not instance.reloads or (instance.distances is None and instance.durations is None))
    if (least := optimum(instance)) < math.inf:
        assert solve(instance, cores=3, iterations=7000).cost == pytest.approx(least)


def test_a_team_gives_up_when_nothing_comes_back():
    instance = random_instance(0, 20)
    team, rounds = Team(setup_of(instance, 2, 10**4)), 0
    while not team.is_over:
        play(team, instance, lambda slot: True)
        rounds += 1
    assert rounds == 3 and team.found.best is None


def test_a_team_of_8_beats_one_agent_with_4_times_the_iterations():
    instance = generate(customers=2000, depots=4, seed=3)
    assert (
        solve(instance, cores=8, iterations=30_000).cost < solve(instance, iterations=120_000).cost
    )


def test_a_team_needs_no_coordinates():
    instance = generate(customers=500, depots=3, seed=3)
    matrix = distances_between(instance.metric, instance.coords, instance.coords)
    instance = replace(instance, coords=None, distances=matrix)
    solution = solve(instance, cores=4, iterations=20_000)
    assert check(instance, solution).feasible
    assert solution.cost < solve(instance, iterations=20_000).cost


@pytest.mark.parametrize("budget", [{"iterations": 1}, {"iterations": 7}, {"time": 0.001}])
def test_the_least_budget_gives_a_solution(budget):
    instance = read("p21", fleet_limit=False)
    assert check(instance, solve(instance, cores=2, **budget)).feasible


def test_a_team_never_ends_worse_than_its_start():
    start = solve("p21", iterations=300_000)
    assert solve("p21", cores=2, iterations=500, start_from=start).cost <= start.cost


def test_a_team_that_finds_nothing_feasible_says_what_stood_in_the_way():
    places = [(1, 0), (2, 0), (3, 0)]
    instance = Instance.from_arrays([(0, 0)], places, demand=6, capacity=10, vehicles=2)
    with pytest.raises(InfeasibleError, match="load 12 is over the capacity"):
        solve(instance, cores=2, iterations=2000)


def test_only_sisr_works_as_a_team():
    with pytest.raises(InputError, match=r"--cores makes a team.*sisr"):
        solve("p21", cores=2, algorithm="brils")
    with pytest.raises(InputError, match="--cores"):
        solve("p21", cores=0)
