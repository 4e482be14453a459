"""Days with mixes of all constraints are planned again, at random times and after mishaps."""

import json
from dataclasses import replace

import numpy as np
import pytest

from parallel_mdvrp import Solution, check, export, replan, solve
from parallel_mdvrp.model.checker import check_tours
from parallel_mdvrp.model.locking.amending import as_planned
from parallel_mdvrp.model.tours import loadings_of, stays_on
from tests.days import day_mixes, random_day

MIXES = list(enumerate(day_mixes(42, seed=7)))


def morning(seed, features):
    """The instance, a plan that knows nothing of three orders, and a time while it is driven."""
    instance, rng = (
        random_day(seed, 14, 1 + seed % 2, [*features, "unserved"]),
        np.random.default_rng(seed),
    )
    prizes = (
        np.full(len(instance.ids), np.inf) if instance.prizes is None else instance.prizes.copy()
    )
    ends = [(each.pickup, each.delivery) for each in instance.shipments or ()]
    for node in rng.choice(range(instance.num_depots, len(instance.ids)), 3):
        prizes[next((list(pair) for pair in ends if node in pair), node)] = 0.0
    early = solve(replace(instance, prizes=prizes), iterations=600, seed=seed)
    plan = Solution.from_tours(instance, early.tours(instance))
    times = [time for route in plan.routes for time in (route.departure, *route.starts)] or [0.0]
    return instance, plan, float(rng.uniform(min(times), max(times) + 10))


def begun(instance, plan, now):
    """Per route that has left: its departure, and each stop that it has set out for."""
    day, found = as_planned(instance, plan), []
    for route, tour in zip(plan.routes, plan.tours(day), strict=True):
        leaves = np.add(
            (route.departure, *route.starts[:-1]), stays_on(day, tour)[: len(route.stops)]
        )
        calls = zip(route.stops, route.starts, leaves, strict=True)
        if own := [(stop, start) for stop, start, leave in calls if leave <= now]:
            breaks = [each for each in route.breaks or () if each.after_stops < len(own)]
            found.append((route.vehicle, route.departure, own, breaks))
    return found


def assert_the_past_stays(instance, former, plan, now):
    for vehicle, departure, calls, breaks in begun(instance, former, now):
        stops = tuple(stop for stop, _ in calls)
        [route] = (each for each in plan.routes if each.stops[: len(calls)] == stops)
        assert (route.vehicle, route.departure) == (vehicle, departure)
        assert list(route.starts[: len(calls)]) == [start for _, start in calls]
        assert list(route.breaks or ())[: len(breaks)] == breaks


def loaded_by(instance, plan, now):
    """The stops with goods whose trip has begun, each with its vehicle and that time."""
    day = as_planned(instance, plan)
    return {
        day.ids[node]: (route.vehicle, start)
        for route, tour in zip(plan.routes, plan.tours(day), strict=True)
        for at, nodes in loadings_of(day, tour).items()
        for node in nodes
        if (start := (route.departure, *route.starts)[at]) < now - 1e-9
        and day.deliveries[node].any()
    }


def is_no_worse(instance, plan, former):
    objectives = (check_tours(instance, each.tours(instance)).objective for each in (plan, former))
    return next(objectives) <= next(objectives) + 1e-6


def through_a_file(plan):
    return Solution.from_dict(json.loads(json.dumps(plan.to_dict())))


@pytest.mark.parametrize(("seed", "features"), MIXES)
def test_the_past_stays_and_the_whole_day_is_valid_and_no_worse(seed, features):
    instance, former, now = morning(seed, features)
    for later in (now, now + 40):
        plan = replan(instance, through_a_file(former), now=later, iterations=600, seed=seed)
        assert check(instance, through_a_file(plan)).violations == ()
        # Nothing went wrong, so the day is valid even without the record of its past.
        assert check_tours(instance, plan.tours(instance)).violations == ()
        assert is_no_worse(instance, plan, former)
        assert plan.replanning.broken_promises == {}
        assert_the_past_stays(instance, former, plan, later)
        assert loaded_by(instance, plan, later) == loaded_by(instance, former, later)
        former = plan


@pytest.mark.parametrize(("seed", "features"), MIXES[::3])
def test_with_nothing_changed_it_costs_no_more(seed, features):
    instance, _, now = morning(seed, features)
    former = solve(instance, iterations=100)
    plan = replan(instance, former, now=now, iterations=600, cores=1 + seed % 2)
    assert is_no_worse(instance, plan, former)


@pytest.mark.parametrize(("seed", "features"), MIXES)
def test_after_a_delay_and_a_breakdown_every_lost_promise_is_listed(tmp_path, seed, features):
    instance, former, now = morning(seed, features)
    if len(former.routes) < 2:
        former = solve(instance, iterations=300)
    mishaps = (
        {"late": {1: 25 + 40 * (seed % 3)}, "broken": [len(former.routes)]} if former.routes else {}
    )
    for later, told in ((now, mishaps), (now + 30, {})):
        plan = replan(instance, through_a_file(former), now=later, iterations=600, **told)
        assert check(instance, through_a_file(plan)).violations == ()
        promised = {stop for route in former.routes for stop in route.stops}
        assert promised.intersection(plan.unserved) <= plan.replanning.broken_promises.keys()
        former = plan
    export(instance, plan, tmp_path / "plan.html")
    export(instance, plan, tmp_path / "plan.csv")
