import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from parallel_mdvrp.model.errors import InputError
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import Metric
from parallel_mdvrp.model.servable import require_servable
from parallel_mdvrp.model.vehicles import Reloads
from tests.brute_force import optimum
from tests.strategies import FEATURES, instances, random_instance


def line(**rules):
    return Instance.from_arrays([(0, 0)], [(10, 0), (200, 0)], **rules)


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ({"demand": [1, -1]}, "customer '2' has demand -1"),
        ({"service": [math.nan, 0]}, "customer '1' has service time nan"),
        ({"demand": [1, 2, 3]}, "give one number, or 2"),
        ({"demand": ["a", "b"]}, "numbers only"),
        ({"ids": ["a", "b", "a"]}, "duplicate id 'a'"),
        ({"vehicles": 1.5}, "a whole number"),
        ({"capacity": math.nan}, "depot 'D1' has capacity nan"),
        ({"windows": [(0, 9), (5, 4), (0, 9)]}, "open before it closes"),
        ({"distances": np.ones((2, 2))}, r"\(3, 3\) is needed"),
        ({"distances": -np.eye(3)[::-1]}, "from 'D1' to '2' is -1"),
        ({"metric": Metric.GREAT_CIRCLE}, "in degrees"),
        ({"reloads": Reloads((1,))}, "only depots can be"),
        ({"speed": 0}, "above 0"),
    ],
)
def test_faulty_arrays_are_refused(rules, cause):
    with pytest.raises(InputError, match=cause):
        line(**rules)


def test_the_fingerprint_sees_every_rule_and_no_name():
    plain = random_instance(0, 4)
    variants = [plain, *(random_instance(0, 4, features=[feature]) for feature in FEATURES)]
    assert len({variant.fingerprint for variant in variants}) == len(variants)
    assert replace(plain, name="other", ids=tuple("abcdef")).fingerprint == plain.fingerprint


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ({"demand": [1, 11], "capacity": 10}, "customer '2' has demand 11, but .* 10"),
        ({"max_duration": 399}, "customer '2' is too far .* takes 400, over .* 399"),
        ({"demand": 6, "capacity": 10, "vehicles": 1}, "total demand is 12, .* carry 10"),
        ({"demand": 6, "depot_capacity": 11}, "total demand is 12, .* carry 11"),
        ({"vehicles": 0}, "no depot has a vehicle"),
        ({"windows": [(0, 999), (0, 9), (0, 999)]}, "customer '1' cannot be served in its time"),
        ({"windows": [(0, 399), (0, 99), (0, 999)]}, "customer '2' cannot be served in its time"),
    ],
)
def test_what_plainly_cannot_be_served_is_refused(rules, cause):
    with pytest.raises(InputError, match=cause):
        require_servable(line(**rules))


@pytest.mark.parametrize(
    "rules",
    [
        {"demand": [0.1, 0.2], "capacity": 0.3, "vehicles": 1},
        {"max_duration": 400},
        {"max_duration": 200, "open_routes": True},
        {"demand": 6, "capacity": 10, "vehicles": 1, "reloads": Reloads((0,), 1)},
        {"max_duration": 3, "distances": [[0, 1, 100], [100, 0, 1], [1, 100, 0]]},
    ],
)
def test_what_can_just_be_served_is_accepted(rules):
    assert optimum(line(**rules)) < math.inf
    require_servable(line(**rules))


@given(instances(most=3), st.floats(50, 250), st.floats(5, 12))
def test_no_refused_instance_has_a_solution(instance, duration, capacity):
    ones = np.ones(instance.num_depots)
    tight = replace(instance, max_duration=duration * ones, capacity=capacity * ones)
    try:
        require_servable(tight)
    except InputError:
        assert optimum(tight) == math.inf


def test_a_metric_is_given_by_its_name():
    degree = Instance.from_arrays([(0, 0)], [(1, 0)], metric="great-circle").distance(0, 1)
    assert degree == pytest.approx(111.195, abs=0.001)
    with pytest.raises(InputError, match="euclidean, rounded, great-circle"):
        Instance.from_arrays([(0, 0)], [(1, 0)], metric="manhattan")
