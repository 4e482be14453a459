"""Races, on costs that are drawn at random."""

import numpy as np
import pytest
from scipy.stats import friedmanchisquare

from parallel_mdvrp.runner.strategies.race import MOST_REPEATS, Field, Race, clearly_worse


def noisy(means, seed, noise=1.0):
    def cost(entry):
        luck = np.random.default_rng([seed, *entry]).normal()
        return 100.0 * (1 + entry.instance) + means[entry.point] + noise * luck

    return cost


def raced(field, cost, known=None, rounds=None):
    race, costs = Race(field, lambda entry: entry, None, known or {}), dict(known or {})
    while not race.is_over and rounds != 0:
        entries, rounds = race.plan(None).tasks, rounds and rounds - 1
        assert not costs.keys() & entries
        costs |= {entry: cost(entry) for entry in entries}
        race.merge([costs[entry] for entry in entries])
    return race, costs


@pytest.mark.parametrize(("points", "heats"), [(2, 24), (3, 12), (8, 12)])
def test_equal_points_are_seldom_dropped(points, heats):
    fields = (Field(3, points, points * heats + 9, seed) for seed in range(400))
    races = [raced(field, noisy([0] * points, field.seed))[0] for field in fields]
    assert np.mean([len(race.left) < points for race in races]) <= 0.05


def test_the_budget_of_the_dropped_goes_to_the_rest():
    means = [0.0, 0.0, *[4.0] * 8]
    for seed in range(10):
        race, costs = raced(Field(2, 10, 200, seed), noisy(means, seed))
        trials = np.bincount([entry.point for entry in costs if entry.repeat < MOST_REPEATS])
        assert race.winner in (0, 1) and trials[2:].mean() <= 8 and len(costs) <= 200
        assert len(race.left) == 1 or trials[race.winner] > 50


def test_the_winner_alone_is_measured_on_seeds_that_the_race_never_saw():
    race, costs = raced(Field(3, 4, 60, 1), noisy([3, 0, 3, 3], 1, noise=0.1))
    fresh = [entry for entry in costs if entry.repeat >= MOST_REPEATS]
    assert {entry.point for entry in fresh} == {race.winner} == {1}
    assert np.bincount([entry.instance for entry in fresh]).tolist() == [3, 3, 3]


def test_a_method_without_chance_is_not_run_again_and_again():
    _, costs = raced(Field(6, 2, 1000, 0), lambda entry: (entry.instance + entry.point) % 2)
    assert sum(entry.repeat < MOST_REPEATS for entry in costs) == 2 * 7


@pytest.mark.parametrize("rounds", [1, 2, 5])
def test_a_race_goes_on_from_any_part_of_its_costs(rounds):
    field, cost = Field(2, 6, 150, 3), noisy([0, 0.2, 0.4, 1, 2, 3], 3)
    _, part = raced(field, cost, rounds=rounds)
    part.popitem()
    assert raced(field, cost, part)[1] == raced(field, cost)[1]


def test_the_gate_is_friedmans_test():
    costs = np.random.default_rng(0).integers(0, 4, (9, 4)) + np.array([0, 0, 1, 3])
    p = friedmanchisquare(*costs.T).pvalue
    assert not clearly_worse(costs, 0.99 * p).any()
    assert clearly_worse(costs, 1.01 * p)[3]
