import math

import pytest

from parallel_mdvrp.core.evaluation import tour_costs
from parallel_mdvrp.core.problem import problem_of
from parallel_mdvrp.core.routes.packed import PackedTours
from parallel_mdvrp.model.route_faults import tour_faults
from parallel_mdvrp.model.timing.costs import tour_cost
from tests.days import random_tours


def test_the_kernel_agrees_with_the_checker_on_every_mix_of_rules():
    valid = []
    for instance, tour in random_tours(300):
        valid.append(not any(tour_faults(instance, tour)))
        cost = tour_cost(instance, tour) if valid[-1] else math.inf
        assert tour_costs(problem_of(instance), PackedTours.of([tour]))[0] == pytest.approx(cost)
    assert 0.2 < sum(valid) / len(valid) < 0.8
