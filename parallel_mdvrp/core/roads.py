"""The matrices by which the vehicle types travel, as kernels see them."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.constraints import DENSE_LIMIT
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import Metric, distances_between, embed
from parallel_mdvrp.model.parts.travel import Roads, length_on, matrices_of, roads_of, time_on
from parallel_mdvrp.model.support.roads import NO_ROAD

Legs = Sequence[tuple[int, int]]


class Gait(NamedTuple):
    """How one vehicle type travels."""

    matrix: int
    """Which of `Problem.distances` and `Problem.durations`."""
    pace: float
    """What those durations are multiplied by."""
    unit: float
    """The cost that a unit of those distances stands for, where they are a matrix of costs."""
    time_per_distance: float
    """On a typical leg; 1 where the vehicles travel alike."""


class Network(NamedTuple):
    """The different roads, the instance's own first, and how each type travels on them."""

    roads: list[Roads]
    units: list[float]
    gaits: list[Gait]


def new_network(instance: Instance, legs: Legs, differs: bool) -> Network:
    """`legs` are typical ones. Unless travel `differs` from the plain rules, none is looked at."""
    own = Roads(instance.distances, instance.durations, None, 1.0)
    network = Network([own], [1.0], [])
    known: dict[tuple[float, ...], Gait] = {}
    for vehicle in instance.vehicle_types:
        roads = roads_of(instance, vehicle)
        if (key := (*map(id, roads[:3]), roads.speed)) not in known:
            known[key] = (
                _gait(instance, network, roads, legs) if differs else Gait(0, 1.0, 1.0, 1.0)
            )
        network.gaits.append(known[key])
    return network


def _gait(instance: Instance, network: Network, roads: Roads, legs: Legs) -> Gait:
    legs = [leg for leg in legs if length_on(instance, roads, *leg) != NO_ROAD]
    length = math.fsum(length_on(instance, roads, *leg) for leg in legs)
    time = math.fsum(time_on(instance, roads, *leg) for leg in legs) * instance.speed
    matrices = [tuple(map(id, each[:3])) for each in network.roads]
    if (own := tuple(map(id, roads[:3]))) not in matrices:
        cost = length if roads.costs is None else math.fsum(map(roads.costs.item, legs))
        matrices.append(own)
        network.roads.append(roads)
        # A power of two, so that scaling rounds nothing.
        network.units.append(2.0 ** round(math.log2(cost / length)) if cost * length else 1.0)
    matrix, pace = (
        matrices.index(own),
        (instance.speed if roads.durations is None else 1) / roads.speed,
    )
    return Gait(matrix, pace, network.units[matrix], time / length if length else 1.0)


def travel_fields(instance: Instance, network: Network) -> dict[str, Any]:
    """Of `Problem`."""
    coords = np.zeros((len(instance.ids), 2)) if instance.coords is None else instance.coords
    is_dense = instance.num_customers <= DENSE_LIMIT or any(True for _ in matrices_of(instance))
    has_durations = any(r.durations is not None or r.costs is not None for r in network.roads)
    size = (len(coords) + 1) * is_dense
    distances = np.zeros((len(network.roads), size, size))
    durations = np.zeros_like(distances) if has_durations else np.zeros((1, 0, 0))
    for at, roads in enumerate(network.roads if is_dense else ()):
        lengths = lengths_of(instance, roads)
        distances[at, :-1, :-1] = (
            lengths if roads.costs is None else roads.costs / network.units[at]
        )
        np.fill_diagonal(distances[at], 0.0)
        if has_durations:
            is_given = roads.durations is not None
            durations[at, :-1, :-1] = roads.durations * instance.speed if is_given else lengths  # type: ignore[operator]
            np.fill_diagonal(durations[at], 0.0)
    return {
        "distances": distances,
        "durations": durations,
        "matrix": distances[0],
        "points": np.vstack([embed(instance.metric, coords), np.zeros(3)]).copy(),
        "dense": is_dense,
        "rounded": instance.metric is Metric.ROUNDED,
        "spherical": instance.metric is Metric.GREAT_CIRCLE,
        "has_durations": has_durations,
    }


def lengths_of(instance: Instance, roads: Roads) -> Floats:
    if roads.distances is not None:
        return roads.distances
    assert instance.coords is not None
    return distances_between(instance.metric, instance.coords, instance.coords)
