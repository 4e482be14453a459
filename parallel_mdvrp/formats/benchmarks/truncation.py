"""The DIMACS convention, which cuts each Euclidean distance off after one decimal."""

from dataclasses import replace

import numpy as np

from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import Metric, distances_between
from parallel_mdvrp.model.validation import MAX_MATRIX_PLACES, check_matrix_size

TRUNCATED = "distances are truncated to one decimal, unless --no-round is given"


def truncated_distances(coords: Floats) -> Floats:
    check_matrix_size(len(coords))
    return np.floor(10 * distances_between(Metric.EUCLIDEAN, coords, coords)) / 10


def truncated(instance: Instance) -> Instance | None:
    """The same instance under this convention, or None if it cannot apply."""
    coords = instance.coords
    if coords is None or instance.distances is not None or len(coords) > MAX_MATRIX_PLACES:
        return None
    if instance.metric is Metric.GREAT_CIRCLE:
        return None
    return replace(instance, metric=Metric.EUCLIDEAN, distances=truncated_distances(coords))


def is_truncated(instance: Instance) -> bool:
    if instance.coords is None or instance.distances is None:
        return False
    return np.array_equal(instance.distances, truncated_distances(instance.coords))
