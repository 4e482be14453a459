"""Lists of the nearest customers and depots of every node."""

import numpy as np
from scipy.spatial import KDTree

from parallel_mdvrp.model.arrays import Floats, Ints
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import embed


def nearest_customers(instance: Instance, most: int) -> Ints:
    """One row per node, nearest first. No customer is its own neighbour."""
    count = min(most + 1, instance.num_customers)
    found = _nearest(instance, instance.num_depots, len(instance.ids), count)
    is_self = found == np.arange(len(found))[:, None]
    is_self[~is_self.any(axis=1), -1] = True
    return found[~is_self].reshape(len(found), count - 1)


def nearest_depots(instance: Instance, most: int) -> Ints:
    return _nearest(instance, 0, instance.num_depots, min(most, instance.num_depots))


def _nearest(instance: Instance, first: int, stop: int, count: int) -> Ints:
    """For every node, the `count` nearest of the nodes from `first` up to `stop`."""
    if (matrix := instance.distances) is not None:
        there_and_back = matrix[:, first:stop] + matrix[first:stop].T
        found = np.array([_smallest(row, count) for row in there_and_back])
    else:
        assert instance.coords is not None
        points = embed(instance.metric, instance.coords)
        found = KDTree(points[first:stop]).query(points, k=count)[1]
    return (np.reshape(found, (-1, count)) + first).astype(np.int32)


def _smallest(row: Floats, count: int) -> Ints:
    # Not argpartition: the way in which it breaks ties depends on the CPU.
    candidates = np.flatnonzero(row <= np.partition(row, count - 1)[count - 1]).astype(np.int32)
    return candidates[np.argsort(row[candidates], kind="stable")[:count]]
