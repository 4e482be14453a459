"""What an instance asks of a method beyond capacities, fleet sizes and duration limits."""

from collections.abc import Iterable
from enum import StrEnum

import numpy as np

from parallel_mdvrp.model.instance import Instance

DENSE_LIMIT = 2_000
"""Past this many customers, distances are computed when needed and not kept in a matrix."""


class Constraint(StrEnum):
    """Methods, writers and the simulator each list those that they handle, and refuse the rest.

    So a member that is added here is refused everywhere until it is honoured.
    """

    TIME_WINDOWS = "time windows"
    RELOADS = "reloads"
    ASYMMETRY = "asymmetric distances"
    TRAVEL_TIMES = "separate travel times"
    OPEN_ROUTES = "open routes"
    VEHICLE_COST = "a vehicle cost"
    DEPOT_CAPACITY = "depot load limits"
    NO_COORDINATES = "places without coordinates"
    LARGE = f"over {DENSE_LIMIT:,} customers"


def constraints_of(instance: Instance) -> frozenset[Constraint]:
    matrix = instance.distances
    present = {
        Constraint.TIME_WINDOWS: instance.windows is not None,
        Constraint.RELOADS: instance.reloads is not None,
        Constraint.ASYMMETRY: matrix is not None and not np.array_equal(matrix, matrix.T),
        Constraint.TRAVEL_TIMES: instance.durations is not None,
        Constraint.OPEN_ROUTES: instance.open_routes,
        Constraint.VEHICLE_COST: instance.vehicle_cost > 0,
        Constraint.DEPOT_CAPACITY: np.isfinite(instance.depot_capacity).any(),
        Constraint.NO_COORDINATES: instance.coords is None,
        Constraint.LARGE: instance.num_customers > DENSE_LIMIT,
    }
    return frozenset(constraint for constraint, holds in present.items() if holds)


def unhandled(instance: Instance, handles: Iterable[Constraint]) -> frozenset[Constraint]:
    """The instance's constraints that are not among those handled."""
    return constraints_of(instance).difference(handles)


def named(constraints: frozenset[Constraint]) -> str:
    return ", ".join(constraint for constraint in Constraint if constraint in constraints)
