import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from parallel_mdvrp.algorithms.sisr.params import SisrParameters
from parallel_mdvrp.algorithms.sisr.team.shape import choose_shape
from parallel_mdvrp.model.instance import Instance


def shape_of(customers, routes, agents, iterations):
    instance = Instance.from_arrays([(0, 0)], np.zeros((customers, 2)))
    return choose_shape(instance, routes, agents, iterations, SisrParameters())


@pytest.mark.parametrize(
    ("customers", "routes", "agents", "solutions", "in_regions"),
    [
        (10_000, 500, 32, 1, True),
        (10_000, 500, 256, 3, True),
        (10_000, 16, 32, 1, True),
        (1000, 43, 2, 1, True),
        (1000, 43, 32, 11, True),
        (100, 10, 2, 22, False),
        (100, 10, 32, 32, False),
    ],
)
def test_the_shape_follows_the_size_the_routes_and_the_agents(
    customers, routes, agents, solutions, in_regions
):
    shape = shape_of(customers, routes, agents, 500_000)
    assert (shape.solutions, shape.in_regions) == (solutions, in_regions)


def test_routes_that_must_stay_whole_make_for_more_solutions():
    instance = Instance.from_arrays([(0, 0)], np.zeros((10_000, 2)), depot_capacity=1e6)
    assert choose_shape(instance, 16, 32, 500_000, SisrParameters()).solutions == 8


@given(st.integers(1, 10**5), st.integers(1, 200), st.integers(1, 4096), st.integers(1, 10**9))
def test_every_agent_has_work_and_several_solutions_leave_time_to_breed(
    customers, stops, agents, iterations
):
    routes = max(1, customers // stops)
    shape = shape_of(customers, routes, agents, iterations)
    assert (shape.annealing == 1) == (shape.solutions == 1) and shape.annealing > 0
    if shape.in_regions:
        assert shape.solutions <= agents <= shape.solutions * max(1, customers // 100)
    else:
        assert shape.solutions % agents == 0
