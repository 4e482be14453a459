"""The exact evaluation against the plain checker, on random mixes of all constraints."""

import numpy as np
import pytest

from parallel_mdvrp import Instance
from parallel_mdvrp.core.evaluation import evaluate, tour_costs
from parallel_mdvrp.core.problem import problem_of
from parallel_mdvrp.core.routes.packed import PackedTours
from parallel_mdvrp.model.route_faults import tour_faults
from parallel_mdvrp.model.timing.costs import tour_cost
from tests.fleets import tours_with_a_stranger


def test_evaluation_agrees_with_the_checker():
    verdicts = []
    for instance, tour, _ in tours_with_a_stranger(400):
        figures = evaluate(problem_of(instance), tour[0], np.array(tour[1:]))
        verdicts.append(not any(tour_faults(instance, tour)))
        assert (figures.overload + figures.overtime == 0) == verdicts[-1]
        costs = tour_costs(problem_of(instance), PackedTours.of([tour]))
        assert costs[0] == pytest.approx(figures.cost if verdicts[-1] else np.inf)
        if verdicts[-1]:
            assert figures.cost == pytest.approx(tour_cost(instance, tour))
    assert 0.2 < np.mean(verdicts) < 0.8


def test_a_vehicle_may_have_matrices_of_its_own_and_start_at_a_stop():
    problem = problem_of(
        Instance.from_arrays([(0, 0)], [(3, 0), (3, 4)], durations=np.ones((3, 3)))
    )
    types = problem.types.copy()
    types["profile"], types["start"], types["time_cost"] = 1, 1, 100.0
    problem = problem._replace(
        types=types,
        distances=np.vstack([problem.distances, 2 * problem.distances]),
        durations=np.vstack([problem.durations, 3 * problem.durations]),
    )
    assert evaluate(problem, 0, np.array([2])).cost == 2 * (4 + 5) + 100 * 3 * 2
