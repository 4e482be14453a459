"""Under NUMBA_BOUNDSCHECK=1, which CI sets, no kind of function hides a faulty index."""

import numba
import numpy as np
import pytest

from parallel_mdvrp.core.jit.compile import inlined, kernel, routine
from parallel_mdvrp.core.jit.lanes import LANES, least, load


@inlined
def lowest_from(numbers, at):
    return least(load(numbers, at))


@routine
def either(numbers, at, in_lanes):
    return lowest_from(numbers, at) if in_lanes else numbers[at]


@kernel
def look_up(numbers, at, in_lanes):
    return either(numbers, at, in_lanes)


@pytest.mark.skipif(not numba.config.BOUNDSCHECK, reason="NUMBA_BOUNDSCHECK is not set")
@pytest.mark.parametrize(("last", "in_lanes"), [(19, False), (20 - LANES, True)])
def test_one_step_past_the_end_is_an_error(last, in_lanes):
    numbers = np.arange(20, dtype=np.float32)
    assert look_up(numbers, last, in_lanes) == last
    with pytest.raises(IndexError):
        look_up(numbers, last + 1, in_lanes)
