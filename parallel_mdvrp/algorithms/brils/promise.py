"""Which maps are worth routing again.

The base has been routed many times, and a new map once. So a map that comes near the base is
drawn again at once, for as long as further tries may close the gap.
"""

import math

import numpy as np

from parallel_mdvrp.algorithms.brils.memo import known_value, tries_of
from parallel_mdvrp.algorithms.brils.state import IlsState
from parallel_mdvrp.core.jit.compile import routine

MOST_REPEATS = 200
_FIRST_GAP = 0.04
"""What more tries may gain after the first, as a share of the length. It falls with their root."""
_SURPLUS_VEHICLE = 0.01
"""A vehicle too many counts for this share of the length, as the next try may not need it."""


@routine
def is_promising(state: IlsState, replaced: float) -> bool:
    """By the cache, for a map whose depots have routes of this length in the base.

    A map with a set of customers that has never been routed is promising.
    """
    gap, tries, penalty = -replaced, math.inf, state.router.penalty
    for depot in range(len(state.keys)):
        if state.first_loose[depot + 1] > state.first_loose[depot]:
            value = known_value(state.routings, state.keys[depot])
            if value == np.inf:
                return True
            surplus, length = divmod(value, penalty)
            gap += length + surplus * _SURPLUS_VEHICLE * replaced
            tries = min(tries, tries_of(state.routings, state.keys[depot]))
    return gap <= state.scalars[0]["credit"] or gap * math.sqrt(tries) < _FIRST_GAP * replaced
