"""The gaps of a run's stored costs, as its summary and all analyses have them."""

import math

import numpy as np
from numpy.typing import ArrayLike

from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.checker import STATED_COST_TOLERANCE


def gaps_to(costs: ArrayLike, reference: float, is_published: bool) -> Floats:
    """In percent. A hit has none, as published costs are rounded. No solution's is infinite."""
    costs = np.asarray(costs, dtype=float)
    if not 0 < reference < math.inf:
        return np.where(costs == 0, 0.0, math.inf)
    is_hit = is_published & (np.abs(costs - reference) <= STATED_COST_TOLERANCE)
    return np.where(is_hit, 0.0, 100 * (costs / reference - 1))
