"""An instance as kernels see it. It has one Numba type with a `Day`, and one without."""

import math
from functools import partial, reduce
from itertools import filterfalse
from operator import add
from threading import Lock
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from parallel_mdvrp.core.day.rules import Day, Units, new_day
from parallel_mdvrp.core.jit.compile import by_reference, inlined
from parallel_mdvrp.core.jit.records import Records
from parallel_mdvrp.core.loads import Loads, columns_of, new_loads
from parallel_mdvrp.core.neighbours import nearest_customers, nearest_depots
from parallel_mdvrp.core.roads import Network, new_network, travel_fields
from parallel_mdvrp.core.vehicles import cost_rate, group_kin, new_vehicles, usable_counts
from parallel_mdvrp.model.arrays import Flags, Floats, Ints
from parallel_mdvrp.model.constraints import DENSE_LIMIT, day_constraints_of
from parallel_mdvrp.model.instance import Instance, time_origin, who_may_serve
from parallel_mdvrp.model.locking.ties import begun_shipments
from parallel_mdvrp.model.metric import EARTH_RADIUS_KM
from parallel_mdvrp.model.support.limits import TOLERANCE
from parallel_mdvrp.model.support.times import is_timed, morning
from parallel_mdvrp.model.unserved import forfeits, least_forfeit, vehicle_charge
from parallel_mdvrp.model.vehicles import calling_places, last_end, lock_of

NEVER = 1e30
"""Stands for infinity in times, where infinity minus infinity must not arise."""

_LEEWAY = 1 + TOLERANCE / 2
"""Half of the checker's tolerance, so that what a kernel accepts the checker does too."""


@by_reference
class Problem(NamedTuple):
    """Nodes are the depots, the customers, and last a sink at which open routes end.

    Times count from the `time_origin` and are multiplied by the speed, so that a leg takes as
    long as it is long unless `has_durations`. Limits include the tolerance: compare with them
    directly.
    """

    num_depots: int
    num_nodes: int
    """Depots and customers; also the index of the sink."""
    distances: Floats
    """[profile, from, to]. Empty unless `dense`."""
    durations: Floats
    matrix: Floats
    """The distances of the first profile."""
    points: Floats
    """Three coordinates per node, of which the plane uses two."""
    demand: Floats
    """What is delivered of the first of the `loads`."""
    service: Floats
    opens: Floats
    closes: Floats
    release: Floats
    forfeit: Floats
    """What leaving a node out adds to the objective; infinite where that is not allowed. A
    shipment's is all on its pickup."""
    loads: Loads
    types: Records
    """A `Vehicle` per type."""
    kin: Ints
    serves: Flags
    """[type, node]. Empty where every vehicle may serve every stop."""
    vehicles: Ints
    """How many each type has."""
    type_depot: Ints
    """Like the next four, a column of `types`, for methods that know only these limits."""
    type_end: Ints
    capacity: Floats
    max_duration: Floats
    fixed_cost: Floats
    depot_capacity: Floats
    neighbours: Ints
    near_depots: Ints
    reload_depots: Ints
    max_reloads: int
    least_forfeit: float
    """Forfeits from here on are whole multiples of it, for stops that are wanted at any cost."""
    charge: float
    """What each route adds to the objective, where the fewest vehicles come first."""
    scale: float
    """The mean cost of going from a customer to its five nearest: the unit for any constant."""
    cost_rate: float
    """What a unit of distance costs on the cheaper vehicles."""
    dense: bool
    rounded: bool
    spherical: bool
    has_windows: bool
    """Or working hours, or release times."""
    has_releases: bool
    has_durations: bool
    has_depot_limits: bool
    has_day: bool
    day: Day
    """It may be None without `has_day`."""


class Way(NamedTuple):
    """From one node to another."""

    distance: float
    time: float


@inlined
def distance(problem: Problem, origin: int, target: int) -> float:
    """Methods that refuse large instances read `problem.matrix` directly."""
    if problem.dense:
        return problem.matrix[origin, target]
    if target == problem.num_nodes:
        return 0.0
    points = problem.points
    dx, dy = points[origin, 0] - points[target, 0], points[origin, 1] - points[target, 1]
    dz = points[origin, 2] - points[target, 2]
    straight = math.sqrt(dx * dx + dy * dy + dz * dz)
    if problem.spherical:
        return 2 * EARTH_RADIUS_KM * math.asin(min(1.0, straight / 2))
    return np.floor(straight + 0.5) if problem.rounded else straight


@inlined
def travel(problem: Problem, profile: int, origin: int, target: int) -> Way:
    if not problem.dense:
        length = distance(problem, origin, target)
    else:
        length = problem.distances[profile, origin, target]
    time = problem.durations[profile, origin, target] if problem.has_durations else length
    return Way(length, time)


@inlined
def travel_time(problem: Problem, origin: int, target: int) -> float:
    """By the first profile."""
    return travel(problem, 0, origin, target).time


def leaders_of(problem: Problem) -> Flags:
    """[node]: the customers, but for the deliveries of shipments, which follow their pickups."""
    leads = np.arange(problem.num_nodes + 1) >= problem.num_depots
    leads[-1] = False
    return leads & ~problem.day.sites["is_delivery"] if problem.has_day else leads


def load_unit(problem: Problem) -> float:
    """The cost that a unit of load is worth: a typical leg for a typical demand."""
    demand = problem.demand[problem.num_depots : problem.num_nodes]
    return problem.scale / (float(demand.mean()) or 1.0)


def kernel_time(instance: Instance, time: Any) -> Any:
    """One or many times on the instance's clock, as `Problem` counts them."""
    return (time - time_origin(instance)) * instance.speed


