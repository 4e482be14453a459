"""Lists of the nearest customers and depots of every node."""

from collections.abc import Sequence

import numpy as np
from scipy.spatial import KDTree

from parallel_mdvrp.model.arrays import Floats, Ints, Longs
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import embed


def nearest_customers(instance: Instance, most: int) -> Ints:
    """One row per node, nearest first. No customer is its own neighbour."""
    count = min(most + 1, instance.num_customers)
    found = _nearest(instance, np.arange(instance.num_depots, len(instance.ids)), count)
    is_self = found == np.arange(len(found))[:, None]
    is_self[~is_self.any(axis=1), -1] = True
    return found[~is_self].reshape(len(found), count - 1)


def nearest_depots(instance: Instance, depots: Sequence[int], most: int) -> Ints:
    """The same among these depots."""
    return _nearest(instance, np.array(depots), min(most, len(depots)))


def _nearest(instance: Instance, among: Longs, count: int) -> Ints:
    if (matrix := instance.distances) is not None:
        there_and_back = matrix[:, among] + matrix[among].T
        found = np.array([_smallest(row, count) for row in there_and_back])
    else:
        assert instance.coords is not None
        points = embed(instance.metric, instance.coords)
        found = KDTree(points[among]).query(points, k=count)[1]
    return among[np.reshape(found, (-1, count))].astype(np.int32)


def _smallest(row: Floats, count: int) -> Ints:
    # Not argpartition: the way in which it breaks ties depends on the CPU.
    candidates = np.flatnonzero(row <= np.partition(row, count - 1)[count - 1]).astype(np.int32)
    return candidates[np.argsort(row[candidates], kind="stable")[:count]]
