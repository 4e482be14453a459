"""Conventions that keep a few decimals of each Euclidean distance.

That of DIMACS cuts it off after one decimal, and PyVRP's rounds it to three.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import Metric, distances_between
from parallel_mdvrp.model.validation import MAX_MATRIX_PLACES, check_matrix_size

TRUNCATED = "distances are truncated to one decimal, unless --no-round is given"
THOUSANDTHS = 1000


def truncated_distances(coords: Floats) -> Floats:
    check_matrix_size(len(coords))
    return np.floor(10 * distances_between(Metric.EUCLIDEAN, coords, coords)) / 10


def distances_in_thousandths(coords: Floats) -> Floats:
    check_matrix_size(len(coords))
    return np.round(THOUSANDTHS * distances_between(Metric.EUCLIDEAN, coords, coords)) / THOUSANDTHS


def truncated(instance: Instance) -> Instance | None:
    """The same instance under this convention, or None if it cannot apply."""
    coords = instance.coords
    if coords is None or instance.distances is not None or len(coords) > MAX_MATRIX_PLACES:
        return None
    if instance.metric is Metric.GREAT_CIRCLE:
        return None
    return replace(instance, metric=Metric.EUCLIDEAN, distances=truncated_distances(coords))


def follows(instance: Instance, convention: Callable[[Floats], Floats]) -> bool:
    """Whether its matrix is the one that the convention makes of its coordinates."""
    if instance.coords is None or instance.distances is None:
        return False
    return np.array_equal(instance.distances, convention(instance.coords))


def has_few_decimals(instance: Instance) -> bool:
    """Whether its matrix holds Euclidean distances under either convention."""
    return follows(instance, truncated_distances) or follows(instance, distances_in_thousandths)
