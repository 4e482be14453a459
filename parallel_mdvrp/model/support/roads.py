"""Pairs of places between which a matrix has no road."""

import math

from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.parts.travel import matrices_of, roads_of

NO_ROAD = 2.0**31 - 1
"""The distance and the travel time of such a pair."""


def no_road_limit(instance: Instance) -> float:
    """A duration limit that only the routes along a missing road break; infinite if none can.

    Every method keeps duration limits, so none has to know of missing roads.
    """
    if not any(
        (matrix == NO_ROAD).any() for what, matrix in matrices_of(instance) if what == "distance"
    ):
        return math.inf
    return NO_ROAD / 2 / max(roads_of(instance, each).speed for each in instance.vehicle_types)
