import math
from dataclasses import replace

import pytest

from parallel_mdvrp.model.checker import check, check_tours
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import Metric
from parallel_mdvrp.model.solution import Route, Solution
from parallel_mdvrp.model.timing.timetable import timetable
from parallel_mdvrp.model.vehicles import Reloads

ALWAYS = (0, math.inf)


def triangle(**rules):
    """From D1, customer 1 is 3 away, 2 a further 4, and the way home is 5."""
    return Instance.from_arrays([(0, 0), (6, 0)], [(3, 0), (3, 4)], **rules)


@pytest.mark.parametrize(
    ("rules", "tours", "cost"),
    [
        ({}, [(0, 2, 3)], 12),
        ({"vehicles": 1, "vehicle_cost": 100}, [(0, 2, 3), (0,), (1,)], 112),
        ({"open_routes": True, "max_duration": 9, "service": 1}, [(0, 2, 3)], 7),
        ({"demand": [0.1, 0.2], "capacity": 0.3}, [(0, 2, 3)], 12),
        ({"max_duration": 15, "service": [1, 2]}, [(0, 2, 3)], 12),
        ({"max_duration": 6, "speed": 2}, [(0, 2, 3)], 12),
        ({"capacity": 1, "reloads": Reloads((1,), 1)}, [(0, 2, 1, 3)], 16),
        ({"capacity": [1, 2]}, [(1, 2, 3)], 12),
        ({"max_duration": 12, "windows": [ALWAYS, ALWAYS, ALWAYS, (50, 50)]}, [(0, 2, 3)], 12),
    ],
)
def test_feasible_up_to_the_very_limit(rules, tours, cost):
    verdict = check_tours(triangle(**rules), tours)
    assert (verdict.violations, verdict.cost) == ((), cost)


@pytest.mark.parametrize(
    ("rules", "tours", "violation"),
    [
        ({}, [(0, 2)], "customer '2' is not visited"),
        ({}, [(0, 2, 3), (1, 3)], "customer '2' is visited 2 times"),
        ({"capacity": 1.999999}, [(0, 2, 3)], "load 2 is over the capacity"),
        ({"capacity": [1, 2]}, [(0, 2, 3)], "load 2 is over the capacity of 1 by 1"),
        ({"max_duration": 13, "service": 1}, [(0, 2, 3)], "duration 14 is over the limit of 13"),
        ({"max_duration": 13, "durations": [[5] * 4] * 4}, [(0, 2, 3)], "duration 15"),
        ({"vehicles": 1}, [(0, 2), (0, 3)], "vehicle count 2 is over the fleet of 1"),
        ({"vehicles": [0, 1]}, [(0, 2, 3)], "depot 'D1': vehicle count 1"),
        ({"depot_capacity": 1}, [(0, 2), (0, 3)], "total load 2 is over the limit of 1"),
        ({}, [(0, 2, 1, 3)], "stops at depot 'D2', where it may not reload"),
        ({"reloads": Reloads((0,))}, [(0, 2, 1, 3)], "may not reload"),
        ({"reloads": Reloads((1,), 0)}, [(0, 2, 1, 3)], "reload count 1"),
        ({"reloads": Reloads((1,), 1, 2, 0.5), "max_duration": 20}, [(0, 2, 1, 3)], "duration 21"),
        ({"windows": [ALWAYS, ALWAYS, (4, 9), (0, 7)]}, [(0, 2, 3)], "closes at 7, by 1"),
        ({"windows": [(0, 11), *[ALWAYS] * 3]}, [(0, 2, 3)], "window of 'D1'"),
        (
            {"windows": [ALWAYS, ALWAYS, (0, 5), (20, 30)], "max_duration": 22},
            [(0, 2, 3)],
            "duration 23",
        ),
    ],
)
def test_each_broken_rule_is_the_one_reported(rules, tours, violation):
    (found,) = check_tours(triangle(**rules), tours).violations
    assert violation in found


def test_every_violation_is_listed():
    routes = (Route("D1", ("1", "1", "x")), Route("2", ()))
    violations = check(triangle(capacity=1), Solution("", 0, routes)).violations
    assert [violation.split(": ")[-1][:17] for violation in violations] == [
        *("unknown stop 'x'", "'2' is not a depo", "load 2 is over th"),
        *("customer '1' is v", "customer '2' is n"),
    ]


@pytest.mark.parametrize(("stated", "feasible"), [(12.005, True), (12.01, False), (11.99, False)])
def test_the_stated_cost_must_be_true_to_two_decimals(stated, feasible):
    solution = replace(Solution.from_tours(triangle(), [(0, 2, 3)]), cost=stated)
    assert check(triangle(), solution).feasible == feasible


def test_a_vehicle_leaves_as_late_as_saves_waiting():
    times = timetable(triangle(windows=[ALWAYS, ALWAYS, (0, 5), (20, 30)]), (0, 2, 3))
    assert (times.arrivals, times.starts) == ([2, 5, 9, 25], [2, 5, 20, 25])


def test_an_asymmetric_ring_costs_by_direction():
    ring = Instance.from_arrays(1, 2, distances=[[0, 1, 100], [100, 0, 1], [1, 100, 0]])
    assert [check_tours(ring, [tour]).cost for tour in ((0, 1, 2), (0, 2, 1))] == [3, 300]


@pytest.mark.parametrize(
    ("metric", "point", "distance"),
    [(Metric.ROUNDED, (2.5, 0), 3), (Metric.GREAT_CIRCLE, (0, 90), 10_007.557)],
)
def test_metrics(metric, point, distance):
    instance = Instance.from_arrays([(0, 0)], [point], metric=metric)
    assert instance.distance(0, 1) == pytest.approx(distance)
