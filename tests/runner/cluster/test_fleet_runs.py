"""Real fleets on Ray, from the instance to the stored plan."""

from dataclasses import replace

import numpy as np
import pytest

from parallel_mdvrp import check, resume, run, solve
from tests.days import random_day
from tests.fleets import FLEET_FEATURES, random_fleet
from tests.strategies import random_instance


def test_a_team_on_ray_finds_what_it_finds_on_threads_under_all_constraints(tmp_path):
    instance = random_fleet(4, 120, 2, [*FLEET_FEATURES, "windows", "reloads"])
    [result] = run(instance, agents=3, iterations=4000, cooperate=True, out=tmp_path).results
    assert check(instance, result.solution).feasible
    assert result.solution == solve(instance, cores=3, iterations=4000)
    assert resume(tmp_path).results[0].solution == result.solution


def test_the_portfolio_takes_a_plain_instance_and_a_fleet_that_is_too_small(tmp_path):
    plain, notices = replace(random_instance(1, 40), name="plain"), []
    short = replace(plain, name="short", vehicles=np.array([2.0, 2.0]), allow_unserved=True)
    found = run([plain, short], agents=8, iterations=300, out=tmp_path, notify=notices.append)
    assert [bool(each.solution.unserved) for each in found.results] == [False, True]
    assert any("cannot handle optional stops" in notice for notice in notices)
    assert found.results[1].cost < found.results[0].cost


@pytest.mark.parametrize("budget", [{"iterations": 3000}, {"time": 2}])
def test_a_working_day_is_balanced_and_stored(tmp_path, budget):
    instance = random_day(2, 40, 2, ["shipments", "rests", "closed", "speeds", "unserved"])
    [result] = run(instance, agents=2, balance=20, out=tmp_path, **budget).results
    plan, again = result.solution, resume(tmp_path).results[0].solution
    assert check(instance, plan).feasible and (again, again.balance) == (plan, plan.balance)
    assert plan.balance.spread < plan.balance.former_spread
    assert plan.balance.cheapest <= plan.cost <= 1.2 * plan.balance.cheapest
