"""Seeded simulations, in which the truth about new agents is known."""

import math

import numpy as np
import pytest

from parallel_mdvrp.analysis.data.new_agents import (
    enough_agents,
    enough_efforts,
    interval_of_mean,
    plausible_bests,
)
from parallel_mdvrp.analysis.data.statistics import best_of

GAPS = {
    "normal": lambda rng, size: rng.normal(3, 0.4, size),
    "exponential": lambda rng, size: rng.exponential(1, size),
    "heavy tail": lambda rng, size: rng.lognormal(0, 1, size),
    "many hits": lambda rng, size: rng.exponential(1, size) * (rng.random(size) < 0.3),
    "rare hits": lambda rng, size: rng.normal(2, 0.1, size) * (rng.random(size) < 0.96),
}


@pytest.mark.parametrize("floored", [True, False])
@pytest.mark.parametrize("agents", [5, 8, 32])
@pytest.mark.parametrize("kind", GAPS)
def test_the_interval_of_best_of_k_covers_the_truth(kind, agents, floored):
    rng, counts = np.random.default_rng(1), [1, 2, agents // 2, agents]
    truth = best_of(GAPS[kind](rng, 200_000), counts)
    parts = [plausible_bests(GAPS[kind](rng, agents), counts, floored, rng) for _ in range(200)]
    bands = [interval_of_mean([part]) for part in parts if part]
    assert len(bands) > 80
    covered = np.mean([(low - 1e-6 <= truth) & (truth <= high + 1e-6) for low, high in bands], 0)
    assert covered.min() >= 0.93


def test_the_interval_is_narrow_with_many_agents():
    rng = np.random.default_rng(0)
    low, high = interval_of_mean([plausible_bests(rng.exponential(1, 2000), [1, 4], True, rng)])
    assert [*low, *high] == pytest.approx([1, 0.25, 1, 0.25], rel=0.12)


@pytest.mark.parametrize("gaps", [[1, 2, 3, 4], [2] * 9, [1, 2, 3, 4, math.inf]])
def test_the_interval_is_withheld_where_the_gaps_cannot_tell(gaps):
    assert plausible_bests(np.array(gaps, float), [1], True, np.random.default_rng(0)) is None


@pytest.mark.parametrize("budget", [0.03, 0.1, 0.5, 2.0, 9.0])
@pytest.mark.parametrize("which", [0, -1])
def test_new_agents_reach_the_target_as_often_as_is_claimed(budget, which):
    rng, false_claims = np.random.default_rng(2), 0
    for times in rng.exponential(1, (600, 32)):
        if front := list(enough_efforts(np.where(times < budget, times, math.inf), budget, 0.9)):
            agents, seconds = front[which]
            false_claims += 1 - math.exp(-agents * seconds) < 0.9
    assert false_claims <= 0.07 * 600


def test_the_counts_are_those_of_clopper_and_pearson():
    # With 2 hits in 2 the rate is at least the root of 0.05, and 0.776^10 is the first under 0.1.
    assert [enough_agents(2, 2, 0.9), enough_agents(1, 32, 0.9)] == [10, 1437]
    assert enough_agents(32, 32, 0.9) == 1


@pytest.mark.parametrize(("times", "probability"), [([math.inf] * 3, 0.9), ([1.0, 2.0], 1.0)])
def test_nothing_is_claimed_without_a_hit_or_for_certainty(times, probability):
    assert not list(enough_efforts(np.array(times), 5.0, probability))
