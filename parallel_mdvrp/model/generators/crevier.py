"""The inter-depot instances of Crevier, Cordeau and Laporte (2007)."""

import math
from typing import NamedTuple

import numpy as np

from parallel_mdvrp.model.arrays import Floats
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.vehicles import Reloads

DOCKING_TIME = 15.0
LOADING_TIME = 0.25
_COMPACTNESS = 0.05
"""b in the paper: a customer at distance d from its nearest depot is kept with chance exp(-bd)."""


class PublishedLimits(NamedTuple):
    """The vehicles of one of the paper's instances, with their limits."""

    vehicles: float
    max_duration: float
    capacity: float


RANDOM_SHAPES = {
    "a1": (3, 48, PublishedLimits(6, 550, 60)),
    "b1": (3, 96, PublishedLimits(4, 1200, 210)),
    "c1": (3, 192, PublishedLimits(5, 1850, 360)),
    "d1": (4, 48, PublishedLimits(5, 600, 80)),
    "e1": (4, 96, PublishedLimits(5, 1300, 230)),
    "f1": (4, 192, PublishedLimits(4, 2000, 380)),
    "g1": (5, 72, PublishedLimits(5, 750, 80)),
    "h1": (5, 144, PublishedLimits(4, 1550, 230)),
    "i1": (5, 216, PublishedLimits(4, 2350, 380)),
    "j1": (6, 72, PublishedLimits(4, 800, 100)),
    "k1": (6, 144, PublishedLimits(4, 1650, 250)),
    "l1": (6, 216, PublishedLimits(4, 2500, 400)),
}
"""Table 5: depots (the central one too), customers and fleet."""
DERIVED = {
    "a2": ("pr01", PublishedLimits(4, 600, 150)),
    "b2": ("pr02", PublishedLimits(4, 1150, 200)),
    "c2": ("pr03", PublishedLimits(4, 1700, 250)),
    "d2": ("pr04", PublishedLimits(3, 2250, 300)),
    "e2": ("pr05", PublishedLimits(3, 2800, 350)),
    "f2": ("pr06", PublishedLimits(3, 3350, 400)),
    "g2": ("pr07", PublishedLimits(4, 950, 175)),
    "h2": ("pr08", PublishedLimits(4, 1800, 250)),
    "i2": ("pr09", PublishedLimits(3, 2650, 325)),
    "j2": ("pr10", PublishedLimits(3, 3500, 400)),
}
"""Table 7: the instance that each is made from, and its fleet."""


def with_central_fleet(base: Instance, fleet: PublishedLimits, name: str) -> Instance:
    """Base all vehicles at a new depot amid the others, and let them reload at any depot."""
    assert base.coords is not None
    outer = base.num_depots
    centre = [math.fsum(axis) / outer for axis in base.coords[:outer].T]
    return Instance.from_arrays(
        np.vstack([base.coords[:outer], centre]),
        base.coords[outer:],
        name=name,
        ids=[*base.ids[:outer], str(len(base.ids) + 1), *base.ids[outer:]],
        demand=base.demand[outer:],
        service=base.service[outer:],
        vehicles=[0] * outer + [fleet.vehicles],
        capacity=fleet.capacity,
        max_duration=fleet.max_duration,
        reloads=Reloads(tuple(range(outer + 1)), math.inf, DOCKING_TIME, LOADING_TIME),
    )


def crevier_instance(rng: np.random.Generator, shape: str, name: str) -> Instance:
    """A new draw with the size and the fleet of one of a1 to l1."""
    depots, customers, fleet = RANDOM_SHAPES[shape]
    return with_central_fleet(_random_places(rng, customers, depots - 1), fleet, name)


def _random_places(rng: np.random.Generator, customers: int, outer_depots: int) -> Instance:
    """Section 4.2: customers cluster around the depots. The central depot is still to be added."""
    depots = rng.uniform(-50, 50, (outer_depots, 2)).round(3)
    kept: list[Floats] = []
    while len(kept) < customers:
        points = rng.uniform(-100, 100, (1024, 2)).round(3)
        nearest = np.linalg.norm(points[:, None] - depots, axis=2).min(axis=1)
        kept.extend(points[rng.random(len(points)) < np.exp(-_COMPACTNESS * nearest)])
    numbers = [str(number + 1) for number in range(customers + outer_depots)]
    return Instance.from_arrays(
        depots,
        kept[:customers],
        ids=numbers[customers:] + numbers[:customers],
        demand=rng.integers(1, 26, customers),
        service=rng.integers(1, 26, customers),
    )
