"""Pairs of places between which a matrix has no road."""

import math

from parallel_mdvrp.model.instance import Instance

NO_ROAD = 2.0**31 - 1
"""The distance and the travel time of such a pair."""


def no_road_limit(instance: Instance) -> float:
    """A duration limit that only the routes along a missing road break; infinite if none can.

    Every method keeps duration limits, so none has to know of missing roads.
    """
    if instance.distances is None or not (instance.distances == NO_ROAD).any():
        return math.inf
    return NO_ROAD / 2 / (instance.speed if instance.durations is None else 1.0)
