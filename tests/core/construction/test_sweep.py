import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from parallel_mdvrp.core.construction.districts import by_angle, districts
from parallel_mdvrp.core.construction.sweep import depot_line, sweep
from parallel_mdvrp.core.moves.geni import proximity_keys
from parallel_mdvrp.core.problem import problem_of
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.route_faults import tour_faults
from tests.strategies import random_instance

SEEDS = st.integers(0, 10**6)


@given(SEEDS)
def test_angles_rise_anticlockwise(seed):
    coords = np.random.default_rng(seed).normal(size=(20, 2))
    east, north = coords[by_angle(coords, np.arange(20), np.zeros(2))].T
    assert (np.diff((np.arctan2(north, east) + np.pi / 2) % (2 * np.pi)) > 0).all()


def test_a_customer_goes_to_the_nearest_depot_that_can_serve_it():
    depots, customers = [(0, 0), (5, 0), (50, 0)], [(1, 0), (1, 1)]
    limits = {"vehicles": [0, 1, 1], "capacity": [9, 2, 9]}
    instance = Instance.from_arrays(depots, customers, demand=[1, 5], **limits)
    found = districts(problem_of(instance), instance.coords)
    assert [order.tolist() for order in found] == [[], [3], [4]]


@given(SEEDS, st.integers(1, 6))
def test_a_sweep_cuts_the_order_into_routes_of_which_only_the_last_may_break_a_limit(seed, most):
    instance = random_instance(seed, 15, 1, ["duration"])
    problem, order = problem_of(instance), np.arange(1, 16, dtype=np.int32)
    line = depot_line(problem, 0)._replace(most=most)
    paths = sweep(problem, proximity_keys(problem.matrix), line, order, 3)
    assert len(paths) <= most
    assert [stop for path in paths for stop in sorted(path[1:-1])] == order.tolist()
    assert not any(any(tour_faults(instance, path[:-1])) for path in paths[: most - 1])
