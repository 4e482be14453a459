"""An instance as kernels see it.

There are two Numba types, with a `fleet` and without, so a kernel compiles at most twice. Kernels
test the flags outside their inner loops, which is how an instance avoids paying for what it lacks.
"""

import math
from functools import reduce
from operator import add
from threading import Lock
from typing import Any, NamedTuple, cast
from weakref import WeakKeyDictionary

import numpy as np

from parallel_mdvrp.core.fleet import Fleet, cost_rate, is_timed, new_fleet
from parallel_mdvrp.core.jit.compile import by_reference, inlined
from parallel_mdvrp.core.neighbours import nearest_customers, nearest_depots
from parallel_mdvrp.core.plane import plane_of
from parallel_mdvrp.model.arrays import Floats, Ints
from parallel_mdvrp.model.constraints import DENSE_LIMIT, fleet_constraints_of
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import EARTH_RADIUS_KM, Metric, distances_between, embed
from parallel_mdvrp.model.route_faults import TOLERANCE
from parallel_mdvrp.model.vehicles import capacities_of, end_of

NEVER = 1e30
"""Stands for infinity in times, where infinity minus infinity must not arise."""

_LEEWAY = 1 + TOLERANCE / 2
"""Half of the checker's tolerance, so that what a kernel accepts the checker does too."""


@by_reference
class Problem(NamedTuple):
    """Nodes are the depots, the customers, and last a sink at which open routes end.

    Times are multiplied by the speed, so that a leg takes as long as it is long unless
    `has_durations`. Limits include the tolerance: compare with them directly.
    """

    num_depots: int
    num_nodes: int
    """Depots and customers; also the index of the sink."""
    matrix: Floats
    """[from, to]. Empty unless `dense`."""
    transposed: Floats
    """[to, from]; the same array when distances are symmetric."""
    durations: Floats
    points: Floats
    """Three coordinates per node, of which the plane uses two."""
    plane: Floats
    """The nodes as `plane_of` gives them; empty unless the instance is that simple."""
    demand: Floats
    service: Floats
    opens: Floats
    closes: Floats
    type_depot: Ints
    """Like the next five, one value per vehicle type."""
    type_end: Ints
    """A depot, or the sink."""
    vehicles: Ints
    capacity: Floats
    max_duration: Floats
    fixed_cost: Floats
    depot_capacity: Floats
    neighbours: Ints
    near_depots: Ints
    near_types: Ints
    """[node]: the first vehicle type of each of the nearest depots, nearest first."""
    reload_depots: Ints
    max_reloads: int
    scale: float
    """The mean cost of going from a customer to its five nearest: the unit for any constant."""
    cost_rate: float
    """What a unit of distance costs on the cheaper vehicles."""
    dense: bool
    symmetric: bool
    rounded: bool
    spherical: bool
    has_windows: bool
    """Or working hours, or release times."""
    has_durations: bool
    has_depot_limits: bool
    plain: bool
    """No windows, reloads, separate travel times or `fleet`: three sums describe a route."""
    fleet: Fleet
    """None where each depot has one plain kind of vehicle. Only `for_fleets` variants read it."""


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
def travel_time(problem: Problem, origin: int, target: int) -> float:
    if problem.has_durations:
        return problem.durations[origin, target]
    return distance(problem, origin, target)


def load_unit(problem: Problem) -> float:
    """The cost that a unit of load is worth: a typical leg for a typical demand."""
    demand = problem.demand[problem.num_depots : problem.num_nodes]
    return problem.scale / (float(demand.mean()) or 1.0)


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
    nodes, speed, reloads = len(instance.ids), instance.speed, instance.reloads
    matrix, durations = _distance_matrix(instance), instance.durations
    symmetric = instance.distances is None or np.array_equal(matrix, matrix.T)
    coords = np.zeros((nodes, 2)) if instance.coords is None else instance.coords
    windows = np.tile([0.0, NEVER], (nodes, 1)) if instance.windows is None else instance.windows
    neighbours = nearest_customers(instance, 100 if instance.num_customers <= DENSE_LIMIT else 40)
    near_depots, scale = nearest_depots(instance, 32), _scale(instance, neighbours)
    fleet = new_fleet(instance, _LEEWAY, NEVER) if fleet_constraints_of(instance) else None
    rate = cost_rate(instance, scale) if fleet else 1.0
    return Problem(
        num_depots=instance.num_depots,
        num_nodes=nodes,
        matrix=matrix,
        transposed=matrix if symmetric else matrix.T.copy(),
        durations=np.zeros((0, 0)) if durations is None else _with_sink(durations * speed),
        points=np.vstack([embed(instance.metric, coords), np.zeros(3)]).copy(),
        plane=plane_of(instance),
        demand=np.append(instance.demand, 0.0),
        service=np.append(instance.stop_time * speed, 0.0),
        opens=np.append(windows[:, 0] * speed, 0.0),
        closes=np.append(np.minimum(windows[:, 1] * speed * _LEEWAY, NEVER), NEVER),
        **_per_type(instance),
        depot_capacity=depot_limits(instance),
        neighbours=neighbours,
        near_depots=near_depots,
        near_types=near_depots,  # Type k is based at depot k.
        reload_depots=np.array(reloads.depots if reloads else (), dtype=np.int32),
        max_reloads=int(min(reloads.limit, instance.num_customers)) if reloads else 0,
        scale=scale * rate,
        cost_rate=rate,
        dense=matrix.size > 0,
        symmetric=symmetric,
        rounded=instance.metric is Metric.ROUNDED,
        spherical=instance.metric is Metric.GREAT_CIRCLE,
        has_windows=is_timed(instance),
        has_durations=durations is not None,
        has_depot_limits=bool(np.isfinite(instance.depot_capacity).any()),
        plain=instance.windows is None and reloads is None and durations is None and not fleet,
        fleet=cast(Fleet, fleet),
    )


def _per_type(instance: Instance) -> dict[str, Any]:
    """The fields that hold one value per vehicle type."""
    types, sink = instance.vehicle_types, len(instance.ids)
    return {
        "type_depot": np.array([each.depot for each in types], np.int32),
        "type_end": np.array(
            [sink if each.open_route else end_of(each) for each in types], np.int32
        ),
        "vehicles": np.array([min(each.count, instance.num_customers) for each in types], np.int32),
        "capacity": np.array([capacities_of(each)[0] for each in types]) * _LEEWAY,
        "max_duration": np.array([each.max_duration for each in types]) * instance.speed * _LEEWAY,
        "fixed_cost": np.array([each.fixed_cost for each in types], float),
    }


def _distance_matrix(instance: Instance) -> Floats:
    if instance.distances is not None:
        return _with_sink(instance.distances)
    if instance.coords is None or instance.num_customers > DENSE_LIMIT:
        return np.zeros((0, 0))
    return _with_sink(distances_between(instance.metric, instance.coords, instance.coords))


def _with_sink(matrix: Floats) -> Floats:
    padded = np.pad(matrix, (0, 1))
    np.fill_diagonal(padded, 0.0)
    return padded


def _scale(instance: Instance, neighbours: Ints) -> float:
    customers = range(instance.num_depots, len(instance.ids), 1 + instance.num_customers // 500)
    # Where customers share points, their nearest neighbours say nothing of the scale.
    for count in (5, neighbours.shape[1]):
        near = [instance.distance(c, n) for c in customers for n in neighbours[c, :count].tolist()]
        # Not `sum`: its last digit, and so a seed's result, depends on the version of Python.
        if (total := reduce(add, near, 0.0)) > 0:
            return total / len(near)
    return max(instance.distance(0, customer) for customer in customers) or 1.0
