"""`--balance`."""

import pytest

from parallel_mdvrp import InputError, Instance, Solution, check, export, read, solve
from tests.days import day_mixes, random_day


def spread_of(solution):
    durations = [route.duration for route in solution.routes]
    return max(durations) - min(durations)


def line():
    """For 44 the routes take 20 and 44. For 46, which is 4.55% more, they take 30 and 36."""
    distances = [[0, 10, 10, 10], [10, 0, 4, 6], [10, 4, 0, 30], [10, 6, 30, 0]]
    return Instance.from_arrays(
        1, 3, distances=distances, service=[10, 10, 0], demand=[1, 1, 1], capacity=2, vehicles=2
    )


@pytest.mark.parametrize(("percent", "cost", "spread"), [(0, 44, 24), (4.5, 44, 24), (4.6, 46, 6)])
def test_it_pays_no_more_than_it_may(percent, cost, spread):
    plan = solve(line(), iterations=2000, balance=percent)
    assert (plan.cost, spread_of(plan), plan.balance.spread) == (cost, spread, spread)
    assert (plan.balance.cheapest, plan.balance.former_spread) == (44, 24)


def test_it_says_what_it_paid_and_what_it_gained(tmp_path):
    plan = solve(line(), iterations=2000, balance=5)
    assert Solution.from_dict(plan.to_dict()).balance == plan.balance
    export(line(), plan, tmp_path / "plan.html")
    words = "6 between the longest and the shortest route, down from 24, for 4.5% more"
    assert words in (tmp_path / "plan.html").read_text("utf-8")


@pytest.mark.parametrize(("seed", "features"), list(enumerate(day_mixes(8, seed=3))))
def test_it_serves_as_much_under_every_mix(seed, features):
    instance = random_day(seed, 30, 2, [*features, "unserved"])
    cheapest, plan = (solve(instance, iterations=3000, balance=each) for each in (None, 10))
    verdict = check(instance, plan)
    assert verdict.feasible and verdict.shortfall <= check(instance, cheapest).shortfall
    assert plan.cost <= 1.1 * plan.balance.cheapest
    assert spread_of(plan) == plan.balance.spread <= plan.balance.former_spread


def test_it_repeats_and_does_much_for_little():
    first, second = (solve(read("p12"), iterations=30_000, balance=3, cores=2) for _ in range(2))
    assert first == second and first.balance.spread < 0.7 * first.balance.former_spread


@pytest.mark.parametrize("percent", [-1, "3", True, float("nan")])
def test_what_is_no_percentage_is_refused(percent):
    with pytest.raises(InputError, match="--balance"):
        solve(line(), iterations=1, balance=percent)
