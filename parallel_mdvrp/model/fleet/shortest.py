"""Lower bounds on the way from one node to others, by way of any stops."""

import math

import numpy as np

from parallel_mdvrp.model.arrays import Floats, Longs
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import Metric, distances_between


def straight(instance: Instance, origin: int, customers: Longs, detours: bool) -> Floats:
    assert instance.coords is not None
    (lengths,) = distances_between(
        instance.metric, instance.coords[[origin]], instance.coords[customers]
    )
    if detours and instance.metric is Metric.ROUNDED:
        return _rounded_lower_bound(instance, lengths)
    return lengths


def quickest(legs: Floats, stop_time: Floats, origin: int) -> Floats:
    """Dijkstra's method: a matrix may make the way through other stops the quicker one."""
    times, settled = legs[origin].copy(), np.zeros(len(legs), dtype=bool)
    settled[origin] = True
    for _ in range(len(legs) - 1):
        node = np.argmin(np.where(settled, math.inf, times))
        settled[node] = True
        np.minimum(times, times[node] + stop_time[node] + legs[node], out=times)
    return times


def _rounded_lower_bound(instance: Instance, lengths: Floats) -> Floats:
    """Rounding saves under half a unit per leg, so a way through other stops can be shorter.

    Between whole coordinates it saves the largest share on a diagonal step: 1 for the root of 2.
    """
    assert instance.coords is not None
    bound = np.maximum(lengths - len(instance.ids) / 2, 0)
    if (instance.coords % 1).any():
        return bound
    return np.maximum(bound, (lengths - 0.5) / math.sqrt(2))
