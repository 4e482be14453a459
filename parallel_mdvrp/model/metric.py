"""How the distance between two points is measured."""

import math
from collections.abc import Sequence
from enum import StrEnum

import numpy as np

from parallel_mdvrp.model.arrays import Floats

EARTH_RADIUS_KM = 6371.0088


class Metric(StrEnum):
    """The rule that gives a distance from two pairs of coordinates."""

    EUCLIDEAN = "euclidean"
    ROUNDED = "rounded"
    """Euclidean, rounded to the nearest whole number, halves up (TSPLIB's EUC_2D)."""
    GREAT_CIRCLE = "great-circle"
    """Kilometres between (longitude, latitude) pairs in degrees."""


def point_distance(metric: Metric, a: Sequence[float], b: Sequence[float]) -> float:
    """One distance, in plain Python, for the checker."""
    if metric is Metric.EUCLIDEAN:
        return math.dist(a, b)
    if metric is Metric.ROUNDED:
        return float(math.floor(math.dist(a, b) + 0.5))
    lon_a, lat_a, lon_b, lat_b = map(math.radians, (*a, *b))
    haversine = math.sin((lat_b - lat_a) / 2) ** 2
    haversine += math.cos(lat_a) * math.cos(lat_b) * math.sin((lon_b - lon_a) / 2) ** 2
    return 2 * EARTH_RADIUS_KM * math.asin(min(1.0, math.sqrt(haversine)))


def embed(metric: Metric, coords: Floats) -> Floats:
    """Points in three dimensions whose straight-line distances rank as the metric's do."""
    if metric is not Metric.GREAT_CIRCLE:
        return np.column_stack([coords, np.zeros(len(coords))])
    lon, lat = np.radians(coords).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def distances_between(metric: Metric, origins: Floats, targets: Floats) -> Floats:
    """The matrix of distances from each origin to each target."""
    squared = np.zeros((len(origins), len(targets)))
    for here, there in zip(embed(metric, origins).T, embed(metric, targets).T, strict=True):
        if here.any() or there.any():
            squared += np.square(here[:, None] - there)
    straight = np.sqrt(squared, out=squared)
    if metric is Metric.GREAT_CIRCLE:
        return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(1.0, straight / 2))
    return np.floor(straight + 0.5) if metric is Metric.ROUNDED else straight
