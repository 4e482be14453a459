"""It must not matter where an instance's clock starts."""

from dataclasses import replace

import numpy as np
import pytest

from parallel_mdvrp import Instance, Route, Solution, check, solve
from tests.fleets import random_fleet

STAMPS = [1_798_675_200, 1_798_675_200_000]


def later(instance, by):
    """In whole units of time, as stamps are."""
    types = [replace(each, hours=tuple(np.round(each.hours) + by)) for each in instance.fleet]
    release = instance.release
    return instance.with_fleet(
        types,
        windows=np.round(instance.windows) + by,
        release=None if release is None else np.where(release > 0, np.round(release) + by, 0),
    )


@pytest.mark.parametrize("stamp", STAMPS)
@pytest.mark.parametrize(
    "features", [(), ("duration", "speed"), ("hours", "time_cost", "kinds"), ("release", "reloads")]
)
def test_unix_stamps_give_the_plan_that_midnight_gives(stamp, features):
    instance = random_fleet(2, 60, 2, ["windows", *features])
    near, far = (solve(later(instance, by), iterations=20_000) for by in (480, stamp))
    assert [route.stops for route in far.routes] == [route.stops for route in near.routes]
    assert far.cost == pytest.approx(near.cost, rel=1e-12)


@pytest.mark.parametrize("stamp", [0, *STAMPS])
def test_a_hundredth_of_a_unit_late_is_late(stamp):
    windows = np.array([(0, 1000), (0, 100), (0, 110)]) + stamp
    instance = Instance.from_arrays([(0, 0)], [(100, 0), (100, 10.01)], windows=windows)
    joined = Solution("", 100 + 10.01 + instance.distance(2, 0), (Route("D1", ("1", "2")),))
    assert "misses the time window of '2'" in check(instance, joined).violations[0]
    assert len(solve(instance, iterations=500).routes) == 2
