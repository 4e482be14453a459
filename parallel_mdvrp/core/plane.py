"""Whether an instance is simple enough to be searched on a plane, in single precision."""

import numpy as np
from scipy.spatial import KDTree

from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.constraints import Constraint, constraints_of
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import EARTH_RADIUS_KM, Metric, embed

_SIMPLE = frozenset({Constraint.TIME_WINDOWS, Constraint.VEHICLE_COST, Constraint.LARGE})
_WIDEST_KM = 400
"""From the middle of a map. Up to here, flattening it shortens no leg by more than 0.2%."""
_SIZES = (1e-6, 1e10)
_MOST_DETAIL = 1e3
"""The map's size over the usual way from a depot to a customer."""


def plane_of(instance: Instance) -> Floats:
    """[node, 2], measured from the middle. Empty where the instance is not that simple."""
    nothing, depots = np.zeros((0, 2)), instance.num_depots
    if instance.coords is None or instance.distances is not None or not instance.num_customers:
        return nothing
    if constraints_of(instance) - _SIMPLE or _longest_time(instance) > _SIZES[1]:
        return nothing
    if instance.metric is Metric.GREAT_CIRCLE:
        points = EARTH_RADIUS_KM * embed(instance.metric, instance.coords)
        points -= (middle := points.mean(axis=0))
        if np.linalg.norm(points, axis=1).max() > _WIDEST_KM:
            return nothing
        plane = points @ _across(middle)
    else:
        plane = instance.coords - np.median(instance.coords, axis=0)
    size, way = np.abs(plane).max(), np.median(KDTree(plane[:depots]).query(plane[depots:])[0])
    return (
        np.ascontiguousarray(plane)
        if _SIZES[0] < size < min(_SIZES[1], _MOST_DETAIL * way)
        else nothing
    )


def _across(direction: Floats) -> Floats:
    """[3, 2]: two unit vectors at right angles to it and to each other."""
    first = np.cross(direction, np.eye(3)[np.abs(direction).argmin()])
    axes = np.column_stack([first, np.cross(direction, first)])
    return axes / np.linalg.norm(axes, axis=0)


def _longest_time(instance: Instance) -> float:
    """As a distance: the longest stop, and the longest wait from the first depot's opening."""
    opens = np.zeros(1) if instance.windows is None else instance.windows[:, 0]
    return instance.speed * max(instance.stop_time.max(), np.ptp(opens))
