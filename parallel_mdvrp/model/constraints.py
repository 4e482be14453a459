"""What an instance asks of a method beyond capacities, fleet sizes and duration limits."""

import math
from collections.abc import Iterable
from enum import StrEnum

import numpy as np

from parallel_mdvrp.model.instance import EvenedInstance, Instance, who_has_goods, who_may_serve
from parallel_mdvrp.model.unserved import has_optional
from parallel_mdvrp.model.vehicles import has_hours, lock_of, overtime_limit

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
    VEHICLE_TYPES = "several kinds of vehicle at one depot"
    VEHICLE_RATES = "costs per kind of vehicle"
    WORKING_HOURS = "working hours"
    ROUTE_LIMITS = "limits on distance or stops"
    END_PLACES = "another place to end"
    SEVERAL_LOADS = "several loads"
    PICKUPS = "pickups"
    BACKHAULS = "strict backhauls"
    ACCESS = "stops that only some vehicles may serve"
    OPTIONAL_STOPS = "optional stops"
    RELEASE_TIMES = "release times"
    FEWEST_VEHICLES = "the fewest vehicles first"
    ASSIGNED_GOODS = "goods that only some of the depots for reloading have"
    SHIPMENTS = "shipments"
    SEVERAL_WINDOWS = "several windows per stop"
    BREAKS = "breaks"
    OWN_TRAVEL = "a speed or matrices per kind of vehicle"
    TRAVEL_TIME_RULES = "a cost or a limit on travel time"
    SETUP = "setup times"
    TASK_TIMES = "times or costs at the stops per kind of vehicle"
    OVERTIME = "overtime"
    TIPS = "loads that are emptied only at a tip"
    BALANCE = "even durations"
    LOCKS = "locks"
    BEGUN = "a day that has begun"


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
        Constraint.FEWEST_VEHICLES: instance.fewest_vehicles,
        Constraint.LARGE: instance.num_customers > DENSE_LIMIT,
    }
    return fleet_constraints_of(instance).union(each for each, holds in present.items() if holds)


def fleet_constraints_of(instance: Instance) -> frozenset[Constraint]:
    """Those that go beyond one plain kind of vehicle per depot, which delivers one load."""
    types = instance.vehicle_types if instance.fleet else ()
    costs = {(each.fixed_cost, each.distance_cost, each.time_cost) for each in types}
    picks_up = instance.pickup is not None and instance.pickup.any()
    present = {
        Constraint.VEHICLE_TYPES: len(types) > instance.num_depots,
        Constraint.VEHICLE_RATES: costs - {(instance.vehicle_cost, 1.0, 0.0)},
        Constraint.WORKING_HOURS: any(map(has_hours, types)),
        Constraint.ROUTE_LIMITS: any(min(t.max_distance, t.max_stops) < math.inf for t in types),
        Constraint.END_PLACES: any(
            each.end is not None or each.open_route != instance.open_routes for each in types
        ),
        Constraint.SEVERAL_LOADS: instance.other_demand is not None,
        Constraint.PICKUPS: picks_up,
        Constraint.BACKHAULS: picks_up
        and (instance.deliveries_first or not instance.pickups_alone),
        Constraint.ACCESS: who_may_serve(instance) is not None,
        Constraint.OPTIONAL_STOPS: has_optional(instance),
        Constraint.RELEASE_TIMES: instance.release is not None and instance.release.any(),
        Constraint.ASSIGNED_GOODS: who_has_goods(instance) is not None,
    }
    return day_constraints_of(instance).union(each for each, holds in present.items() if holds)


def day_constraints_of(instance: Instance) -> frozenset[Constraint]:
    """Of those, the ones that neither benchmarks of fleets nor the simpler kernels know."""
    types = instance.vehicle_types if instance.fleet else ()
    present = {
        Constraint.SHIPMENTS: instance.shipments,
        Constraint.SEVERAL_WINDOWS: any(instance.closed or ()),
        Constraint.BREAKS: any(each.breaks for each in types),
        Constraint.OWN_TRAVEL: any(t.profile or t.speed or t.speed_factor != 1 for t in types),
        Constraint.TRAVEL_TIME_RULES: any(
            each.travel_time_cost or each.max_travel_time < math.inf for each in types
        ),
        Constraint.SETUP: instance.setup is not None and instance.setup.any(),
        Constraint.TASK_TIMES: any(each.task_times or each.task_time_cost for each in types),
        Constraint.OVERTIME: any(map(overtime_limit, types)),
        Constraint.TIPS: instance.reloads and instance.reloads.tips,
        Constraint.BALANCE: isinstance(instance, EvenedInstance),
        Constraint.LOCKS: any(each.lock for each in types),
        Constraint.BEGUN: any(lock_of(t).past or lock_of(t).not_before for t in types),
    }
    return frozenset(constraint for constraint, holds in present.items() if holds)


def unhandled(instance: Instance, handles: Iterable[Constraint]) -> frozenset[Constraint]:
    """The instance's constraints that are not among those handled."""
    return constraints_of(instance).difference(handles)


def named(constraints: frozenset[Constraint]) -> str:
    return ", ".join(constraint for constraint in Constraint if constraint in constraints)
