"""An instance with the constraints that a bound can use, and without the rest.

A route with reloads is taken apart: each trip is a route, between the places that suit it best.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from parallel_mdvrp.algorithms.bound.sizes import SLACK, limits_of, scarcest_load, sizes_and_room
from parallel_mdvrp.core.jit.compile import by_reference, inlined, unsigned
from parallel_mdvrp.core.jit.records import Records, Short, new_records
from parallel_mdvrp.core.plane import rough_points
from parallel_mdvrp.core.problem import NEVER, Problem, Way, problem_of, travel
from parallel_mdvrp.model.arrays import Floats, Ints, Longs
from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.metric import distances_between
from parallel_mdvrp.model.unserved import hopeless

_MOST_STATES = 10_000_000
"""Stops times room, or times kinds of vehicle. Each takes some 50 bytes."""


class Stop:
    """A customer. Times are as in `Problem`."""

    node: Short
    size: Short
    load: float
    service: float
    opens: float
    closes: float
    prize: float
    """Infinite if it must be served."""


class Kind:
    """A vehicle type that has vehicles."""

    room: Short
    vehicles: float
    capacity: float
    fixed_cost: float
    distance_cost: float
    time_cost: float
    max_duration: float
    setup: float
    leave_from: float
    leave_by: float
    arrive_by: float


class Ends(NamedTuple):
    """[kind, stop]: the first legs of routes, or their last."""

    cost: Floats
    time: Floats


@by_reference
class Relaxation(NamedTuple):
    """Stops are numbered so that near ones have near numbers."""

    problem: Problem
    stops: Records
    kinds: Records
    outward: Ends
    homeward: Ends
    visit_cost: Floats
    """[kind, stop]. Infinite where the vehicle may not serve it."""
    is_symmetric: bool
    """Whether the legs between stops cost the same both ways."""
    is_mirrored: bool = False


@inlined
def way_between(relaxed: Relaxation, origin: int, target: int) -> Way:
    here, there = relaxed.stops[unsigned(origin)], relaxed.stops[unsigned(target)]
    if relaxed.is_mirrored:
        here, there = there, here
    return travel(relaxed.problem, 0, unsigned(here.node), unsigned(there.node))


def mirrored(relaxed: Relaxation) -> Relaxation:
    """Routes are driven from their ends, and time runs backwards."""
    stops, kinds = relaxed.stops.copy(), relaxed.kinds.copy()
    for one, other in (("opens", "closes"), ("closes", "opens")):
        stops[one] = -relaxed.stops[other] - stops["service"]
    for one, other in (("leave_from", "arrive_by"), ("arrive_by", "leave_from")):
        kinds[one] = -relaxed.kinds[other] - kinds["setup"]
    kinds["leave_by"] = NEVER
    turned = relaxed._replace(outward=relaxed.homeward, homeward=relaxed.outward)
    return turned._replace(stops=stops, kinds=kinds, is_mirrored=True)


def is_own_mirror(relaxed: Relaxation, kind: int) -> bool:
    ends = zip(relaxed.outward, relaxed.homeward, strict=True)
    return relaxed.is_symmetric and all(np.array_equal(out[kind], home[kind]) for out, home in ends)


def most_stops(relaxed: Relaxation) -> int:
    """On a route, which may repeat them."""
    return max(1, int(relaxed.kinds["room"].max() // relaxed.stops["size"].min()))


def matrices_of(problem: Problem) -> tuple[Floats, Floats]:
    """The distances and the times of a `dense` problem."""
    return problem.matrix, problem.durations[0] if problem.has_durations else problem.matrix


def nodes_to_serve(instance: Instance) -> Ints:
    """The customers, but for those that are left out because no plan can serve them."""
    nodes = np.arange(instance.num_depots, len(instance.ids), dtype=np.int32)
    if not instance.allow_unserved:
        return nodes
    prizes = prizes_of(instance)
    return np.setdiff1d(nodes, [node for node in hopeless(instance) if prizes[node] == math.inf])


def prizes_of(instance: Instance) -> Floats:
    return np.full(len(instance.ids), math.inf) if instance.prizes is None else instance.prizes


def shortest_legs(instance: Instance) -> list[Floats]:
    """Per node, the least distance and the least time in which it is reached from another."""
    problem, nodes = problem_of(instance), range(len(instance.ids))
    if problem.dense:
        others = ~np.eye(len(nodes), dtype=bool)
        matrices = matrices_of(problem)
        return [each[:-1, :-1].min(0, initial=math.inf, where=others) for each in matrices]
    nearest = np.column_stack([problem.neighbours[:, 0], problem.near_depots[:, 0]]).tolist()
    legs = np.array([min(instance.distance(n, node) for n in nearest[node]) for node in nodes])
    return [legs, legs]


def relax(instance: Instance) -> Relaxation | None:
    """None if there is nothing to plan, or if the kernels would need too much memory."""
    if not len(nodes := nodes_to_serve(instance).astype(np.int32)):
        return None
    problem = problem_of(instance)
    if not len(types := np.flatnonzero(problem.vehicles)):
        return None
    nodes = nodes[KDTree(rough_points(instance)[nodes], leafsize=2).indices]
    drives = shortest_legs(instance)[1][nodes]
    sizes, room = sizes_and_room(limits_of(problem, nodes, types, drives))
    if len(nodes) * max(int(room.max()), len(types)) > _MOST_STATES:
        return None
    load = scarcest_load(problem, nodes, types)
    stops = _stops(instance, nodes, size=sizes, load=load.amounts)
    kinds = _kinds(problem, types, room=room, capacity=load.most)
    visit_cost = np.outer(kinds["time_cost"], stops["service"])
    if len(problem.serves):
        visit_cost[~problem.serves[np.ix_(types, nodes)]] = math.inf
    outward, homeward = (_ends(instance, nodes, types, side) for side in ("start", "end"))
    return Relaxation(problem, stops, kinds, outward, homeward, visit_cost, _is_symmetric(problem))


def _stops(instance: Instance, nodes: Ints, **known: Floats | Ints) -> Records:
    problem = problem_of(instance)
    times = {name: getattr(problem, name)[nodes] for name in ("service", "opens", "closes")}
    times["opens"] = np.maximum(times["opens"], problem.release[nodes])
    times["closes"] = _later(problem, times["closes"])
    prizes = prizes_of(instance)[nodes]
    return new_records(Stop, len(nodes), node=nodes, prize=prizes, **times, **known)


def _later(problem: Problem, deadlines: Floats) -> Floats:
    return deadlines + (SLACK - 1) * (np.abs(deadlines) + problem.scale / problem.cost_rate)


def _kinds(problem: Problem, types: Longs, **known: Floats | Ints) -> Records:
    vehicles, trips = problem.types[types], 1 + problem.max_reloads
    setup, arrive_by = vehicles["setup"], _later(problem, vehicles["arrive_by"])
    if problem.max_reloads:
        setup = np.minimum(setup, problem.service[problem.reload_depots].min())
    return new_records(
        Kind,
        len(types),
        vehicles=np.minimum(problem.vehicles[types] * float(trips), problem.num_nodes),
        fixed_cost=vehicles["fixed_cost"] / trips + vehicles["time_cost"] * setup,
        max_duration=vehicles["max_duration"] * SLACK,
        setup=setup,
        leave_by=arrive_by if problem.max_reloads else _later(problem, vehicles["leave_by"]),
        arrive_by=arrive_by,
        **{name: vehicles[name] for name in ("distance_cost", "time_cost", "leave_from")},
        **known,
    )


def _ends(instance: Instance, nodes: Ints, types: Longs, side: str) -> Ends:
    problem = problem_of(instance)
    vehicles = problem.types[types]
    distance, time = _legs(instance, vehicles[side], nodes, side)
    for depot in problem.reload_depots if problem.max_reloads else ():
        other = _legs(instance, np.array([depot]), nodes, side)
        distance, time = np.minimum(distance, other[0]), np.minimum(time, other[1])
    cost = vehicles["distance_cost"][:, None] * distance + vehicles["time_cost"][:, None] * time
    return Ends(np.ascontiguousarray(cost), np.ascontiguousarray(time))


def _legs(instance: Instance, depots: Ints, nodes: Ints, side: str) -> tuple[Floats, Floats]:
    """[depot, node]: the distances and the times from the depots, or on the other side to them."""
    problem = problem_of(instance)
    if problem.dense:
        distance, time = (each if side == "start" else each.T for each in matrices_of(problem))
        return distance[np.ix_(depots, nodes)], time[np.ix_(depots, nodes)]
    assert instance.coords is not None
    is_place = depots < problem.num_nodes
    legs = distances_between(
        instance.metric, instance.coords[depots * is_place], instance.coords[nodes]
    )
    return (legs * is_place[:, None],) * 2


def _is_symmetric(problem: Problem) -> bool:
    matrices = (each[:-1, :-1] for each in matrices_of(problem))
    return not problem.has_windows and all(np.array_equal(each, each.T) for each in matrices)
