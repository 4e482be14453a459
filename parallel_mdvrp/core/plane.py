"""Where the nodes lie: on a plane that single precision can measure, or roughly."""

import numpy as np
from scipy.spatial import KDTree

from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.constraints import DENSE_LIMIT
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import EARTH_RADIUS_KM, Metric, embed
from parallel_mdvrp.model.parts.travel import matrices_of

_MOST_DETAIL = 1e3
"""The map's size over the usual way from a depot to a customer."""
_FLAT_KM = 400
"""From the middle of a map. Up to here, the projection lengthens no leg by more than 0.1%."""
_LANDMARKS = 4


def plane_of(instance: Instance) -> Floats | None:
    """[node, 2], measured from the middle. None where a matrix must give the distances.

    The globe is projected stereographically, from which great circles follow exactly.
    """
    if instance.coords is None or any(True for _ in matrices_of(instance)):
        return None
    plane, depots = instance.coords - np.median(instance.coords, axis=0), instance.num_depots
    if instance.metric is Metric.GREAT_CIRCLE:
        points = embed(instance.metric, instance.coords)
        middle = points[(points * points.mean(axis=0)).sum(axis=1).argmax()]
        across = np.column_stack([(points * axis).sum(axis=1) for axis in _across(middle)])
        height = np.maximum(1 + (points * middle).sum(axis=1), 1e-9)
        plane = 2 * EARTH_RADIUS_KM * across / height[:, None]
    way = np.median(KDTree(plane[:depots]).query(plane[depots:])[0])
    is_coarse = np.abs(plane).max() <= _MOST_DETAIL * way
    return plane if is_coarse or instance.num_customers > DENSE_LIMIT else None


def is_curved(instance: Instance, plane: Floats) -> bool:
    """Whether straight lines on the plane are too far from the true distances."""
    return instance.metric is Metric.GREAT_CIRCLE and np.hypot(*plane.T).max() > _FLAT_KM


def _across(direction: Floats) -> list[Floats]:
    """Two unit vectors at right angles to it and to each other."""
    first = np.cross(direction, np.eye(3)[np.abs(direction).argmin()])
    return [axis / np.sqrt((axis * axis).sum()) for axis in (first, np.cross(direction, first))]


def rough_points(instance: Instance) -> Floats:
    """Near ones are near. Without coordinates, the distances from a few far nodes stand in."""
    if instance.coords is not None:
        return embed(instance.metric, instance.coords)
    assert instance.distances is not None
    columns: list[Floats] = []
    nearest = instance.distances[0]
    for _ in range(_LANDMARKS):
        landmark = int(nearest.argmax())
        away = instance.distances[landmark] + instance.distances[:, landmark]
        # Ranks, since a missing road is a huge distance that would swamp all others.
        columns.append(away.argsort(kind="stable").argsort().astype(float))
        nearest = np.min(columns, axis=0)
    return np.column_stack(columns)
