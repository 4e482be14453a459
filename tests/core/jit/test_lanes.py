"""Each operation on lanes, compiled, against its twin in NumPy."""

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from parallel_mdvrp.core.jit import lanes
from parallel_mdvrp.core.jit.lanes import LANES


def everything(cells, at, out):
    lanes.keep_loops_rolled()
    one, other = lanes.load(cells, at), lanes.load(cells, at + LANES)
    results = (
        one + other * lanes.spread(3) - lanes.numbered(other),
        lanes.floor(lanes.root(one * one)),
        lanes.preceding(one, other),
        lanes.smaller(one, other),
        lanes.larger(one, other),
        lanes.where_less(one, other, lanes.spread(1), lanes.spread(2.5)),
        lanes.spread(lanes.least(one)),
        lanes.spread(lanes.count_less(one, other)),
    )
    for row in range(len(results)):
        lanes.store(out, row * LANES, results[row])


compiled = numba.njit(everything, boundscheck=True)
numbers = st.floats(-1e6, 1e6, width=32) | st.sampled_from([0.0, 1.0])


@given(st.lists(numbers, min_size=19, max_size=19), st.integers(0, 3))
def test_the_instructions_give_exactly_what_numpy_does(values, at):
    cells, fast, slow = np.array(values, np.float32), *np.zeros((2, 8 * LANES), np.float32)
    compiled(cells, at, fast)
    everything(cells, at, slow)
    assert fast.tolist() == slow.tolist()


@pytest.mark.parametrize("at", [-1, 1])
def test_lanes_heed_the_check_of_bounds(at):
    with pytest.raises(IndexError):
        compiled(np.zeros(2 * LANES, np.float32), at, np.zeros(8 * LANES, np.float32))
