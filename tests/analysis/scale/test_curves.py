import math

import numpy as np
import pytest

from parallel_mdvrp.analysis.data.statistics import mean_interval
from parallel_mdvrp.analysis.scale.curves import Curves, SpeedUp
from parallel_mdvrp.store.manifest import InstanceRecord
from parallel_mdvrp.store.searches import Way, key_of


def curves(counts, best_known=100.0, **costs):
    """Each way's costs are by its number of agents, and then by seed."""
    rows = [
        {"instance": "a", "strategy": way, "agents": agents, "repeat": repeat, "cost": cost}
        for way, by_agents in costs.items()
        for agents, by_seed in by_agents.items()
        for repeat, cost in enumerate(by_seed)
    ]
    record = InstanceRecord("a", "", 5, 1, best_known, None)
    return Curves(record, counts, 2, {key_of(row): row for row in rows})


def test_the_best_of_k_counts_only_seeds_whose_first_k_agents_have_all_ended():
    found = curves([1, 2, 3], independent={1: [108, 104], 2: [102, 106], 3: [101]})
    points = found.points(Way.INDEPENDENT)
    assert [point.gap for point in points] == pytest.approx([6, 3, 1])
    assert [point.seeds for point in points] == [2, 2, 1]


def test_a_seed_with_nothing_feasible_is_not_passed_over():
    found = curves([1], best_known=None, serial={1: [None, 50]}, team={1: [55, 55]})
    assert found.points(Way.SERIAL)[0].gap == math.inf
    assert found.points(Way.TEAM)[0].gap == pytest.approx(10)


@pytest.mark.parametrize(
    ("cost", "expected"),
    [(104, (1, "")), (103, (2, "")), (101.5, (8, "")), (100.5, (16, ">")), (109, (1, "<"))],
)
def test_the_speed_up_is_read_off_one_agents_curve(cost, expected):
    found = curves([1, 4, 16], serial={1: [104], 4: [102], 16: [101]}, team={16: [cost]})
    speed_up = found.speed_up(found.points(Way.TEAM)[0])
    assert speed_up == SpeedUp(pytest.approx(expected[0]), expected[1])


def test_a_team_is_not_credited_with_more_than_one_agent_needs_for_the_optimum():
    found = curves([1, 4, 16], serial={1: [101], 4: [100], 16: [100]}, team={16: [100]})
    assert found.speed_up(found.points(Way.TEAM)[0]) == SpeedUp(4)


def test_the_interval_over_three_seeds_covers_the_true_mean():
    draws = np.random.default_rng(0).normal(5, 1, (2000, 3))
    covered = np.mean([low <= 5 <= high for low, high in map(mean_interval, draws)])
    assert covered == pytest.approx(0.95, abs=0.015)