def depot_limits(instance: Instance) -> Floats:
    """The loads that kernels allow the depots."""
    return instance.depot_capacity * _LEEWAY


_BUILT: WeakKeyDictionary[Instance, Problem] = WeakKeyDictionary()
_BUILDING = Lock()
"""The threads of a team all ask at once."""


def problem_of(instance: Instance) -> Problem:
    """Built once for as long as the instance lives. Kernels must not write to it."""
    with _BUILDING:
        if instance not in _BUILT:
            _BUILT[instance] = _build(instance)
        return _BUILT[instance]


def _build(instance: Instance) -> Problem:
    nodes, reloads, serves = len(instance.ids), instance.reloads, who_may_serve(instance)
    neighbours = nearest_customers(instance, 100 if instance.num_customers <= DENSE_LIMIT else 40)
    has_day, columns = bool(day_constraints_of(instance)), columns_of(instance, _LEEWAY)
    scale, loads = _scale(instance, neighbours), new_loads(instance, columns, _LEEWAY, has_day)
    network = new_network(instance, _near_legs(instance, neighbours, 5), has_day)
    units = Units(partial(_spans, instance, scale=scale), columns, _LEEWAY)
    given = np.tile([0.0, math.inf], (nodes, 1)) if instance.windows is None else instance.windows
    windows = _spans(instance, np.vstack([given, [0.0, math.inf]]), scale)
    release = np.append(np.zeros(nodes) if instance.release is None else instance.release, 0.0)
    fleet = _fleet(instance, network, windows, loads, scale)
    rate = cost_rate(instance, fleet["types"], network.gaits, scale)
    return Problem(
        num_depots=instance.num_depots,
        num_nodes=nodes,
        **travel_fields(instance, network),
        demand=loads.amount[:, 0].copy(),
        service=np.append(instance.stop_time * instance.speed, 0.0),
        opens=windows[:, 0].copy(),
        closes=windows[:, 1].copy(),
        release=kernel_time(instance, release),
        forfeit=_forfeits(instance),
        loads=loads,
        **fleet,
        serves=np.zeros((0, 0), bool) if serves is None else np.pad(serves, ((0, 0), (0, 1))),
        depot_capacity=depot_limits(instance),
        neighbours=neighbours,
        near_depots=nearest_depots(instance, range(instance.num_depots), 32),
        reload_depots=np.array(calling_places(reloads), dtype=np.int32),
        max_reloads=_most_reloads(instance),
        least_forfeit=least_forfeit(instance) if instance.allow_unserved else math.inf,
        charge=vehicle_charge(instance),
        scale=scale * rate,
        cost_rate=rate,
        has_windows=is_timed(instance),
        has_releases=instance.release is not None and bool(instance.release.any()),
        has_depot_limits=bool(np.isfinite(instance.depot_capacity).any()),
        has_day=has_day,
        day=new_day(instance, network, units) if has_day else None,  # type: ignore[arg-type]
    )


def _forfeits(instance: Instance) -> Floats:
    own = np.append(forfeits(instance), math.inf)
    locks = map(lock_of, instance.vehicle_types)
    begun = {each for lock in locks for each in begun_shipments(instance, lock)}
    for each in filterfalse(begun.__contains__, instance.shipments or ()):
        own[each.pickup], own[each.delivery] = own[each.pickup] + own[each.delivery], 0.0
    return own


def _most_reloads(instance: Instance) -> int:
    """A call at a tip may be followed by one for goods."""
    if not (reloads := instance.reloads):
        return 0
    return int(min(reloads.limit, instance.num_customers * (1 + bool(reloads.tips))))


def _spans(instance: Instance, spans: Floats, scale: float) -> Floats:
    """Windows or hours. Their leeway is the same wherever the instance's clock starts."""
    opens, closes = kernel_time(instance, spans).T
    before = min(morning(instance) * instance.speed, scale)
    return np.column_stack([opens, ((closes + before) * _LEEWAY - before).clip(-NEVER, NEVER)])


def _fleet(
    instance: Instance, network: Network, windows: Floats, loads: Loads, scale: float
) -> dict[str, Any]:
    hours = _spans(
        instance, np.array([(t.hours[0], last_end(t)) for t in instance.vehicle_types]), scale
    )
    types = new_vehicles(instance, network.gaits, windows, hours, _LEEWAY)
    capacity = loads.capacity[:, 0].copy()
    counts = usable_counts(instance, types)
    return {
        "kin": group_kin(types, counts, capacity),
        "types": types,
        "vehicles": counts,
        "type_depot": types["start"].copy(),
        "type_end": types["end"].copy(),
        "capacity": capacity,
        "max_duration": types["max_duration"].copy(),
        "fixed_cost": types["fixed_cost"].copy(),
    }


def _near_legs(instance: Instance, neighbours: Ints, count: int) -> list[tuple[int, int]]:
    customers = range(instance.num_depots, len(instance.ids), 1 + instance.num_customers // 500)
    return [(each, other) for each in customers for other in neighbours[each, :count].tolist()]


def _scale(instance: Instance, neighbours: Ints) -> float:
    customers = range(instance.num_depots, len(instance.ids), 1 + instance.num_customers // 500)
    # Where customers share points, their nearest neighbours say nothing of the scale.
    for count in (5, neighbours.shape[1]):
        near = [instance.distance(*leg) for leg in _near_legs(instance, neighbours, count)]
        # Not `sum`: its last digit, and so a seed's result, depends on the version of Python.
        if (total := reduce(add, near, 0.0)) > 0:
            return total / len(near)
    return max(instance.distance(0, customer) for customer in customers) or 1.0
